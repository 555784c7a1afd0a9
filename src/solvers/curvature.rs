//! Where a line search for δ starts: at the curvature along the last step (Barzilai and Borwein).

use crate::forms::Trial;

/// η: a δ that fails is multiplied by this.
pub(super) const BACKTRACK: f64 = 3.0;
/// τ of BOSVS. At 1.1 the long steps end after some 150 iterations, while a wide blur still needs them. The
/// slides give L-ADMM-G the factor η here, with which seven rises would end them.
const FLOOR_GROWTH: f64 = 1.03;

pub(super) struct Curvature {
    /// |As|²/|s|² of the last step.
    measured: f64,
    /// Δ: no search starts lower. It rises whenever δ does, so that δ settles in the end.
    least: f64,
    previous: f64,
}

impl Curvature {
    pub(super) fn new() -> Self {
        Self { measured: 1.0, least: 1e-3, previous: f64::INFINITY }
    }

    pub(super) fn guess(&self) -> f64 {
        // A step of no length measures NaN, which `max` passes over.
        self.measured.max(self.least)
    }

    pub(super) fn record(&mut self, delta: f64, step: Trial) {
        if delta > self.previous.max(self.least) {
            self.least *= FLOOR_GROWTH;
        }
        (self.previous, self.measured) = (delta, step.curvature / step.length);
    }
}
