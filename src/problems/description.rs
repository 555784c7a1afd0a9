//! The facts about a problem that the shells and the page go by.

use serde::Serialize;

use crate::parameter::{Parameter, Values};

#[derive(Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Description {
    pub(crate) name: &'static str,
    /// Its own settings. Any value of the first, other than that setting's first word, asks for this problem.
    pub(crate) parameters: &'static [&'static Parameter],
    pub(crate) words: Words,
    pub(crate) bound: Bound,
    /// Whether each measurement also gives the energy, and the count of gradient evaluations.
    pub(crate) measures_energy: bool,
    /// Whether a shrunk copy of the picture has the same problem, at a smaller λ.
    pub(crate) shrinks: bool,
    /// Whether the forward operator is the identity. Some stages need that.
    pub(crate) is_pointwise: bool,
    /// The size of a useful λ, where that of denoising is 1.
    pub(crate) strength_scale: f64,
    /// The names of the solvers that a race adds, in order. Each solves every model.
    pub(crate) rivals: &'static [&'static str],
    /// The default limit.
    pub(crate) iterations: u32,
}

#[derive(Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub(crate) struct Words {
    /// For a status line.
    pub(crate) doing: &'static str,
    /// For a status line, and a file's name.
    pub(crate) done: &'static str,
    /// Ends a sentence that starts with the name of a solver that does not fit.
    #[serde(skip)]
    pub(crate) unsupported: &'static str,
    /// The same for a solver of this problem, when it has not been asked for.
    #[serde(skip)]
    pub(crate) unasked: &'static str,
    /// Ends a sentence that starts with one of its settings, likewise.
    #[serde(skip)]
    pub(crate) idle: &'static str,
}

/// What the certified number is a bound on.
#[derive(Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Bound {
    /// Its name in a table.
    pub(crate) column: &'static str,
    /// The words before and after it.
    pub(crate) claim: [&'static str; 2],
    /// Whether it bounds the error of the pixels themselves, closely enough to stop by. If not, the limit of
    /// iterations is a run's normal end.
    pub(crate) is_on_pixels: bool,
}

impl Description {
    pub(super) fn is_asked_for(&self, values: &Values) -> bool {
        self.parameters.first().is_some_and(|switch| {
            values.get(switch).is_some() && values.word(switch) != switch.words.first().copied()
        })
    }
}
