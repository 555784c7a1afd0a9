//! What the kernels that work square by square share: reading a square, and writing its edges back.

use super::edges::Edge;
use super::field::{Field, Line};
use super::pass::BlockPass;
use super::unit::Unit;
use super::workspace::Arrays;

/// A field's lines at the four corners of a run of squares, clockwise from the top left.
#[inline(always)]
pub(super) fn corners<U: Unit>(unit: U, field: &Field, channel: usize, edges: &[Edge; 4]) -> [Line<U>; 4] {
    four!(i => field.line(unit, channel, edges[i].owner))
}

/// The picture that a square sees: g = f − Dᵀ(the other part).
pub(super) struct Surroundings<U: Unit> {
    data: [Line<U>; 4],
    leaving: [Line<U>; 4],
    entering: [Line<U>; 4],
}

impl<U: Unit> Surroundings<U> {
    #[inline(always)]
    pub(super) fn new(unit: U, arrays: &Arrays, pass: &BlockPass, channel: usize, edges: &[Edge; 4]) -> Self {
        let given = &arrays[pass.given];
        Self {
            data: corners(unit, &arrays[pass.data], channel, edges),
            leaving: corners(unit, given, channel, edges),
            entering: four!(i => given.line(unit, channel, Edge { part: 1 - pass.part, ..edges[i] }.previous())),
        }
    }

    #[inline(always)]
    pub(super) unsafe fn get(&self, lane: usize) -> [U::Vector; 4] {
        four!(i => self.data[i].get(lane) + (self.leaving[i].get(lane) - self.entering[i].get(lane)))
    }
}

/// Where a square's new edges go.
pub(super) struct Destination<U: Unit> {
    pub(super) current: [Line<U>; 4],
    ahead: Option<([Line<U>; 4], U::Vector)>,
}

impl<U: Unit> Destination<U> {
    #[inline(always)]
    pub(super) fn new(unit: U, arrays: &Arrays, pass: &BlockPass, channel: usize, edges: &[Edge; 4]) -> Self {
        let mut destination =
            Self { current: corners(unit, &arrays[pass.current], channel, edges), ahead: None };
        if let Some((field, momentum)) = pass.ahead {
            destination.ahead = Some((corners(unit, &arrays[field], channel, edges), unit.splat(momentum)));
        }
        destination
    }

    #[inline(always)]
    pub(super) unsafe fn set(&self, lane: usize, new: [U::Vector; 4]) {
        for i in 0..4 {
            if let Some((ahead, momentum)) = &self.ahead {
                ahead[i].set(lane, new[i] + *momentum * (new[i] - self.current[i].get(lane)));
            }
            self.current[i].set(lane, new[i]);
        }
    }
}
