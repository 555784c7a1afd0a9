//! A quadratic, given by its gradient. The lessons scale it so that its largest eigenvalue is 1.

use super::extrapolated;
use crate::forms::{Composite, CompositeConstants, Point};

/// One entry of the gradient at a point.
pub(crate) type Gradient<'a> = &'a dyn Fn(&[f64], usize) -> f64;

pub(crate) struct Quadratic<'a> {
    gradient: Gradient<'a>,
    /// Where the gradient is taken. That is all that tells Polyak's heavy ball from Nesterov's method.
    looks: Point,
    pub(crate) point: Vec<f64>,
    ahead: Vec<f64>,
}

impl<'a> Quadratic<'a> {
    pub(crate) fn new(gradient: Gradient<'a>, looks: Point, start: &[f64]) -> Self {
        Self { gradient, looks, point: start.to_vec(), ahead: start.to_vec() }
    }
}

impl Composite for Quadratic<'_> {
    fn constants(&self) -> CompositeConstants {
        CompositeConstants { lipschitz: 1.0, convexity: 0.0, is_dual: false }
    }

    fn descend(&mut self, step: f64, momentum: f64) {
        let at = if self.looks == Point::Ahead { &self.ahead } else { &self.point };
        let new: Vec<f64> = (0..at.len()).map(|i| self.ahead[i] - step * (self.gradient)(at, i)).collect();
        self.ahead = extrapolated(&new, &self.point, momentum);
        self.point = new;
    }

    fn reset_extrapolation(&mut self) {
        self.ahead.clone_from(&self.point);
    }
}
