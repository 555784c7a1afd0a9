//! The one gap routine: every solver, model and backend is certified here.
//!
//! For a picture v and a feasible η, a group with differences d contributes
//! cost(d) − ⟨η, d⟩ + smoothing·|η|²/2, which is never negative. A few terms at a time are added in
//! the working precision, and those sums in f64, in a fixed order.
//! The difference of the two energies would be the same number, and would cancel.

use std::ops::{AddAssign, Range};

use fearless_simd::prelude::*;

use super::edges::{Edge, with_group_size};
use super::field::{At, Field};
use super::groups::{Differences, edge_lines};
use super::line::{Line, Scratch, vectors};
use super::pass::{FieldId, Penalty, View};
use super::pixels::ViewLine;
use super::unit::Unit;
use super::workspace::Arrays;

/// Each term is raised by this many roundings of its cost, which covers its own rounding error and that of
/// the projection of η.
const ROUNDINGS: f64 = 16.0;

/// Sums over the whole picture v of a view, with u = f − Dᵀη.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Sums {
    /// λ(R(v) − ⟨ξ, Dv⟩ + ε|ξ|²/2).
    pub(crate) terms: f64,
    /// |v − u|².
    pub(crate) apart: f64,
    /// λR(v), if energies were asked for.
    pub(crate) cost: f64,
    /// |v − f|², likewise.
    pub(crate) removed: f64,
}

impl AddAssign for Sums {
    fn add_assign(&mut self, other: Self) {
        self.terms += other.terms;
        self.apart += other.apart;
        self.cost += other.cost;
        self.removed += other.removed;
    }
}

pub(super) struct Survey {
    pub(super) penalty: Penalty,
    pub(super) view: View,
    pub(super) energies: bool,
    /// Channel 0 gains each group's term, shared among its pixels. This needs the strips on one thread.
    pub(super) map: Option<FieldId>,
}

/// The last four rows of the view, so that it never has to be stored whole.
pub(super) struct Window(pub(super) Field);

impl Window {
    pub(super) const ROWS: usize = 4;

    #[inline(always)]
    fn line<U: Unit>(&self, unit: U, channel: usize, (y, x): At) -> Line<U> {
        self.0.line(unit, channel, (y & (Self::ROWS as isize - 1), x))
    }
}

/// Fills `sums` with one entry for each strip of the band.
#[inline(always)]
pub(super) unsafe fn run<U: Unit>(
    unit: U,
    arrays: &Arrays,
    survey: &Survey,
    window: &Window,
    band: Range<usize>,
    sums: &mut [Sums],
) {
    load_row(unit, arrays, survey, window, 2 * band.start as isize - 1);
    for (strip, sums) in band.zip(sums) {
        let View { data, dual, primal } = survey.view;
        for field in [data, dual[0], dual[1]].into_iter().chain(primal.map(|(field, _)| field)) {
            arrays[field].fetch(arrays.grid.rows_of(strip + 1));
        }
        for y in [2 * strip as isize, 2 * strip as isize + 1] {
            *sums += load_row(unit, arrays, survey, window, y);
        }
        let edges = survey.penalty.model.edges(strip);
        for (offset, count) in arrays.grid.chunks() {
            let mut scratch = Scratch::<U, 2>::new();
            let [terms, costs] = scratch.zeros(unit, count);
            with_group_size!(survey.penalty.model, N => {
                for group in edges.as_chunks::<N>().0 {
                    let group = group.map(|edge| edge.shifted(offset));
                    add_groups(unit, arrays, survey, window, &group, count, [terms, costs]);
                }
            });
            // A lane has summed up to eight terms in the working precision.
            sums.terms += terms.total(count) * (1.0 + 8.0 * arrays.grid.precision.rounding());
            if survey.energies {
                sums.cost += costs.total(count);
            }
        }
    }
}

#[inline(always)]
unsafe fn load_row<U: Unit>(unit: U, arrays: &Arrays, survey: &Survey, window: &Window, y: isize) -> Sums {
    if !arrays.grid.contains((y, 0)) {
        return Sums::default();
    }
    let lines = 2 * arrays.grid.shape.channels;
    if survey.view.primal.is_none() && !survey.energies {
        for line in 0..lines {
            let (channel, at) = (line / 2, (y, line as isize % 2));
            let view = ViewLine::new(unit, arrays, &survey.view, channel, at);
            let out = window.line(unit, channel, at);
            for lane in vectors(unit, arrays.grid.lanes()) {
                out.set(lane, view.of_dual(lane));
            }
        }
        return Sums::default();
    }

    let mut scratch = Scratch::<U, 2>::new();
    let squares = scratch.lines(unit);
    let mut sums = Sums::default();
    for (offset, count) in arrays.grid.chunks() {
        for line in 0..lines {
            let (channel, at) = (line / 2, (y, offset + line as isize % 2));
            let view = ViewLine::new(unit, arrays, &survey.view, channel, at);
            let out = window.line(unit, channel, at);
            for lane in vectors(unit, count) {
                let (u, f) = (view.of_dual(lane), view.data.get(lane));
                let v = view.blend(lane, u);
                out.set(lane, v);
                squares.at(0).accumulate(lane, line == 0, (v - u) * (v - u));
                squares.at(1).accumulate(lane, line == 0, (v - f) * (v - f));
            }
        }
        sums.apart += squares.at(0).total(count);
        if survey.energies {
            sums.removed += squares.at(1).total(count);
        }
    }
    sums
}

#[inline(always)]
unsafe fn add_groups<U: Unit, const N: usize>(
    unit: U,
    arrays: &Arrays,
    survey: &Survey,
    window: &Window,
    group: &[Edge; N],
    count: usize,
    [terms, costs]: [Line<U>; 2],
) {
    let mut scratch = Scratch::<U, 2>::new();
    let lines = scratch.lines(unit);
    let [norms, pairings] = [lines.at(0), lines.at(1)];
    let Penalty { radius, smoothing, .. } = survey.penalty;
    let (zero, half_smoothing) = (unit.splat(0.0), unit.splat(smoothing / 2.0));

    for channel in 0..arrays.grid.shape.channels {
        let differences = Differences::new(unit, &arrays.masks, group, |at| window.line(unit, channel, at));
        let dual = edge_lines(unit, arrays, survey.view.dual, channel, group);
        for lane in vectors(unit, count) {
            let (mut norm, mut pairing) = (zero, zero);
            for (i, d) in differences.get::<true>(lane).into_iter().enumerate() {
                let eta = dual[i].get(lane);
                let product = eta * (d - half_smoothing * eta);
                (norm, pairing) = if i == 0 { (d * d, product) } else { (norm + d * d, pairing + product) };
            }
            norms.accumulate(lane, channel == 0, norm);
            pairings.accumulate(lane, channel == 0, pairing);
        }
    }

    let margin = unit.splat(ROUNDINGS * arrays.grid.precision.rounding());
    let (radius, stiffness) = (unit.splat(radius), unit.splat(1.0 / smoothing));
    for lane in vectors(unit, count) {
        let norm = norms.get(lane).sqrt();
        // The length of the best η. At ε = 0 the product is infinite or NaN, and `min` keeps the radius.
        let best = unit.min(radius, norm * stiffness);
        let cost = best * (norm - half_smoothing * best);
        let term = unit.max((cost - pairings.get(lane)) + margin * cost, zero);
        pairings.set(lane, term);
        terms.accumulate(lane, false, term);
        costs.accumulate(lane, false, cost);
    }
    if let Some(map) = survey.map {
        for edge in group {
            let (out, exists) = (arrays[map].line(unit, 0, edge.owner), arrays.masks.of(unit, *edge));
            for lane in vectors(unit, count) {
                out.accumulate(
                    lane,
                    false,
                    pairings.get(lane) * exists.get(lane) * unit.splat(1.0 / N as f64),
                );
            }
        }
    }
}
