//! `blur=auto`: the setting that the picture's own blur amounts to, and a sentence about it.

use super::BLUR;
use crate::analysis::Input;
use crate::analysis::blur::{BlurEstimate, MIN_SIDE};
use crate::forms::{Blur, BlurKind};
use crate::note::Note;
use crate::parameter::{Value, Values};
use crate::problems::Finding;

#[inline(never)]
pub(super) fn find(values: &Values, input: Input) -> Option<Finding> {
    if values.word(&BLUR) != Some("auto") {
        return None;
    }
    let finding = |value, note| Some(Finding { setting: (BLUR.name, value), note });
    let none = |kind, reason: &str| {
        finding(Value::Word("none"), Note::new(kind, format!("{reason}, so it is only denoised.")))
    };
    let (kind, size, words) = match input.blur() {
        BlurEstimate::TooSmall => {
            return none(
                "blur-too-small",
                &format!(
                    "The picture is too small to find a blur in, which takes {MIN_SIDE} pixels each way"
                ),
            );
        }
        BlurEstimate::Nothing => return none("no-blur", "No blur was found in the picture"),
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
    let note = Note::technical(format!("blur-{}", kind.name()), format!("Found {words} (blur={blur})."));
    finding(Value::Blur(blur), note.with_plain(format!("Found {words}.")))
}
