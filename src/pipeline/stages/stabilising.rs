//! The variance-stabilising transform. It makes noise that depends on the signal uniform, so that one λ suits the
//! whole picture, and its unbiased inverse maps the result back.

use std::ops::Range;
use std::sync::Arc;

use super::entry::{Entry, Work};
use super::stage::{Examination, Examined, Findings, Stage};
use crate::analysis::noise::{Kind, StabilisingTransform};
use crate::parameter::{Parameter, Value, Values};
use crate::picture::{Raster, Region};
use crate::pipeline::mode::Mode;
use crate::problems::asked_for;

pub(super) const VARIANCE_STABILISING: Entry = Entry {
    parameters: &[&NOISE_KIND],
    decided: |values| vec![(NOISE_KIND.name, Value::Word(noise_kind(values)))],
    warning: |_| None,
    needs_noise_model: |values| noise_kind(values) != "even",
    cache_key: |values| vec![Value::Word(Mode::of(values).name())],
    halo: 0,
    memory: |_| 0.0,
    alters_pixels: true,
    work: Work::Planning(examine),
};

pub(super) const NOISE_KIND: Parameter = Parameter {
    name: "noise-kind",
    label: "Kind of noise",
    help: "How the noise depends on the signal: not at all, as in counts of photons, or in proportion. The default is \
           auto in restore without a blur, and otherwise even.",
    words: &["auto", "even", "shot", "speckle"],
    ..Parameter::NONE
};

pub(super) fn noise_kind(values: &Values) -> &'static str {
    // A blur mixes the levels before any transform could apply to them.
    let in_restore = if asked_for(values).description().is_pointwise { "auto" } else { "even" };
    values.word(&NOISE_KIND).unwrap_or(Mode::of(values).default_of("even", in_restore))
}

fn examine(&Examination { values, .. }: &Examination, findings: &mut Findings) -> Examined {
    // Noise that is uniform already has a transform only to undo its clipping.
    let level_function = findings
        .noise
        .as_ref()
        .map(|noise| &noise.level_function)
        .filter(|level_function| level_function.kind != Kind::Even || Mode::of(values).undoes_clipping());
    Ok(level_function
        .filter(|level_function| !level_function.transform.is_identity())
        .map(|level_function| Arc::new(level_function.transform.clone()) as _))
}

impl Stage for StabilisingTransform {
    fn prepare(&self, before: &dyn Raster, y: usize, columns: Range<usize>, out: &mut [f64]) {
        before.read_row(y, columns, out);
        self.forward(out);
    }

    fn finish(&self, _: &Values, solved: &dyn Raster, y: usize, columns: Range<usize>, out: &mut [f64]) {
        solved.read_row(y, columns, out);
        self.inverse(out);
    }

    fn shrunk(&self, _: Region) -> Option<Arc<dyn Stage>> {
        Some(Arc::new(self.clone()))
    }
}
