//! Runs several passes over each strip while it is in cache, with one barrier for the lot.
//!
//! Pass s of strip r needs only pass s − 1 of strips r − 1 to r + 1. So a thread takes a band and runs the
//! passes as a wavefront, each one a strip narrower at both ends than the last. That leaves a wedge between
//! two bands, which whoever finishes the second of them fills. Every strip sees the inputs that a plain loop
//! would give it, so the result does not depend on the bands.

use std::ops::Range;
use std::sync::atomic::Ordering::AcqRel;

use super::platform::{AtomicBool, MAX_THREADS};
use super::team::{TASKS_PER_THREAD, Team};

pub(crate) const MAX_DEPTH: usize = 16;
const MAX_BANDS: usize = TASKS_PER_THREAD * MAX_THREADS;

/// How many passes to run as one wavefront. Deeper ones go to memory less often. But their strips must fit in
/// cache together, a wavefront cannot be interrupted, and each band must be twice as tall as it is deep.
pub(crate) fn depth(team: &Team, strips: usize, samples: usize) -> usize {
    let is_small = samples <= 1 << 20;
    if is_small && strips >= 2 * MAX_DEPTH * team.tasks() { MAX_DEPTH } else { MAX_DEPTH / 2 }
}

/// Calls `work(pass, strip)` once for every pass and strip.
pub(crate) fn run(team: &Team, strips: usize, passes: usize, work: &(dyn Fn(usize, usize) + Sync)) {
    let bands = team.tasks().min(strips / (2 * passes)).clamp(1, MAX_BANDS);
    let seam = |band: usize| band * strips / bands;
    let half_done: [_; MAX_BANDS] = std::array::from_fn(|_| AtomicBool::new(false));
    team.run(bands, &|band| {
        let (top, bottom) = (seam(band), seam(band + 1));
        let inset = |pass: usize, at_border: bool| if at_border { 0 } else { pass };
        let span = |pass| top + inset(pass, band == 0)..bottom - inset(pass, band + 1 == bands);
        advance(top..bottom + passes, passes, span, work);

        for below in [band + 1, band] {
            if (1..bands).contains(&below) && half_done[below].swap(true, AcqRel) {
                let middle = seam(below);
                let wedge = |pass| middle - pass..middle + pass;
                advance(middle - passes..middle + 2 * passes, passes, wedge, work);
            }
        }
    });
}

fn advance(
    fronts: Range<usize>,
    passes: usize,
    span: impl Fn(usize) -> Range<usize>,
    work: &dyn Fn(usize, usize),
) {
    for front in fronts {
        for pass in 0..passes.min(front + 1) {
            if span(pass).contains(&(front - pass)) {
                work(pass, front - pass);
            }
        }
    }
}
