//! What a shell and a [`Session`](super::Session) say to each other.

use serde::{Deserialize, Serialize};

use super::degrading::Degradation;
use super::further_inputs::FurtherInputs;
use super::settings::Settings;
use crate::parameter::Values;
use crate::picture::{Depth, Region};
use crate::run::settings::threads;
use crate::threads::Team;

/// What a shell has and wants, whatever the picture.
#[derive(Clone, Copy)]
pub(crate) struct Shell {
    /// The threads that there are, where no more can be started.
    pub(crate) pool: Option<usize>,
    pub(crate) has_gpu: bool,
    /// The energy takes a pass of its own.
    pub(crate) wants_energy: bool,
}

impl Shell {
    pub(crate) const NATIVE: Self = Self { pool: None, has_gpu: false, wants_energy: true };

    pub(super) fn threads(self, values: &Values) -> usize {
        match self.pool {
            Some(pool) => threads(values).map_or(pool, |wanted| wanted.min(pool)),
            None => threads(values).unwrap_or_else(Team::cores),
        }
    }
}

/// Runs that share one objective, and the picture that they are for.
#[derive(Clone)]
pub(crate) struct Request {
    /// The same for the same file or array.
    pub(crate) origin: String,
    /// `None` takes the first that has a valid sample.
    pub(crate) plane: Option<usize>,
    pub(crate) resizing: Resizing,
    pub(crate) degradation: Degradation,
    /// They fit the picture once that is resized.
    pub(crate) further: FurtherInputs,
    /// At least one. The first one's settings describe the objective.
    pub(crate) runs: Vec<Values>,
    /// The depth that the result is wanted at. One that is too large for the budget is kept at no more than that.
    pub(crate) depth: Option<Depth>,
}

impl Request {
    /// One run, on the picture as it is.
    pub(crate) fn new(values: &Values) -> Self {
        Self {
            origin: String::new(),
            plane: None,
            resizing: Resizing::default(),
            degradation: Degradation::default(),
            further: FurtherInputs::default(),
            runs: vec![values.clone()],
            depth: None,
        }
    }

    /// The same, with any further inputs.
    pub(crate) fn of(settings: &Settings) -> Self {
        Self { further: settings.further.clone(), ..Self::new(&settings.values) }
    }
}

/// A crop, and then the factor to shrink by.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Resizing {
    pub(crate) crop: Option<Region>,
    pub(crate) shrink: Option<usize>,
}

/// What a session must be given before it can go on. The page reads files in another worker, so it cannot call back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) enum Need {
    Plane(usize),
    /// One picture that stands for this channel's planes.
    ChannelSample(u32),
}

/// Where a plane is among those of its origin.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Place {
    pub(crate) index: usize,
    pub(crate) count: usize,
    /// Planes that differ only in depth or time share this.
    pub(crate) channel: u32,
    pub(crate) is_alpha: bool,
}

impl Place {
    pub(super) const ALONE: Self = Self { index: 0, count: 1, channel: 0, is_alpha: false };
}
