//! What a plan that deblurs has beyond one that denoises.

use super::input::Input;
use super::settings::{BLUR, BORDER, WAVELET};
use crate::kernels::Border;
use crate::picture::{Color, noise_level};
use crate::problems::Blur;
use crate::solvers::parameter::{Value, Values};

pub(super) const ITERATIONS: u32 = 200;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Deblurring {
    pub(crate) blur: Blur,
    pub(crate) border: Border,
    /// β.
    pub(crate) wavelet: f64,
}

impl Deblurring {
    /// `None` if no blur is given.
    pub(crate) fn of(values: &Values) -> Option<Self> {
        let Some(Value::Blur(blur)) = values.get(&BLUR) else { return None };
        let border =
            if values.word(&BORDER) == Some("periodic") { Border::Periodic } else { Border::Reflect };
        Some(Self { blur, border, wavelet: values.number(&WAVELET).unwrap_or_default() })
    }
}

/// Fitted to the sample photos under box, Gaussian and motion blurs, with noise from 0.5 to 8 grey levels.
///
/// The constant stands for the misfit that even a clean photo has, where its blur ran past the frame.
pub(super) fn automatic_lambda(input: Input, color: Color) -> f64 {
    let noise = noise_level(input.pixels) / input.contrast;
    let coupled = if color == Color::Coupled { input.pixels.channels() as f64 } else { 1.0 };
    input.contrast * coupled.sqrt() * (0.02 + 0.055 * noise * noise.sqrt())
}
