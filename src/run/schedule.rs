//! When to measure the gap. A measurement costs about as much as an iteration, so they are spaced out.
//!
//! The spacing depends only on the bounds seen, never on time, so a run always stops at the same iteration.

use super::IterationRecord;

/// Keeps the curve of a long run alive.
const WIDEST: u32 = 32;

/// A solver that is built for speed is first measured after this many iterations.
const FIRST_STRIDE: u32 = 5;

/// How many iterations to run before the next measurement. `sparse` ones leave only a rough curve.
pub(super) fn spacing(
    previous: Option<IterationRecord>,
    latest: IterationRecord,
    tol: f64,
    sparse: bool,
) -> u32 {
    let Some(previous) = previous else { return if sparse { FIRST_STRIDE } else { 1 } };
    let widest = f64::from(if sparse { WIDEST } else { (latest.iteration + 1).min(WIDEST) });
    // Aim at where a geometric decay would meet the tolerance. Slower decays get there later, never sooner.
    let rate = (previous.bound / latest.bound).ln() / f64::from(latest.iteration - previous.iteration);
    let remaining = (latest.bound / tol).ln() / rate;
    // Overshooting by an iteration or two is cheaper than measuring again.
    let stretch = if sparse { 1.6 } else { 1.25 };
    if remaining > 0.0 { (stretch * remaining).ceil().min(widest) as u32 } else { widest as u32 }
}
