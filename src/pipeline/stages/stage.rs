//! What a stage is.

use std::ops::Range;
use std::sync::Arc;

use serde::Serialize;

use crate::analysis::Input;
use crate::analysis::noise::{Noise, NoiseMap};
use crate::note::Note;
use crate::parameter::Values;
use crate::picture::{Raster, Region, SampleSet};
use crate::pipeline::error::PipelineError;
use crate::pipeline::source::Source;
use crate::run::Plan;
use crate::threads::Team;

/// A stage fitted to one picture, or `None` if there is nothing for it to do.
pub(crate) type Examined = Result<Option<Arc<dyn Stage>>, PipelineError>;

pub(crate) struct Examination<'a> {
    pub(crate) source: &'a dyn Source,
    /// The picture as the stages before this one leave it. While it is being opened, it may hold NaN.
    pub(crate) input: Input<'a>,
    pub(crate) values: &'a Values,
    pub(crate) team: &'a Team,
}

/// A picture that has been solved, or one tile of it.
#[derive(Clone, Copy)]
pub(crate) struct Solved<'a> {
    /// What the solver was given.
    pub(crate) input: Input<'a>,
    /// What it gave, as the post-processing so far leaves it.
    pub(crate) picture: &'a dyn Raster,
    pub(crate) findings: &'a Findings,
    pub(crate) plan: &'a Plan,
    pub(crate) team: &'a Team,
}

/// Each method writes some columns of a row, as [`Raster::read_row`] does, and may read any rows to do so.
pub(crate) trait Stage: Send + Sync {
    /// What goes on towards the solver, where `before` is what came to this stage.
    fn prepare(&self, before: &dyn Raster, y: usize, columns: Range<usize>, out: &mut [f64]) {
        before.read_row(y, columns, out);
    }

    /// What goes on towards the user, where `solved` is what came back to this stage.
    fn finish(
        &self,
        _values: &Values,
        solved: &dyn Raster,
        y: usize,
        columns: Range<usize>,
        out: &mut [f64],
    ) {
        solved.read_row(y, columns, out);
    }

    /// The samples that are to come back exactly as the source has them.
    fn set_aside(&self) -> Option<&SampleSet> {
        None
    }

    /// What finishes a preview of this region in its place, if it does anything in [`Self::finish`].
    fn shrunk(&self, _region: Region) -> Option<Arc<dyn Stage>> {
        None
    }
}

/// A stage after the solve. It is asked to finish rows only once its work is done.
pub(crate) trait PostProcessor: Stage {
    /// Works for about this long, and at least a little. Gives the share that is done, which ends at exactly 1.
    fn advance(&mut self, solved: &Solved, budget_ms: f64) -> f64;
}

/// What the stages have learnt of a picture.
#[derive(Clone, Default)]
pub(crate) struct Findings {
    pub(crate) missing: Option<Arc<SampleSet>>,
    /// The levels that mark a sample as missing. No valid sample may be written as one.
    pub(crate) markers: Vec<f64>,
    pub(crate) noise: Option<Arc<Noise>>,
    /// Where that model does not hold throughout.
    pub(crate) noise_map: Option<Arc<NoiseMap>>,
    /// How many samples were filled in.
    pub(crate) specks: usize,
    /// About what was found, and done about it.
    pub(crate) notes: Vec<Note>,
    /// About what may be wrong.
    pub(crate) warnings: Vec<Note>,
    pub(crate) suggestions: Vec<Suggestion>,
}

/// A setting that may be what the user wants, and that we do not guess.
#[derive(Clone, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub(crate) struct Suggestion {
    pub(crate) note: Note,
    /// For a button that takes it.
    pub(crate) action: &'static str,
    pub(crate) setting: (&'static str, String),
}
