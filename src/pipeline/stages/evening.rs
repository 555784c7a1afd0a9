//! Evens out noise that depends on the signal, so that one λ suits the whole picture, and maps the result back.

use std::ops::Range;
use std::sync::Arc;

use super::stage::{Entry, Examination, Examined, Findings, Phase, Stage};
use crate::analysis::noise::{Kind, StabilisingTransform};
use crate::parameter::{Parameter, Values};
use crate::picture::Raster;

pub(super) const EVENING: Entry = Entry { phase: Phase::Planning, parameters: &[&NOISE_KIND], examine };

pub(super) const NOISE_KIND: Parameter = Parameter {
    name: "noise-kind",
    label: "Kind of noise",
    help: "How the noise depends on the signal: not at all, as in counts of photons, or in proportion. The default is \
           auto in restore without a blur, and otherwise even.",
    words: &["auto", "even", "shot", "speckle"],
    ..Parameter::NONE
};

fn examine(_: &Examination, findings: &mut Findings) -> Examined {
    // Even noise has a curve only to undo its clipping, which nobody who left the mode exact has asked for.
    let level_function = findings
        .noise
        .as_ref()
        .map(|noise| &noise.level_function)
        .filter(|level_function| level_function.kind != Kind::Even || findings.restores);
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
}
