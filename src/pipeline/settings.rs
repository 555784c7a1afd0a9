//! The settings that a user gave, by their public names.

use std::fmt::Display;
use std::sync::Arc;

use ndarray::ArrayView2;

use super::further_inputs::FurtherInputs;
use super::stages::{Phase, STAGES};
use super::strength_map::StrengthMap;
use crate::Error;
use crate::parameter::{Parameter, Values, quote, trim};
use crate::picture::Color;
use crate::problems::PROBLEMS;
use crate::run::Plan;
use crate::run::settings::{COLOR_STRENGTH, COMMON, ITERATIONS, LAMBDA, TOL};
use crate::solvers::catalogue::SOLVERS;

/// The settings that do not belong to one solver.
pub(crate) fn general() -> Vec<&'static Parameter> {
    let problems = PROBLEMS.iter().flat_map(|problem| problem.description().parameters);
    COMMON
        .iter()
        .chain(problems)
        .copied()
        .chain(STAGES.iter().flat_map(|stage| stage.parameters).copied())
        .collect()
}

pub(super) fn of_phase(phase: Phase) -> impl Iterator<Item = &'static Parameter> {
    STAGES.iter().filter(move |stage| stage.phase() == phase).flat_map(|stage| stage.parameters).copied()
}

/// Every setting that a plan was given or has decided. A later one overrides an earlier one.
pub(crate) fn decided(plan: &Plan) -> Vec<(&'static str, String)> {
    let given =
        parameters().into_iter().filter_map(|parameter| Some((parameter.name, plan.values.get(parameter)?)));
    let numbers =
        [(LAMBDA.name, plan.lambda), (TOL.name, plan.tol), (ITERATIONS.name, plan.iterations.into())];
    let color_strength =
        (plan.color == Color::LumaChroma).then_some((COLOR_STRENGTH.name, plan.color_strength));
    let numbers = numbers.into_iter().chain(color_strength).map(|(name, number)| (name, number.to_string()));
    let of_stages = STAGES.iter().flat_map(|stage| (stage.decided)(&plan.values));
    given.chain(of_stages).map(|(name, value)| (name, value.to_string())).chain(numbers).collect()
}

/// Every setting, once.
pub(crate) fn parameters() -> Vec<&'static Parameter> {
    let mut all = general();
    for parameter in SOLVERS.iter().flat_map(|entry| entry.parameters) {
        if all.iter().all(|listed| listed.name != parameter.name) {
            all.push(parameter);
        }
    }
    all
}

/// How to denoise. Whatever is left out takes a default that fits what is given.
///
/// Names and values are those of the command line and of links, as listed in `docs/settings.md`.
///
/// ```
/// let settings = overrelax::Settings::new().with("lambda", 30)?.with("model", "isotropic")?;
/// assert!(settings.with("lambda", -1).is_err());
/// # Ok::<(), overrelax::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub(crate) values: Values,
    pub(crate) further: FurtherInputs,
}

impl Settings {
    /// The defaults, which suit a photo.
    pub fn new() -> Self {
        Self::default()
    }

    /// These settings with one more.
    ///
    /// # Errors
    ///
    /// [`Error::Setting`] if the name is unknown, or the value is not one that it may hold.
    pub fn with(mut self, name: &str, value: impl Display) -> Result<Self, Error> {
        let parameter =
            parameters().into_iter().find(|parameter| parameter.name.eq_ignore_ascii_case(trim(name)));
        let parameter = parameter
            .ok_or_else(|| Error::Setting(format!("There is no setting called {}.", quote(name))))?;
        self.values.set(parameter.name, parameter.parse(&value.to_string())?);
        Ok(self)
    }

    /// These settings with a factor on λ for each pixel, height × width. At 1 a pixel is smoothed as usual, and at 0
    /// not at all. The map is copied, and applies to every channel and plane.
    ///
    /// ```
    /// use ndarray::{Array2, Array3};
    ///
    /// let noisy = Array3::from_shape_fn((32, 32, 1), |(y, x, _)| ((x * 79 + y * y * 31) % 97) as f64);
    /// let right_half = Array2::from_shape_fn((32, 32), |(_, x)| if x < 16 { 0.0 } else { 1.0 });
    /// let settings = overrelax::Settings::new().with("lambda", 20)?.with_strength_map(right_half.view())?;
    /// let result = overrelax::denoise(noisy.view(), &settings)?;
    /// assert_eq!(result.picture[[9, 4, 0]], noisy[[9, 4, 0]]);
    /// # Ok::<(), overrelax::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Picture`] if the map is empty, or a factor is not from 0 to 10⁶. A run refuses a map of another size
    /// than its picture.
    pub fn with_strength_map(mut self, factors: ArrayView2<f64>) -> Result<Self, Error> {
        self.further.strength_map = Some(Arc::new(StrengthMap::of_factors(factors)?));
        Ok(self)
    }
}
