//! One axis at ε = 0, which has a direct method.

use super::{Volume, read_with_holes};
use crate::analysis::Input;
use crate::forms::SolvedSignal;
use crate::kernels::Precision;
use crate::parameter::{Refusal, Value, Values};
use crate::picture::{Color, zeroed};
use crate::problems::scaling::power_of_two_below;
use crate::problems::{Description, Layer, Objective, Problem, Scaling};
use crate::solvers::catalogue::{Built, Entry};
use crate::solvers::solved;

pub(super) struct Signal;

fn is_unchanged(objective: &Objective) -> bool {
    objective.lambda <= 1e-20 * objective.span() || objective.span() == 0.0
}

impl Problem for Signal {
    fn description(&self) -> &'static Description {
        Volume.description()
    }

    fn fits(&self, solver: &Entry) -> bool {
        Volume.fits(solver)
    }

    fn favourites(&self) -> &'static [&'static Entry] {
        Volume.favourites()
    }

    fn direct_method(&self) -> Option<&'static str> {
        Some("condat")
    }

    fn check(&self, values: &Values, input: Input) -> Result<Vec<(&'static str, Value)>, Refusal> {
        Volume.check(values, input)
    }

    fn default_epsilon(&self) -> Option<f64> {
        Some(0.0)
    }

    fn automatic_lambda(&self, input: Input, color: Color) -> f64 {
        Volume.automatic_lambda(input, color)
    }

    fn scaling(&self, objective: &Objective) -> Scaling {
        let (precision, magnitude) = (Precision::Double, objective.span());
        if is_unchanged(objective) {
            // The minimiser is no further from the input than 2λ.
            let rounding = (2.0 * objective.lambda).min(magnitude);
            return Scaling { level: 0.0, unit: 1.0, magnitude, precision, rounding };
        }
        let (level, unit) = (objective.middle(), power_of_two_below(magnitude));
        let weight = SolvedSignal::effective_lambda(objective.lambda / unit, objective.axes[0].length);
        let rounding = 8.0 * precision.rounding() * (unit * (1.0 + weight) + level.abs());
        Scaling { level, unit, magnitude, precision, rounding }
    }

    fn needs_whole_picture(&self, solver: &Entry, values: &Values) -> Option<&'static str> {
        Volume.needs_whole_picture(solver, values)
    }

    fn start(&self, layer: Layer, _: &Entry, objective: &Objective) -> Built {
        let mut data = zeroed(objective.axes[0].length)?;
        read_with_holes(&layer, 0, &mut data);
        Ok(solved(if is_unchanged(objective) {
            SolvedSignal::unchanged(data)
        } else {
            SolvedSignal::new(&data, layer.parameters.lambda)?
        }))
    }
}
