//! An opened picture, with the pictures that were last made of it for the solver.

use std::sync::Arc;

use super::channel::ChannelStatistics;
use super::error::PipelineError;
use super::further_inputs::FurtherInputs;
use super::prepared::Prepared;
use super::source::Source;
use super::stages::{CacheKey, Phase, cache_key};
use crate::parameter::Values;
use crate::problems::problem_for;
use crate::threads::Team;

pub(super) struct Opened<S> {
    pub(super) picture: Arc<Prepared<S>>,
    /// For the problem that was asked for, and for one that took its place.
    planned: [Option<(PlanningKey, Arc<Prepared<S>>)>; 2],
    /// One of those, and the same with further inputs.
    furnished: Option<[Arc<Prepared<S>>; 2]>,
}

#[derive(Clone, PartialEq)]
struct PlanningKey {
    stages: CacheKey,
    shares_statistics: bool,
}

impl<S> Clone for Opened<S> {
    fn clone(&self) -> Self {
        Self {
            picture: Arc::clone(&self.picture),
            planned: self.planned.clone(),
            furnished: self.furnished.clone(),
        }
    }
}

impl<S: Source> Opened<S> {
    pub(super) fn new(picture: Arc<Prepared<S>>) -> Self {
        Self { picture, planned: [None, None], furnished: None }
    }

    /// The picture that the solver sees under these settings. The statistics are of the same settings.
    pub(super) fn planned(
        &mut self,
        statistics: Option<&ChannelStatistics>,
        values: &Values,
        team: &Team,
    ) -> Result<Arc<Prepared<S>>, PipelineError> {
        let asked = self.plan_into(0, statistics, values, team)?;
        // The picture may turn out to have another problem, which other stages suit.
        let finding = problem_for(values, asked.input()).find(values, asked.input());
        let answered = finding.map(|finding| values.with(&[finding.setting]));
        let key = |values| cache_key(Phase::Planning, values);
        let Some(answered) = answered.as_ref().filter(|answered| key(answered) != key(values)) else {
            return Ok(asked);
        };
        let picture = self.plan_into(1, statistics, answered, team)?;
        picture.analysis.take_blur_from(&asked.analysis);
        Ok(picture)
    }

    /// A picture from [`Self::planned`] with further inputs. While both stay the same so does the answer, which lets a
    /// run take over from an earlier one.
    pub(super) fn with_further(
        &mut self,
        picture: Arc<Prepared<S>>,
        further: &FurtherInputs,
    ) -> Arc<Prepared<S>> {
        self.furnished
            .take_if(|[bare, furnished]| !Arc::ptr_eq(bare, &picture) || furnished.further != *further);
        if *further == FurtherInputs::default() {
            return picture;
        }
        let furnish = || [Arc::clone(&picture), Arc::new(picture.with_further(further))];
        Arc::clone(&self.furnished.get_or_insert_with(furnish)[1])
    }

    fn plan_into(
        &mut self,
        slot: usize,
        statistics: Option<&ChannelStatistics>,
        values: &Values,
        team: &Team,
    ) -> Result<Arc<Prepared<S>>, PipelineError> {
        let key = PlanningKey {
            stages: cache_key(Phase::Planning, values),
            shares_statistics: statistics.is_some(),
        };
        let slot = &mut self.planned[slot];
        if let Some((_, picture)) = slot.as_ref().filter(|(earlier, _)| *earlier == key) {
            return Ok(Arc::clone(picture));
        }
        let picture = self.picture.for_solver(statistics, values, team)?;
        Ok(Arc::clone(&slot.insert((key, Arc::new(picture))).1))
    }
}
