//! A simulated parallel MRI scan: the inverse problem whose A samples the spectra that eight coils see.

mod coils;
mod masks;
mod phantom;
mod unfolding;

use std::sync::Arc;

use crate::Error;
use crate::forms::TvParameters;
use crate::forms::inverse::{ForwardOperator, Inverse, InverseParameters};
use crate::kernels::{FieldId, Model, Precision, Shape, Workspace};
use crate::picture::noise::Random;
use crate::threads::Team;
use coils::Coils;
pub(crate) use coils::Complex;
pub(crate) use masks::Sampling;
pub(crate) use unfolding::{COIL_ORDER, unfold};

const COILS: usize = 8;
/// In each part of each sample. The phantom's brightest tissue is 255.
const NOISE: f32 = 1.0;
/// These suit that noise.
const PARAMETERS: InverseParameters = InverseParameters {
    tv: TvParameters { model: Model::Isotropic, lambda: 0.5, epsilon: 0.0, contrast: 1.0 },
    wavelet: 0.05,
};

/// Pictures run row by row. Spectra run column by column, from frequency 0.
pub(crate) struct Scan {
    side: usize,
    pub(crate) truth: Vec<Complex>,
    mask: Vec<bool>,
    /// f: each coil's noisy spectrum, zero where it was not sampled.
    data: Arc<[Vec<Complex>]>,
    sensitivities: Vec<Vec<Complex>>,
}

impl Scan {
    pub(crate) fn simulate(side: usize, sampling: Sampling) -> Result<Self, Error> {
        let (truth, sensitivities) = (phantom::head(side), phantom::sensitivities(side, COILS));
        let mut scan = Self { side, truth, mask: sampling.mask(side), data: Arc::new([]), sensitivities };
        let (mut workspace, picture, mut coils) = scan.equipment(&Team::new(1))?;
        workspace.fill(picture, &|y, row| {
            for (x, value) in scan.truth[y * side..][..side].iter().enumerate() {
                (row[x], row[side + x]) = (value.re.into(), value.im.into());
            }
        });
        coils.sample(&mut workspace, picture);
        let mut random = Random(2016);
        let mut noisy = |(value, &sampled): (&Complex, &bool)| {
            let [re, im] = random.normal_pair();
            if sampled { value + NOISE * Complex::new(re, im) } else { Complex::ZERO }
        };
        scan.data = coils
            .spectra()
            .map(|spectrum| spectrum.iter().zip(&scan.mask).map(&mut noisy).collect())
            .collect();
        Ok(scan)
    }

    /// The reconstruction, which starts from the zero-filled picture Aᵀf.
    pub(crate) fn problem(&self, team: &Team) -> Result<Inverse, Error> {
        let (mut workspace, start, mut coils) = self.equipment(team)?;
        coils.spectra().zip(&*self.data).for_each(|(spectrum, data)| spectrum.copy_from_slice(data));
        coils.combine(&mut workspace, start);
        Inverse::new(workspace, Box::new(Scanner { coils, data: Arc::clone(&self.data) }), PARAMETERS, start)
    }

    /// The share of the frequencies that are sampled.
    pub(crate) fn share(&self) -> f64 {
        self.mask.iter().filter(|&&sampled| sampled).count() as f64 / self.mask.len() as f64
    }

    /// What each coil would see without noise or undersampling, one after another.
    pub(crate) fn coil_views(&self) -> Vec<Complex> {
        self.sensitivities
            .iter()
            .flat_map(|map| map.iter().zip(&self.truth).map(|(weight, value)| weight * value))
            .collect()
    }

    /// Against the truth, in decibels. An error of phase counts like any other.
    pub(crate) fn psnr(&self, picture: &[Complex]) -> f64 {
        psnr(picture, &self.truth)
    }

    /// The data as a picture, row by row with frequency 0 in the middle: the logarithm of their size over all
    /// coils, from 0 to 255.
    pub(crate) fn spectrum(&self) -> Vec<f64> {
        let level =
            |index: usize| self.data.iter().map(|coil| coil[index].norm_sqr()).sum::<f32>().sqrt().ln_1p();
        let centred = |position: usize| (position + self.side / 2) % self.side;
        let peak = (0..self.mask.len()).map(level).fold(0.0, f32::max);
        let pixel =
            |index| 255.0 * level(centred(index % self.side) * self.side + centred(index / self.side)) / peak;
        (0..self.mask.len()).map(pixel).map(f64::from).collect()
    }

    fn equipment(&self, team: &Team) -> Result<(Workspace, FieldId, Coils), Error> {
        let shape = Shape { width: self.side, height: self.side, channels: 2 };
        let mut workspace = Workspace::new(shape, Precision::Single, team.clone())?;
        let picture = workspace.field()?;
        Ok((workspace, picture, Coils::new(self.side, self.mask.clone(), &self.sensitivities, team)))
    }
}

fn psnr(picture: &[Complex], truth: &[Complex]) -> f64 {
    let errors = picture.iter().zip(truth).map(|(value, truth)| f64::from((value - truth).norm_sqr()));
    10.0 * (255.0 * 255.0 * picture.len() as f64 / errors.sum::<f64>()).log10()
}

struct Scanner {
    coils: Coils,
    data: Arc<[Vec<Complex>]>,
}

impl ForwardOperator for Scanner {
    /// The squares of the sensitivities sum to 1, and sampling only takes away.
    fn norm_squared(&self) -> f64 {
        1.0
    }

    fn apply_normal(&mut self, workspace: &mut Workspace, field: FieldId, against_data: bool) -> f64 {
        self.coils.sample(workspace, field);
        let squared_norm = self.coils.subtract(against_data.then_some(&self.data));
        self.coils.combine(workspace, field);
        squared_norm
    }
}
