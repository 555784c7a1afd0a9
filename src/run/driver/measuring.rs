//! Turns the layers' gaps into a certified bound, and the bound into a verdict.

use super::Driver;
use crate::run::{IterationRecord, Status};

/// A run has diverged when its bound is this many times its first one and the picture's range.
const BLOW_UP: f64 = 1e3;

impl Driver {
    pub(super) fn measure(&mut self) -> IterationRecord {
        let (mut squared_error, mut guaranteed, mut energy) = (0.0, Some(0.0), Some(0.0));
        for layer in &mut self.layers {
            let certificate = layer.solver.state_mut().certify();
            layer.squared_error = certificate.squared_error;
            if self.iterations == 0 && !self.warm {
                layer.start = layer.solver.state().initial_error(layer.squared_error);
            }
            squared_error += layer.squared_error;
            guaranteed = guaranteed.zip(layer.rate_bound(self.iterations)).map(|(sum, more)| sum + more);
            energy = energy.zip(certificate.energy).map(|(sum, more)| sum + more);
        }
        let gradients = self
            .layers
            .iter()
            .map(|layer| Some(f64::from(layer.solver.state().gradients()?) * layer.channels.len() as f64));
        let gradients = gradients.sum::<Option<f64>>().filter(|_| !self.layers.is_empty());
        IterationRecord {
            iteration: self.iterations,
            ms: self.ms,
            bound: self.bound(squared_error),
            rate_bound: guaranteed.filter(|_| !self.layers.is_empty()).map(|sum| self.rms(sum)),
            energy: energy.filter(|_| !self.layers.is_empty()).map(|energy| self.in_levels(energy)),
            gradients: gradients.map(|count| count / self.shape.channels as f64),
            work: self.work(),
        }
    }

    pub(super) fn work(&self) -> Option<f64> {
        let each =
            self.layers.iter().map(|layer| Some(layer.solver.state().work()? * layer.channels.len() as f64));
        each.sum::<Option<f64>>()
            .filter(|_| !self.layers.is_empty())
            .map(|work| work / self.shape.channels as f64)
    }

    pub(super) fn rms(&self, sum_of_squares: f64) -> f64 {
        self.scaling.unit * (sum_of_squares / self.samples as f64).sqrt()
    }

    pub(super) fn in_levels(&self, energy: f64) -> f64 {
        (0..self.plan.problem.energy_power()).fold(energy, |energy, _| energy * self.scaling.unit)
    }

    pub(super) fn bound(&self, squared_error: f64) -> f64 {
        match self.negligible {
            Some(bound) => bound,
            None if squared_error >= 0.0 => self.rms(squared_error) + self.scaling.rounding,
            None => f64::INFINITY,
        }
    }

    pub(super) fn push_record(&mut self, record: IterationRecord) {
        self.trace.push(record);
        self.status = if record.bound <= self.plan.tol {
            Some(Status::Converged)
        } else if record.bound.is_infinite()
            || self.layers.iter().any(|layer| layer.solver.state().has_overflowed())
            || record.bound > BLOW_UP * self.trace[0].bound.max(self.scaling.magnitude)
        {
            Some(Status::Diverged)
        } else {
            (self.iterations >= self.plan.iterations).then_some(Status::Stopped)
        };
        if self.status.is_some() {
            self.layers.iter_mut().for_each(|layer| layer.solver.state_mut().finish());
        }
    }
}
