//! What the planes of one channel share, so that a film does not flicker: the model of their noise, their automatic
//! λ, and their contrast. It is measured on a sample of them.

use std::sync::Arc;

use super::prepared::Prepared;
use super::source::Source;
use super::stages::Findings;
use crate::analysis::Input;
use crate::analysis::noise::{Kind, Noise};
use crate::parameter::{Refusal, Value, Values};
use crate::run::Plan;
use crate::run::settings::LAMBDA;
use crate::threads::Team;

/// A plane may reach this many deviations of the noise below the sample, and still share its law.
const BELOW: f64 = 3.0;

pub(crate) struct Estimate {
    /// As the sample was opened.
    #[cfg_attr(not(feature = "files"), allow(dead_code, reason = "the page shares it as it opens a plane"))]
    pub(crate) stretch: Option<(f64, f64)>,
    range: (f64, f64),
    /// As the solver would see it.
    pub(super) planned_stretch: Option<(f64, f64)>,
    noise: Option<Arc<Noise>>,
    lambda: f64,
}

impl Estimate {
    /// `None` if the sample is flat or is refused. Each plane then gets its own estimate, or its own error. So it
    /// does if the problem is left to the picture: the planes may differ in that, and the sample's seams are sharp.
    pub(crate) fn of<S: Source>(sample: &Prepared<S>, runs: &[Values], team: &Team) -> Option<Self> {
        let range = Some(sample.input().range).filter(|(low, high)| low < high)?;
        let planned = sample.planned(&runs[0], team).ok()?;
        let plan = Plan::together(runs, planned.input()).ok()?.remove(0);
        plan.finding.is_none().then(|| Self {
            stretch: sample.stretch(),
            range,
            planned_stretch: planned.stretch(),
            noise: planned.findings.noise.clone(),
            lambda: plan.lambda,
        })
    }

    /// The curve of uneven noise has a floor, and would lift a plane that lies far below the sample.
    pub(crate) fn suits<S: Source>(&self, plane: &Prepared<S>) -> bool {
        let uneven = self.noise.as_ref().filter(|noise| noise.level_function.kind != Kind::Even);
        uneven.is_none_or(|noise| plane.input().range.0 >= self.range.0 - BELOW * noise.sigma())
    }

    /// The plane, with the channel's noise among its findings.
    pub(super) fn inform<S: Source>(&self, plane: &Prepared<S>) -> Prepared<S> {
        let range = plane.input().range;
        let noise = self.noise.as_deref().cloned().map(|mut noise| {
            noise.level_function.transform.widen(range);
            Arc::new(noise)
        });
        Prepared::of(
            Arc::clone(&plane.source),
            plane.stages.clone(),
            Findings { noise, ..plane.findings.clone() },
            range,
        )
    }
}

/// Plans runs on a plane, with its channel's λ where none was given.
pub(crate) fn plan_plane(
    runs: &[Values],
    input: Input,
    estimate: Option<&Estimate>,
) -> Result<Vec<Plan>, Refusal> {
    let Some(estimate) = estimate else { return Plan::together(runs, input) };
    let lambda = Value::Number(runs[0].number(&LAMBDA).unwrap_or(estimate.lambda));
    let runs: Vec<Values> = runs.iter().map(|values| values.with(&[(LAMBDA.name, lambda.clone())])).collect();
    // A weight is to be in proportion to the channel, however flat this plane is.
    let range = (input.range.0.min(estimate.range.0), input.range.1.max(estimate.range.1));
    Plan::together(&runs, Input { range, ..input })
}
