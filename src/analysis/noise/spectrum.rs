//! The noise's power spectrum, in luma and in chroma, and the values of λ that suit it.
//!
//! A scene's spectrum falls steeply with frequency. Noise has a *plateau*, up to the frequency at which a camera or
//! a codec has cut it off. So the noise is what the quietest windows hold, less the part that keeps rising towards
//! the low frequencies.

use std::array;

use super::blockiness::blockiness;
use super::channel_patch::ChannelPatch;
use super::level_function::{Kind, NoiseLevelFunction};
use super::local::{self, LocalNoise};
use super::patch_noise::PatchNoise;
use super::patches::Patches;
use super::sorted_by;
use crate::analysis::levels::order_statistic;
use crate::analysis::strength::{SIDE, mean, median, transform};
use crate::picture::Color;

/// Rings of cosine frequencies, by the radius at which each starts, and their middles.
const STARTS: [f64; RINGS] = [1.5, 2.5, 3.5, 5.0, 7.0, 9.5, 13.0];
const MIDDLES: [f64; RINGS] = [2.0, 3.0, 4.3, 6.0, 8.2, 11.2, 16.0];
const RINGS: usize = 7;
/// Below this ring the scene outweighs the noise, which is taken to be level there.
const PLATEAU: usize = 3;
/// The share of the windows that count as quiet.
const QUIET: f64 = 0.2;
/// The share of the rise towards low frequencies that is put down to the scene, in the middle rings and the finest.
const SCENE_IN_LUMA: [f64; 2] = [0.45, 0.23];
const SCENE_IN_CHROMA: [f64; 2] = [0.23; 2];
/// A camera's noise is up to this many times as strong as its compressed quiet windows show, in variance.
const HIDDEN: f64 = 35.0;
/// But the deviation that is hidden levels off at this many grey levels.
const MAX_HIDDEN: f64 = 12.5;
/// Chroma's λ over luma's, for white noise.
const COLOR_STRENGTH: f64 = 1.6;

/// Less noise than this cannot be told from rounding.
const MIN_VARIANCE: f64 = 0.25;
/// A ring's mean is believed up to this many times the robust measure of its band.
const MAX_OVER_ROBUST: f64 = 2.5;

type Rings = [f64; RINGS];

#[derive(Clone)]
pub(crate) struct Spectrum {
    /// Variances, in units of `unit` squared. A grey picture's chroma is 0.
    luma: Rings,
    chroma: Rings,
    /// The share of them that was inferred from signs of compression, and not measured.
    guessed: f64,
    /// The size of one grey level.
    pub(super) unit: f64,
    /// Whether the picture had room for a window.
    pub(crate) is_measured: bool,
    /// Whether JPEG has changed the noise, even if its blocks do not show.
    pub(super) is_compressed: bool,
    /// The plateau's deviation over that of the whole picture, noise and all, at the same frequencies.
    prominence: f64,
    /// The RMS of the noise that was measured, in grey levels.
    pub(crate) sigma: f64,
    /// Chroma's deviation over luma's: 1 for white noise, and in a grey picture.
    pub(crate) color: f64,
    /// The grain's size in pixels: 1 for white noise.
    pub(crate) grain: f64,
    /// Whether JPEG's blocks show.
    pub(crate) blocks: bool,
}

struct Window {
    luma: Rings,
    chroma: Rings,
    /// The share of its samples that lie at an end of the range.
    clipped: f64,
    /// See [`gaussianity`]. It is 1 for noise, and near 0 for print.
    gaussianity: f64,
}

impl Spectrum {
    pub(super) fn of(
        patches: &Patches,
        patch_noise: &PatchNoise,
        level_function: &NoiseLevelFunction,
    ) -> Self {
        let windows = windows(patches);
        let mut quiet = quiet(&windows);
        for (rings, robust) in quiet.iter_mut().zip(&robust_rings(patch_noise)) {
            rings
                .iter_mut()
                .zip(robust)
                .for_each(|(variance, &robust)| *variance = believed(*variance, robust));
        }
        let [quiet_luma, quiet_chroma] = quiet;
        let mut chroma = plateau(&quiet_chroma, SCENE_IN_CHROMA);
        let mut luma = plateau(&quiet_luma, SCENE_IN_LUMA);
        // Quantisation has flattened the quiet windows, and left an error in the rest. The steps at its grid show it.
        // Print on a pitch of eight has such steps too, but lies at the ends of the range.
        let is_print = mean(windows.iter().map(|window| window.clipped)) > 0.5;
        let quantised = if is_print { 0.0 } else { blockiness(patches).min(2.0 * quiet_luma[PLATEAU]) };
        // A variance-stabilising transform leaves too little noise in the dark, which is where the quiet windows are.
        let floor = if level_function.kind == Kind::Even {
            0.0
        } else {
            (level_function.stabilised_sigma / patches.contrast).powi(2)
        };
        for ring in 0..RINGS {
            luma[ring] += quantised * share(quiet_luma[ring], quiet_luma[PLATEAU]).sqrt();
            // A scene has little fine colour, so noise that shows there is in the luma too, and the reverse.
            luma[ring] = luma[ring].max(chroma[ring].min(quiet_luma[ring])).max(floor);
            chroma[ring] = chroma[ring]
                .max(luma[ring].min(quiet_chroma[ring].max(floor * (patches.channels - 1) as f64)));
        }
        let (level, unit) = (luma[PLATEAU], patches.contrast);
        let power = |rings: &Rings| mean(frequencies().map(|radius| at_radius(rings, radius)));
        let sigma = unit
            * ((power(&luma) + (patches.channels - 1) as f64 * power(&chroma)) / patches.channels as f64)
                .sqrt();
        let compression = share(3.0 * quantised, quiet_luma[PLATEAU]);
        // Such noise is well above its quiet level elsewhere, the more so the more of it was cut off.
        let cut_off = 1.0 - share(luma[RINGS - 2], level);
        // A grey JPEG has seldom come straight from a camera.
        let hidden = HIDDEN * compression * cut_off * if patches.channels == 1 { 0.1 } else { 1.0 };
        let raised = 1.0 + hidden / (1.0 + hidden * level / MAX_HIDDEN.powi(2));
        Self {
            luma: luma.map(|variance| raised * variance),
            chroma: chroma.map(|variance| raised * variance),
            guessed: 1.0 - 1.0 / raised,
            unit,
            is_measured: !windows.is_empty(),
            is_compressed: compression > 0.3 && cut_off > 0.15,
            prominence: share(level, mean(windows.iter().map(|window| window.luma[PLATEAU - 1]))).sqrt(),
            sigma,
            color: if level > 0.0 && patches.channels > 1 { (chroma[1] / level).sqrt() } else { 1.0 },
            grain: 1.0 / share(power(&luma), level).sqrt(),
            blocks: compression > 0.5 && quantised > 4.0 && cut_off > 0.3,
        }
    }

    pub(super) fn silence(&mut self) {
        (self.luma, self.chroma, self.sigma, self.blocks) = ([0.0; RINGS], [0.0; RINGS], 0.0, false);
    }

    /// The λ at which total variation best pilots the Wiener filter. Noise calls for less where there is more to lose.
    pub(crate) fn lambda(&self, color: Color) -> f64 {
        let deviation = self.unit * self.luma[PLATEAU].max(self.chroma[PLATEAU] / 9.0).sqrt();
        let coupled = if color == Color::Coupled { 1.0 + 0.8 * self.color.min(1.0) } else { 1.0 };
        0.83 * libm::pow(self.prominence, 0.15) * deviation * coupled
    }

    /// The variances of luma and chroma at middle frequencies.
    pub(super) fn plateaus(&self) -> [f64; 2] {
        [&self.luma, &self.chroma].map(|rings| at_radius(rings, local::MIDDLES[0]).max(MIN_VARIANCE))
    }

    /// What a window of luma would measure, with this noise alone in it.
    pub(super) fn expected_locally(&self) -> LocalNoise {
        // A step has a gain of 2 − 2cos(ω), along one axis.
        let gain = |index: usize| 1.0 - libm::cos(std::f64::consts::PI * (index % SIDE) as f64 / SIDE as f64);
        let steps = mean(
            frequencies().enumerate().map(|(index, radius)| gain(index) * at_radius(&self.luma, radius)),
        );
        let positive = |variance: f64| variance.max(MIN_VARIANCE);
        LocalNoise {
            bands: local::MIDDLES.map(|radius| positive(at_radius(&self.luma, radius))),
            steps: positive(steps),
        }
    }

    pub(crate) fn is_coarse(&self) -> bool {
        self.grain >= 1.3
    }

    /// Chroma's λ over luma's.
    pub(crate) fn color_strength(&self) -> f64 {
        (COLOR_STRENGTH * self.color.sqrt()).clamp(COLOR_STRENGTH, 6.0)
    }

    /// How much of a filter's correction to take. Where the spectrum is a guess, so is the correction, above all
    /// in the broad blotches of chroma.
    pub(crate) fn trust(&self, is_chroma: bool) -> f64 {
        1.0 - self.guessed * if is_chroma { 0.95 } else { 0.5 }
    }

    /// The noise's deviation in grey levels, at a frequency in half cycles per pixel.
    pub(crate) fn deviation(&self, is_chroma: bool, frequency: f64) -> f64 {
        self.unit
            * at_radius(if is_chroma { &self.chroma } else { &self.luma }, frequency * SIDE as f64).sqrt()
    }
}

/// The radius of each of a window's frequencies.
fn frequencies() -> impl Iterator<Item = f64> {
    (0..SIDE * SIDE).map(|index| (((index / SIDE).pow(2) + (index % SIDE).pow(2)) as f64).sqrt())
}

fn at_radius(rings: &Rings, radius: f64) -> f64 {
    let above = MIDDLES.partition_point(|&middle| middle < radius).clamp(1, RINGS - 1);
    let along = ((radius - MIDDLES[above - 1]) / (MIDDLES[above] - MIDDLES[above - 1])).clamp(0.0, 1.0);
    rings[above - 1] + along * (rings[above] - rings[above - 1])
}

/// `part / whole`, but at most 1.
fn share(part: f64, whole: f64) -> f64 {
    if part < whole { part / whole } else { 1.0 }
}

/// Those that show noise, and are clipped least.
fn windows(patches: &Patches) -> Vec<Window> {
    let ring_of: Vec<usize> =
        frequencies().map(|radius| STARTS.partition_point(|&start| start <= radius)).collect();
    let mut sizes = [0.0; RINGS + 1];
    ring_of.iter().for_each(|&ring| sizes[ring] += 1.0);
    let step = if patches.planes.len() < 150 * patches.channels { SIDE / 2 } else { SIDE };
    let read = |patch: &[ChannelPatch], (top, left): (usize, usize)| {
        let mut planes = [[[0.0; SIDE]; SIDE]; 3];
        let mut clipped = 0;
        for (window, plane) in planes.iter_mut().zip(patch) {
            for (index, level) in window.as_flattened_mut().iter_mut().enumerate() {
                let original = plane.at(top + index / SIDE, left + index % SIDE);
                clipped += usize::from(original <= patches.range.0 || original >= patches.range.1);
                *level = original / patches.contrast;
            }
        }
        Color::LumaChroma.to_layers(planes[..patch.len()].as_flattened_mut().as_flattened_mut(), patch.len());
        let mut sums = [[0.0; RINGS + 1]; 2];
        for (layer, plane) in planes[..patch.len()].iter().enumerate() {
            for (value, &ring) in transform(plane).as_flattened().iter().zip(&ring_of) {
                sums[layer.min(1)][ring] += value * value / sizes[ring] / (1 + layer.min(1)) as f64;
            }
        }
        let gaussianity = gaussianity(&planes[0]);
        let [luma, chroma] = sums.map(|sums| array::from_fn(|ring| sums[ring + 1]));
        Window { luma, chroma, clipped: clipped as f64 / (SIDE * SIDE * patch.len()) as f64, gaussianity }
    };
    let all = patches
        .planes
        .chunks(patches.channels)
        .flat_map(|patch| patch[0].corners(SIDE, step).map(|corner| read(patch, corner)));
    let mut windows: Vec<Window> = all.filter(|window| window.luma[RINGS - 1] > 1e-6).collect();
    let most = sorted_by(&windows, |window| window.clipped)
        .get(windows.len() * 3 / 10)
        .map_or(0.0, |window| window.clipped);
    windows.retain(|window| window.clipped <= most.max(0.02));
    windows
}

/// The variance that the lower quartile of the differences implies for Gaussian noise, over their true variance.
/// It allows for rounding to whole grey levels.
fn gaussianity(luma: &[[f64; SIDE]; SIDE]) -> f64 {
    /// The lower quartile of the size of a standard normal number.
    const QUARTILE_SIZE: f64 = 0.3186;
    let across = luma.iter().flat_map(|row| row.windows(2).map(|pair| (pair[1] - pair[0]).abs()));
    let mut steps: Vec<f64> = across.collect();
    let (variance, quartile) = (mean(steps.iter().map(|step| step * step)), steps.len() / 4);
    ((order_statistic(&mut steps, quartile) + 1.0) / QUARTILE_SIZE).powi(2) / variance
}

/// A mean takes a regular pattern for noise. The further it lies above the robust measure, the less it counts.
fn believed(mean: f64, robust: f64) -> f64 {
    let most = MAX_OVER_ROBUST * robust;
    if mean <= most { mean } else { (most * most / mean).max(robust) }
}

/// The robust measure of the band that each ring lies in, in luma and in chroma.
fn robust_rings(patch_noise: &PatchNoise) -> [Rings; 2] {
    patch_noise.median().map(|typical| {
        let Some(typical) = typical else { return [f64::INFINITY; RINGS] };
        let [coarse, middle, finest] = typical.bands;
        // Noise is no stronger at a higher frequency.
        let (middle, finest) = (middle.min(coarse), finest.min(middle).min(coarse));
        [coarse, coarse, coarse, coarse, middle, middle, finest]
    })
}

/// Each ring's mean over the windows that are quiet in the *other* rings. Choosing by the ring itself would pick the
/// windows in which the noise happens to be weak.
fn quiet(windows: &[Window]) -> [Rings; 2] {
    let mut means = [[0.0; RINGS]; 2];
    let logarithms: Vec<(Rings, &Window)> = windows
        .iter()
        .map(|window| (array::from_fn(|ring| MIDDLES[ring] * libm::log(window.luma[ring] + 1e-9)), window))
        .collect();
    for ring in (0..RINGS).filter(|_| !windows.is_empty()) {
        let order = sorted_by(&logarithms, |(each, _)| each.iter().sum::<f64>() - each[ring]);
        let quiet = &order[..(QUIET * order.len() as f64).ceil() as usize];
        let trust = (2.0 * median(quiet.iter().map(|(_, window)| window.gaussianity))).min(1.0);
        means[0][ring] = trust * mean(quiet.iter().map(|(_, window)| window.luma[ring]));
        means[1][ring] = trust * mean(quiet.iter().map(|(_, window)| window.chroma[ring]));
    }
    means
}

/// What is left of each ring when the rise over the two rings below it is put down to the scene, at these rates for
/// the middle rings and the finest. Noise is no weaker at a lower frequency.
fn plateau(quiet: &Rings, scene: [f64; 2]) -> Rings {
    let mut noise = [0.0; RINGS];
    let mut highest = 0.0_f64;
    for ring in (0..RINGS).rev() {
        if ring >= PLATEAU {
            let rise = (quiet[ring - 2] - quiet[ring]).max(0.0);
            highest = highest.max(quiet[ring] - scene[usize::from(ring > PLATEAU + 1)] * rise);
        }
        noise[ring] = highest;
    }
    noise
}
