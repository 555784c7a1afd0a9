//! The one loop over planes. It holds one at a time, and can pause after any slice of work.

use super::error::PipelineError;
use super::plane_run::PlaneRun;
use super::planned::Start;
use super::request::{Need, Place, Request, Shell};
use super::session::{Poll, Session};
use super::source::Source;
use super::summary::{Numbering, Rounding, Saved, Summary};
use crate::Error;
use crate::run::Pace;

/// Where the planes go, in their order.
pub(crate) trait Sink<S> {
    fn write(&mut self, run: &PlaneRun<S>) -> Result<Rounding, Error>;
    /// For a plane that has nothing to solve.
    fn copy(&mut self, plane: &S) -> Result<(), Error>;
}

/// Where an export stands after a call.
pub(crate) enum Step<'a, S> {
    Needs(Need),
    Working(&'a PlaneRun<S>),
    /// The next call writes it.
    Solved(&'a PlaneRun<S>),
    Done,
}

pub(crate) struct Export<S> {
    session: Session<S>,
    request: Request,
    /// Which of the request's runs solves the planes.
    run_index: usize,
    count: usize,
    /// With its channel.
    run: Option<(PlaneRun<S>, u32)>,
    summary: Summary,
}

impl<S: Source> Export<S> {
    /// For the first `count` planes of the request's origin.
    pub(crate) fn new(
        shell: Shell,
        request: Request,
        run_index: usize,
        count: usize,
        numbering: Numbering,
    ) -> Self {
        let (session, summary) = (Session::new(shell), Summary::new(numbering));
        Self { session, request, run_index, count, run: None, summary }
    }

    /// The index of the plane in hand.
    pub(crate) fn plane(&self) -> usize {
        self.summary.planes()
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// Answers [`Need::Plane`], or names the plane in the error that reading it gave.
    pub(crate) fn supply_plane(&mut self, plane: Result<(S, Place), Error>) -> Result<(), Error> {
        self.request.plane = Some(self.plane());
        let supplied =
            plane.and_then(|(source, place)| self.session.supply_plane(&self.request, source, place));
        supplied.map_err(|error| self.about_plane(error))
    }

    /// Answers [`Need::ChannelSample`], likewise.
    pub(crate) fn supply_sample(
        &mut self,
        channel: u32,
        sample: Result<Option<S>, Error>,
    ) -> Result<(), Error> {
        let supplied = sample.and_then(|sample| self.session.supply_sample(&self.request, channel, sample));
        supplied.map_err(|error| self.about_plane(error))
    }

    /// Works for about this long. A `watched` run does one iteration at a call, and measures it.
    pub(crate) fn advance(
        &mut self,
        budget_ms: f64,
        watched: bool,
        sink: &mut dyn Sink<S>,
    ) -> Result<Step<'_, S>, Error> {
        let need = self.work(budget_ms, watched, sink).map_err(|error| self.about_plane(error.into()))?;
        Ok(match (need, &mut self.run) {
            (Some(need), _) => Step::Needs(need),
            (None, None) => Step::Done,
            (None, Some((run, _))) => match run.status() {
                None => Step::Working(run),
                Some(_) => {
                    run.measure_energy();
                    Step::Solved(run)
                }
            },
        })
    }

    fn work(
        &mut self,
        budget_ms: f64,
        watched: bool,
        sink: &mut dyn Sink<S>,
    ) -> Result<Option<Need>, PipelineError> {
        match &mut self.run {
            Some((run, _)) if run.status().is_none() => {
                let until = if watched { run.driver.iterations() + 1 } else { u32::MAX };
                run.advance(Pace { until, budget_ms, watched, continuous: false })?;
                return Ok(None);
            }
            Some((run, channel)) => {
                self.summary.add(run.report(), *channel, sink.write(run)?, run.picture.source().notes());
                self.run = None;
            }
            None => {}
        }
        if self.plane() == self.count {
            return Ok(None);
        }
        let Some((source, place)) = self.session.supplied() else {
            return Ok(Some(Need::Plane(self.plane())));
        };
        let planned = match (!place.is_alpha).then(|| self.session.plan(&self.request)).transpose() {
            Ok(Some(Poll::Needs(need))) => return Ok(Some(need)),
            Ok(Some(Poll::Ready(planned))) => Some(planned),
            Ok(None) => None,
            Err(PipelineError::NoValidSample(_)) if self.count > 1 => None,
            Err(error) => return Err(error),
        };
        self.session.drop_pictures();
        if let Some(planned) = planned {
            self.run = Some((planned.start(self.run_index, Start::Cold, None)?, place.channel));
            return Ok(None);
        }
        sink.copy(&source)?;
        self.summary.add_unchanged(place.is_alpha, source.notes());
        Ok((self.plane() < self.count).then(|| Need::Plane(self.plane())))
    }

    pub(crate) fn about_plane(&self, error: Error) -> Error {
        match (self.count, self.summary.numbering()) {
            (1, _) => error,
            (count, numbering) if numbering.first == 1 => {
                error.about(format!("{} of {count}", numbering.name(self.plane())))
            }
            (_, numbering) => error.about(numbering.name(self.plane())),
        }
    }

    /// Once it is done.
    pub(crate) fn finish(self) -> Result<Saved, Error> {
        self.summary.finish()
    }
}
