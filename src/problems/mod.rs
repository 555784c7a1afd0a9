//! What can be minimised. Each problem says for itself which solvers fit it, what its defaults are, what its bound
//! is a bound on, and what it measures. The driver, the shells and the page only ask.
//!
//! To add a problem, write its file and list its [`Problem`] in [`PROBLEMS`].

pub(crate) mod deblurring;
mod denoising;
mod description;
mod problem;
mod scaling;
#[cfg(any(test, feature = "python"))]
pub(crate) mod volume;

use crate::analysis::Input;
use crate::parameter::Values;
pub(crate) use description::Description;
pub(crate) use problem::{Finding, Layer, Objective, Problem};
pub(crate) use scaling::Scaling;

/// The problems on pictures. The first is solved unless a setting asks for another.
pub(crate) const PROBLEMS: &[&dyn Problem] = &[&denoising::Denoising, &deblurring::Deblurring];

pub(crate) fn asked_for(values: &Values) -> &'static dyn Problem {
    *PROBLEMS.iter().find(|problem| problem.description().is_asked_for(values)).unwrap_or(&PROBLEMS[0])
}

/// The same, unless the input is a signal or a volume.
pub(crate) fn problem_for(values: &Values, input: Input) -> &'static dyn Problem {
    match input.axes {
        #[cfg(any(test, feature = "python"))]
        axes @ [_, ..] => volume::problem_for(values, axes),
        _ => asked_for(values),
    }
}
