//! What the planes of one channel share, so that a film does not flicker: their contrast, the model of their noise,
//! and their automatic λ. All are measured on a sample of them.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;

use super::cache::Opened;
use super::planned::plan_runs;
use super::prepared::Prepared;
use super::source::Source;
use crate::analysis::noise::{Kind, Noise};
use crate::parameter::Values;
use crate::threads::Team;

/// A plane may reach this many deviations of the noise below the sample, and still share its noise level function.
const BELOW: f64 = 3.0;
/// A hyperstack's channels take turns, so this many of their samples are kept.
const MAX_SAMPLES: usize = 8;

pub(super) struct ChannelStatistics {
    pub(super) range: (f64, f64),
    /// As the solver would see it.
    pub(super) planned_stretch: Option<(f64, f64)>,
    noise: Option<Arc<Noise>>,
    pub(super) lambda: f64,
}

impl ChannelStatistics {
    /// `None` if the sample is refused. Each plane then gets its own estimates, or its own error. So it does if the
    /// problem is left to the picture: the planes may differ in that, and the sample's seams are sharp.
    fn of<S: Source>(sample: &mut Opened<S>, runs: &[Values], team: &Team) -> Option<Self> {
        let planned = sample.planned(None, &runs[0], team).ok()?;
        let plan = plan_runs(&planned, runs, None).ok()?.remove(0);
        plan.finding.is_none().then(|| Self {
            range: sample.picture.input().range,
            planned_stretch: planned.stretch(),
            noise: planned.findings.noise.clone(),
            lambda: plan.lambda,
        })
    }

    /// A variance-stabilising transform has a floor, and would lift a plane that lies far below the sample.
    pub(super) fn suits<S: Source>(&self, plane: &Prepared<S>) -> bool {
        let uneven = self.noise.as_ref().filter(|noise| noise.level_function.kind != Kind::Even);
        uneven.is_none_or(|noise| plane.input().range.0 >= self.range.0 - BELOW * noise.sigma())
    }

    pub(super) fn noise_of<S: Source>(&self, plane: &Prepared<S>) -> Option<Arc<Noise>> {
        let mut noise = self.noise.as_deref()?.clone();
        noise.level_function.transform.widen(plane.input().range);
        Some(Arc::new(noise))
    }
}

/// What a channel's sample has given.
pub(super) struct Channel {
    pub(super) stretch: Option<(f64, f64)>,
    /// The runs that `statistics` are for.
    runs: Vec<Values>,
    pub(super) statistics: Option<ChannelStatistics>,
}

/// The channels of one origin, under the same settings of opening.
pub(super) struct Channels<S> {
    /// `None` for a channel whose planes share nothing.
    known: HashMap<u32, Option<Channel>>,
    /// The oldest first.
    samples: VecDeque<(u32, Opened<S>)>,
}

impl<S: Source> Channels<S> {
    pub(super) fn new() -> Self {
        Self { known: HashMap::new(), samples: VecDeque::new() }
    }

    /// A sample that is flat says nothing.
    pub(super) fn supply(&mut self, number: u32, sample: Option<Prepared<S>>) {
        let sample = sample.filter(|sample| matches!(sample.input().range, (low, high) if low < high));
        let channel =
            |sample: &Prepared<S>| Channel { stretch: sample.stretch(), runs: Vec::new(), statistics: None };
        self.known.insert(number, sample.as_ref().map(channel));
        self.samples.extend(sample.map(|sample| (number, Opened::new(Arc::new(sample)))));
        if self.samples.len() > MAX_SAMPLES {
            self.samples.pop_front();
        }
    }

    /// Brings a channel up to date with these runs. Tells whether that could be done without its sample being read.
    pub(super) fn update(&mut self, number: u32, runs: &[Values], team: &Team) -> bool {
        let Some(known) = self.known.get_mut(&number) else { return false };
        let Some(channel) = known.as_mut().filter(|channel| channel.runs != runs) else { return true };
        let Some((_, sample)) = self.samples.iter_mut().find(|(of, _)| *of == number) else { return false };
        (channel.statistics, channel.runs) = (ChannelStatistics::of(sample, runs, team), runs.to_vec());
        true
    }

    pub(super) fn get(&self, number: u32) -> Option<&Channel> {
        self.known.get(&number)?.as_ref()
    }

    /// What they have given stays.
    pub(super) fn drop_samples(&mut self) {
        self.samples.clear();
    }
}
