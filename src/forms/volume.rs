//! ROF denoising on any number of axes, in the saddle form. Steps are in units of λ, so γ = 1.

use std::ops::Range;

use super::{Certificate, Energies, Saddle, SaddleConstants, State};
use crate::kernels::{MAX_DEPTH, Steps, Volume, VolumeRegulariser};

pub(crate) struct VolumeSaddle {
    volume: Volume,
    regulariser: VolumeRegulariser,
    /// σ, of the iteration that waits for its primal step.
    sigma: f64,
    /// Iterations run together, as one wavefront.
    queue: Vec<Steps>,
}

impl VolumeSaddle {
    pub(crate) fn new(volume: Volume, regulariser: VolumeRegulariser) -> Self {
        Self { volume, regulariser, sigma: 0.0, queue: Vec::with_capacity(MAX_DEPTH) }
    }

    pub(crate) fn constants(&self, norm_squared: f64) -> SaddleConstants {
        let dual_convexity = self.regulariser.smoothing;
        SaddleConstants { primal_convexity: 1.0, dual_convexity, norm_squared, least_step: 0.0 }
    }
}

/// The kernels extrapolate only the picture.
impl Saddle for VolumeSaddle {
    fn dual_step(&mut self, sigma: f64, momentum: Option<f64>) {
        assert!(momentum.is_none());
        self.sigma = sigma;
    }

    fn primal_step(&mut self, tau: f64, momentum: Option<f64>) {
        let momentum = momentum.unwrap_or(0.0);
        self.queue.push(Steps { gain: self.sigma, share: tau / (1.0 + tau), momentum });
        if self.queue.len() == self.volume.depth() {
            self.flush();
        }
    }
}

impl State for VolumeSaddle {
    fn flush(&mut self) {
        if !self.queue.is_empty() {
            self.volume.iterate(&self.queue);
            self.queue.clear();
        }
    }

    fn certify(&mut self) -> Certificate {
        self.flush();
        Certificate { squared_error: self.volume.measure().squared_error, energy: None }
    }

    fn energies(&mut self) -> Energies {
        Energies { primal: self.objective(), dual: f64::NEG_INFINITY }
    }

    fn objective(&mut self) -> f64 {
        self.flush();
        self.volume.measure().energy / self.regulariser.radius
    }

    /// Only whole rows are read.
    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        assert_eq!(columns.start, 0);
        self.volume.read_row(y, out);
    }

    fn finish(&mut self) {
        self.volume.move_to_midpoint();
    }
}
