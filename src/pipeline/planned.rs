//! Runs that are planned on one picture, and what each takes over from an earlier run as it starts.

use std::sync::Arc;

use serde::Deserialize;

use super::channel::ChannelStatistics;
use super::mode::Mode;
use super::plane_run::PlaneRun;
use super::prepared::Prepared;
use super::request::{Place, Request, Shell};
use super::settings::{of_phase, parameters};
use super::source::Source;
use super::stages::Phase;
use crate::Error;
use crate::analysis::Input;
use crate::parameter::{Refusal, Value, Values};
use crate::picture::Depth;
use crate::run::settings::{LAMBDA, SOLVER};
use crate::run::{Driver, Plan};
use crate::solvers::catalogue::SOLVERS;
use crate::threads::Team;

/// How much a run may take over. With any but the first, a change to the post-processing alone needs no new solve.
#[derive(Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Start {
    #[default]
    Cold,
    /// Any new solve is cold.
    ColdSolve,
    /// Any new solve starts from the earlier answer, where that fits.
    Warm,
    /// The same, but cold for another method, of which a warm start would show nothing. A slider repeats its last value
    /// as it is let go, and that needs no new solve either.
    Slider,
}

pub(crate) struct Planned<S> {
    pub(super) request: Request,
    pub(super) shell: Shell,
    pub(crate) team: Team,
    pub(crate) place: Place,
    /// The picture before any blur or noise was added, if some was.
    pub(crate) truth: Option<Arc<Prepared<S>>>,
    /// The picture that is shown as the input.
    pub(crate) input: Arc<Prepared<S>>,
    /// The picture that the solver sees.
    pub(crate) picture: Arc<Prepared<S>>,
    pub(crate) plans: Vec<Plan>,
}

/// Plans runs on a picture, with its channel's λ where none was given.
pub(super) fn plan_runs<S: Source>(
    picture: &Prepared<S>,
    runs: &[Values],
    channel: Option<&ChannelStatistics>,
) -> Result<Vec<Plan>, Refusal> {
    let (mut runs, mut input) = (runs.to_vec(), picture.input());
    if let Some(channel) = channel {
        let lambda = runs[0].number(&LAMBDA).unwrap_or(channel.lambda);
        runs.iter_mut().for_each(|values| values.set(LAMBDA.name, Value::Number(lambda)));
        // A weight is to be in proportion to the channel, however flat this plane is.
        input = Input {
            range: (input.range.0.min(channel.range.0), input.range.1.max(channel.range.1)),
            ..input
        };
    }
    let mut plans = Plan::together(&runs, input, Mode::of(&runs[0]).default_solver())?;
    plans.iter_mut().for_each(|plan| plan.stage_cost = picture.stage_cost(&plan.values));
    Ok(plans)
}

/// How a run's settings differ from an earlier run's.
#[derive(PartialEq)]
enum Change {
    Nothing,
    PostProcessing,
    Solve,
}

impl<S: Source> Planned<S> {
    pub(crate) fn start(
        &self,
        index: usize,
        start: Start,
        earlier: Option<PlaneRun<S>>,
    ) -> Result<PlaneRun<S>, Error> {
        let (plan, method) = (self.plans[index].clone(), method_of(&self.request.runs[index]));
        let seed = match earlier.filter(|earlier| Arc::ptr_eq(&earlier.picture, &self.picture)) {
            Some(earlier) if self.keeps_solve(index, start, &earlier) => return earlier.with_plan(plan),
            earlier => earlier.filter(|earlier| match start {
                Start::Cold => false,
                Start::ColdSolve => self.change(index, earlier) == Change::PostProcessing,
                Start::Warm => true,
                Start::Slider => earlier.method.differences(&method).next().is_none(),
            }),
        };
        let driver = Driver::after(seed.map(|seed| seed.driver), self.picture.input(), plan, &self.team)?;
        PlaneRun::new(Arc::clone(&self.picture), driver, method, self.shell, self.request.depth)
    }

    /// Whether [`Self::start`] would solve nothing again.
    pub(crate) fn keeps_solve(&self, index: usize, start: Start, earlier: &PlaneRun<S>) -> bool {
        let is_whole = Arc::ptr_eq(&earlier.picture, &self.picture)
            && earlier.driver.status().is_some()
            && !earlier.driver.keeps_finished();
        is_whole
            && match self.change(index, earlier) {
                Change::Nothing => start == Start::Slider,
                Change::PostProcessing => start != Start::Cold,
                Change::Solve => false,
            }
    }

    fn change(&self, index: usize, earlier: &PlaneRun<S>) -> Change {
        let changed = || earlier.driver.plan().values.differences(&self.plans[index].values);
        if changed().next().is_none() {
            Change::Nothing
        } else if changed().all(|name| of_phase(Phase::Solved).any(|setting| setting.name == name)) {
            Change::PostProcessing
        } else {
            Change::Solve
        }
    }

    /// About the most bytes that a run will hold.
    pub(crate) fn footprint(&self, index: usize) -> f64 {
        let depth = self.picture.source().depth().max(self.request.depth.unwrap_or(Depth::Eight));
        self.plans[index].footprint(self.picture.input(), depth.bytes())
    }

    /// Which plane this is, if the request left that open and it is not the first.
    pub(crate) fn note_on_plane(&self) -> Option<String> {
        (self.request.plane.is_none() && self.place.index > 0)
            .then(|| format!("Plane {} is the first that has a valid sample.", self.place.index + 1))
    }
}

/// The solver and its own settings, as they were given.
pub(super) fn method_of(values: &Values) -> Values {
    values.filtered(is_of_method)
}

fn is_of_method(name: &str) -> bool {
    name == SOLVER.name || SOLVERS.iter().any(|solver| solver.takes(name))
}

/// The settings that the picture of all these runs is prepared under: the first one's, with the method of any that
/// takes no weights.
pub(super) fn for_planning(runs: &[Values]) -> Values {
    let objective = runs[0].filtered(|name| !is_of_method(name));
    let as_run = |run: &Values| {
        let method = parameters().into_iter().filter(|setting| is_of_method(setting.name));
        objective.with(&Vec::from_iter(method.filter_map(|setting| Some((setting.name, run.get(setting)?)))))
    };
    runs[1..].iter().map(as_run).find(|run| !Plan::takes_weights(run)).unwrap_or_else(|| runs[0].clone())
}
