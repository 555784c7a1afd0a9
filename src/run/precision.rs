//! Which floating-point type a run needs.

use super::plan::Plan;
use crate::kernels::Precision;

/// f32 if it can certify the tolerance with room to spare.
///
/// Rounding leaves flat areas rough by about `rounding × magnitude`, and the gap counts λ times that.
pub(super) fn precision_for(plan: &Plan, magnitude: f64) -> Precision {
    let roughness = Precision::Single.rounding() * magnitude;
    let floor = (plan.lambda * roughness).sqrt().max(8.0 * roughness);
    // A deblur's bound passes through a Poisson solve, which magnifies the roughness.
    let floor = if plan.deblurring.is_some() { floor.max(1e3 * roughness) } else { floor };
    let in_range = plan.lambda > 1e-5 * magnitude
        && plan.epsilon < 1e4 * plan.lambda
        && (1e-6..1e9).contains(&magnitude);
    if in_range && plan.tol >= 1.4 * floor { Precision::Single } else { Precision::Double }
}
