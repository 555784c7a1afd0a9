//! The best fit of each shape. The zeros of a disc or a line make many local minima, so those start from many sizes.

use super::fit::Fit;
use super::model::{Model, Shape};
use super::spectrum::offset;

/// Steps that are enough to rank the starts, and to settle a fit.
const TRIAL: usize = 8;
const SETTLE: usize = 14;

pub(super) fn sharp(model: &Model) -> Fit {
    Fit::new(model, Shape::Sharp, [0.0; 2]).refined(model, SETTLE)
}

pub(super) fn gaussian(model: &Model) -> Fit {
    let from = |gaussian_variance| {
        Fit::new(model, Shape::Gaussian, [0.0; 2])
            .with_gaussian_variance(gaussian_variance)
            .refined(model, SETTLE)
    };
    let (narrow, wide) = (from(0.5), from(8.0));
    if wide.cost < narrow.cost { wide } else { narrow }
}

pub(super) fn disc(model: &Model) -> Fit {
    let mut radius = 1.5;
    let mut best = Fit::new(model, Shape::Disc, [radius, 0.0]);
    while radius < model.spectrum.side as f64 / 7.5 {
        consider(model, &mut best, [radius, 0.0]);
        radius *= 1.25;
    }
    best.refined(model, SETTLE)
}

pub(super) fn line(model: &Model, gaussian: &Fit) -> Fit {
    let short = [[2.5, 0.0], [1.8, 1.8], [0.0, 2.5], [-1.8, 1.8]];
    let mut best = Fit::new(model, Shape::Line, short[0]);
    short.into_iter().for_each(|ends| consider(model, &mut best, ends));

    // A line's evenly spaced zeros make a dip in the cepstrum, at its own length and angle.
    let (mut cepstrum, side) = (model.cepstrum(gaussian.shape, &gaussian.parameters), model.spectrum.side);
    cepstrum.truncate(side * (side / 2));
    let mut clear = ([0.0; 2], 3.0);
    for _ in 0..6 {
        let (mut deepest, mut ends) = (0.0, short[0]);
        for (index, depth) in cepstrum.iter_mut().enumerate() {
            let ([x, y], ([from_x, from_y], distance)) = (offset(index, side), clear);
            if (x - from_x).abs().max((y - from_y).abs()) < distance {
                *depth = 0.0;
            } else if *depth < deepest {
                (deepest, ends) = (*depth, [x / 2.0, y / 2.0]);
            }
        }
        consider(model, &mut best, ends);
        clear = (ends.map(|run| 2.0 * run), 2.5);
    }
    // The dip may have been an echo, or lost in the noise beside a fit that has the angle right.
    let [right, down] = best.ends();
    [0.5, 1.4, 1.9]
        .into_iter()
        .for_each(|factor| consider(model, &mut best, [factor * right, factor * down]));
    best.refined(model, SETTLE)
}

pub(super) fn ridge(model: &Model, line: &Fit) -> Fit {
    Fit { shape: Shape::Ridge, ..*line }.refined(model, SETTLE)
}

fn consider(model: &Model, best: &mut Fit, ends: [f64; 2]) {
    let fit = Fit::new(model, best.shape, ends).refined(model, TRIAL);
    if fit.cost < best.cost {
        *best = fit;
    }
}
