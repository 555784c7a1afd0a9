//! Single numbers from whole fields. Strips are reduced in a fixed order, whatever the threads.
#![expect(unsafe_code)]

use fearless_simd::prelude::*;

use super::groups::edge_lines;
use super::model::{Model, with_group_size};
use super::pixels::lines_of;
use crate::kernels::layout::{Arrays, Dual, FieldId, Grid, Scratch, vectors};
use crate::kernels::simd::{VectorUnit, vectorised};
use crate::threads::Team;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Total {
    /// ⟨a, b⟩.
    Product(FieldId, FieldId),
    /// |a|₁.
    L1Norm(FieldId),
    /// The sum of one channel.
    Channel(FieldId, usize),
}

/// A number for each strip, so that they can be combined in order.
pub(crate) struct StripTotals(Vec<f64>);

impl StripTotals {
    pub(crate) fn new(grid: &Grid) -> Self {
        Self(vec![0.0; grid.strips()])
    }

    pub(crate) fn total(&mut self, team: &Team, arrays: &Arrays, total: Total) -> f64 {
        // SAFETY: it only reads.
        let of_strip = |strip| vectorised!(arrays.grid, unit => unsafe { sum(unit, arrays, total, strip) });
        self.measure(team, &arrays.grid, &of_strip).sum()
    }

    pub(crate) fn max_group_norm(&mut self, team: &Team, arrays: &Arrays, model: Model, dual: Dual) -> f64 {
        let of_strip = |strip| {
            // SAFETY: it only reads.
            vectorised!(arrays.grid, unit => unsafe { max_squared_norm(unit, arrays, model, dual, strip) })
        };
        self.measure(team, &arrays.grid, &of_strip).fold(0.0, f64::max).sqrt()
    }

    fn measure(
        &mut self,
        team: &Team,
        grid: &Grid,
        of_strip: &(dyn Fn(usize) -> f64 + Sync),
    ) -> impl Iterator<Item = f64> {
        assert_eq!(self.0.len(), grid.strips());
        team.bands(&mut self.0, 1, |first, totals| {
            totals.iter_mut().zip(first..).for_each(|(total, strip)| *total = of_strip(strip));
        });
        self.0.iter().copied()
    }
}

#[inline(always)]
unsafe fn sum<U: VectorUnit>(unit: U, arrays: &Arrays, total: Total, strip: usize) -> f64 {
    let mut scratch = Scratch::<U, 1>::new();
    let mut whole = 0.0;
    let (Total::Product(field, _) | Total::L1Norm(field) | Total::Channel(field, _)) = total;
    for (offset, count) in arrays.grid.chunks() {
        let [sums] = scratch.zeros(unit, count);
        for (channel, (y, x)) in lines_of(arrays, strip) {
            let line = arrays[field].line(unit, channel, (y, x + offset));
            match total {
                Total::Product(_, other) => {
                    let other = arrays[other].line(unit, channel, (y, x + offset));
                    for lane in vectors(unit, count) {
                        sums.accumulate(lane, false, line.get(lane) * other.get(lane));
                    }
                }
                Total::L1Norm(_) => {
                    for lane in vectors(unit, count) {
                        sums.accumulate(lane, false, line.get(lane).abs());
                    }
                }
                Total::Channel(_, wanted) if channel == wanted => {
                    for lane in vectors(unit, count) {
                        sums.accumulate(lane, false, line.get(lane));
                    }
                }
                Total::Channel(..) => {}
            }
        }
        whole += sums.total(count);
    }
    whole
}

/// The largest squared norm of a group in the strip.
#[inline(always)]
unsafe fn max_squared_norm<U: VectorUnit>(
    unit: U,
    arrays: &Arrays,
    model: Model,
    dual: Dual,
    strip: usize,
) -> f64 {
    let mut scratch = Scratch::<U, 1>::new();
    let (norms, mut most) = (scratch.lines(unit).at(0), unit.splat(0.0));
    let edges = model.edges(strip);
    with_group_size!(model, N => {
        for group in edges.as_chunks::<N>().0 {
            for (offset, count) in arrays.grid.chunks() {
                let group = group.map(|edge| edge.shifted(offset));
                for channel in 0..arrays.grid.shape.channels {
                    for (index, line) in edge_lines(unit, arrays, dual, channel, &group).into_iter().enumerate() {
                        for lane in vectors(unit, count) {
                            norms.accumulate(lane, channel + index == 0, line.get(lane) * line.get(lane));
                        }
                    }
                }
                for lane in vectors(unit, count) {
                    most = unit.max(most, norms.get(lane));
                }
            }
        }
    });
    norms.set(0, most);
    norms.values(U::LANES).iter().fold(0.0, |most, &norm| f64::max(most, norm.into()))
}
