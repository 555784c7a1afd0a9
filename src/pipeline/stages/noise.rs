//! Examines the noise, for the stages after this one, and says what was found.

use std::sync::Arc;

use super::evening::NOISE_KIND;
use super::specks::SPECKS;
use super::stage::{Entry, Examination, Examined, Findings, Phase, Suggestion};
use super::texture::texture_share;
use crate::analysis::noise::{Kind, Noise, NoiseOverrides};
use crate::parameter::{Parameter, Value, Values, listed};
use crate::pipeline::source::Scale;
use crate::problems::asked_for;

pub(super) const NOISE: Entry = Entry { phase: Phase::Planning, parameters: &[&MODE], examine };

pub(crate) const MODE: Parameter = Parameter {
    name: "mode",
    label: "Mode",
    help: "exact, the default, gives the certified minimiser of the objective. restore gives the best picture that \
           Overrelax can make: it examines the noise, and puts stages around the same solve.",
    words: &["exact", "restore"],
    ..Parameter::NONE
};

/// Noise of fewer grey levels is not worth a word.
const NOTICEABLE: f64 = 2.5;

pub(crate) fn restores(values: &Values) -> bool {
    values.word(&MODE) == Some("restore")
}

/// The stages' settings, with their defaults filled in.
#[cfg(feature = "web")]
pub(crate) fn decided(values: &Values) -> [(&'static str, Value); 3] {
    let NoiseOverrides { specks, kind } =
        Outlook::of(values).given.unwrap_or(NoiseOverrides { specks: Some(false), kind: Some(Kind::Even) });
    [
        (SPECKS.name, Value::Word(SPECKS.words[specks.map_or(0, |is_on| 2 - usize::from(is_on))])),
        (NOISE_KIND.name, Value::Word(NOISE_KIND.words[kind.map_or(0, |kind| 1 + kind as usize)])),
        (super::texture::TEXTURE.name, Value::Number(texture_share(values))),
    ]
}

/// All that the stages of this phase take from the settings. While it stays the same, so does their work.
#[derive(PartialEq)]
pub(crate) struct Outlook {
    restores: bool,
    /// `None` if no stage needs the noise to be examined.
    given: Option<NoiseOverrides>,
    /// Whether specks, and uneven noise, are left in only by default, and so deserve a warning.
    warns: [bool; 2],
}

impl Outlook {
    pub(crate) fn of(values: &Values) -> Self {
        let restores = restores(values);
        let specks = match values.word(&SPECKS) {
            None if !restores => Some(false),
            word => word.filter(|&word| word != "auto").map(|word| word == "on"),
        };
        let kind = match values.word(&NOISE_KIND) {
            Some("shot") => Some(Kind::Shot),
            Some("speckle") => Some(Kind::Speckle),
            Some("auto") => None,
            // A blur mixes the levels before any curve could apply to them.
            None if restores && asked_for(values).is_pointwise => None,
            _ => Some(Kind::Even),
        };
        let is_needed =
            restores || specks != Some(false) || kind != Some(Kind::Even) || texture_share(values) > 0.0;
        let warns = [&SPECKS, &NOISE_KIND].map(|setting| !restores && values.get(setting).is_none());
        Self { restores, given: is_needed.then_some(NoiseOverrides { specks, kind }), warns }
    }
}

fn examine(examination: &Examination, findings: &mut Findings) -> Examined {
    let (Outlook { restores, given, warns: [of_specks, of_kind] }, input) =
        (Outlook::of(examination.values), examination.input);
    if of_specks || of_kind {
        let (has_specks, level_function) = Noise::quick_estimate(input);
        let uneven = Some(level_function.kind)
            .filter(|_| of_kind && level_function.sigma > NOTICEABLE * input.contrast);
        findings.suggestions.extend(suggestion(has_specks && of_specks, uneven));
    }
    if let Some(given) = given {
        // A plane of a stack comes with its channel's.
        let noise = findings.noise.take().unwrap_or_else(|| Arc::new(Noise::of(input, given)));
        findings.notes.push(describe(&noise, examination));
        (findings.noise, findings.restores) = (Some(noise), restores);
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
        sentence: format!(
            "The picture has {}, which mode=restore removes and mode=exact does not.",
            listed(found, "and")
        ),
        action: "Restore it",
        setting: (MODE.name, "restore".to_owned()),
    })
}

fn describe(
    noise @ Noise { level_function, spectrum, .. }: &Noise,
    Examination { source, input, .. }: &Examination,
) -> String {
    let sigma = noise.sigma();
    if sigma < 0.7 * input.contrast {
        return "Found next to no noise.".to_owned();
    }
    // Measurements are better known in their own units.
    let (unit, units) =
        match source.unit().filter(|_| source.scale() == Scale::Unknown && input.contrast != 1.0) {
            Some(unit) => (unit, "in the file's units"),
            None => (1.0, "grey levels"),
        };
    let size = Value::Number(format!("{:.1e}", sigma / unit).parse().unwrap_or(sigma));
    let grain = if spectrum.is_coarse() { "coarse" } else { "fine" };
    let what = match level_function.kind {
        Kind::Even => format!("{grain} noise of about {size} {units}"),
        Kind::Shot => format!("shot noise of about {size} {units}, which grows with the light"),
        Kind::Speckle => format!("speckle of about {size} {units}, which is in proportion to the signal"),
    };
    let color = match spectrum.color {
        _ if input.pixels.channels() == 1 => "",
        ..0.6 => ", mostly in brightness",
        ..1.5 => ", in brightness and colour",
        _ => ", mostly in colour",
    };
    format!("Found {what}{color}{}.", if spectrum.blocks { ", with JPEG's blocks" } else { "" })
}
