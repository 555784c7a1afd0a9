//! Runs several passes over each strip while it is in cache, with one barrier for the lot.
//!
//! Pass s of strip r needs only pass s − 1 of strips r − 1 to r + 1. So a thread takes a band and runs the
//! passes as a wavefront, each one a strip narrower at both ends than the last. That leaves a wedge between
//! two bands, which whoever finishes the second of them fills. Every strip sees the inputs that a plain loop
//! would give it, so the result does not depend on the bands.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering::AcqRel};

use super::field::Grid;
use super::team::Team;

pub(super) const DEEPEST: usize = 16;
/// Three for each thread of the largest team.
const MOST_BANDS: usize = 768;

/// How many passes to run as one wavefront. Deeper ones go to memory less often. But their strips must fit in
/// cache together, a wavefront cannot be interrupted, and each band must be twice as tall as it is deep.
pub(super) fn depth(team: &Team, grid: &Grid) -> usize {
    let is_small = grid.shape.samples() <= 1 << 20;
    if is_small && grid.strips() >= 2 * DEEPEST * team.tasks() { DEEPEST } else { DEEPEST / 2 }
}

/// Calls `work(pass, strip)` once for every pass and strip.
pub(super) fn run(team: &Team, strips: usize, passes: usize, work: &(dyn Fn(usize, usize) + Sync)) {
    let bands = team.tasks().min(strips / (2 * passes)).clamp(1, MOST_BANDS);
    let seam = |band: usize| band * strips / bands;
    let half_done = [const { AtomicBool::new(false) }; MOST_BANDS];
    team.run(bands, &|band| {
        let (top, bottom) = (seam(band), seam(band + 1));
        let inset = |pass: usize, at_border: bool| if at_border { 0 } else { pass };
        let span = |pass| top + inset(pass, band == 0)..bottom - inset(pass, band + 1 == bands);
        wavefront(top..bottom + passes, passes, span, work);

        for below in [band + 1, band] {
            if (1..bands).contains(&below) && half_done[below].swap(true, AcqRel) {
                let middle = seam(below);
                let wedge = |pass| middle - pass..middle + pass;
                wavefront(middle - passes..middle + 2 * passes, passes, wedge, work);
            }
        }
    });
}

fn wavefront(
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

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    use super::*;

    #[test]
    fn every_strip_sees_its_neighbours_at_the_right_pass() {
        for threads in [1, 2, 3, 8] {
            let team = Team::new(threads);
            for strips in [1, 2, 5, 16, 33, 100, 257] {
                for passes in 1..=DEEPEST {
                    let done: Vec<AtomicUsize> = (0..strips).map(|_| AtomicUsize::new(0)).collect();
                    team.awake(|| {
                        run(&team, strips, passes, &|pass, strip| {
                            for neighbour in strip.saturating_sub(1)..strips.min(strip + 2) {
                                assert!((pass..=pass + 1).contains(&done[neighbour].load(SeqCst)));
                            }
                            assert_eq!(done[strip].fetch_add(1, SeqCst), pass);
                        });
                    });
                    assert!(done.iter().all(|count| count.load(SeqCst) == passes));
                }
            }
        }
    }
}
