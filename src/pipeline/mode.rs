//! `exact` and `restore`. A mode is nothing but a set of defaults: no layer below the pipeline knows of it.

use crate::parameter::{Parameter, Values};
use crate::run::DefaultSolver;

pub(super) const MODE: Parameter = Parameter {
    name: "mode",
    label: "Mode",
    help: "exact, the default, gives the certified minimiser of the objective. restore gives the best picture that \
           Overrelax can make: it examines the noise, and puts stages around the same solve.",
    words: &["exact", "restore"],
    ..Parameter::NONE
};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Mode {
    #[default]
    Exact,
    Restore,
}

impl Mode {
    pub(super) fn of(values: &Values) -> Self {
        if values.word(&MODE) == Some(Self::Restore.name()) { Self::Restore } else { Self::Exact }
    }

    pub(super) fn name(self) -> &'static str {
        MODE.words[self as usize]
    }

    /// A stage's own setting has one default for each mode.
    pub(super) fn default_of<T>(self, exact: T, restore: T) -> T {
        if self == Self::Exact { exact } else { restore }
    }

    pub(super) fn default_solver(self) -> DefaultSolver {
        self.default_of(DefaultSolver::Favourite, DefaultSolver::Quickest)
    }

    /// Whether the noise is modelled even if no stage needs that. The automatic strengths then follow the model.
    pub(super) fn follows_noise_model(self) -> bool {
        self == Self::Restore
    }

    /// Whether the bias of noise that was clipped is undone.
    pub(super) fn undoes_clipping(self) -> bool {
        self == Self::Restore
    }
}
