//! Holes that nothing marks. They could as well be data, so this only suggests a setting.

use super::entry::{Entry, Work};
use super::missing::{MISSING, missing_setting};
use super::stage::{Examination, Examined, Findings, Suggestion};
use crate::analysis::looks_like_holes;
use crate::note::Note;
use crate::parameter::Value;
use crate::pipeline::source::Scale;

pub(super) const UNMARKED_HOLES: Entry = Entry {
    parameters: &[],
    decided: |_| Vec::new(),
    warning: |_| None,
    needs_noise_model: |_| false,
    cache_key: |values| vec![missing_setting(values)],
    halo: 0,
    memory: |_| 0.0,
    alters_pixels: false,
    work: Work::Opening(examine),
};

fn examine(&Examination { source, input, values, .. }: &Examination, findings: &mut Findings) -> Examined {
    let (picture, range) = (input.pixels, input.range);
    if missing_setting(values) != Value::Word("auto") || !input.axes.is_empty() {
        return Ok(None);
    }
    // Measurements have markers such as −9999 too. In an 8-bit picture, flat white is only a background.
    let ends = if source.scale() == Scale::Full { vec![] } else { vec![range.0, range.1] };
    let mut levels =
        source.level_of(0.0).filter(|zero| (range.0..=range.1).contains(zero)).into_iter().chain(ends);
    if let Some(level) = levels.find(|&level| looks_like_holes(picture, level)) {
        let number = Value::Number(source.number_of(level) + 0.0);
        let found = format!("Large flat areas are exactly {number}, far from their surroundings.");
        let text = format!("{found} If they are holes, missing={number} leaves them out.");
        findings.suggestions.push(Suggestion {
            note: Note::technical("unmarked-holes", text).with_plain(found),
            action: "Treat them as holes",
            setting: (MISSING.name, number.to_string()),
        });
    }
    Ok(None)
}
