//! Whether a run fits its budget of memory, and how it is tiled if it does not.

use super::plan::Plan;
use super::settings::MEMORY;
use crate::analysis::Input;
use crate::note::Note;

/// Solves 5 to 7 megapixels of colour whole, and leaves room in a phone's tab for 48 and their result.
const USUAL_MEGABYTES: f64 = 360.0;
/// Where there are holes, a layer has this many masks, each of one channel.
const HOLE_MASKS: usize = 3;

/// What the stages after the solve ask of a run.
#[derive(Clone, Copy, Default)]
pub(crate) struct StageCost {
    /// How far round a pixel of the solver's picture they read.
    pub(crate) halo: usize,
    pub(crate) bytes_per_sample: f64,
}

pub(super) enum Fit {
    Whole,
    Tiles(TileBudget),
    /// It is solved whole all the same. The note says why, and what that takes.
    OverBudget(Note),
}

#[derive(Clone, Copy)]
pub(super) struct TileBudget {
    /// The longest side of a tile, with its overlaps.
    pub(super) side: usize,
    /// Whether the solver's result fits too, as it is, with what the stages after it take.
    pub(super) holds_result: bool,
}

fn budget(plan: &Plan) -> f64 {
    1e6 * plan.values.number(&MEMORY).unwrap_or(USUAL_MEGABYTES)
}

/// In bytes for each pixel.
struct Needs {
    /// One of the solver's arrays.
    array: f64,
    solver: f64,
    stages: f64,
}

fn needs(plan: &Plan, input: Input) -> Needs {
    let (channels, has_holes) = (input.pixels.channels(), input.missing.is_some());
    let number = plan.problem.scaling(&plan.objective(input)).precision.bytes();
    let is_masked = has_holes && plan.problem.description().is_pointwise;
    let weights = if plan.is_weighted { plan.model.footprints().len() } else { 0 };
    // These have one channel in each layer.
    let grey_arrays =
        (HOLE_MASKS * usize::from(is_masked) + weights) * plan.color.layers(channels, 1.0).len();
    Needs {
        array: (channels * number) as f64,
        solver: ((channels * plan.problem.arrays(plan.solver, &plan.values, has_holes) + grey_arrays)
            * number) as f64,
        stages: channels as f64 * plan.stage_cost.bytes_per_sample,
    }
}

fn pixels(input: Input) -> f64 {
    input.pixels.width() as f64 * input.pixels.height() as f64
}

pub(super) fn fit(plan: &Plan, input: Input) -> Fit {
    let (budget, pixels, Needs { array, solver, stages }) = (budget(plan), pixels(input), needs(plan, input));
    let need = pixels * (solver + stages);
    if need <= budget {
        return Fit::Whole;
    }
    if let Some(reason) = plan.problem.needs_whole_picture(plan.solver, &plan.values) {
        let text = format!(
            "{} {reason}, so it cannot work in tiles. It takes {:.0} MB or more here: a crop would take less.",
            plan.solver.name,
            (need / 1e6).ceil()
        );
        return Fit::OverBudget(Note::technical("over-budget", text));
    }
    // A tile always has at least one array's worth.
    let holds_result = pixels * (array + array.max(stages)) <= budget;
    let for_tile = if holds_result { budget - pixels * array } else { budget };
    Fit::Tiles(TileBudget { side: (for_tile / solver).sqrt() as usize, holds_result })
}

impl Plan {
    /// Why it goes over its budget, if it does.
    pub(crate) fn over_budget(&self, input: Input) -> Option<Note> {
        if let Fit::OverBudget(note) = fit(self, input) { Some(note) } else { None }
    }

    /// About the most bytes that it will hold, where a result that is kept rounded has samples of `depth_bytes`.
    pub(crate) fn footprint(&self, input: Input, depth_bytes: usize) -> f64 {
        let (pixels, Needs { solver, stages, .. }) = (pixels(input), needs(self, input));
        match fit(self, input) {
            Fit::Tiles(TileBudget { holds_result: true, .. }) => budget(self),
            Fit::Tiles(TileBudget { side, .. }) => {
                let tile = pixels.min((side as f64).powi(2));
                budget(self) + tile * stages + pixels * (input.pixels.channels() * depth_bytes) as f64
            }
            Fit::Whole | Fit::OverBudget(_) => pixels * (solver + stages),
        }
    }
}
