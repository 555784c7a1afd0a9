//! Turns the parts' gaps into a certified bound, and the bound into a verdict.

use super::Run;
use crate::run::{Sample, Status};

/// A run has diverged when its bound is this many times its first one and the picture's range.
const BLOW_UP: f64 = 1e3;

impl Run {
    pub(super) fn measure(&mut self) -> Sample {
        let (mut squared_error, mut promised, mut energy) = (0.0, Some(0.0), Some(0.0));
        for part in &mut self.parts {
            let certificate = part.solver.scene_mut().certify();
            part.squared_error = certificate.squared_error;
            if self.iterations == 0 && !self.warm {
                part.start = part.solver.scene_mut().tv().map(|tv| tv.cold_start(part.squared_error));
            }
            squared_error += part.squared_error;
            promised = promised.zip(part.promise(self.iterations)).map(|(sum, more)| sum + more);
            energy = energy.zip(certificate.energy).map(|(sum, more)| sum + more);
        }
        let gradients = self
            .parts
            .iter()
            .map(|part| Some(f64::from(part.solver.scene().gradients()?) * part.layer.channels.len() as f64));
        let gradients = gradients.sum::<Option<f64>>().filter(|_| !self.parts.is_empty());
        Sample {
            iteration: self.iterations,
            ms: self.ms,
            bound: self.bound(squared_error),
            promise: promised.filter(|_| !self.parts.is_empty()).map(|sum| self.rms(sum)),
            energy: energy.filter(|_| !self.parts.is_empty()),
            gradients: gradients.map(|count| count / self.shape.channels as f64),
        }
    }

    pub(super) fn rms(&self, sum_of_squares: f64) -> f64 {
        (sum_of_squares / self.shape.samples() as f64).sqrt()
    }

    pub(super) fn bound(&self, squared_error: f64) -> f64 {
        // The picture that is read out is itself rounded.
        let rounding =
            if self.parts.is_empty() { 0.0 } else { 4.0 * self.precision.rounding() * self.magnitude };
        if squared_error >= 0.0 { self.rms(squared_error) + rounding } else { f64::INFINITY }
    }

    pub(super) fn record(&mut self, sample: Sample) {
        self.trace.push(sample);
        self.status = if sample.bound <= self.plan.tol {
            Some(Status::Converged)
        } else if sample.bound.is_infinite()
            || sample.bound > BLOW_UP * self.trace[0].bound.max(self.magnitude)
        {
            Some(Status::Diverged)
        } else {
            (self.iterations >= self.plan.iterations).then_some(Status::Stopped)
        };
    }
}
