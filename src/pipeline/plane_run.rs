//! One run on one prepared picture: the solve, and then the post-processing. Both advance in slices.

use std::sync::Arc;

use super::post_processing::PostProcessing;
use super::prepared::Prepared;
use super::request::Shell;
use super::source::Source;
use super::stages::{Solved, after_solve};
use crate::Error;
use crate::analysis::{Input, Weights};
use crate::parameter::Values;
use crate::picture::{Area, Crop, Depth, Raster, rows_like, uncropped};
use crate::run::{Driver, Pace, Plan, Status, TileOutput, now_ms};
use crate::threads::Team;

/// About the share of a run's time that post-processing takes, where there is any.
const POST_PROCESSING_SHARE: f64 = 0.4;

pub(crate) struct PlaneRun<S> {
    pub(crate) picture: Arc<Prepared<S>>,
    pub(crate) driver: Driver,
    /// The solver and its own settings, as they were given.
    pub(super) method: Values,
    pub(super) shell: Shell,
    /// A result that is too large for the budget is kept at this depth.
    depth: Depth,
    /// Of the whole result, or of the tile in hand.
    post_processing: PostProcessing,
    /// Once the solve has ended, if the shell wants it.
    pub(super) energy: Option<f64>,
}

impl<S: Source> PlaneRun<S> {
    pub(super) fn new(
        picture: Arc<Prepared<S>>,
        driver: Driver,
        method: Values,
        shell: Shell,
        wanted_depth: Option<Depth>,
    ) -> Result<Self, Error> {
        let depth = picture.source().depth().max(wanted_depth.unwrap_or(Depth::Eight));
        let post_processing = PostProcessing::new();
        let mut run = Self { picture, driver, method, shell, depth, post_processing, energy: None };
        // A run that has nothing to do has then ended.
        run.post_process(0.0)?;
        Ok(run)
    }

    /// The same solve, under a plan that differs only in its post-processing.
    pub(super) fn with_plan(mut self, plan: Plan) -> Result<Self, Error> {
        self.post_processing.update(&self.driver.plan().values, &plan.values);
        self.driver.adopt(plan);
        self.post_process(0.0)?;
        Ok(self)
    }

    /// Solves and then post-processes, until it ends or the pace says to pause. Only a lack of memory makes it fail.
    pub(crate) fn advance(&mut self, pace: Pace) -> Result<(), Error> {
        let begun = now_ms();
        self.solve(pace)?;
        self.post_process(pace.budget_ms - (now_ms() - begun))
    }

    pub(crate) fn solve(&mut self, pace: Pace) -> Result<(), Error> {
        let Self { picture, driver, shell, depth, post_processing, .. } = self;
        if driver.tiles().is_none() {
            driver.advance(pace);
            return Ok(());
        }
        let (team, wants_energy) = (driver.team().clone(), shell.wants_energy);
        let mut output = Tiles { picture, post_processing, team, depth: *depth, wants_energy };
        driver.advance_tiles(picture.input(), &mut output, pace)
    }

    /// Whether the solve has ended, and the result is not yet ready.
    pub(crate) fn is_post_processing(&self) -> bool {
        self.driver.status().is_some_and(|status| status != Status::Diverged)
            && !self.driver.keeps_finished()
            && !self.post_processing.is_done(&self.driver.plan().values)
    }

    /// Does at least a little of it, if there is any to do.
    pub(crate) fn post_process(&mut self, budget_ms: f64) -> Result<(), Error> {
        let begun = now_ms();
        while self.is_post_processing() {
            let Self { picture, driver, post_processing, .. } = self;
            let (input, findings, plan, team) =
                (picture.input(), &picture.findings, driver.plan(), driver.team());
            let solved = Solved { input, picture: &driver.picture(input.pixels), findings, plan, team };
            post_processing.advance(solved, budget_ms - (now_ms() - begun))?;
            if now_ms() - begun >= budget_ms {
                break;
            }
        }
        Ok(())
    }

    /// `None` until the result is ready.
    pub(crate) fn status(&self) -> Option<Status> {
        self.driver.status().filter(|_| !self.is_post_processing())
    }

    /// A guess at the share of the work that is done.
    pub(crate) fn progress(&self) -> f64 {
        let solve = if self.driver.status().is_some() { 1.0 } else { self.driver.progress() };
        let after = self.post_processing.progress(&self.driver.plan().values);
        match after.filter(|_| self.status().is_none() && !self.driver.keeps_finished()) {
            Some(after) => solve + POST_PROCESSING_SHARE * (after - solve),
            None => solve,
        }
    }

    /// Puts the energy of the solver's picture into the reports from now on, if the shell wants it.
    pub(super) fn measure_energy(&mut self) {
        if self.shell.wants_energy && (self.energy.is_none() || self.driver.status().is_none()) {
            self.energy = Some(self.driver.energies().primal);
        }
    }

    /// The picture as it stands, to look at: all finite, with infill where samples were set aside.
    pub(crate) fn finished(&self) -> impl Raster {
        let Self { picture, driver, post_processing, .. } = self;
        let values = &driver.plan().values;
        rows_like(&**picture, move |y, columns, out| {
            if driver.keeps_finished() {
                return driver.picture(&picture.as_opened()).read_row(y, columns, out);
            }
            let solved = driver.picture(&**picture);
            finished(picture, values, &solved, &post_processing.applied(values, &solved))
                .read_row(y, columns, out);
        })
    }

    /// The picture as it stands, to keep: what was set aside is back in its place.
    pub(crate) fn result(&self) -> impl Raster {
        self.picture.put_back_into(self.finished())
    }
}

/// What the stages make of the solver's picture, which post-processing has turned into `processed`.
///
/// The stages know nothing of a strength map. So the post-processing fades where that is under 1, and where it is 0
/// the input comes back. A certified picture is left as it is.
fn finished<'a, S: Source>(
    picture: &'a Prepared<S>,
    values: &'a Values,
    solved: &'a dyn Raster,
    processed: &'a dyn Raster,
) -> impl Raster + 'a {
    let is_staged = || {
        picture.is_altered()
            || after_solve().any(|entry| entry.alters_pixels && entry.applies_after_solve(values))
    };
    let map = picture.further.strength_map.as_deref().filter(|_| is_staged());
    rows_like(solved, move |y, columns, out| {
        let Some(map) = map else { return picture.finished(values, processed).read_row(y, columns, out) };
        let faded = map.mix(solved, processed, |factor| factor.min(1.0));
        let (input, staged) = (picture.as_opened(), picture.finished(values, &faded));
        map.mix(&input, &staged, |factor| f64::from(factor > 0.0)).read_row(y, columns, out);
    })
}

struct Tiles<'a, S> {
    picture: &'a Prepared<S>,
    post_processing: &'a mut PostProcessing,
    team: Team,
    depth: Depth,
    wants_energy: bool,
}

impl<S: Source> TileOutput for Tiles<'_, S> {
    fn depth(&self) -> Depth {
        self.depth
    }

    fn wants_energy(&self) -> bool {
        self.wants_energy
    }

    fn post_process(
        &mut self,
        plan: &Plan,
        (area, tile): (&Area, &dyn Raster),
        budget_ms: f64,
        store: &mut dyn FnMut(&dyn Raster),
    ) -> Result<(), Error> {
        let Self { picture, post_processing, team, .. } = self;
        let whole = picture.input();
        let cropped = whole.weights.map(|weights| (Crop(weights.raster, area.clone()), weights.largest));
        let weights = cropped.as_ref().map(|(raster, largest)| Weights { raster, largest: *largest });
        let input = Input { pixels: &Crop(*picture, area.clone()), cache: None, weights, ..whole };
        post_processing
            .advance(Solved { input, picture: tile, findings: &picture.findings, plan, team }, budget_ms)?;
        if post_processing.is_done(&plan.values) {
            let done = std::mem::replace(*post_processing, PostProcessing::new());
            let processed = done.applied(&plan.values, tile);
            let [solved, processed] = [tile, &processed].map(|tile| uncropped(*picture, tile, area));
            store(&finished(picture, &plan.values, &solved, &processed));
        }
        Ok(())
    }
}
