//! Measures the noise from place to place. The solve is weighted by that, and the Wiener filter follows it.

use std::sync::Arc;

use super::entry::{Entry, Work};
use super::stage::{Examination, Examined, Findings};
use crate::analysis::noise::{Noise, NoiseMap};
use crate::note::Note;
use crate::parameter::{Value, Values};
use crate::pipeline::mode::Mode;
use crate::problems::asked_for;
use crate::run::Plan;

pub(super) const NOISE_MAP: Entry = Entry {
    parameters: &[],
    decided: |_| Vec::new(),
    warning: |_| None,
    needs_noise_model: applies,
    cache_key: |values| vec![Value::Number(applies(values).into())],
    halo: 0,
    memory: |_| 0.0,
    alters_pixels: false,
    work: Work::Planning(examine),
};

/// A solver that takes no weights gets one strength for the whole picture.
fn applies(values: &Values) -> bool {
    Mode::of(values).follows_noise_model()
        && asked_for(values).description().is_pointwise
        && Plan::takes_weights(values)
}

fn examine(&Examination { input, values, team, .. }: &Examination, findings: &mut Findings) -> Examined {
    let noise = findings.noise.as_deref().filter(|noise| applies(values) && noise.spectrum.sigma > 0.0);
    findings.noise_map = noise.and_then(|noise| NoiseMap::of(input, noise, team)).map(Arc::new);
    if let Some(map) = findings.noise_map.as_ref().filter(|_| noise.is_some_and(Noise::is_noticeable)) {
        let [least, most] = [0.02, 0.98].map(|share| (100.0 * map.quantile(share)).round());
        let text =
            format!("The noise varies across the picture, so the strength runs from {least}% to {most}%.");
        findings.notes.push(Note::new("noise-map", text));
    }
    Ok(None)
}
