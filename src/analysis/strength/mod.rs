//! Chooses λ from the picture's own noise. `docs/automatic-strength.md` explains the rule. Its constants were
//! fitted, so run `tools/bench/quality.py` after changing one.

mod halved;
mod missing;
mod window;
mod window_set;

#[cfg(test)]
mod tests;

use super::Input;
use crate::picture::Color;
use halved::Halved;
pub(super) use missing::MissingMask;
use window::{COARSE, FINEST, MIDDLE, RingVariances, Window};
pub(super) use window::{SIDE, mean, median, transform};
use window_set::{Summary, WindowSet};

/// 0 if the picture is too small or too plain to show any noise.
pub(super) fn automatic_lambda(input: Input, color: Color) -> f64 {
    let (picture, scale) = (input.pixels, input.contrast);
    let Some(windows) = WindowSet::of(picture, MissingMask::new(input.missing, 1)) else { return 0.0 };
    let (full, chroma) = (windows.summary(), windows.quiet().independent_chroma());
    let mut lambda = for_white_noise(&windows, &full);
    if let Some(half) =
        WindowSet::of(&Halved(picture), MissingMask::new(input.missing, 2)).map(|windows| windows.summary())
    {
        lambda = lambda
            .max(for_correlated_noise(&full, &half, &chroma, scale))
            .max(for_compressed_noise(&full, &half, scale));
    }

    // That suits the luma. The other modes spend λ on the chroma too, so they need more where it is noisy.
    let colorful = |ring: usize| share(chroma[ring], full.quiet[ring]).sqrt();
    let colorful = colorful(COARSE).max(colorful(FINEST));
    match (color, picture.channels()) {
        (Color::LumaChroma, _) | (_, 1) => lambda,
        (Color::Coupled, _) => lambda * (1.0 + 0.8 * colorful),
        (Color::PerChannel, _) => lambda * (0.58 + 0.45 * colorful),
    }
}

pub(super) fn noise_level(input: Input) -> f64 {
    WindowSet::of(input.pixels, MissingMask::new(input.missing, 1))
        .map_or(0.0, |windows| windows.quietest(50).spectrum()[FINEST].sqrt())
}

/// For white noise, whose spectrum is level to the finest ring, and for what JPEG leaves of it, which is level
/// before that.
fn for_white_noise(windows: &WindowSet, full: &Summary) -> f64 {
    // Noise differs between tones, but a tone that is far rougher than the rest is sand or grass.
    let most = 4.0 * full.quiet[MIDDLE].sqrt();
    let variances = windows.tones().into_iter().map(|tone| {
        let quiet = tone.quietest(25);
        let (spectrum, kurtosis) = (quiet.spectrum(), quiet.typical(Window::kurtosis));
        let plateaus =
            (MIDDLE..).zip([1.3, 1.0, 0.3]).map(|(ring, texture)| plateau(&spectrum, ring, texture));
        let sigma = plateaus.fold(0.0, f64::max).sqrt().min(1.25 * quiet.typical(Window::floor)).min(most);
        // Edges raise the kurtosis above 3, and waves lower it.
        let sigma = sigma * ramp(kurtosis, 5.2, 3.7) * ramp(kurtosis, 1.9, 2.3);
        sigma * sigma
    });
    let sigma = mean(variances).sqrt();
    let stands_out = ramp(share(sigma, full.quiet[MIDDLE].sqrt()), 0.1, 0.5);
    // The bound keeps a few very bright stars or beads from switching the smoothing off.
    0.78 * shrink_for_detail(sigma, windows.mean_variance(COARSE).min(100.0 * sigma * sigma), 0.3)
        * stands_out
}

/// For a camera's noise, whose finest scale the camera has wiped out. Texture has much the same spectrum, so
/// other signs must agree.
fn for_correlated_noise(full: &Summary, half: &Summary, chroma: &RingVariances, scale: f64) -> f64 {
    let beyond_white = |spectrum: &RingVariances| (spectrum[COARSE] - 1.4 * spectrum[FINEST]).max(0.0).sqrt();
    let (sigma, coarse) = (beyond_white(&full.quiet), full.quiet[COARSE].sqrt());
    let chroma_noise = share(beyond_white(chroma), coarse);
    let is_grey = chroma[COARSE] <= 1e-9 * full.quiet[COARSE];

    let without_edges = ramp(full.kurtosis, 4.6, 3.8);
    let levels_off = ramp(share(half.quiet[COARSE].sqrt(), 3.0 * coarse), 0.97, 0.73);
    let faint = ramp(sigma / scale, 40.0, 25.0);
    let has_chroma_noise = if is_grey { 0.85 } else { ramp(chroma_noise, 0.0, 0.3) };
    // Correlated noise that makes up all the contrast is taken for the subject, unless it is clear, as in a night sky.
    let in_a_scene = ramp(share(coarse, full.contrast), 0.7, 0.4);
    let unmistakable = ramp(chroma_noise, 0.15, 0.3) * ramp(full.kurtosis, 3.8, 3.3);
    let trust = without_edges * levels_off * faint * has_chroma_noise * in_a_scene.max(unmistakable);
    1.75 * shrink_for_detail(sigma, full.typical[COARSE], 1.0) * trust
}

/// For a camera's noise after compression, which is blocky at full size but looks white at half size.
fn for_compressed_noise(full: &Summary, half: &Summary, scale: f64) -> f64 {
    let sigma = (plateau(&half.quiet, MIDDLE, 0.4) - 0.4 * full.quiet[FINEST]).max(0.0).sqrt();
    let without_edges = ramp(half.kurtosis, 8.0, 4.5);
    let without_grain = ramp(share(full.quiet[FINEST], half.quiet[MIDDLE]).sqrt(), 0.6, 0.3);
    let faint = ramp(sigma / scale, 21.0, 11.0);
    let in_a_scene = ramp(share(half.quiet[COARSE].sqrt(), half.contrast), 0.4, 0.2);
    1.55 * shrink_for_detail(sigma, half.typical[COARSE], 0.4)
        * without_edges
        * without_grain
        * faint
        * in_a_scene
}

/// A ring's variance, less the part that is put down to texture because the spectrum is not level there.
fn plateau(spectrum: &RingVariances, ring: usize, texture: f64) -> f64 {
    spectrum[ring] - texture * (spectrum[ring - 1] - spectrum[ring]).abs()
}

/// As in Bayesian shrinkage, the same noise calls for less smoothing where there is more detail to lose.
fn shrink_for_detail(sigma: f64, detail_variance: f64, power: f64) -> f64 {
    sigma * libm::pow(share(sigma, detail_variance.sqrt()), power)
}

/// `part / whole`, but at most 1.
fn share(part: f64, whole: f64) -> f64 {
    if part < whole { part / whole } else { 1.0 }
}

/// 0 at `none` and beyond, 1 at `full` and beyond, and straight in between.
fn ramp(value: f64, none: f64, full: f64) -> f64 {
    ((value - none) / (full - none)).clamp(0.0, 1.0)
}
