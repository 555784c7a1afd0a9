//! What a solver declares of itself: its parameters, its needs, and what it applies to.
//!
//! Menus, validation, `--help` and the table in the docs all come from these entries.

use serde::Serialize;

use super::family::Family;
use super::*;
use crate::Error;
use crate::forms::{Inverse, Tv};
use crate::kernels::Model;
use crate::parameter::{Parameter, STEP, Values, between, whole};

pub(crate) use super::SOLVERS;
pub(crate) use super::momentum::{MOMENTUM, RESTART};

#[derive(Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Entry {
    pub(crate) name: &'static str,
    pub(crate) title: &'static str,
    pub(crate) family: &'static Family,
    pub(crate) summary: &'static str,
    pub(crate) source: &'static str,
    pub(crate) parameters: &'static [&'static Parameter],
    /// For the page's inner steps control, where it does not apply.
    pub(crate) why_no_inner: &'static str,
    /// The ε that suits it, when none is given.
    #[serde(skip)]
    pub(crate) epsilon: f64,
    /// The most picture-sized arrays that it holds, the data included. Tiles are sized by this, so a change moves the
    /// last digits of a tiled result.
    #[serde(skip)]
    pub(crate) arrays: fn(&Values) -> usize,
    /// Whether an iteration moves information by only a pixel or two, so that tiles can be joined into one solve.
    #[serde(skip)]
    pub(crate) is_local: bool,
    /// Whether the GPU has all of its passes.
    #[serde(skip)]
    #[cfg_attr(not(any(test, feature = "web")), allow(dead_code, reason = "only the page has a GPU"))]
    pub(crate) has_shader: bool,
    /// Why it cannot do a task, as the end of a sentence that starts with its name.
    #[serde(skip)]
    pub(crate) unsupported: fn(&Task, &Values) -> Option<&'static str>,
    #[serde(skip)]
    pub(crate) build: Build,
}

/// The form that it takes a problem in.
pub(crate) enum Build {
    Denoiser(fn(Tv, &Values) -> Built),
    /// For deblurring, and for any other data that see the picture through an operator.
    Inverter(fn(Inverse, &Values) -> Built),
}

pub(crate) type Built = Result<Box<dyn Solver>, Error>;

/// What a solver's fitness depends on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Task {
    pub(crate) model: Model,
    /// Whether any group of edges spans several channels.
    pub(crate) coupled: bool,
    pub(crate) epsilon: f64,
    /// Whether each group has a weight of its own.
    pub(crate) weighted: bool,
}

/// Smooth enough for a linear rate, and far too small to see.
pub(crate) const UNSEEN_EPSILON: f64 = 0.1;
/// For methods whose steps collapse as ε falls.
pub(super) const FAIR_EPSILON: f64 = 1.0;

pub(super) const ONE_STEP: &str = "Not used: it moves everything in one step.";

pub(crate) const INNER: Parameter = Parameter {
    name: "inner",
    label: "Inner steps",
    symbol: "K",
    help: "Descent steps per block in each iteration. The default is 3.",
    numbers: whole(1.0, 100.0),
    ..Parameter::NONE
};

pub(super) const TAU: Parameter = Parameter {
    name: "tau",
    label: "Step",
    symbol: "τ",
    help: "The step size: the primal one, for PDHG, and the inverse of the penalty, for ADMM.",
    numbers: STEP,
    ..Parameter::NONE
};

pub(super) const RELAXATION: Parameter = Parameter {
    name: "relaxation",
    label: "Relaxation",
    symbol: "ρ",
    help: "How far a step is stretched. For ADMM, 1 is Douglas-Rachford, 2 is Peaceman-Rachford, and the default is 1.8. \
           For SOR it is a fixed ω: 1 is Gauss-Seidel, and by default ω rises from there to Young's best value.",
    numbers: between(-10.0, 10.0),
    ..Parameter::NONE
};

pub(super) fn inner_steps(values: &Values) -> u32 {
    values.number(&INNER).map_or(3, |steps| steps as u32)
}

/// What the methods that alternate between even and odd squares cannot do.
pub(super) fn needs_even_odd(task: &Task) -> Option<&'static str> {
    (task.model == Model::Isotropic)
        .then_some("cannot solve the isotropic model, whose groups straddle the even and odd squares")
}

/// For a method whose steps need the same λ everywhere.
pub(super) fn needs_uniform_strength(task: &Task, _: &Values) -> Option<&'static str> {
    task.weighted.then_some("cannot take a strength map")
}

impl Entry {
    /// Whether the user writes it. A rule says for itself where it starts, and is compared by its work.
    pub(crate) fn is_rule(&self) -> bool {
        self.takes(custom::RULE.name)
    }

    pub(crate) fn takes(&self, name: &str) -> bool {
        self.parameters.iter().any(|parameter| parameter.name == name)
    }
}
