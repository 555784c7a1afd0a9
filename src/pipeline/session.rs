//! Opens and plans a stream of requests. It owns every cache, so a new request repeats only the work that it affects.

use std::sync::Arc;

use super::cache::Opened;
use super::channel::Channels;
use super::degrading::Degradation;
use super::error::PipelineError;
use super::planned::{Planned, for_planning, plan_runs};
use super::prepared::Prepared;
use super::preview::Preview;
use super::request::{Need, Place, Request, Resizing, Shell};
use super::source::{Source, every_sample};
use super::stages::{CacheKey, Phase, cache_key};
use crate::Error;
use crate::parameter::Values;
use crate::picture::Region;
use crate::threads::Team;

pub(crate) enum Poll<T> {
    Ready(T),
    /// Supply it, and ask again.
    Needs(Need),
}

pub(crate) struct Session<S> {
    shell: Shell,
    /// With the number of threads that it was asked to have.
    team: Option<(usize, Team)>,
    /// What the last request that succeeded was for. A failed one leaves it alone.
    current: Option<Plane<S>>,
    /// What the request in hand has got to.
    pending: Option<Plane<S>>,
    channels: Option<(ChannelsKey, Channels<S>)>,
    pub(super) preview: Option<Preview<S>>,
}

/// A plane, and each picture that is made from the one before.
struct Plane<S> {
    key: PlaneKey,
    place: Place,
    /// Cropped and shrunk.
    source: Arc<S>,
    clean: Option<(CacheKey, Arc<Prepared<S>>)>,
    /// With any blur and noise added.
    input: Option<(Degradation, Opened<S>)>,
}

#[derive(Clone, PartialEq)]
struct PlaneKey {
    origin: String,
    plane: Option<usize>,
    resizing: Resizing,
    /// Shrinking leaves missing samples out of its means.
    opening: Option<CacheKey>,
}

/// A crop leaves the noise as it is, so a channel's sample is only shrunk.
type ChannelsKey = (String, Option<usize>, CacheKey);

impl PlaneKey {
    fn of(request @ Request { origin, plane, resizing, .. }: &Request) -> Self {
        let opening = resizing.shrink.map(|_| opening_key(request));
        Self { origin: origin.clone(), plane: *plane, resizing: *resizing, opening }
    }
}

fn opening_key(request: &Request) -> CacheKey {
    cache_key(Phase::Opening, &request.runs[0])
}

impl<S> Clone for Plane<S> {
    fn clone(&self) -> Self {
        let Self { key, place, source, clean, input } = self;
        Self {
            key: key.clone(),
            place: *place,
            source: Arc::clone(source),
            clean: clean.clone(),
            input: input.clone(),
        }
    }
}

impl<S: Source> Session<S> {
    pub(crate) fn new(shell: Shell) -> Self {
        Self { shell, team: None, current: None, pending: None, channels: None, preview: None }
    }

    /// For a shell that has one picture, and has it in hand.
    pub(crate) fn of(picture: S, shell: Shell) -> Self {
        let key = PlaneKey::of(&Request::new(&Values::default()));
        let plane = Plane { key, place: Place::ALONE, source: Arc::new(picture), clean: None, input: None };
        Self { current: Some(plane), ..Self::new(shell) }
    }

    /// Opens, plans and starts a run on that picture.
    #[cfg(test)]
    pub(crate) fn run(
        &mut self,
        values: &Values,
        start: super::Start,
        earlier: Option<super::PlaneRun<S>>,
    ) -> Result<super::PlaneRun<S>, Error> {
        self.plan_in_hand(&Request::new(values))?.start(0, start, earlier)
    }

    /// The request names no origin or plane, and resizes nothing.
    pub(crate) fn plan_in_hand(&mut self, request: &Request) -> Result<Planned<S>, PipelineError> {
        match self.plan(request)? {
            Poll::Ready(planned) => Ok(planned),
            Poll::Needs(_) => unreachable!("the picture is in hand"),
        }
    }

    /// Opens the request's picture, and plans its runs.
    pub(crate) fn plan(&mut self, request: &Request) -> Result<Poll<Planned<S>>, PipelineError> {
        let Some(mut plane) = self.take_plane(request) else {
            return Ok(Poll::Needs(Need::Plane(request.plane.unwrap_or(0))));
        };
        let (place, values, team) = (plane.place, &request.runs[0], self.team(request));
        request.further.check_fit(&*plane.source)?;

        let key = opening_key(request);
        let clean = match &plane.clean {
            Some((earlier, clean)) if *earlier == key => Arc::clone(clean),
            _ => match Prepared::open(Arc::clone(&plane.source), values) {
                Err(PipelineError::NoValidSample(_))
                    if request.plane.is_none() && place.index + 1 < place.count =>
                {
                    return Ok(Poll::Needs(Need::Plane(place.index + 1)));
                }
                clean => {
                    plane.input = None;
                    Arc::clone(&plane.clean.insert((key, Arc::new(clean?))).1)
                }
            },
        };

        if place.count > 1 && !self.channels(request).update(place.channel, &request.runs, &team) {
            self.pending = Some(plane);
            return Ok(Poll::Needs(Need::ChannelSample(place.channel)));
        }
        let channel = self.channels(request).get(place.channel);
        channel.inspect(|channel| clean.share_stretch(channel.stretch));
        // What is added to a plane is no part of its channel's noise.
        let is_degraded = request.degradation != Degradation::default();
        let statistics = channel.and_then(|channel| channel.statistics.as_ref());
        let statistics = statistics.filter(|statistics| !is_degraded && statistics.suits(&clean));

        let input = match &mut plane.input {
            Some((earlier, input)) if *earlier == request.degradation => input,
            stale => {
                let input = Opened::new(request.degradation.apply(&clean, &team)?);
                &mut stale.insert((request.degradation.clone(), input)).1
            }
        };
        let picture = input.planned(statistics, &for_planning(&request.runs), &team)?;
        let picture = input.with_further(picture, &request.further);
        let plans = plan_runs(&picture, &request.runs, statistics)?;

        let input = Arc::clone(&input.picture);
        self.current = Some(plane);
        self.preview.take_if(|preview| !preview.is_of(&picture));
        let truth = is_degraded.then_some(clean);
        Ok(Poll::Ready(Planned {
            request: request.clone(),
            shell: self.shell,
            team,
            place,
            truth,
            input,
            picture,
            plans,
        }))
    }

    /// Answers [`Need::Plane`].
    pub(crate) fn supply_plane(&mut self, request: &Request, source: S, place: Place) -> Result<(), Error> {
        let source = resized(source, request.resizing, &request.runs[0])?;
        self.pending = Some(Plane { key: PlaneKey::of(request), place, source, clean: None, input: None });
        Ok(())
    }

    /// Answers [`Need::ChannelSample`]. A channel of one plane has none.
    pub(crate) fn supply_sample(
        &mut self,
        request: &Request,
        channel: u32,
        sample: Option<S>,
    ) -> Result<(), Error> {
        let (resizing, values) = (Resizing { crop: None, ..request.resizing }, &request.runs[0]);
        let open = |sample| Prepared::open(resized(sample, resizing, values)?, values);
        let sample = match sample.map(open).transpose() {
            Err(PipelineError::Other(Error::OutOfMemory)) => return Err(Error::OutOfMemory),
            // Whatever else is wrong with it is wrong with one of its planes, which will say so.
            sample => sample.unwrap_or(None),
        };
        self.channels(request).supply(channel, sample);
        Ok(())
    }

    /// The plane that was supplied last, until it has been planned.
    pub(super) fn supplied(&self) -> Option<(Arc<S>, Place)> {
        self.pending.as_ref().map(|plane| (Arc::clone(&plane.source), plane.place))
    }

    /// Frees every picture. What is known of the channels stays.
    pub(super) fn drop_pictures(&mut self) {
        (self.current, self.pending) = (None, None);
        self.channels.iter_mut().for_each(|(_, channels)| channels.drop_samples());
    }

    fn take_plane(&mut self, request: &Request) -> Option<Plane<S>> {
        let key = PlaneKey::of(request);
        let pending = self.pending.take().filter(|plane| plane.key == key);
        pending.or_else(|| self.current.as_ref().filter(|plane| plane.key == key).cloned())
    }

    fn team(&mut self, request: &Request) -> Team {
        let threads = self.shell.threads(&request.runs[0]);
        self.team.take_if(|(asked, _)| *asked != threads);
        self.team.get_or_insert_with(|| (threads, Team::new(threads))).1.clone()
    }

    fn channels(&mut self, request: &Request) -> &mut Channels<S> {
        let key = (request.origin.clone(), request.resizing.shrink, opening_key(request));
        self.channels.take_if(|(earlier, _)| *earlier != key);
        &mut self.channels.get_or_insert_with(|| (key, Channels::new())).1
    }
}

fn resized<S: Source>(
    source: S,
    Resizing { crop, shrink }: Resizing,
    values: &Values,
) -> Result<Arc<S>, Error> {
    let source = Arc::new(match crop {
        Some(crop) => source.resized(None, crop)?,
        None => source,
    });
    let Some(step) = shrink else { return Ok(source) };
    let whole = Region { x: 0, y: 0, width: source.width(), height: source.height(), step };
    Ok(Arc::new(match Prepared::open(Arc::clone(&source), values) {
        Err(PipelineError::NoValidSample(_)) => source.resized(Some(&every_sample(&*source)?), whole)?,
        opened => source.resized(opened?.missing(), whole)?,
    }))
}
