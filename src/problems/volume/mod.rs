//! The ROF model on arrays that are not pictures: signals, volumes, and those of more axes still.
//!
//! They have the `isotropic` model, in which a group is the edges that leave a sample, one along each axis.

#[cfg(feature = "python")]
mod flat;
mod signal;

#[cfg(feature = "python")]
pub(crate) use flat::flattening_lambda;

use super::scaling::power_of_two_below;
use super::{Description, Layer, Objective, Problem, Scaling, denoising};
use crate::analysis::{Axis, Input};
use crate::forms::VolumeSaddle;
use crate::kernels::{self, Precision, VolumeRegulariser};
use crate::parameter::{Refusal, Value, Values, listed};
use crate::picture::Color;
use crate::solvers::catalogue::{Built, Entry};
use crate::solvers::pdhg_long::{self, PDHG_LONG};

const SETTINGS: [&str; 6] = ["lambda", "epsilon", "tol", "iterations", "threads", "missing"];
/// Other settings may only say what is so anyway. The first three are filled in.
const IMPLIED: [(&str, &str); 6] = [
    ("model", "isotropic"),
    ("color", "per-channel"),
    ("solver", PDHG_LONG.name),
    ("solver", "auto"),
    ("mode", "exact"),
    ("blur", "none"),
];
/// The noise is measured in slices, which must be at least this wide and high.
const MIN_SIDE: usize = 16;
/// A measurement costs about as much as an iteration. They are this far apart.
const SPACING: (f64, f64) = (5.0, 64.0);

pub(super) fn problem_for(values: &Values, axes: &[Axis]) -> &'static dyn Problem {
    let is_soft = values.named("epsilon").is_some_and(|epsilon| *epsilon != Value::Number(0.0));
    if axes.len() == 1 && !is_soft { &signal::Signal } else { &Volume }
}

/// The axes that have edges. Differences are per step of the finest, so only the spacings' ratios count.
pub(crate) fn axes(lengths: &[usize], spacing: &[f64]) -> Vec<Axis> {
    let kept = || lengths.iter().zip(spacing).filter(|(length, _)| **length > 1);
    let finest = kept().map(|(_, &step)| step).fold(f64::INFINITY, f64::min);
    let axes = Vec::from_iter(kept().map(|(&length, step)| Axis { length, weight: finest / step }));
    if axes.is_empty() { vec![Axis { length: 1, weight: 1.0 }] } else { axes }
}

/// A bound on |D|².
fn norm_squared(axes: &[Axis]) -> f64 {
    axes.iter().map(|axis| 4.0 * axis.weight * axis.weight).sum()
}

struct Volume;

impl Problem for Volume {
    fn description(&self) -> &'static Description {
        &denoising::DESCRIPTION
    }

    fn fits(&self, solver: &Entry) -> bool {
        solver.name == PDHG_LONG.name
    }

    fn favourites(&self) -> &'static [&'static Entry] {
        &[&PDHG_LONG]
    }

    fn check(&self, values: &Values, input: Input) -> Result<Vec<(&'static str, Value)>, Refusal> {
        let refuse = |reason| Err(Refusal { reason, run: 0, fix: Vec::new() });
        if input.weights.is_some() {
            return refuse("A strength map is only for pictures with square pixels".to_owned());
        }
        let mut others = values.iter().filter(|(name, _)| !SETTINGS.contains(name));
        if let Some((name, value)) =
            others.find(|(name, value)| !IMPLIED.contains(&(name, &value.to_string())))
        {
            return refuse(format!(
                "{name}={value} is only for pictures with square pixels. Signals, volumes and uneven spacings have the \
                 isotropic model, and take {}",
                listed(SETTINGS.map(str::to_owned).to_vec(), "and")
            ));
        }
        let has_slices =
            input.axes.last_chunk::<2>().is_some_and(|last| last.iter().all(|axis| axis.length >= MIN_SIDE));
        if !has_slices && !matches!(values.named("lambda"), Some(Value::Number(_))) {
            return refuse(format!(
                "Give lambda: auto measures the noise in slices, and needs the last two axes to be at least {MIN_SIDE} \
                 long"
            ));
        }
        let implied = IMPLIED[..3].iter().map(|&(name, word)| (name, Value::Word(word)));
        // It has no tiles, so no budget could be kept to.
        Ok(implied.chain([("memory", Value::Number(f64::INFINITY))]).collect())
    }

    /// The dual takes the noise out through Dᵀ, so λ|D| follows the noise.
    fn automatic_lambda(&self, input: Input, _: Color) -> f64 {
        input.noise_level() * (4.0 / norm_squared(input.axes)).sqrt()
    }

    fn scaling(&self, objective: &Objective) -> Scaling {
        let &Objective { epsilon, tol, range: (_, high), axes, .. } = objective;
        let (asked, lambda) = (objective.lambda, solvable_lambda(objective));
        let (count, level) = (axes.len() as f64, objective.middle());
        let magnitude = (high - level) + 2.0 * count * lambda;

        // As for a picture, but a sample has more edges.
        let roughness = Precision::Single.rounding() * magnitude;
        let floor = (asked.sqrt() * roughness.sqrt()).max(24.0 * roughness);
        let in_range = asked > 1e-5 * magnitude && epsilon < 1e4 * asked;
        let precision = if in_range && tol >= 2.0 * floor { Precision::Single } else { Precision::Double };

        let rounding = (4.0 + 2.0 * count) * precision.rounding() * magnitude
            + 2.0 * Precision::Double.rounding() * level.abs()
            + 2.0 * count * (lambda - asked);
        Scaling { level, unit: power_of_two_below(magnitude), magnitude, precision, rounding }
    }

    fn needs_whole_picture(&self, _: &Entry, _: &Values) -> Option<&'static str> {
        Some("solves a volume as a whole")
    }

    /// Aims at where a bound that fell as 1/k² would meet the tolerance.
    fn spacing(&self, iteration: u32, bound_over_tol: f64) -> Option<u32> {
        let remaining = f64::from(iteration) * (bound_over_tol.sqrt() - 1.0).min(1.0);
        Some(remaining.max(SPACING.0).min(SPACING.1) as u32)
    }

    fn start(&self, layer: Layer, _: &Entry, objective: &Objective) -> Built {
        let (lambda, Scaling { unit, precision, .. }) = (solvable_lambda(objective), layer.scaling);
        let regulariser = VolumeRegulariser { radius: lambda / unit, smoothing: objective.epsilon / lambda };
        let read_row = |y, row: &mut [f64]| read_with_holes(&layer, y, row);
        let volume = kernels::Volume::new(objective.axes, regulariser, precision, layer.team, &read_row)?;
        let problem = VolumeSaddle::new(volume, regulariser);
        Ok(pdhg_long::build(problem.constants(norm_squared(objective.axes)), problem))
    }
}

/// A smaller λ moves no sample by as much as its last digit, and its square would underflow.
fn solvable_lambda(objective: &Objective) -> f64 {
    objective.lambda.max(1e-20 * objective.span()).max(1e-40 * objective.epsilon).max(1e-300)
}

/// These kernels take NaN for a missing sample.
fn read_with_holes(layer: &Layer, y: usize, row: &mut [f64]) {
    (layer.row)(y, row);
    if let Some(is_hole) = layer.is_hole {
        (0..).zip(row).filter(|&(x, _)| is_hole(y, x)).for_each(|(_, sample)| *sample = f64::NAN);
    }
}
