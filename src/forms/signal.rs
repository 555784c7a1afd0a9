//! ROF denoising of a signal, which Condat's algorithm solves exactly, with its certificate.

use std::ops::Range;

use super::{Certificate, Energies, State};
use crate::Error;
use crate::kernels::denoise_chain;
use crate::picture::zeroed;

pub(crate) struct SolvedSignal {
    /// NaN where the data are.
    samples: Vec<f64>,
    /// All from rounding.
    squared_error: f64,
    energy: f64,
}

impl SolvedSignal {
    /// The data span less than 2. NaN marks a missing sample, which parts the signal.
    pub(crate) fn new(data: &[f64], lambda: f64) -> Result<Self, Error> {
        let weight = Self::effective_lambda(lambda, data.len());
        let mut samples: Vec<f64> = zeroed(data.len())?;
        samples.fill(f64::NAN);
        let (mut first, mut sums) = (0, Sums::default());
        for part in data.split(|sample| sample.is_nan()) {
            let solved = &mut samples[first..][..part.len()];
            denoise_chain(part, weight, solved);
            sums.add(part, solved, weight);
            first += part.len() + 1;
        }
        let energy = sums.variation + lambda.recip() * sums.data_term / 2.0;
        Ok(Self { samples, squared_error: 2.0 * sums.gap, energy })
    }

    /// Running sums of such data stay under this, so a greater λ changes nothing but the rounding.
    pub(crate) fn effective_lambda(lambda: f64, length: usize) -> f64 {
        lambda.min(2.0 * length as f64)
    }

    /// The data themselves, for a λ that is too small to move them.
    pub(crate) fn unchanged(data: Vec<f64>) -> Self {
        let steps = data.windows(2).map(|pair| (pair[1] - pair[0]).abs()).filter(|step| !step.is_nan());
        Self { energy: steps.sum(), squared_error: 0.0, samples: data }
    }
}

impl State for SolvedSignal {
    fn flush(&mut self) {}

    fn certify(&mut self) -> Certificate {
        Certificate { squared_error: self.squared_error, energy: None }
    }

    fn energies(&mut self) -> Energies {
        Energies { primal: self.energy, dual: f64::NEG_INFINITY }
    }

    fn objective(&mut self) -> f64 {
        self.energy
    }

    fn read_row(&self, _: usize, columns: Range<usize>, out: &mut [f64]) {
        out.copy_from_slice(&self.samples[columns]);
    }
}

#[derive(Default)]
struct Sums {
    /// λ times the duality gap, which is at least half the squared distance to the minimiser.
    gap: f64,
    variation: f64,
    data_term: f64,
}

impl Sums {
    /// The dual variable is the running sum of u − f, kept within ±λ.
    fn add(&mut self, data: &[f64], solved: &[f64], lambda: f64) {
        let mut entering = 0.0;
        for (at, (sample, value)) in data.iter().zip(solved).enumerate() {
            let change = value - sample;
            let (jump, leaving) = match solved.get(at + 1) {
                Some(next) => (next - value, (entering + change).clamp(-lambda, lambda)),
                None => (0.0, 0.0),
            };
            let fenchel_residual = (lambda - leaving * jump.signum()) * jump.abs();
            self.gap += fenchel_residual + (change - (leaving - entering)).powi(2) / 2.0;
            self.variation += jump.abs();
            self.data_term += change * change;
            entering = leaving;
        }
    }
}
