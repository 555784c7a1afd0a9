//! Post-processing that adds something to the solver's picture. It is worked out in bands, on threads, and can pause
//! after any row.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::entry::Begun;
use super::stage::{PostProcessor, Solved, Stage};
use crate::Error;
use crate::parameter::Values;
use crate::picture::{Raster, zeroed};
use crate::run::now_ms;

pub(super) const BYTES_PER_SAMPLE: f64 = size_of::<f32>() as f64;

/// Works out one band's correction from a stream of rows.
pub(super) trait RowFilter: Send + Sync + 'static {
    /// Bands start at multiples of this.
    const ALIGNMENT: usize;
    /// It is given this many rows before its band, and after it. They may lie outside the picture.
    const HALO: usize;

    fn new(solved: &Solved) -> Self;

    /// Takes the next row, and adds to whichever of the band's rows that lets it. `out` holds them all, in multiples of
    /// [`unit`].
    fn push(&mut self, solved: &Solved, y: isize, band: &Range<isize>, out: &mut [f32]);

    /// How much of the correction is added. That can change without any of the work being done again.
    fn share(values: &Values) -> f64;
}

/// Single precision holds any picture about its middle, in this unit.
pub(super) fn unit(Solved { input, .. }: &Solved) -> f64 {
    input.contrast.max((input.range.1 - input.range.0) / 1e6)
}

pub(super) fn begin<F: RowFilter>(solved: &Solved) -> Begun {
    let (height, length) = (solved.picture.height(), solved.picture.width() * solved.picture.channels());
    let band_height = height.div_ceil(solved.team.tasks()).next_multiple_of(F::ALIGNMENT);
    let band = |top: usize| {
        let count = band_height.min((height - top).next_multiple_of(F::ALIGNMENT));
        let (rows, halo) = (top as isize..(top + count) as isize, F::HALO as isize);
        let unread = rows.start - halo..rows.end + halo;
        Ok(Band::<F> { rows, unread, filter: None, change: zeroed(count * length)? })
    };
    let bands = (0..height).step_by(band_height).map(band).collect::<Result<_, Error>>()?;
    Ok(Some(Box::new(Correction { bands, band_height, unit: unit(solved) })))
}

struct Correction<F> {
    bands: Vec<Band<F>>,
    band_height: usize,
    unit: f64,
}

struct Band<F> {
    rows: Range<isize>,
    unread: Range<isize>,
    /// Only while it is at work, since its buffers may be large.
    filter: Option<Box<F>>,
    change: Vec<f32>,
}

impl<F: RowFilter> PostProcessor for Correction<F> {
    fn advance(&mut self, solved: &Solved, budget_ms: f64) -> f64 {
        // Threads have clocks of their own, so the first to run out of time stops the others.
        let is_paused = AtomicBool::new(false);
        solved.team.bands(&mut self.bands, 1, |_, bands| {
            let begun = now_ms();
            for Band { rows, unread, filter, change } in bands {
                while let Some(y) = (!is_paused.load(Relaxed)).then(|| unread.next()).flatten() {
                    filter.get_or_insert_with(|| Box::new(F::new(solved))).push(solved, y, rows, change);
                    if now_ms() - begun >= budget_ms {
                        is_paused.store(true, Relaxed);
                    }
                }
                filter.take_if(|_| Range::is_empty(unread));
            }
        });
        let all: usize = self.bands.iter().map(|band| band.rows.len() + 2 * F::HALO).sum();
        1.0 - self.bands.iter().map(|band| band.unread.len()).sum::<usize>() as f64 / all as f64
    }
}

impl<F: RowFilter> Stage for Correction<F> {
    fn finish(&self, values: &Values, solved: &dyn Raster, y: usize, columns: Range<usize>, out: &mut [f64]) {
        solved.read_row(y, columns.clone(), out);
        let (gain, width) = (F::share(values) * self.unit, solved.width());
        let row =
            &self.bands[y / self.band_height].change[y % self.band_height * width * solved.channels()..];
        for (out, line) in out.chunks_exact_mut(columns.len()).zip(row.chunks(width)) {
            out.iter_mut()
                .zip(&line[columns.clone()])
                .for_each(|(level, &change)| *level += gain * f64::from(change));
        }
    }
}
