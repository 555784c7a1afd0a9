//! Projected gradient steps on every square of one part.
//!
//! With τ = 1/(4λ), one step on the four edges round a square is
//! η(i) ← Π((2η(i) + η(i − 1) + η(i + 1) + g(i + 1) − g(i)) / (4 + ε/λ)).
#![expect(unsafe_code)]

use fearless_simd::prelude::*;

use super::model::Model;
use super::pass::{Averaging, DescentPass, Regulariser};
use crate::kernels::layout::{
    Arrays, Edge, GroupWeights, Line, Lines, MAX_CHANNELS, Scratch, corners, vectors,
};
use crate::kernels::simd::{VectorUnit, four};

/// Scratch lines, four for each channel. The steps are kept unprojected, with the factors that project them.
const SLOPES: usize = 0;
const STEPS: usize = 4 * MAX_CHANNELS;
const TOTALS: usize = 8 * MAX_CHANNELS;
const FACTORS: usize = 12 * MAX_CHANNELS;
const NORMS: usize = FACTORS + 4;

#[inline(always)]
pub(super) unsafe fn run<U: VectorUnit>(unit: U, arrays: &Arrays, pass: &DescentPass, strip: usize) {
    let first = Edge::around(pass.part, strip);
    let mut scratch = Scratch::<U, { NORMS + 4 }>::new();
    for (offset, count) in arrays.grid.chunks() {
        let edges = four!(i => first[i].shifted(offset));
        let masks = four!(i => arrays.masks.of(unit, edges[i]));
        let chunk = Chunk { unit, arrays, pass, edges, masks, count, lines: scratch.lines(unit) };
        if pass.regulariser.model == Model::Squares {
            chunk.descend::<true>();
        } else {
            chunk.descend::<false>();
        }
    }
}

struct Chunk<'a, U: VectorUnit> {
    unit: U,
    arrays: &'a Arrays,
    pass: &'a DescentPass,
    edges: [Edge; 4],
    masks: [Line<U>; 4],
    count: usize,
    lines: Lines<U>,
}

impl<U: VectorUnit> Chunk<'_, U> {
    /// `JOINT` projects a square's four edges as one group, and otherwise each by itself.
    #[inline(always)]
    unsafe fn descend<const JOINT: bool>(&self) {
        let Self { unit, arrays, pass, lines, count, .. } = *self;
        let channels = arrays.grid.shape.channels;

        for channel in 0..channels {
            let residual = BlockResidual::new(unit, arrays, pass, channel, &self.edges);
            let start = corners(unit, &arrays[pass.from], channel, &self.edges);
            for lane in vectors(unit, count) {
                let g = residual.get(lane);
                let slopes = four!(i => g[(i + 1) % 4] - g[i]);
                for i in 0..4 {
                    lines.at(SLOPES + 4 * channel + i).set(lane, slopes[i]);
                }
                self.step::<JOINT>(channel, lane, four!(i => start[i].get(lane)), slopes);
            }
        }
        self.project::<JOINT>();

        for taken in 1..pass.steps {
            for channel in 0..channels {
                for lane in vectors(unit, count) {
                    let edges = self.latest::<JOINT>(channel, lane);
                    if pass.averaging.is_some() {
                        for i in 0..4 {
                            lines.at(TOTALS + 4 * channel + i).accumulate(lane, taken == 1, edges[i]);
                        }
                    }
                    let slopes = four!(i => lines.at(SLOPES + 4 * channel + i).get(lane));
                    self.step::<JOINT>(channel, lane, edges, slopes);
                }
            }
            self.project::<JOINT>();
        }

        for channel in 0..channels {
            let destination = Destination::new(unit, arrays, pass, channel, &self.edges);
            let start = corners(unit, &arrays[pass.from], channel, &self.edges);
            for lane in vectors(unit, count) {
                let last = self.latest::<JOINT>(channel, lane);
                let mut new = last;
                if let Some(Averaging { momentum, pull }) = pass.averaging {
                    for i in 0..4 {
                        if pass.steps > 1 {
                            let total = lines.at(TOTALS + 4 * channel + i).get(lane) + last[i];
                            new[i] = total * unit.splat(1.0 / f64::from(pass.steps));
                        }
                        let push = unit.splat(momentum) * (new[i] - destination.current[i].get(lane));
                        start[i].set(lane, new[i] + push + unit.splat(pull) * (last[i] - new[i]));
                    }
                }
                destination.set(lane, new);
            }
        }
    }

    /// Stores one unprojected step, times 4 + ε/λ, and adds it to the squared norms.
    #[inline(always)]
    unsafe fn step<const JOINT: bool>(
        &self,
        channel: usize,
        lane: usize,
        edges: [U::Vector; 4],
        slopes: [U::Vector; 4],
    ) {
        let opposite = [edges[1] + edges[3], edges[0] + edges[2]];
        let mut squares = edges;
        for i in 0..4 {
            let step = ((edges[i] + edges[i]) + (opposite[i % 2] + slopes[i])) * self.masks[i].get(lane);
            self.lines.at(STEPS + 4 * channel + i).set(lane, step);
            squares[i] = step * step;
        }
        if JOINT {
            let sum = (squares[0] + squares[1]) + (squares[2] + squares[3]);
            self.lines.at(NORMS).accumulate(lane, channel == 0, sum);
        } else {
            for i in 0..4 {
                self.lines.at(NORMS + i).accumulate(lane, channel == 0, squares[i]);
            }
        }
    }

    #[inline(always)]
    unsafe fn project<const JOINT: bool>(&self) {
        let unit = self.unit;
        let radius = unit.splat(self.pass.regulariser.radius);
        let inside = unit.splat(self.pass.regulariser.radius * (4.0 + self.pass.regulariser.smoothing));
        for group in 0..if JOINT { 1 } else { 4 } {
            if let Some(weights) = &self.arrays.weights {
                self.project_weighted(group, weights.of(unit, self.edges[group]));
                continue;
            }
            for lane in vectors(unit, self.count) {
                let norm = self.lines.at(NORMS + group).get(lane).sqrt();
                self.lines.at(FACTORS + group).set(lane, radius / unit.max(norm, inside));
            }
        }
    }

    /// The same factor, for the radius w·radius and the smoothing ε/λw.
    #[inline(always)]
    unsafe fn project_weighted(&self, group: usize, weights: Line<U>) {
        let (unit, Regulariser { radius, smoothing, .. }) = (self.unit, self.pass.regulariser);
        let least = unit.splat(GroupWeights::least(self.arrays.grid.precision));
        for lane in vectors(unit, self.count) {
            let (weight, norm) = (weights.get(lane), self.lines.at(NORMS + group).get(lane).sqrt());
            let inside = unit.max(weight, least) * unit.splat(4.0 * radius) + unit.splat(radius * smoothing);
            self.lines.at(FACTORS + group).set(lane, weight * unit.splat(radius) / unit.max(norm, inside));
        }
    }

    #[inline(always)]
    unsafe fn latest<const JOINT: bool>(&self, channel: usize, lane: usize) -> [U::Vector; 4] {
        four!(i => {
            let factor = self.lines.at(FACTORS + if JOINT { 0 } else { i }).get(lane);
            self.lines.at(STEPS + 4 * channel + i).get(lane) * factor
        })
    }
}

/// The residual that a square is solved for: g = f − Dᵀ(the other part).
struct BlockResidual<U: VectorUnit> {
    data: [Line<U>; 4],
    leaving: [Line<U>; 4],
    entering: [Line<U>; 4],
}

impl<U: VectorUnit> BlockResidual<U> {
    #[inline(always)]
    fn new(unit: U, arrays: &Arrays, pass: &DescentPass, channel: usize, edges: &[Edge; 4]) -> Self {
        let given = &arrays[pass.given];
        Self {
            data: corners(unit, &arrays[pass.data], channel, edges),
            leaving: corners(unit, given, channel, edges),
            entering: four!(i => given.line(unit, channel, Edge { part: 1 - pass.part, ..edges[i] }.previous())),
        }
    }

    #[inline(always)]
    unsafe fn get(&self, lane: usize) -> [U::Vector; 4] {
        four!(i => self.data[i].get(lane) + (self.leaving[i].get(lane) - self.entering[i].get(lane)))
    }
}

/// Where a square's new edges go.
struct Destination<U: VectorUnit> {
    current: [Line<U>; 4],
    ahead: Option<([Line<U>; 4], U::Vector)>,
}

impl<U: VectorUnit> Destination<U> {
    #[inline(always)]
    fn new(unit: U, arrays: &Arrays, pass: &DescentPass, channel: usize, edges: &[Edge; 4]) -> Self {
        let mut destination =
            Self { current: corners(unit, &arrays[pass.current], channel, edges), ahead: None };
        if let Some((field, momentum)) = pass.ahead {
            destination.ahead = Some((corners(unit, &arrays[field], channel, edges), unit.splat(momentum)));
        }
        destination
    }

    #[inline(always)]
    unsafe fn set(&self, lane: usize, new: [U::Vector; 4]) {
        for i in 0..4 {
            if let Some((ahead, momentum)) = &self.ahead {
                ahead[i].set(lane, new[i] + *momentum * (new[i] - self.current[i].get(lane)));
            }
            self.current[i].set(lane, new[i]);
        }
    }
}
