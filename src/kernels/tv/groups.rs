//! A step on the dual variable along the picture's differences, projected group by group.
#![expect(unsafe_code)]

use fearless_simd::prelude::*;

use super::model::with_group_size;
use super::pass::GroupPass;
use crate::kernels::layout::{
    Arrays, At, Dual, Edge, GroupWeights, Line, MAX_CHANNELS, Masks, Scratch, vectors,
};
use crate::kernels::simd::{VectorUnit, four};

/// The differences along the `N` edges of a run of groups. They are zero where an edge is masked.
pub(super) struct Differences<U: VectorUnit, const N: usize>([[Line<U>; 3]; N]);

impl<U: VectorUnit, const N: usize> Differences<U, N> {
    #[inline(always)]
    pub(super) fn new(unit: U, masks: &Masks, group: &[Edge; N], picture: impl Fn(At) -> Line<U>) -> Self {
        Self(group.map(|edge| [picture(edge.next()), picture(edge.owner), masks.of(unit, edge)]))
    }

    /// Unless they are `MASKED`, every edge must exist.
    #[inline(always)]
    pub(super) unsafe fn get<const MASKED: bool>(&self, lane: usize) -> [U::Vector; N] {
        let mut values = [self.0[0][1].get(lane); N];
        for i in 1..N {
            values[i] = self.0[i][1].get(lane);
        }
        let tails = values;
        for (i, [head, _, exists]) in self.0.into_iter().enumerate() {
            // Round a square, each edge ends where the next begins.
            let head = if N == 4 { tails[(i + 1) % N] } else { head.get(lane) };
            values[i] = if MASKED { (head - tails[i]) * exists.get(lane) } else { head - tails[i] };
        }
        values
    }
}

#[inline(always)]
pub(super) fn edge_lines<U: VectorUnit, const N: usize>(
    unit: U,
    arrays: &Arrays,
    dual: Dual,
    channel: usize,
    group: &[Edge; N],
) -> [Line<U>; N] {
    group.map(|edge| arrays[dual[edge.part]].line(unit, channel, edge.owner))
}

#[inline(always)]
pub(super) unsafe fn run<U: VectorUnit>(unit: U, arrays: &Arrays, pass: &GroupPass, strip: usize) {
    let edges = pass.regulariser.model.edges(strip);
    with_group_size!(pass.regulariser.model, N => {
        for group in edges.as_chunks::<N>().0 {
            for (offset, count) in arrays.grid.chunks() {
                ascend(unit, arrays, pass, &group.map(|edge| edge.shifted(offset)), count);
            }
        }
    });
}

#[inline(always)]
unsafe fn ascend<U: VectorUnit, const N: usize>(
    unit: U,
    arrays: &Arrays,
    pass: &GroupPass,
    group: &[Edge; N],
    count: usize,
) {
    let mut scratch = Scratch::<U, { 1 + 4 * MAX_CHANNELS }>::new();
    let lines = scratch.lines(unit);
    let norms = lines.at(0);
    let channels = arrays.grid.shape.channels;
    let (gain, keep, radius) =
        (unit.splat(pass.gain), unit.splat(pass.keep), unit.splat(pass.regulariser.radius));
    let companion = pass.companion;
    let companion_fields = companion.map_or(pass.dual, |companion| companion.fields);
    let weights = companion.map_or([0.0; 4], |c| [c.feed, c.new, c.old, c.unprojected]);
    let [feed, new_weight, old_weight, unprojected_weight] = four!(i => unit.splat(weights[i]));
    let weighted = arrays.weights.as_ref().zip(pass.damping);

    if channels == 1 && companion.is_none() && weighted.is_none() {
        let inside = if arrays.masks.has_holes() { 0 } else { arrays.grid.lanes_inside(group) };
        let inside = inside.min(count) / U::LANES * U::LANES;
        ascend_one_channel::<U, N, false>(unit, arrays, pass, group, inside);
        let rest = group.map(|edge| edge.shifted(2 * inside as isize));
        return ascend_one_channel::<U, N, true>(unit, arrays, pass, &rest, count - inside);
    }

    for channel in 0..channels {
        let picture = &arrays[pass.picture];
        let differences = Differences::new(unit, &arrays.masks, group, |at| picture.line(unit, channel, at));
        let dual = edge_lines(unit, arrays, pass.dual, channel, group);
        let others = edge_lines(unit, arrays, companion_fields, channel, group);
        for lane in vectors(unit, count) {
            let mut norm = unit.splat(0.0);
            for (i, difference) in differences.get::<true>(lane).into_iter().enumerate() {
                let mut step = gain * difference + keep * dual[i].get(lane);
                if companion.is_some() {
                    step += feed * others[i].get(lane);
                }
                lines.at(1 + N * channel + i).set(lane, step);
                norm = if i == 0 { step * step } else { norm + step * step };
            }
            norms.accumulate(lane, channel == 0, norm);
        }
    }

    if let Some((weights, damping)) = weighted {
        // With μ the damping, the step shrinks by w/(w(1 − μ) + μ), or onto the ball of radius w·radius.
        let (weights, least) = (weights.of(unit, group[0]), GroupWeights::least(arrays.grid.precision));
        let slope = unit.splat(pass.regulariser.radius * (1.0 - damping));
        let offset = unit.splat(pass.regulariser.radius * damping);
        for lane in vectors(unit, count) {
            let weight = weights.get(lane);
            let inside = unit.max(weight, unit.splat(least)) * slope + offset;
            norms.set(lane, weight * radius / unit.max(norms.get(lane).sqrt(), inside));
        }
    }

    for channel in 0..channels {
        let dual = edge_lines(unit, arrays, pass.dual, channel, group);
        let others = edge_lines(unit, arrays, companion_fields, channel, group);
        let has_norms = channel == 0 && weighted.is_none();
        for lane in vectors(unit, count) {
            // The first channel turns the norm into the projecting factor, for the others to reuse.
            let mut factor = norms.get(lane);
            if has_norms {
                factor = unit.onto_ball(factor, radius);
                norms.set(lane, factor);
            }
            for i in 0..N {
                let step = lines.at(1 + N * channel + i).get(lane);
                let new = step * factor;
                if companion.is_some() {
                    others[i].set(
                        lane,
                        new_weight * new + old_weight * dual[i].get(lane) + unprojected_weight * step,
                    );
                }
                dual[i].set(lane, new);
            }
        }
    }
}

/// The same for one channel, no companion and no weights, where a whole group fits in registers.
#[inline(always)]
unsafe fn ascend_one_channel<U: VectorUnit, const N: usize, const MASKED: bool>(
    unit: U,
    arrays: &Arrays,
    pass: &GroupPass,
    group: &[Edge; N],
    count: usize,
) {
    let (gain, keep, radius) =
        (unit.splat(pass.gain), unit.splat(pass.keep), unit.splat(pass.regulariser.radius));
    let differences =
        Differences::new(unit, &arrays.masks, group, |at| arrays[pass.picture].line(unit, 0, at));
    let dual = edge_lines(unit, arrays, pass.dual, 0, group);
    for lane in vectors(unit, count) {
        let (mut steps, mut norm) = (differences.get::<MASKED>(lane), gain);
        for i in 0..N {
            steps[i] = gain * steps[i] + keep * dual[i].get(lane);
            norm = if i == 0 { steps[i] * steps[i] } else { norm + steps[i] * steps[i] };
        }
        let factor = unit.onto_ball(norm, radius);
        for i in 0..N {
            dual[i].set(lane, steps[i] * factor);
        }
    }
}
