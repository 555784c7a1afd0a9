//! How a run holds its numbers, and what their rounding adds to the bound.

use super::Objective;
use crate::kernels::Precision;

/// The solvers see (picture − level)/unit, in this precision.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scaling {
    /// The middle of the range, where that leaves the problem as it is. It halves the rounding errors.
    pub(crate) level: f64,
    /// 1, or a power of two that keeps very large or small numbers from overflowing when they are squared.
    pub(crate) unit: f64,
    /// The size of the numbers in the solvers' arrays, in grey levels.
    pub(crate) magnitude: f64,
    pub(crate) precision: Precision,
    /// A bound on the rounding of the picture that is read out: in the solvers, or when the level is added back.
    pub(crate) rounding: f64,
}

impl Scaling {
    /// For a picture whose bound comes down to about `min_roundings` roundings of a sample, and no further.
    pub(super) fn of_picture(objective: &Objective, level: f64, min_roundings: f64) -> Self {
        let &Objective { lambda, covering_lambda, epsilon, tol, range: (low, high), .. } = objective;
        // The change to luma and chroma stretches values by up to √3.
        let magnitude = 1.74 * (high - level).max(level - low) + 4.0 * covering_lambda;
        let is_extreme = magnitude > 0.0 && !(1e-15..1e15).contains(&magnitude);
        let unit = if is_extreme { power_of_two_below(magnitude) } else { 1.0 };

        // f32 serves if it can certify the tolerance with room to spare. Rounding leaves flat areas rough, and the gap
        // counts λ times that.
        let roughness = Precision::Single.rounding() * magnitude;
        let floor = (covering_lambda * roughness).sqrt().max(min_roundings * roughness);
        let in_range =
            lambda > 1e-5 * magnitude && epsilon < 1e4 * lambda && (1e-6..1e9).contains(&magnitude);
        let precision = if in_range && tol >= 1.4 * floor { Precision::Single } else { Precision::Double };

        let in_solvers = 4.0 * precision.rounding() * magnitude;
        let rounding = in_solvers.max(2.0 * Precision::Double.rounding() * level.abs());
        Self { level, unit, magnitude, precision, rounding }
    }
}

pub(super) fn power_of_two_below(number: f64) -> f64 {
    libm::scalbn(1.0, libm::ilogb(number))
}
