//! What the planner and the driver ask of a problem.

use super::{Description, Scaling};
use crate::Error;
use crate::analysis::{Axis, Input};
use crate::forms::{TvParameters, WarmStart, WeightMap};
use crate::kernels::Workspace;
use crate::note::Note;
use crate::parameter::{Refusal, Value, Values};
use crate::picture::Color;
use crate::solvers::catalogue::{Built, Entry};
use crate::threads::Team;

pub(crate) trait Problem: Sync {
    fn description(&self) -> &'static Description;

    fn fits(&self, solver: &Entry) -> bool;

    /// Tried first, in this order, when no solver is given.
    fn favourites(&self) -> &'static [&'static Entry];

    /// Tried before those, for `solver=auto`.
    fn quickest(&self) -> &'static [&'static Entry] {
        &[]
    }

    /// The name of the direct method that solves it without iterations, if one does.
    fn direct_method(&self) -> Option<&'static str> {
        None
    }

    /// Refuses settings that do not fit it or the input. Otherwise gives the settings that it implies.
    fn check(&self, _values: &Values, _input: Input) -> Result<Vec<(&'static str, Value)>, Refusal> {
        Ok(Vec::new())
    }

    /// Answers a setting of its own that was left to the picture. The answer may be that it has nothing to solve.
    fn find(&self, _values: &Values, _input: Input) -> Option<Finding> {
        None
    }

    /// `None` leaves it to the solver.
    fn default_epsilon(&self) -> Option<f64> {
        None
    }

    fn automatic_lambda(&self, input: Input, color: Color) -> f64;

    /// Why it is left unsolved at this λ, if it is. The input is then measured, and returned.
    fn unsolved(&self, _lambda: f64) -> Option<&'static str> {
        None
    }

    /// A bound on the input's own error, if that is too small to solve for.
    fn negligible(&self, _objective: &Objective) -> Option<f64> {
        None
    }

    fn scaling(&self, objective: &Objective) -> Scaling;

    /// Scaling the picture, λ and ε scales the energy by this power.
    fn energy_power(&self) -> i32 {
        1
    }

    /// The most picture-sized arrays that a solve holds.
    fn arrays(&self, solver: &Entry, values: &Values, _has_holes: bool) -> usize {
        (solver.arrays)(values)
    }

    /// Why these settings cannot work in tiles, if they cannot. The phrase follows the solver's name.
    fn needs_whole_picture(&self, solver: &Entry, values: &Values) -> Option<&'static str>;

    /// The overlap of tiles, if each is a problem of its own. Otherwise they are joined, and certified as a whole.
    fn independent_tiles(&self, _values: &Values) -> Option<usize> {
        None
    }

    /// How many iterations to run before the next measurement, if the usual schedule does not suit it.
    fn spacing(&self, _iteration: u32, _bound_over_tol: f64) -> Option<u32> {
        None
    }

    /// Whether [`Self::start`] makes use of a warm start.
    fn starts_warm(&self) -> bool {
        false
    }

    /// Sets a solver that fits to work on one layer.
    fn start(&self, layer: Layer, solver: &Entry, objective: &Objective) -> Built;
}

/// A problem's settings on one input, in grey levels.
pub(crate) struct Objective<'a> {
    pub(crate) values: &'a Values,
    /// Times the largest weight, if there are weights.
    pub(crate) lambda: f64,
    /// The λ at which, with the usual colour strength of 2, no layer would be smoothed less than it is.
    pub(crate) covering_lambda: f64,
    pub(crate) epsilon: f64,
    pub(crate) tol: f64,
    /// No sample lies outside this.
    pub(crate) range: (f64, f64),
    #[cfg_attr(not(any(test, feature = "python")), allow(dead_code, reason = "only Python solves volumes"))]
    pub(crate) axes: &'a [Axis],
}

impl Objective<'_> {
    pub(super) fn span(&self) -> f64 {
        self.range.1 - self.range.0
    }

    pub(super) fn middle(&self) -> f64 {
        (self.range.0 + self.range.1) / 2.0
    }
}

/// A setting's value as the picture gave it, and a note that says so.
#[derive(Clone)]
pub(crate) struct Finding {
    pub(crate) setting: (&'static str, Value),
    pub(crate) note: Note,
}

/// Channels that are solved together.
pub(crate) struct Layer<'a> {
    pub(crate) team: &'a Team,
    pub(crate) workspace: &'a dyn Fn() -> Result<Workspace, Error>,
    /// As for [`Workspace::fill`].
    pub(crate) row: &'a (dyn Fn(usize, &mut [f64]) + Sync),
    /// By row and column, if there are any.
    pub(crate) is_hole: Option<&'a (dyn Fn(usize, usize) -> bool + Sync)>,
    pub(crate) weights: Option<WeightMap<'a>>,
    /// These and the rows are scaled.
    pub(crate) parameters: TvParameters,
    pub(crate) scaling: Scaling,
    pub(crate) warm_start: Option<WarmStart>,
}
