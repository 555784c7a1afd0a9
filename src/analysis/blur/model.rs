//! The spectrum of a blurred, noisy scene:
//!
//! P(ω) = |H(ω)|² · exp(level + slope·log|ω| + angular terms − variance·|ω|²) + exp(noise + tilt·|ω| + blocks)
//!
//! H is the transfer function of a disc or line PSF, or 1. The variance is that of a Gaussian blur, which any
//! lens has a little of. The tilt is for noise that a camera or a JPEG has smoothed. Scenes and JPEG's blocks both
//! gather power along the axes, so each has a term for that.

use std::f64::consts::{PI, TAU};

use super::spectrum::{PowerSpectrum, offset};

/// The parameters, in the order of the formula.
pub(super) const LEVEL: usize = 0;
pub(super) const SLOPE: usize = 1;
pub(super) const GAUSSIAN_VARIANCE: usize = 7;
pub(super) const NOISE: usize = 8;
pub(super) const TILT: usize = 9;
/// Two: a disc's radius and 0, or how far a line's end is to the right of its middle and below it.
pub(super) const ENDS: usize = 11;
pub(super) const PARAMETERS: usize = 13;
pub(super) type Parameters = [f64; PARAMETERS];

/// The Gaussian variance of a sharp photo.
pub(super) const SHARP: f64 = 0.2;

/// Frequencies are thinned beyond this many cycles a block, or the many that hold only noise would outvote the rest.
const DENSE: f64 = 10.0;
/// |H|² is tabulated at this many points a radian, and this many in all.
const TABLE_DENSITY: f64 = 8.0;
const TABLE: usize = 1024;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Disc,
    Line,
    /// A line's H without its zeros. Long straight edges in a sharp scene look like that.
    Ridge,
    /// H = 1, with any Gaussian variance.
    Gaussian,
    /// H = 1, with a small Gaussian variance.
    Sharp,
}

/// One frequency of the spectrum.
pub(super) struct Bin {
    index: usize,
    /// ω, to the right and downwards, in radians a pixel.
    frequency: [f64; 2],
    pub(super) radius: f64,
    /// What each parameter multiplies in its exponent.
    pub(super) terms: [f64; ENDS],
    pub(super) log_power: f64,
}

pub(super) struct Model<'a> {
    pub(super) spectrum: &'a PowerSpectrum,
    pub(super) bins: Vec<Bin>,
    /// |H|² of a disc, a line and a ridge.
    tables: [Vec<f64>; 3],
}

impl<'a> Model<'a> {
    pub(super) fn new(spectrum: &'a PowerSpectrum) -> Self {
        let (side, mut bins) = (spectrum.side, Vec::new());
        for index in 0..side * (side / 2) {
            let [right, down] = offset(index, side);
            let square = right * right + down * down;
            let (cycles, radius) = (square.sqrt(), TAU * square.sqrt() / side as f64);
            // The golden ratio spreads those that are kept evenly.
            let is_kept = (index as f64 * 0.618_033_988_75).fract() * cycles < DENSE;
            // The lowest hold the window's own spectrum, and the axes every straight edge.
            if !is_kept || cycles < 2.0 || radius > PI || right * down == 0.0 {
                continue;
            }
            // Of twice the angle.
            let (cos, sin) = ((right * right - down * down) / square, 2.0 * right * down / square);
            let axial = -libm::log(sin.abs() + 1.0 / cycles) - 0.5;
            let (log, cos4, sin4) = (libm::log(2.0 * radius), cos * cos - sin * sin, 2.0 * cos * sin);
            bins.push(Bin {
                index,
                frequency: [right, down].map(|cycles| TAU * cycles / side as f64),
                radius,
                terms: [1.0, log, cos, sin, cos4, sin4, axial, -radius * radius, 1.0, radius, axial],
                log_power: libm::log(spectrum.power[index]),
            });
        }
        let phases = (0..TABLE).map(|point| point as f64 / TABLE_DENSITY);
        let ridge = phases.map(|phase| 1.0 / (1.0 + 2.0 * phase * phase)).collect();
        Self { spectrum, bins, tables: [table(|t| (1.0 - t * t).sqrt()), table(|_| 1.0), ridge] }
    }

    /// The window hides the zeros of anything wider.
    pub(super) fn max_radius(&self) -> f64 {
        0.22 * self.spectrum.side as f64
    }

    /// The derivative of log P in each parameter, and then how far the data's logarithm lies above it.
    pub(super) fn residual(&self, shape: Shape, parameters: &Parameters, bin: &Bin) -> [f64; PARAMETERS + 1] {
        let mut exponents = [0.0; 2];
        for index in 0..ENDS {
            exponents[usize::from(index >= NOISE)] += bin.terms[index] * parameters[index];
        }
        let [scene, noise] = exponents.map(libm::exp);
        let along = if shape == Shape::Disc { [bin.radius, 0.0] } else { bin.frequency };
        let (gain, gain_slope) = self.gain(shape, [parameters[ENDS], parameters[ENDS + 1]], along);
        let total = scene * gain + noise;
        let (scene, noise) = (scene / total, noise / total);
        let mut row = [0.0; PARAMETERS + 1];
        for index in 0..ENDS {
            row[index] = bin.terms[index] * if index < NOISE { scene * gain } else { noise };
        }
        [row[ENDS], row[ENDS + 1]] = along.map(|frequency| scene * gain_slope * frequency);
        row[PARAMETERS] = bin.log_power - libm::log(total);
        row
    }

    /// |H|², and its derivative in the phase ends·ω.
    fn gain(&self, shape: Shape, [right, down]: [f64; 2], frequency: [f64; 2]) -> (f64, f64) {
        let Some(table) = self.tables.get(shape as usize) else { return (1.0, 0.0) };
        // A Hann window smears the spectrum by 2π/√3 over its side, which fills in the zeros. The mean of two
        // points stands for that.
        let smear = 3.63 / self.spectrum.side as f64 * (right * right + down * down).sqrt();
        let phase = right * frequency[0] + down * frequency[1];
        let (mut gain, mut slope) = (0.0, 0.0);
        for phase in [phase - smear, phase + smear] {
            let place = (phase.abs() * TABLE_DENSITY).min((TABLE - 2) as f64);
            let (before, after) = (table[place as usize], table[place as usize + 1]);
            gain += before + (after - before) * (place - place as usize as f64);
            slope += (after - before) * TABLE_DENSITY.copysign(phase);
        }
        (gain / 2.0, slope / 2.0)
    }

    /// The transform of what a fit leaves unexplained, most of all where the scene stands above the noise.
    pub(super) fn cepstrum(&self, shape: Shape, parameters: &Parameters) -> Vec<f64> {
        let mut left_over = vec![0.0; self.spectrum.power.len()];
        for bin in &self.bins {
            let row = self.residual(shape, parameters, bin);
            left_over[bin.index] = row[PARAMETERS] * (row[LEVEL] + 0.3);
        }
        let mut cepstrum = left_over.clone();
        self.spectrum.fourier.transform(&left_over, &mut |index, cosine, _| cepstrum[index] = cosine);
        cepstrum
    }
}

/// |H|² of a PSF of unit radius, from its thickness at each distance from its centre (the Fourier slice theorem).
fn table(thickness: fn(f64) -> f64) -> Vec<f64> {
    const SLICES: usize = 64;
    let mut table = vec![0.0; TABLE];
    for distance in (0..SLICES).map(|slice| (slice as f64 + 0.5) / SLICES as f64) {
        for (point, sum) in table.iter_mut().enumerate() {
            *sum += thickness(distance) * libm::cos(distance * point as f64 / TABLE_DENSITY);
        }
    }
    let whole = table[0];
    table.iter_mut().for_each(|sum| *sum *= *sum / (whole * whole));
    table
}
