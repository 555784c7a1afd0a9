//! Fits the model to the logarithm of a spectrum, by Levenberg–Marquardt.

use super::model::{
    ENDS, GAUSSIAN_VARIANCE, LEVEL, Model, NOISE, PARAMETERS, Parameters, SHARP, SLOPE, Shape, TILT,
};

/// The prior: a typical photo's parameters, and their weights. A deviation of 1 raises the cost by that share.
const PRIOR_MEAN: Parameters = [0.0, -2.6, 0.0, 0.0, 0.0, 0.0, 0.0, SHARP, 0.0, 0.0, 0.0, 0.0, 0.0];
const PRIOR_WEIGHT: Parameters = [0.0, 0.05, 0.13, 0.13, 0.03, 0.03, 0.07, 0.04, 0.0, 0.013, 0.007, 0.0, 0.0];

/// A new fit keeps its size for this many steps, until the scene and the noise are about right.
const HELD_STEPS: usize = 3;

/// The normal equations, with their right side as a last column.
type System = [[f64; PARAMETERS + 1]; PARAMETERS];

#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub(super) shape: Shape,
    pub(super) parameters: Parameters,
    /// Infinite until it has been refined.
    pub(super) cost: f64,
}

impl Fit {
    /// A usual scene at the level of the lowest frequencies, with noise at that of the highest.
    pub(super) fn new(model: &Model, shape: Shape, ends: [f64; 2]) -> Self {
        let (mut parameters, mut low, mut high) = (PRIOR_MEAN, 0.0, 0.0);
        for bin in &model.bins {
            if bin.radius < 0.4 {
                parameters[LEVEL] += bin.log_power - PRIOR_MEAN[SLOPE] * bin.terms[SLOPE] + 0.5;
                low += 1.0;
            } else if bin.radius > 2.0 {
                parameters[NOISE] += bin.log_power;
                high += 1.0;
            }
        }
        parameters[LEVEL] /= low;
        parameters[NOISE] /= high;
        [parameters[ENDS], parameters[ENDS + 1]] = ends;
        Self { shape, parameters, cost: f64::INFINITY }
    }

    pub(super) fn with_gaussian_variance(mut self, gaussian_variance: f64) -> Self {
        self.parameters[GAUSSIAN_VARIANCE] = gaussian_variance;
        self
    }

    pub(super) fn gaussian_variance(&self) -> f64 {
        self.parameters[GAUSSIAN_VARIANCE]
    }

    /// The σ of white noise that is as strong at middling frequencies.
    pub(super) fn noise(&self) -> f64 {
        libm::exp((self.parameters[NOISE] + 1.5 * self.parameters[TILT]) / 2.0)
    }

    pub(super) fn ends(&self) -> [f64; 2] {
        [self.parameters[ENDS], self.parameters[ENDS + 1]]
    }

    /// A disc's radius, or half a line's length.
    pub(super) fn radius(&self) -> f64 {
        let [right, down] = self.ends();
        (right * right + down * down).sqrt()
    }

    pub(super) fn refined(mut self, model: &Model, steps: usize) -> Self {
        let held_steps = if self.cost.is_finite() { 0 } else { HELD_STEPS };
        let (mut damping, mut system) = (1e-3, System::default());
        self.cost = self.linearise(model, &mut system);
        for step in 0..steps {
            let (mut trial, mut next) = (self, system);
            for (index, row) in next.iter_mut().enumerate() {
                row[index] +=
                    damping * row[index] + if step < held_steps && index >= ENDS { 1e9 } else { 1e-6 };
            }
            solve(&mut next);
            trial.parameters.iter_mut().zip(&next).for_each(|(unknown, row)| *unknown += row[PARAMETERS]);
            trial.parameters[GAUSSIAN_VARIANCE] = trial.gaussian_variance().max(0.0);
            trial.parameters[TILT] = trial.parameters[TILT].min(0.0);
            trial.cost = trial.linearise(model, &mut next);
            if trial.cost < self.cost {
                (self, system, damping) = (trial, next, damping / 4.0);
            } else {
                damping = (damping * 8.0).max(0.02);
            }
        }
        self
    }

    /// Gives the cost, and overwrites `system` with the equations for the next step.
    #[inline(never)]
    fn linearise(&self, model: &Model, system: &mut System) -> f64 {
        *system = System::default();
        if self.radius() > model.max_radius() {
            return f64::INFINITY;
        }
        let mut loss = 0.0;
        for bin in &model.bins {
            let residual = model.residual(self.shape, &self.parameters, bin);
            // A pseudo-Huber loss, since a pattern in the scene makes a few frequencies far too strong.
            let root = (1.0 + 2.0 * residual[PARAMETERS] * residual[PARAMETERS]).sqrt();
            loss += root - 1.0;
            for (row, slope) in system.iter_mut().zip(&residual) {
                let weighted = slope / root;
                row.iter_mut().zip(&residual).for_each(|(entry, other)| *entry += weighted * other);
            }
        }
        let (mut cost, mut prior_weight) = (loss, PRIOR_WEIGHT);
        match self.shape {
            Shape::Gaussian => prior_weight[GAUSSIAN_VARIANCE] = 0.0,
            Shape::Sharp => prior_weight[GAUSSIAN_VARIANCE] = 2.0,
            Shape::Disc | Shape::Line | Shape::Ridge => {}
        }
        for (index, row) in system.iter_mut().enumerate() {
            // In proportion to the loss, so that a well-measured spectrum can overrule the prior.
            let (ridge, miss) = (prior_weight[index] * loss, PRIOR_MEAN[index] - self.parameters[index]);
            cost += ridge * miss * miss;
            row[index] += ridge;
            row[PARAMETERS] += ridge * miss;
        }
        cost / model.bins.len() as f64
    }
}

/// Leaves the solution in the last column, by Gauss–Jordan. The matrix is positive definite, so it needs no pivoting.
fn solve(system: &mut System) {
    for pivot in 0..PARAMETERS {
        let source = system[pivot];
        for (index, row) in system.iter_mut().enumerate() {
            let factor = (row[pivot] - f64::from(index == pivot)) / source[pivot];
            row.iter_mut().zip(&source).for_each(|(entry, other)| *entry -= factor * other);
        }
    }
}
