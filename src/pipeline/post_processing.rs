//! The stages after the solve, at work on one result.

use super::prepared::finished;
use super::stages::{Entry, PostProcessor, Solved, Stage, after_solve};
use crate::Error;
use crate::parameter::Values;
use crate::picture::Raster;

/// One for each entry of that phase, in the order in which they work. Each sees what those before it have finished.
pub(super) struct PostProcessing(Vec<Step>);

struct Step {
    entry: &'static Entry,
    /// `None` before it begins, and if it has nothing to do.
    processor: Option<Box<dyn PostProcessor>>,
    share_done: f64,
}

impl Step {
    fn new(entry: &'static Entry) -> Self {
        Self { entry, processor: None, share_done: 0.0 }
    }
}

impl PostProcessing {
    pub(super) fn new() -> Self {
        Self(after_solve().map(Step::new).collect())
    }

    /// The share that is done, if any stage applies.
    pub(super) fn progress(&self, values: &Values) -> Option<f64> {
        let steps = || self.0.iter().filter(|step| step.entry.applies_after_solve(values));
        let count = steps().count();
        (count > 0).then(|| steps().map(|step| step.share_done).sum::<f64>() / count as f64)
    }

    pub(super) fn is_done(&self, values: &Values) -> bool {
        self.next(values).is_none()
    }

    fn next(&self, values: &Values) -> Option<usize> {
        self.0.iter().position(|step| step.share_done < 1.0 && step.entry.applies_after_solve(values))
    }

    /// Works on the first stage that is not done, for about this long.
    pub(super) fn advance(&mut self, solved: Solved, budget_ms: f64) -> Result<(), Error> {
        let values = &solved.plan.values;
        let Some(next) = self.next(values) else { return Ok(()) };
        let (earlier, [step, ..]) = self.0.split_at_mut(next) else { unreachable!("it is one of them") };
        let picture = &finished(stages(earlier, values), values, solved.picture);
        let solved = Solved { picture, ..solved };
        if step.processor.is_none() {
            step.processor = step.entry.begin(&solved)?;
        }
        let advance = |processor: &mut Box<dyn PostProcessor>| {
            solved.team.awake(|| processor.advance(&solved, budget_ms))
        };
        step.share_done = step.processor.as_mut().map_or(1.0, advance);
        Ok(())
    }

    /// Forgets the work that new settings have outdated.
    pub(super) fn update(&mut self, old: &Values, new: &Values) {
        let mut has_new_input = false;
        for step in &mut self.0 {
            let entry = step.entry;
            if has_new_input || (entry.cache_key)(old) != (entry.cache_key)(new) {
                *step = Step::new(entry);
            }
            has_new_input |= entry.parameters.iter().any(|setting| old.get(setting) != new.get(setting));
        }
    }

    /// The solver's picture, through the stages that are done.
    pub(super) fn applied<'a>(&'a self, values: &'a Values, solved: &'a dyn Raster) -> impl Raster + 'a {
        finished(stages(&self.0, values), values, solved)
    }
}

fn stages<'a>(steps: &'a [Step], values: &Values) -> Vec<&'a dyn Stage> {
    let done = steps.iter().filter(|step| step.share_done == 1.0 && step.entry.applies_after_solve(values));
    done.rev().filter_map(|step| Some(step.processor.as_deref()? as &dyn Stage)).collect()
}
