//! Blind estimation of a parametric point-spread function (PSF) from a picture's power spectrum.
//!
//! `docs/deblurring.md` explains the method. Its constants were fitted, so run `tools/bench/blur_finding.py`
//! after changing one.

mod fit;
mod fourier;
mod model;
mod search;
mod spectrum;

use std::f64::consts::FRAC_2_PI;

use super::Input;
use fit::Fit;
use model::{Model, SHARP};
use spectrum::{PowerSpectrum, SIDE};

/// The least width and height in which a blur is looked for.
pub(crate) const MIN_SIDE: usize = 64;
/// A blur too wide for a block is looked for in the picture shrunk by this much.
const SHRINK: usize = 4;

/// Sizes are in pixels, and rounded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BlurEstimate {
    TooSmall,
    Nothing,
    Gaussian {
        deviation: f64,
    },
    Disc {
        radius: f64,
    },
    /// The angle is in degrees anticlockwise from the right, from 0 up to 180.
    Motion {
        length: f64,
        angle: f64,
    },
}

/// What was found, and the noise that the fit left beside a blur, or 0. That is the σ in grey levels of white noise
/// that is as strong at middling frequencies.
pub(super) type Outcome = (BlurEstimate, f64);

pub(super) fn find(input: Input) -> Outcome {
    let shorter = input.pixels.width().min(input.pixels.height());
    if shorter < MIN_SIDE {
        return (BlurEstimate::TooSmall, 0.0);
    }
    if shorter >= SHRINK * SIDE
        && let wide @ (
            BlurEstimate::Gaussian { deviation: 7.0.. }
            | BlurEstimate::Disc { radius: 14.0.. }
            | BlurEstimate::Motion { length: 44.0.., .. },
            _,
        ) = find_shrunk(input, SHRINK)
    {
        return wide;
    }
    find_shrunk(input, 1)
}

fn find_shrunk(input: Input, step: usize) -> Outcome {
    let Some(spectrum) = PowerSpectrum::of(input, step) else { return (BlurEstimate::Nothing, 0.0) };
    let model = Model::new(&spectrum);
    let (sharp, gaussian) = (search::sharp(&model), search::gaussian(&model));
    let (disc, line) = (search::disc(&model), search::line(&model, &gaussian));

    // Undoing less than a pixel does more harm than good.
    let is_soft = gaussian.gaussian_variance() > 1.2;
    // A PSF must fit better than none, and must not explain fine print or grass as noise.
    let noise = input.noise_with_compression() / input.contrast;
    let is_credible = |fit: &Fit| fit.cost < 0.95 * sharp.cost && fit.noise() < 2.0 * noise + 5.0;
    // A camera's smoothed noise on a plain scene can pass for softness. The wider the blur, the more harm that would
    // do, and the more a true one explains.
    let beats_sharp = |fit: &Fit, deviation: f64| fit.cost * (1.0 + 0.12 * deviation).min(1.35) < sharp.cost;
    let tenths = |size: f64| (10.0 * size * step as f64).round() / 10.0;

    // Brickwork and blinds look a little like a shake, so one must win clearly, unless it is short and
    // the picture is soft in any case.
    let margin = if is_soft && line.radius() < 8.0 { 0.93 } else { 0.75 };
    let wins = line.cost < disc.cost.min(margin * gaussian.cost);
    // Long straight edges drive the line to its limit, or else show no zeros.
    let has_length = (1.75..0.95 * model.max_radius()).contains(&line.radius());
    if wins && has_length && is_credible(&line) && line.cost < 0.95 * search::ridge(&model, &line).cost {
        return (
            BlurEstimate::Motion { length: tenths(2.0 * line.radius()), angle: angle(&line, step) },
            input.contrast * line.noise(),
        );
    }
    // A blur limits how steep an edge can be. Steeper ones mean a sharp subject before a soft background, or a
    // pattern. The allowance is for gamma and blown highlights.
    let span = ((input.range.1 - input.range.0) / input.contrast).max(255.0);
    let fits_edges = |steepest: f64| spectrum.share_steeper_than(1.5 * span * steepest + 4.0 * noise) < 0.2;
    // A near tie goes to a wide disc: a Gaussian in its place rings, where the reverse only leaves some softness.
    // But a small disc would have shown its first zero, and one that needs much softness is a Gaussian in disguise.
    let margin = if disc.radius() > 3.6 && disc.gaussian_variance() < 0.7 { 1.03 } else { 0.945 };
    let shows_zeros = disc.cost < gaussian.cost * if is_soft { 0.9 } else { 0.85 };
    let wins = shows_zeros
        || is_soft && disc.cost < margin * gaussian.cost && beats_sharp(&disc, 0.6 * disc.radius());
    if wins && is_credible(&disc) && disc.radius() > 1.6 && fits_edges(FRAC_2_PI / disc.radius()) {
        return (BlurEstimate::Disc { radius: tenths(disc.radius()) }, input.contrast * disc.noise());
    }
    // Noise that hides the shape also makes a narrow Gaussian look narrower, and a wide one wider.
    let fitted = (gaussian.gaussian_variance() - SHARP).sqrt();
    let deviation = if disc.cost < 1.2 * gaussian.cost { 0.86 * fitted + 0.25 } else { 0.97 * fitted };
    let wins = is_soft && beats_sharp(&gaussian, deviation);
    if wins && is_credible(&gaussian) && deviation < spectrum.side as f64 / 8.0 && fits_edges(0.4 / deviation)
    {
        return (BlurEstimate::Gaussian { deviation: tenths(deviation) }, input.contrast * gaussian.noise());
    }
    (BlurEstimate::Nothing, 0.0)
}

/// To a degree, or to a tenth for a long line.
fn angle(line: &Fit, step: usize) -> f64 {
    // A line whose ends all but lie on an axis is taken along it, which is also quicker to undo.
    let [right, down] = line.ends().map(|run| if run.abs() * (step as f64) < 0.12 { 0.0 } else { run });
    let parts = if step == 1 { 1.0 } else { 10.0 };
    let count = ((libm::atan2(-down, right).to_degrees() + 180.0) * parts).round();
    f64::from(count as u32 % (180.0 * parts) as u32) / parts
}
