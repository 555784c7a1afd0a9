//! `blur=auto`: the setting that the picture's own blur amounts to, and a sentence about it.

use super::BLUR;
use crate::analysis::Input;
use crate::analysis::blur::{BlurEstimate, MIN_SIDE};
use crate::forms::{Blur, BlurKind};
use crate::parameter::{Value, Values};
use crate::problems::problem::Finding;

pub(super) fn find(values: &Values, input: Input) -> Option<Finding> {
    if values.word(&BLUR) != Some("auto") {
        return None;
    }
    let finding = |value, note| Some(Finding { setting: (BLUR.name, value), note });
    let none = |reason: &str| finding(Value::Word("none"), format!("{reason}, so it is only denoised."));
    let (kind, size, words) = match input.blur() {
        BlurEstimate::TooSmall => {
            return none(&format!(
                "The picture is too small to find a blur in, which takes {MIN_SIDE} pixels each way"
            ));
        }
        BlurEstimate::Nothing => return none("No blur was found in the picture"),
        BlurEstimate::Gaussian { deviation } => {
            (BlurKind::Gaussian, deviation, format!("a soft blur with a deviation of {deviation} pixels"))
        }
        BlurEstimate::Disc { radius } => {
            (BlurKind::Disc, radius, format!("a defocus blur with a radius of {radius} pixels"))
        }
        BlurEstimate::Motion { length, angle } => {
            (BlurKind::Motion { angle }, length, format!("a motion blur of {length} pixels at {angle}°"))
        }
    };
    let blur = Blur { kind, size };
    finding(Value::Blur(blur), format!("Found {words} (blur={blur})."))
}
