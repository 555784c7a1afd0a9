//! Parallel MRI's forward operator: each coil weights a square complex picture, and samples its Fourier transform.
//!
//! The picture's two channels are its real and imaginary parts. A coil is a task, and they are summed in order.

use std::sync::Arc;

use rustfft::Fft;

use crate::kernels::{FieldId, View, Workspace, plan_fft};
use crate::threads::Team;

pub(crate) type Complex = rustfft::num_complex::Complex<f32>;

pub(crate) struct Coils {
    side: usize,
    fft: Arc<dyn Fft<f32>>,
    /// Which frequencies are sampled. Like every spectrum here it runs column by column, from frequency 0.
    mask: Vec<bool>,
    coils: Vec<Coil>,
    team: Team,
}

struct Coil {
    /// Row by row, over the side, which makes the transform unitary.
    sensitivity: Vec<Complex>,
    /// A picture or a spectrum.
    values: Vec<Complex>,
    squared_norm: f64,
    scratch: Vec<Complex>,
}

impl Coils {
    pub(crate) fn new(side: usize, mask: Vec<bool>, sensitivities: &[Vec<Complex>], team: &Team) -> Self {
        assert!(mask.len() == side * side && sensitivities.iter().all(|map| map.len() == mask.len()));
        let fft = plan_fft(side);
        let coil = |map: &Vec<Complex>| Coil {
            sensitivity: map.iter().map(|value| value / side as f32).collect(),
            values: vec![Complex::ZERO; side * side],
            squared_norm: 0.0,
            scratch: vec![Complex::ZERO; fft.get_inplace_scratch_len()],
        };
        Self { side, mask, coils: sensitivities.iter().map(coil).collect(), fft, team: team.clone() }
    }

    /// Each coil's spectrum: what [`Self::sample`] leaves, and what [`Self::combine`] uses up.
    pub(crate) fn spectra(&mut self) -> impl Iterator<Item = &mut [Complex]> {
        self.coils.iter_mut().map(|coil| &mut coil.values[..])
    }

    /// spectra ← A·picture.
    pub(crate) fn sample(&mut self, workspace: &mut Workspace, picture: FieldId) {
        let Self { side, fft, mask, coils, team } = self;
        let levels = workspace.read_all(&View::of(picture));
        team.bands(coils, 1, |_, coils| {
            for coil in coils {
                let rows = coil.values.chunks_exact_mut(*side).zip(coil.sensitivity.chunks_exact(*side));
                for ((values, weights), parts) in rows.zip(levels.chunks_exact(2 * *side)) {
                    for (x, (value, weight)) in values.iter_mut().zip(weights).enumerate() {
                        *value = weight * Complex::new(parts[x] as f32, parts[*side + x] as f32);
                    }
                }
                coil.transform(&**fft);
                for (value, &sampled) in coil.values.iter_mut().zip(&*mask) {
                    *value = if sampled { *value } else { Complex::ZERO };
                }
            }
        });
    }

    /// Subtracts the data, if any, from the spectra. Returns their squared norm.
    pub(crate) fn subtract(&mut self, data: Option<&[Vec<Complex>]>) -> f64 {
        self.team.bands(&mut self.coils, 1, |first, coils| {
            for (coil, index) in coils.iter_mut().zip(first..) {
                if let Some(data) = data {
                    coil.values.iter_mut().zip(&data[index]).for_each(|(value, measured)| *value -= measured);
                }
                coil.squared_norm = coil.values.iter().map(|value| f64::from(value.norm_sqr())).sum();
            }
        });
        self.coils.iter().map(|coil| coil.squared_norm).sum()
    }

    /// picture ← Aᵀ·spectra.
    pub(crate) fn combine(&mut self, workspace: &mut Workspace, picture: FieldId) {
        let Self { side, fft, mask, coils, team } = self;
        // The inverse transform is the forward one between two conjugations.
        team.bands(coils, 1, |_, coils| {
            for coil in coils {
                for (value, &sampled) in coil.values.iter_mut().zip(&*mask) {
                    *value = if sampled { value.conj() } else { Complex::ZERO };
                }
                coil.transform(&**fft);
                coil.values.iter_mut().zip(&coil.sensitivity).for_each(|(value, weight)| *value *= weight);
            }
        });
        workspace.fill(picture, &|y, row| {
            for x in 0..*side {
                let sum: Complex = coils.iter().map(|coil| coil.values[y * *side + x]).sum();
                (row[x], row[*side + x]) = (sum.re.into(), (-sum.im).into());
            }
        });
    }
}

impl Coil {
    /// The 2D transform, which comes out transposed.
    fn transform(&mut self, fft: &dyn Fft<f32>) {
        let side = fft.len();
        fft.process_with_scratch(&mut self.values, &mut self.scratch);
        for y in 0..side {
            (0..y).for_each(|x| self.values.swap(y * side + x, x * side + y));
        }
        fft.process_with_scratch(&mut self.values, &mut self.scratch);
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;
    use crate::kernels::{Precision, Shape};
    use crate::testing::{dot, largest_difference, mix, uniform};

    #[test]
    fn coils_match_the_fourier_sum_and_their_adjoint() {
        const SIDE: usize = 6;
        let random = |seed| -> Vec<Complex> {
            uniform(seed, 2 * SIDE * SIDE)
                .chunks(2)
                .map(|parts| Complex::new(parts[0] as f32 - 0.5, parts[1] as f32 - 0.5))
                .collect()
        };
        let parts = |values: &[Complex]| -> Vec<f64> {
            values.iter().flat_map(|value| [value.re, value.im]).map(f64::from).collect()
        };
        let mask: Vec<bool> = uniform(1, SIDE * SIDE).into_iter().map(|value| value < 0.6).collect();
        let (maps, data) = ([2, 3, 4].map(random), [5, 6, 7].map(random));
        let (shape, team) = (Shape { width: SIDE, height: SIDE, channels: 2 }, Team::new(2));
        let mut workspace = Workspace::new(shape, Precision::Single, team.clone()).unwrap();
        let (field, levels) = (workspace.field().unwrap(), uniform(8, shape.samples()));
        workspace.fill(field, &|y, row| row[..2 * SIDE].copy_from_slice(&levels[2 * SIDE * y..][..2 * SIDE]));
        let mut coils = Coils::new(SIDE, mask.clone(), &maps, &team);

        let pixel =
            |y, x| Complex::new(levels[2 * y * SIDE + x] as f32, levels[(2 * y + 1) * SIDE + x] as f32);
        let coefficient = |map: &[Complex], frequency: usize| {
            let terms = ndarray::indices((SIDE, SIDE)).into_iter().map(|(y, x)| {
                let phase =
                    -TAU * ((frequency / SIDE * x + frequency % SIDE * y) % SIDE) as f64 / SIDE as f64;
                map[y * SIDE + x] * pixel(y, x) * Complex::cis(phase as f32) / SIDE as f32
            });
            if mask[frequency] { terms.sum() } else { Complex::ZERO }
        };
        let twin = maps
            .each_ref()
            .map(|map| (0..SIDE * SIDE).map(|frequency| coefficient(map, frequency)).collect::<Vec<_>>());
        let (twin, measured) = (parts(&twin.concat()), parts(&data.concat()));
        coils.sample(&mut workspace, field);
        let kernel: Vec<f64> = coils.spectra().flat_map(|spectrum| parts(spectrum)).collect();
        assert!(largest_difference(&kernel, &twin) < 1e-4);
        let residual = mix(&[(1.0, &twin), (-1.0, &measured)]);
        assert!((coils.subtract(Some(&data)) / dot(&residual, &residual) - 1.0).abs() < 1e-5);

        coils.spectra().zip(&data).for_each(|(spectrum, data)| spectrum.copy_from_slice(data));
        coils.combine(&mut workspace, field);
        assert!((dot(&workspace.read_all(&View::of(field)), &levels) - dot(&twin, &measured)).abs() < 1e-3);
    }
}
