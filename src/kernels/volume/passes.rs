//! The two steps of PDHG, and the duality gap, on one strip of a volume.
#![expect(unsafe_code)]

use fearless_simd::prelude::*;

use super::fields::{AHEAD, DATA, DUAL, PRIMAL, Shared};
use crate::kernels::layout::{Line, Scratch, vectors};
use crate::kernels::simd::VectorUnit;

/// The gap's shares are added this many at a time, whatever the vector width.
const BATCH: usize = 256;

/// The ball that each voxel's dual lies in, λ, and the Huber function's ε/λ.
#[derive(Clone, Copy)]
pub(crate) struct Regulariser {
    pub(crate) radius: f64,
    pub(crate) smoothing: f64,
}

/// One iteration: η ← Π((η + gain·Dū)/(1 + gain·ε/λ)), u⁺ = u + share·(f − Dᵀη − u), ū = u⁺ + momentum·(u⁺ − u).
#[derive(Clone, Copy, Default)]
pub(crate) struct Steps {
    pub(crate) gain: f64,
    pub(crate) share: f64,
    pub(crate) momentum: f64,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Sums {
    /// λG + |u − (f − Dᵀη)|²/4, with room for its rounding.
    pub(crate) squared_error: f64,
    /// λE(u).
    pub(crate) energy: f64,
}

/// What a strip needs of one axis.
#[derive(Clone, Copy)]
struct Along<U: VectorUnit> {
    /// The next sample of the picture whose differences are taken.
    next: Line<U>,
    leaving: Line<U>,
    entering: Line<U>,
    weight: U::Vector,
}

impl<U: VectorUnit> Along<U> {
    #[inline(always)]
    fn new(unit: U, fields: &Shared, picture: usize, strip: usize, axis: usize) -> Self {
        let (first, stride) = (fields.lattice.places_of(strip).start, fields.lattice.strides[axis]);
        Self {
            next: fields.line(unit, picture, first + stride),
            leaving: fields.line(unit, DUAL + axis, first),
            entering: fields.line(unit, DUAL + axis, first - stride),
            weight: unit.splat(fields.lattice.axes[axis].weight),
        }
    }

    #[inline(always)]
    unsafe fn difference(&self, here: U::Vector, lane: usize) -> U::Vector {
        self.weight * or_zero(self.next.unit, self.next.get(lane) - here)
    }
}

/// Evaluates `$body` with the strip's axes. Where their number is a constant, the loops over them are unrolled.
macro_rules! with_axes {
    ($unit:expr, $fields:expr, $picture:expr, $strip:expr, $axes:ident => $body:expr) => {{
        let along = |axis| Along::new($unit, $fields, $picture, $strip, axis);
        match $fields.lattice.axes.len() {
            2 => with_axes!($axes = [along(0), along(1)] => $body),
            3 => with_axes!($axes = [along(0), along(1), along(2)] => $body),
            count => with_axes!($axes = Vec::from_iter((0..count).map(along)) => $body),
        }
    }};
    ($axes:ident = $list:expr => $body:expr) => {{
        let $axes = &$list;
        $body
    }};
}

#[inline(always)]
fn or_zero<U: VectorUnit>(unit: U, value: U::Vector) -> U::Vector {
    value.simd_eq(value).select(value, unit.splat(0.0))
}

/// f − Dᵀη.
#[inline(always)]
unsafe fn of_dual<U: VectorUnit>(axes: &[Along<U>], data: U::Vector, lane: usize) -> U::Vector {
    let mut picture = data;
    for along in axes {
        picture += along.weight * (along.leaving.get(lane) - along.entering.get(lane));
    }
    picture
}

#[inline(always)]
pub(super) unsafe fn dual_step<U: VectorUnit>(
    unit: U,
    fields: &Shared,
    regulariser: Regulariser,
    steps: Steps,
    strip: usize,
) {
    let places = fields.lattice.places_of(strip);
    let ahead = fields.line(unit, AHEAD, places.start);
    let keep = 1.0 / (1.0 + steps.gain * regulariser.smoothing);
    let (gain, keep, radius) =
        (unit.splat(keep * steps.gain), unit.splat(keep), unit.splat(regulariser.radius));
    with_axes!(unit, fields, AHEAD, strip, axes => {
        for lane in vectors(unit, places.len()) {
            let (here, mut norm) = (ahead.get(lane), unit.splat(0.0));
            for along in axes {
                let step = keep * along.leaving.get(lane) + gain * along.difference(here, lane);
                along.leaving.set(lane, step);
                norm += step * step;
            }
            let factor = unit.onto_ball(norm, radius);
            for along in axes {
                along.leaving.set(lane, factor * along.leaving.get(lane));
            }
        }
    });
}

#[inline(always)]
pub(super) unsafe fn primal_step<U: VectorUnit>(unit: U, fields: &Shared, steps: Steps, strip: usize) {
    let places = fields.lattice.places_of(strip);
    let [data, primal, ahead] = [DATA, PRIMAL, AHEAD].map(|field| fields.line(unit, field, places.start));
    let (share, momentum) = (unit.splat(steps.share), unit.splat(steps.momentum));
    with_axes!(unit, fields, PRIMAL, strip, axes => {
        for lane in vectors(unit, places.len()) {
            let old = primal.get(lane);
            let step = share * (of_dual(axes, data.get(lane), lane) - old);
            primal.set(lane, old + step);
            ahead.set(lane, (old + step) + momentum * step);
        }
    });
}

#[inline(always)]
pub(super) unsafe fn gap<U: VectorUnit>(
    unit: U,
    fields: &Shared,
    regulariser: Regulariser,
    strip: usize,
) -> Sums {
    let places = fields.lattice.places_of(strip);
    let [data, primal] = [DATA, PRIMAL].map(|field| fields.line(unit, field, places.start));
    let (radius, smoothing) = (unit.splat(regulariser.radius), unit.splat(regulariser.smoothing));
    let (zero, half, steepness) = (unit.splat(0.0), unit.splat(0.5), unit.splat(1.0 / regulariser.smoothing));
    let roundings = 16 + 3 * fields.lattice.axes.len();
    let slack = unit.splat(roundings as f64 * fields.precision.rounding());
    let (mut scratch, mut sums) = (Scratch::<U, 2>::new(), Sums::default());
    let lines = scratch.lines(unit);
    let (errors, energies) = (lines.at(0), lines.at(1));
    with_axes!(unit, fields, PRIMAL, strip, axes => {
        for first in (0..places.len()).step_by(BATCH) {
            let count = BATCH.min(places.len() - first);
            for offset in vectors(unit, count) {
                let lane = first + offset;
                let (here, data) = (primal.get(lane), data.get(lane));
                let (mut slope, mut paired, mut dual_norm) = (zero, zero, zero);
                for along in axes {
                    let (difference, dual) = (along.difference(here, lane), along.leaving.get(lane));
                    slope += difference * difference;
                    paired += difference * dual;
                    dual_norm += dual * dual;
                }
                // The length of the dual that attains the voxel's regulariser. At ε = 0 the product may be NaN.
                let slope = slope.sqrt();
                let best = unit.min(radius, slope * steepness);
                let regulariser = best * (slope - half * smoothing * best);
                let conjugate = half * smoothing * dual_norm;
                let primal_distance = half * or_zero(unit, here - of_dual(axes, data, lane));
                let size = regulariser + conjugate + primal_distance * primal_distance;
                errors.set(offset, (size - paired) + slack * size);
                let data_residual = or_zero(unit, here - data);
                energies.set(offset, regulariser + half * data_residual * data_residual);
            }
            sums.squared_error += errors.total(count);
            sums.energy += energies.total(count);
        }
    });
    sums
}
