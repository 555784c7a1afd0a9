//! What a stage declares of itself. No other file knows any stage by name.

use super::stage::{Examination, Examined, Findings, PostProcessor, Solved};
use crate::Error;
use crate::note::Note;
use crate::parameter::{Parameter, Value, Values};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    /// It makes the picture that is shown as the input.
    Opening,
    /// It makes the picture that is solved.
    Planning,
    /// The solve has ended. The stage's settings then take effect without another.
    Solved,
}

pub(crate) type CacheKey = Vec<Value>;

pub(crate) struct Entry {
    pub(crate) parameters: &'static [&'static Parameter],
    /// Those with their defaults filled in, for the page's controls.
    pub(crate) decided: fn(&Values) -> Vec<(&'static str, Value)>,
    /// About its settings, where they have no effect.
    pub(crate) warning: fn(&Values) -> Option<Note>,
    /// Whether it reads [`Findings::noise`].
    pub(crate) needs_noise_model: fn(&Values) -> bool,
    /// All that its work takes from the settings. The work is kept while this stays the same.
    pub(crate) cache_key: fn(&Values) -> CacheKey,
    /// How far round a pixel it reads the solver's picture. It may be given one tile at a time.
    pub(crate) halo: usize,
    /// About the bytes that it holds. Before the solve, that is asked only once it has given a stage.
    pub(crate) memory: fn(&Workload) -> f64,
    /// Whether the solver's bound then says nothing of the result.
    pub(crate) alters_pixels: bool,
    pub(crate) work: Work,
}

type Examine = fn(&Examination, &mut Findings) -> Examined;
pub(crate) type Begun = Result<Option<Box<dyn PostProcessor>>, Error>;

/// One for each [`Phase`].
pub(crate) enum Work {
    Opening(Examine),
    Planning(Examine),
    Solved {
        applies: fn(&Values) -> bool,
        /// `None` if there turns out to be nothing to do.
        begin: fn(&Solved) -> Begun,
    },
}

/// What a stage's memory depends on.
pub(crate) struct Workload<'a> {
    pub(crate) pixels: f64,
    pub(crate) samples: f64,
    pub(crate) values: &'a Values,
    pub(crate) findings: &'a Findings,
}

impl Entry {
    pub(crate) fn phase(&self) -> Phase {
        match self.work {
            Work::Opening(_) => Phase::Opening,
            Work::Planning(_) => Phase::Planning,
            Work::Solved { .. } => Phase::Solved,
        }
    }

    pub(crate) fn examiner(&self, phase: Phase) -> Option<Examine> {
        match self.work {
            Work::Opening(examine) | Work::Planning(examine) if self.phase() == phase => Some(examine),
            _ => None,
        }
    }

    pub(crate) fn applies_after_solve(&self, values: &Values) -> bool {
        matches!(self.work, Work::Solved { applies, .. } if applies(values))
    }

    pub(crate) fn begin(&self, solved: &Solved) -> Begun {
        if let Work::Solved { begin, .. } = self.work { begin(solved) } else { Ok(None) }
    }
}
