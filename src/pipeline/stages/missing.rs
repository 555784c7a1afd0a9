//! Missing data: samples that hold a marker and no measurement.
//!
//! They are left out of the problem, which sees a border around each hole, and they come back as they were. Their
//! infill keeps the arithmetic finite and the range true.

use std::sync::Arc;

use super::entry::{Entry, Work};
use super::infill::Infill;
use super::stage::{Examination, Examined, Findings};
use crate::Error;
use crate::note::Note;
use crate::parameter::{Parameter, Value, Values, between, counted, listed};
use crate::picture::{SampleSet, for_each_row};
use crate::pipeline::error::PipelineError;
use crate::pipeline::source::Source;

pub(super) const MISSING_DATA: Entry = Entry {
    parameters: &[&MISSING],
    decided: |_| Vec::new(),
    warning: |_| None,
    needs_noise_model: |_| false,
    cache_key: |values| vec![missing_setting(values)],
    halo: 0,
    memory: |workload| {
        Infill::bytes(workload, workload.findings.missing.as_deref().is_none_or(SampleSet::has_whole_pixels))
    },
    alters_pixels: false,
    work: Work::Opening(examine),
};

pub(super) const MISSING: Parameter = Parameter {
    name: "missing",
    label: "Missing data",
    help: "Which samples are holes, to be left out and given back unchanged. The default, auto, takes NaN, \
           infinities, the file's no-data tag or mask, and fill values near a float's limits. A number, in the \
           file's own units, is taken as well as those.",
    words: &["auto", "none"],
    numbers: between(f64::NEG_INFINITY, f64::INFINITY),
    ..Parameter::NONE
};

/// Differences of larger levels could overflow.
const LARGEST: f64 = 1e300;
/// The limits of both floats, and netCDF's default fill value. They count with either sign.
const USUAL_FILLS: [f64; 3] = [f32::MAX as f64, f64::MAX, 9.969_209_968_386_869e36];
/// Programs round those, or have their own, from 1e20 up. So up to `MAX_FILLS` numbers of at least this size are
/// fill values too, if they are `APART` times as large as all the rest.
const HUGE: f64 = 1e19;
const MAX_FILLS: usize = 8;
const APART: f64 = 1e6;

pub(super) fn missing_setting(values: &Values) -> Value {
    values.get(&MISSING).unwrap_or(Value::Word("auto"))
}

/// A level that marks a sample as missing, and why, in words.
type Marker = (f64, String);

fn examine(&Examination { source, input, values, .. }: &Examination, findings: &mut Findings) -> Examined {
    let (picture, range) = (input.pixels, input.range);
    let is_ordinary = range.0.abs().max(range.1.abs()) <= LARGEST;
    if values.word(&MISSING) == Some("none") {
        return if is_ordinary { Ok(None) } else { Ok(find(source, &[], false).map(|_| None)?) };
    }
    let marker = |number: f64, reason: &str| {
        Some((source.level_of(number)?, format!("{reason}{}", Value::Number(number))))
    };
    let given = values.number(&MISSING).and_then(|number| marker(number, "missing="));
    let tagged = source.no_data().and_then(|number| marker(number, "the file's no-data value "));
    let mut markers: Vec<Marker> = given.iter().cloned().chain(tagged).collect();
    findings.markers = markers.iter().map(|(level, _)| *level).filter(|level| level.is_finite()).collect();
    markers.extend(fill_values(source, range));

    let may_be_marked = markers.iter().any(|(level, _)| (range.0..=range.1).contains(level));
    let (missing, reasons) = if !is_ordinary || may_be_marked || source.mask().is_some() {
        find(source, &markers, true)?
    } else {
        (None, Vec::new())
    };
    let given_marks = given.is_some_and(|(_, reason)| reasons.contains(&reason));
    if let Some(number) = values.get(&MISSING).filter(|value| matches!(value, Value::Number(_)))
        && !given_marks
    {
        findings
            .warnings
            .push(Note::technical("unmatched-marker", format!("missing={number} matches no sample.")));
    }
    let Some(missing) = missing.map(Arc::new) else { return Ok(None) };

    let (all, reasons) = (picture.width() * picture.height() * picture.channels(), listed(reasons, "and"));
    if missing.len() == all {
        return Err(PipelineError::NoValidSample(reasons));
    }
    let (verb, fate) = if missing.len() == 1 {
        ("is", "It is left out, and comes")
    } else {
        ("are", "They are left out, and come")
    };
    let (count, fate) = (
        format!("{} of {} samples {verb} missing", counted(missing.len()), counted(all)),
        format!("{fate} back unchanged."),
    );
    let note = Note::new("missing-data", format!("{count}, marked by {reasons}. {fate}"));
    findings.notes.push(if given_marks { note.with_plain(format!("{count}. {fate}")) } else { note });
    findings.missing = Some(Arc::clone(&missing));
    Ok(Some(Arc::new(Infill::new(picture, missing, &|level| level)?)))
}

/// The missing samples, and the reasons that any of them had. A sample that cannot be solved for is an error.
fn find(
    source: &dyn Source,
    markers: &[Marker],
    allowed: bool,
) -> Result<(Option<SampleSet>, Vec<String>), Error> {
    let mut missing = SampleSet::empty(source)?;
    let (mut reasons, mut unusable) = (Vec::<&str>::new(), None);
    let (width, mask) = (source.width(), source.mask().filter(|_| allowed));
    for_each_row(source, |y, row| {
        for (channel, line) in row.chunks_exact(width).enumerate() {
            for (x, &level) in line.iter().enumerate() {
                let reason = match markers.iter().find(|(marker, _)| *marker == level) {
                    Some((_, reason)) => reason,
                    None if allowed && level.is_nan() => "NaN",
                    None if allowed && level.is_infinite() => "infinity",
                    None if mask.is_some_and(|mask| mask.is_masked(x, y)) => "the file's mask",
                    None if level.abs() <= LARGEST => continue,
                    None => {
                        unusable.get_or_insert(((y, x, channel), level));
                        continue;
                    }
                };
                missing.insert(y, x, channel);
                if reasons.last() != Some(&reason) && !reasons.contains(&reason) {
                    reasons.push(reason);
                }
            }
        }
    });
    if let Some((index, level)) = unusable {
        let advice =
            if allowed { "" } else { " With missing=auto, it would be left out if it marks a hole." };
        return Err(Error::Picture(format!(
            "The sample at {index:?} is {:e}. Samples must be finite, and at most {LARGEST:e} grey levels.{advice}",
            source.number_of(level)
        )));
    }
    Ok(((missing.len() > 0).then_some(missing), reasons.into_iter().map(str::to_owned).collect()))
}

fn fill_values(source: &dyn Source, range: (f64, f64)) -> Vec<Marker> {
    let Some(huge) = source.level_of(HUGE).filter(|&huge| range.0.is_nan() || range.1.max(-range.0) >= huge)
    else {
        return Vec::new();
    };
    // The largest finite sizes, from the top down.
    let mut sizes = [0.0; MAX_FILLS + 1];
    for_each_row(source, |_, row| {
        for size in row.iter().map(|level| level.abs()) {
            if size > sizes[MAX_FILLS] && size.is_finite() && !sizes.contains(&size) {
                sizes[MAX_FILLS] = size;
                sizes.sort_by(|a, b| b.total_cmp(a));
            }
        }
    });
    let stands_apart = |pair: &[f64]| pair[0] >= huge && pair[1] > 0.0 && pair[0] > APART * pair[1];
    let apart = &sizes[..sizes.windows(2).rposition(stands_apart).map_or(0, |last| last + 1)];
    let usual = USUAL_FILLS.into_iter().filter_map(|number| Some((source.level_of(number)?, number)));
    // The limit of 64-bit floats has no finite level, so it cannot be told from an infinity.
    let fills = usual.chain(apart.iter().map(|&level| (level, source.number_of(level))));
    let signed = fills.flat_map(|(level, number)| [(level, number), (-level, -number)]);
    signed
        .map(|(level, number)| {
            let reason = if level.is_finite() {
                format!("the fill value {number:.2e}")
            } else {
                "infinity or a fill value".to_owned()
            };
            (level, reason)
        })
        .collect()
}
