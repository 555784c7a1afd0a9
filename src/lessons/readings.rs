//! What the figures read off a run on a picture.

use super::{Rows, each, threshold};

/// An error below this is that of the solve that serves as the minimiser.
const RESOLUTION: f64 = 1e-5;

/// A run's true RMS errors against bounds on them. Both come one for each iteration at first, and NaN is no bound.
pub(super) fn margins(errors: &[f64], bounds: &[f64]) -> Rows {
    let (mut least, mut last) = (f64::INFINITY, f64::NAN);
    for (error, bound) in errors.iter().zip(bounds).filter(|(error, _)| **error > RESOLUTION) {
        last = bound / error;
        least = least.min(last);
    }
    let [squared_errors, squared_bounds] = [errors, bounds].map(|row| each(row, &|value| value * value));
    let fall = |row: &[f64]| row.get(20).map_or(f64::NAN, |late| row[2] / late);
    vec![
        ("ratios", vec![last, least, least * least]),
        ("falls", vec![fall(&squared_errors), fall(&squared_bounds)]),
        ("rises", vec![errors.windows(2).filter(|pair| pair[1] > pair[0]).count() as f64]),
        ("squaredErrors", squared_errors),
        ("squaredBounds", squared_bounds),
    ]
}

/// The least percentage of the pixels that holds half of the gap, and the largest share over the mean one.
pub(super) fn concentration(shares: &[f64]) -> Rows {
    let above = |level: f64| shares.iter().filter(move |share| **share > level);
    let half = above(0.0).sum::<f64>() / 2.0;
    // Bisects for the least share that belongs, which is less code than a sort.
    let least = threshold(0.0, 2.0 * half, &|level| above(level).sum::<f64>() >= half);
    let (count, most) = (shares.len() as f64, shares.iter().copied().fold(0.0, f64::max));
    vec![
        ("percentage", vec![100.0 * above(least).count() as f64 / count]),
        ("peak", vec![most * count / (2.0 * half)]),
    ]
}

/// Two counts of iterations at one κ, carried on in proportion to κ and to its root.
pub(super) fn growth(condition: f64, plain: f64, accelerated: f64) -> Rows {
    const FACTOR: f64 = 1e4;
    vec![
        ("linear", vec![condition, plain, FACTOR * condition, FACTOR * plain]),
        ("root", vec![condition, accelerated, FACTOR * condition, FACTOR.sqrt() * accelerated]),
    ]
}
