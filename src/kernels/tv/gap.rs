//! The one gap routine: every solver, model and backend is certified here.
//!
//! For a picture v and a feasible η, a group with differences d contributes its Fenchel residual
//! R(d) − ⟨η, d⟩ + smoothing·|η|²/2, which is never negative. R(d) is the group's regulariser. A few terms at a
//! time are added in the working precision, and those sums in f64, in a fixed order.
//! The difference of the two energies would be the same number, and would cancel.
#![expect(unsafe_code)]

use std::ops::{AddAssign, Range};
use std::sync::{Mutex, PoisonError};

use fearless_simd::prelude::*;

use super::groups::{Differences, edge_lines};
use super::model::with_group_size;
use super::pass::{Regulariser, View};
use super::pixels::ViewLine;
use crate::Error;
use crate::kernels::layout::{Arrays, At, Edge, Field, FieldId, Grid, GroupWeights, Line, Scratch, vectors};
use crate::kernels::simd::{VectorUnit, vectorised};
use crate::picture::Area;
use crate::threads::Team;

/// Each term is raised by this many roundings of R(d), which covers its own rounding error and that of
/// the projection of η.
const ROUNDINGS: f64 = 16.0;
/// The same with a weight, which is itself rounded, and is one more factor in each of those.
const WEIGHTED_ROUNDINGS: f64 = 24.0;

/// Sums over the picture v of a view, with u = f − Dᵀη.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct GapSums {
    /// λ(R(v) − ⟨ξ, Dv⟩ + ε|ξ|²/2).
    pub(crate) fenchel_residual: f64,
    /// |v − u|².
    pub(crate) primal_distance: f64,
    /// λR(v), if energies were asked for.
    pub(crate) regulariser: f64,
    /// |v − f|², likewise.
    pub(crate) data_term: f64,
}

impl AddAssign for GapSums {
    fn add_assign(&mut self, other: Self) {
        self.fenchel_residual += other.fenchel_residual;
        self.primal_distance += other.primal_distance;
        self.regulariser += other.regulariser;
        self.data_term += other.data_term;
    }
}

pub(crate) struct GapRequest {
    pub(crate) regulariser: Regulariser,
    pub(crate) view: View,
    pub(crate) energies: bool,
    /// The strips and the lanes to sum over.
    pub(crate) squares: [Range<usize>; 2],
    /// Channel 0 gains each group's term, shared among its pixels. This needs the strips on one thread.
    pub(crate) map: Option<FieldId>,
}

impl GapRequest {
    /// Over an area, or the whole picture.
    pub(crate) fn new(grid: &Grid, regulariser: Regulariser, view: View, area: Option<&Area>) -> Self {
        let squares = area.map_or([0..grid.strips(), 0..grid.lanes()], |area| grid.squares_of(area));
        Self { regulariser, view, energies: false, squares, map: None }
    }

    /// The sum of those lanes of a chunk that were asked for.
    #[inline(always)]
    unsafe fn total<U: VectorUnit>(&self, line: Line<U>, offset: isize, count: usize) -> f64 {
        let in_chunk = |lane: usize| lane.saturating_sub(offset as usize / 2).min(count);
        let (first, end) = (in_chunk(self.squares[1].start), in_chunk(self.squares[1].end));
        Line { start: line.start.add(first), ..line }.total(end - first)
    }
}

/// The scratch space that measuring takes.
pub(crate) struct GapMeter {
    grid: Grid,
    /// One for each thread.
    windows: Mutex<Vec<Window>>,
}

impl GapMeter {
    pub(crate) fn new(grid: Grid, team: &Team) -> Result<Self, Error> {
        let windows = (0..team.threads().min(grid.strips()))
            .map(|_| Field::zeros(&grid.resized(Window::ROWS, grid.shape.channels)).map(Window))
            .collect::<Result<_, _>>()?;
        Ok(Self { grid, windows: Mutex::new(windows) })
    }

    pub(crate) fn measure(&self, team: &Team, arrays: &mut Arrays, request: &GapRequest) -> GapSums {
        assert!(self.grid.has_layout_of(&arrays.grid));
        let arrays = &*arrays;
        let mut strips = vec![GapSums::default(); request.squares[0].len()];
        let windows = || self.windows.lock().unwrap_or_else(PoisonError::into_inner);
        let measure_band = |first: usize, sums: &mut [GapSums]| {
            let window = windows().pop().expect("there is a window for each thread");
            let first = request.squares[0].start + first;
            let band = first..first + sums.len();
            // SAFETY: it writes only its own window, and a map, which gets a single band.
            vectorised!(arrays.grid, unit => unsafe { run(unit, arrays, request, &window, band, sums) });
            windows().push(window);
        };
        match request.map {
            Some(_) => measure_band(0, &mut strips),
            None => team.bands(&mut strips, 1, measure_band),
        }
        let mut total = GapSums::default();
        strips.into_iter().for_each(|sums| total += sums);
        total
    }
}

/// The last four rows of the view, so that it never has to be stored whole.
struct Window(Field);

impl Window {
    const ROWS: usize = 4;

    #[inline(always)]
    fn line<U: VectorUnit>(&self, unit: U, channel: usize, (y, x): At) -> Line<U> {
        self.0.line(unit, channel, (y & (Self::ROWS as isize - 1), x))
    }
}

/// Fills `sums` with one entry for each strip of the band.
#[inline(always)]
unsafe fn run<U: VectorUnit>(
    unit: U,
    arrays: &Arrays,
    request: &GapRequest,
    window: &Window,
    band: Range<usize>,
    sums: &mut [GapSums],
) {
    load_row(unit, arrays, request, window, 2 * band.start as isize - 1);
    for (strip, sums) in band.zip(sums) {
        let View { data, dual, primal } = request.view;
        for field in [data, dual[0], dual[1]].into_iter().chain(primal.map(|(field, _)| field)) {
            arrays[field].prefetch(arrays.grid.rows_of(strip + 1));
        }
        for y in [2 * strip as isize, 2 * strip as isize + 1] {
            *sums += load_row(unit, arrays, request, window, y);
        }
        let edges = request.regulariser.model.edges(strip);
        for (offset, count) in arrays.grid.chunks() {
            let mut scratch = Scratch::<U, 2>::new();
            let [fenchel_residual, values] = scratch.zeros(unit, count);
            with_group_size!(request.regulariser.model, N => {
                for group in edges.as_chunks::<N>().0 {
                    let group = group.map(|edge| edge.shifted(offset));
                    let sums = [fenchel_residual, values];
                    // Each call is inlined, so a run without weights has loops without them.
                    match &arrays.weights {
                        None => add_groups(unit, arrays, request, window, (&group, None), count, sums),
                        Some(weights) => {
                            let weights = Some(weights.of(unit, group[0]));
                            add_groups(unit, arrays, request, window, (&group, weights), count, sums);
                        }
                    }
                }
            });
            // A lane has summed up to eight terms in the working precision.
            sums.fenchel_residual += request.total(fenchel_residual, offset, count)
                * (1.0 + 8.0 * arrays.grid.precision.rounding());
            if request.energies {
                sums.regulariser += request.total(values, offset, count);
            }
        }
    }
}

#[inline(always)]
unsafe fn load_row<U: VectorUnit>(
    unit: U,
    arrays: &Arrays,
    request: &GapRequest,
    window: &Window,
    y: isize,
) -> GapSums {
    if !arrays.grid.contains((y, 0)) {
        return GapSums::default();
    }
    let lines = 2 * arrays.grid.shape.channels;
    if request.view.primal.is_none() && !request.energies {
        for line in 0..lines {
            let (channel, at) = (line / 2, (y, line as isize % 2));
            let view = ViewLine::new(unit, arrays, &request.view, channel, at);
            let out = window.line(unit, channel, at);
            for lane in vectors(unit, arrays.grid.lanes()) {
                out.set(lane, view.of_dual(lane));
            }
        }
        return GapSums::default();
    }

    let mut scratch = Scratch::<U, 2>::new();
    let squares = scratch.lines(unit);
    let mut sums = GapSums::default();
    for (offset, count) in arrays.grid.chunks() {
        for line in 0..lines {
            let (channel, at) = (line / 2, (y, offset + line as isize % 2));
            let view = ViewLine::new(unit, arrays, &request.view, channel, at);
            let out = window.line(unit, channel, at);
            for lane in vectors(unit, count) {
                let (u, f) = (view.of_dual(lane), view.data.get(lane));
                let v = view.blend(lane, u);
                out.set(lane, v);
                squares.at(0).accumulate(lane, line == 0, (v - u) * (v - u));
                squares.at(1).accumulate(lane, line == 0, (v - f) * (v - f));
            }
        }
        sums.primal_distance += request.total(squares.at(0), offset, count);
        if request.energies {
            sums.data_term += request.total(squares.at(1), offset, count);
        }
    }
    sums
}

#[inline(always)]
unsafe fn add_groups<U: VectorUnit, const N: usize>(
    unit: U,
    arrays: &Arrays,
    request: &GapRequest,
    window: &Window,
    (group, weights): (&[Edge; N], Option<Line<U>>),
    count: usize,
    [fenchel_residual, values]: [Line<U>; 2],
) {
    let mut scratch = Scratch::<U, 2>::new();
    let lines = scratch.lines(unit);
    let [norms, pairings] = [lines.at(0), lines.at(1)];
    let Regulariser { radius, smoothing, .. } = request.regulariser;
    let (zero, half_smoothing) = (unit.splat(0.0), unit.splat(smoothing / 2.0));
    let least = unit.splat(GroupWeights::least(arrays.grid.precision));

    for channel in 0..arrays.grid.shape.channels {
        let differences = Differences::new(unit, &arrays.masks, group, |at| window.line(unit, channel, at));
        let dual = edge_lines(unit, arrays, request.view.dual, channel, group);
        for lane in vectors(unit, count) {
            let (mut norm, mut pairing) = (zero, zero);
            // Where the weight is 0, so is η.
            let half_smoothing = match weights {
                Some(weights) => half_smoothing / unit.max(weights.get(lane), least),
                None => half_smoothing,
            };
            for (i, d) in differences.get::<true>(lane).into_iter().enumerate() {
                let eta = dual[i].get(lane);
                let product = eta * (d - half_smoothing * eta);
                (norm, pairing) = if i == 0 { (d * d, product) } else { (norm + d * d, pairing + product) };
            }
            norms.accumulate(lane, channel == 0, norm);
            pairings.accumulate(lane, channel == 0, pairing);
        }
    }

    let roundings = if weights.is_some() { WEIGHTED_ROUNDINGS } else { ROUNDINGS };
    let margin = unit.splat(roundings * arrays.grid.precision.rounding());
    let (radius, stiffness) = (unit.splat(radius), unit.splat(1.0 / smoothing));
    for lane in vectors(unit, count) {
        let norm = norms.get(lane).sqrt();
        // The length of the best η. At ε = 0 the product is infinite or NaN, and `min` keeps the radius.
        let best = unit.min(radius, norm * stiffness);
        let mut value = best * (norm - half_smoothing * best);
        if let Some(weights) = weights {
            value *= weights.get(lane);
        }
        let term = unit.max((value - pairings.get(lane)) + margin * value, zero);
        pairings.set(lane, term);
        fenchel_residual.accumulate(lane, false, term);
        values.accumulate(lane, false, value);
    }
    if let Some(map) = request.map {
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
