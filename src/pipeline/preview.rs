//! A shrunk copy of what is on screen, which is solved in place of a large picture while a slider moves.

use std::sync::Arc;

use super::error::PipelineError;
use super::planned::Planned;
use super::prepared::Prepared;
use super::session::Session;
use crate::parameter::{Value, Values};
use crate::picture::{Picture, Raster, Region};
use crate::run::settings::LAMBDA;
use crate::threads::Team;

pub(super) struct Preview<S> {
    whole: Arc<Prepared<S>>,
    region: Region,
    small: Arc<Prepared<S>>,
}

impl<S> Preview<S> {
    pub(super) fn is_of(&self, picture: &Arc<Prepared<S>>) -> bool {
        Arc::ptr_eq(&self.whole, picture)
    }
}

impl Session<Picture> {
    /// The same runs on a region. Averaging blocks of k × k pixels leaves the same problem, at λ/k.
    pub(crate) fn preview(
        &mut self,
        planned: &Planned<Picture>,
        region: Region,
    ) -> Result<Planned<Picture>, PipelineError> {
        let Planned { request, shell, team, place, input, picture: whole, plans, .. } = planned;
        self.preview.take_if(|preview| !preview.is_of(whole) || preview.region != region);
        let picture = match &self.preview {
            Some(preview) => Arc::clone(&preview.small),
            None => Arc::new(whole.shrunk(region, team)?),
        };
        self.preview = Some(Preview { whole: Arc::clone(whole), region, small: Arc::clone(&picture) });

        let mut plans = plans.clone();
        for plan in &mut plans {
            plan.problem.check(&plan.values, picture.input())?;
            plan.lambda /= region.step as f64;
            plan.values.set(LAMBDA.name, Value::Number(plan.lambda));
        }
        let (request, team, input) = (request.clone(), team.clone(), Arc::clone(input));
        Ok(Planned { request, shell: *shell, team, place: *place, truth: None, input, picture, plans })
    }
}

impl Prepared<Picture> {
    /// It shrinks what the solver sees, and examines nothing again. Specks and noise could not be told in a mean.
    pub(super) fn shrunk(&self, region: Region, team: &Team) -> Result<Self, PipelineError> {
        let pictures: [&dyn Raster; 2] = [&self.as_opened(), self];
        let mut small = [None, None];
        team.awake(|| {
            team.bands(&mut small[..=usize::from(self.is_altered())], 1, |first, small| {
                small.iter_mut().zip(&pictures[first..]).for_each(|(small, &picture)| {
                    *small = Some(self.open_means(picture, region));
                });
            });
        });
        let [opened, for_solver] = small;
        let opened = opened.expect("the first is always made")?;
        Ok(opened.into_preview_of(self, region, for_solver.transpose()?))
    }

    /// The means of `pixels`, with this picture's holes.
    fn open_means(&self, pixels: &dyn Raster, region: Region) -> Result<Self, PipelineError> {
        let open = |missing| {
            let means = self.source().preview(pixels, missing, region, self.float_depth())?;
            Self::open(Arc::new(means), &Values::default())
        };
        match open(self.missing()) {
            // A view that lies inside a hole shows the infill.
            Err(PipelineError::NoValidSample(_)) => open(None),
            opened => opened,
        }
    }
}
