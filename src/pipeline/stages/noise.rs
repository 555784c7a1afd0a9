//! Examines the noise, for the stages after this one, and says what was found.

use std::sync::Arc;

use super::STAGES;
use super::entry::{CacheKey, Entry, Work};
use super::specks::{SPECKS, specks};
use super::stabilising::{NOISE_KIND, noise_kind};
use super::stage::{Examination, Examined, Findings, Suggestion};
use crate::analysis::noise::{Kind, Noise, NoiseOverrides};
use crate::note::Note;
use crate::parameter::{Value, Values, listed};
use crate::pipeline::mode::{MODE, Mode};
use crate::pipeline::source::Scale;

pub(super) const NOISE: Entry = Entry {
    parameters: &[&MODE],
    decided: |_| Vec::new(),
    warning: |_| None,
    needs_noise_model: |values| Mode::of(values).follows_noise_model(),
    cache_key,
    halo: 0,
    memory: |_| 0.0,
    alters_pixels: false,
    work: Work::Planning(examine),
};

/// Noise of fewer grey levels is not worth a word.
const NOTICEABLE: f64 = 2.5;

fn is_needed(values: &Values) -> bool {
    STAGES.iter().any(|entry| (entry.needs_noise_model)(values))
}

/// Whether specks, and noise that depends on the signal, are left in only by default. They then deserve a word.
fn left_by_default(values: &Values) -> [bool; 2] {
    [&SPECKS, &NOISE_KIND].map(|setting| Mode::of(values) == Mode::Exact && values.get(setting).is_none())
}

fn cache_key(values: &Values) -> CacheKey {
    let words = [Mode::of(values).name(), specks(values), noise_kind(values)].map(Value::Word);
    let flags = left_by_default(values).into_iter().chain([is_needed(values)]);
    words.into_iter().chain(flags.map(|flag| Value::Number(flag.into()))).collect()
}

fn overrides(values: &Values) -> NoiseOverrides {
    NoiseOverrides {
        specks: Some(specks(values)).filter(|&word| word != "auto").map(|word| word == "on"),
        kind: match noise_kind(values) {
            "auto" => None,
            "shot" => Some(Kind::Shot),
            "speckle" => Some(Kind::Speckle),
            _ => Some(Kind::Even),
        },
    }
}

fn examine(
    examination @ &Examination { input, values, .. }: &Examination,
    findings: &mut Findings,
) -> Examined {
    let [of_specks, of_kind] = left_by_default(values);
    if of_specks || of_kind {
        let (has_specks, level_function) = Noise::quick_estimate(input);
        let uneven = Some(level_function.kind)
            .filter(|_| of_kind && level_function.sigma > NOTICEABLE * input.contrast);
        findings.suggestions.extend(suggestion(has_specks && of_specks, uneven));
    }
    if is_needed(values) {
        // A plane of a stack comes with its channel's.
        let noise = findings.noise.get_or_insert_with(|| Arc::new(Noise::of(input, overrides(values))));
        findings.notes.push(describe(noise, examination));
    }
    Ok(None)
}

fn suggestion(has_specks: bool, kind: Option<Kind>) -> Option<Suggestion> {
    let uneven = kind.and_then(|kind| match kind {
        Kind::Even => None,
        Kind::Shot => Some("shot noise"),
        Kind::Speckle => Some("speckle"),
    });
    let found: Vec<String> =
        has_specks.then_some("specks").into_iter().chain(uneven).map(str::to_owned).collect();
    (!found.is_empty()).then(|| Suggestion {
        note: Note::technical(
            "restorable",
            format!(
                "The picture has {}, which mode=restore removes and mode=exact does not.",
                listed(found, "and")
            ),
        ),
        action: "Restore it",
        setting: (MODE.name, Mode::Restore.name().to_owned()),
    })
}

fn describe(
    noise @ Noise { level_function, spectrum, .. }: &Noise,
    Examination { source, input, .. }: &Examination,
) -> Note {
    let sigma = noise.sigma();
    if !spectrum.is_measured {
        return Note::new("unmeasured", "The picture is too small for its noise to be measured.");
    }
    if !noise.is_noticeable() {
        return Note::new("no-noise", "Found next to no noise.");
    }
    // Measurements are better known in their own units.
    let (unit, units) =
        match source.unit().filter(|_| source.scale() == Scale::Unknown && input.contrast != 1.0) {
            Some(unit) => (unit, "in the file's units"),
            None => (1.0, "grey levels"),
        };
    let size = Value::Number(format!("{:.1e}", sigma / unit).parse().unwrap_or(sigma));
    let grain = if spectrum.is_coarse() { "coarse" } else { "fine" };
    let (shape, what) = match level_function.kind {
        Kind::Even => (grain, format!("{grain} noise of about {size} {units}")),
        Kind::Shot => ("shot", format!("shot noise of about {size} {units}, which grows with the light")),
        Kind::Speckle => {
            ("speckle", format!("speckle of about {size} {units}, which is in proportion to the signal"))
        }
    };
    let (channels, color) = match spectrum.color {
        _ if input.pixels.channels() == 1 => ("grey", ""),
        ..0.6 => ("luma", ", mostly in brightness"),
        ..1.5 => ("both", ", in brightness and colour"),
        _ => ("chroma", ", mostly in colour"),
    };
    let (jpeg, blocks) = if spectrum.blocks { ("-jpeg", ", with JPEG's blocks") } else { ("", "") };
    Note::new(format!("noise-{shape}-{channels}{jpeg}"), format!("Found {what}{color}{blocks}."))
}
