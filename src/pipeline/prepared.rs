//! A picture that has been examined, and is prepared for the solver row by row as it is read.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::channel::ChannelStatistics;
use super::error::PipelineError;
use super::further_inputs::FurtherInputs;
use super::mode::Mode;
use super::source::{Scale, Source};
use super::stages::{Entry, Examination, Findings, Phase, STAGES, Stage, Workload, after_solve};
use super::weight_maps::WeightMaps;
use crate::analysis::{AnalysisCache, Input, stretch};
use crate::parameter::Values;
use crate::picture::{Depth, Picture, Raster, Region, SampleSet, range_of, rows_like};
use crate::run::StageCost;
use crate::threads::Team;

/// Levels that are said to be grey levels are believed while they span this much. Below it the default tolerance
/// would pass the input untouched, and above it rounding would keep that out of reach.
const BELIEVED_SPAN: Range<f64> = 0.1..1e9;

pub(crate) struct Prepared<S> {
    source: Arc<S>,
    stages: Vec<Arc<dyn Stage>>,
    /// How many of them opening it took.
    opened: usize,
    /// The entries that gave a stage.
    entries: Vec<&'static Entry>,
    mode: Mode,
    pub(super) findings: Findings,
    pub(super) further: FurtherInputs,
    weights: Option<WeightMaps>,
    range: (f64, f64),
    stretch: OnceLock<Option<(f64, f64)>>,
    pub(super) analysis: AnalysisCache,
}

/// Other pixels in place of those that come to it.
struct Replaced<R>(R);

impl<R: Raster + Send> Stage for Replaced<R> {
    fn prepare(&self, _: &dyn Raster, y: usize, columns: Range<usize>, out: &mut [f64]) {
        self.0.read_row(y, columns, out);
    }
}

impl<S: Source> Prepared<S> {
    /// The picture as it is shown, with infill for what is set aside.
    pub(crate) fn open(source: Arc<S>, values: &Values) -> Result<Self, PipelineError> {
        let mut picture = Self {
            range: source.range(),
            source,
            stages: Vec::new(),
            opened: 0,
            entries: Vec::new(),
            mode: Mode::default(),
            findings: Findings::default(),
            further: FurtherInputs::default(),
            weights: None,
            stretch: OnceLock::new(),
            analysis: AnalysisCache::default(),
        };
        picture.examine(Phase::Opening, 1.0, values, &Team::new(1))?;
        picture.opened = picture.stages.len();
        Ok(picture)
    }

    /// The picture that the solver sees under these settings. The statistics are of the same settings.
    pub(super) fn for_solver(
        &self,
        channel: Option<&ChannelStatistics>,
        values: &Values,
        team: &Team,
    ) -> Result<Self, PipelineError> {
        let mut picture = Self { mode: Mode::of(values), ..self.copy() };
        picture.findings.noise = channel.and_then(|channel| channel.noise_of(self));
        // The stages of this phase are for two dimensions.
        if self.source.axes().is_empty() {
            picture.examine(Phase::Planning, self.input().contrast, values, team)?;
        }
        picture.weights = WeightMaps::new(picture.findings.noise_map.clone(), None);
        match channel {
            Some(channel) => picture.share_stretch(channel.planned_stretch),
            None if picture.stages.len() == self.stages.len() => picture.share_stretch(self.stretch()),
            None => {}
        }
        Ok(picture)
    }

    /// The same picture with other pixels, which are then what it was opened as.
    pub(super) fn replaced(&self, pixels: Picture) -> Self {
        let mut picture = Self { range: pixels.range(), ..self.copy() };
        picture.stages.retain(|stage| stage.set_aside().is_some());
        picture.stages.push(Arc::new(Replaced(pixels)));
        Self { opened: picture.stages.len(), ..picture }
    }

    pub(super) fn with_further(&self, further: &FurtherInputs) -> Self {
        let mut picture = Self { further: further.clone(), ..self.copy() };
        picture.weights = WeightMaps::new(self.findings.noise_map.clone(), further.strength_map.clone());
        picture.findings.warnings.extend(further.warnings());
        picture.share_stretch(self.stretch());
        picture.analysis.take_blur_from(&self.analysis);
        picture
    }

    /// It has yet to work out its stretch and its analysis.
    fn copy(&self) -> Self {
        Self {
            source: Arc::clone(&self.source),
            stages: self.stages.clone(),
            entries: self.entries.clone(),
            findings: self.findings.clone(),
            further: self.further.clone(),
            weights: self.weights.clone(),
            stretch: OnceLock::new(),
            analysis: AnalysisCache::default(),
            ..*self
        }
    }

    /// Adds a phase's stages.
    fn examine(
        &mut self,
        phase: Phase,
        contrast: f64,
        values: &Values,
        team: &Team,
    ) -> Result<(), PipelineError> {
        let Self { source, stages, entries, findings, range, .. } = self;
        for (entry, examine) in STAGES.iter().filter_map(|entry| Some((*entry, entry.examiner(phase)?))) {
            let missing = findings.missing.clone();
            let examined = {
                let (pixels, missing, axes) =
                    (&prepared(&**source, stages), missing.as_deref(), source.axes());
                let input = Input {
                    pixels,
                    missing,
                    range: *range,
                    contrast,
                    cache: None,
                    spectrum: None,
                    axes,
                    weights: None,
                };
                team.awake(|| examine(&Examination { source: &**source, input, values, team }, findings))?
            };
            if let Some(stage) = examined {
                stages.push(stage);
                entries.push(entry);
                *range = range_of(&prepared(&**source, stages));
            }
        }
        Ok(())
    }

    /// The picture as it was opened, whatever was done to it for the solver.
    pub(crate) fn as_opened(&self) -> impl Raster {
        prepared(&*self.source, &self.stages[..self.opened])
    }

    /// Whether the solver's bound is on other pixels than these stages give back.
    pub(super) fn is_altered(&self) -> bool {
        self.entries.iter().any(|entry| entry.alters_pixels)
    }

    /// What these stages make of a picture that the solver gave.
    pub(super) fn finished<'a>(&'a self, values: &'a Values, solved: &'a dyn Raster) -> impl Raster + 'a {
        finished(self.stages.iter().map(Arc::as_ref).collect(), values, solved)
    }

    fn workload<'a>(&'a self, values: &'a Values) -> Workload<'a> {
        let pixels = self.width() as f64 * self.height() as f64;
        Workload { pixels, samples: pixels * self.channels() as f64, values, findings: &self.findings }
    }

    pub(super) fn stage_cost(&self, values: &Values) -> StageCost {
        let (workload, later) =
            (self.workload(values), after_solve().filter(|entry| entry.applies_after_solve(values)));
        let bytes: f64 = after_solve().map(|entry| (entry.memory)(&workload)).sum();
        StageCost {
            halo: self.entries.iter().copied().chain(later).map(|entry| entry.halo).sum(),
            bytes_per_sample: bytes / workload.samples,
        }
    }

    /// About the bytes that its stages hold.
    pub(crate) fn stage_bytes(&self, values: &Values) -> f64 {
        self.entries.iter().map(|entry| (entry.memory)(&self.workload(values))).sum()
    }

    /// The least depth that holds these levels without clipping.
    pub(super) fn float_depth(&self) -> Depth {
        let size = self.range.1.max(-self.range.0);
        if size == 0.0 || (1e-30..1e30).contains(&size) { Depth::Float } else { Depth::Double }
    }

    pub(crate) fn source(&self) -> &S {
        &self.source
    }

    pub(crate) fn missing(&self) -> Option<&SampleSet> {
        self.findings.missing.as_deref()
    }

    /// The grey levels to show as black and white, if 0 and 255 do not suit the data.
    pub(crate) fn stretch(&self) -> Option<(f64, f64)> {
        let suits = match self.source.scale() {
            Scale::Full => true,
            Scale::Unknown => false,
            Scale::Stated => BELIEVED_SPAN.contains(&(self.range.1 - self.range.0)),
        };
        if suits { None } else { *self.stretch.get_or_init(|| stretch(self, self.missing(), self.range)) }
    }

    /// Takes its channel's, before its own has been asked for.
    pub(super) fn share_stretch(&self, stretch: Option<(f64, f64)>) {
        self.stretch.get_or_init(|| stretch);
    }

    pub(crate) fn input(&self) -> Input<'_> {
        Input {
            pixels: self,
            missing: self.missing(),
            range: self.range,
            contrast: self.stretch().map_or(1.0, |(low, high)| (high - low) / 255.0),
            cache: Some(&self.analysis),
            spectrum: self
                .findings
                .noise
                .as_ref()
                .filter(|_| self.mode.follows_noise_model())
                .map(|noise| &noise.spectrum),
            axes: self.source.axes(),
            weights: self.weights.as_ref().map(WeightMaps::weights),
        }
    }

    /// These pixels, with the source's own samples wherever some were set aside.
    pub(crate) fn put_back_into(&self, pixels: impl Raster) -> impl Raster {
        rows_like(self, move |y, columns, row| {
            pixels.read_row(y, columns.clone(), row);
            let sets = self.stages.iter().filter_map(|stage| stage.set_aside());
            let mut aside = sets.flat_map(|set| set.in_row(y, columns.clone())).peekable();
            if aside.peek().is_some() {
                let mut original = vec![0.0; row.len()];
                self.source.read_row(y, columns.clone(), &mut original);
                aside.for_each(|index| row[index] = original[index]);
            }
        })
    }

    /// The picture with NaN for every missing sample, whatever marked it.
    #[cfg(feature = "files")]
    pub(crate) fn with_holes(&self) -> impl Raster {
        rows_like(self, |y, columns, row| {
            self.read_row(y, columns.clone(), row);
            let holes = self.missing().into_iter().flat_map(|set| set.in_row(y, columns.clone()));
            holes.for_each(|index| row[index] = f64::NAN);
        })
    }
}

impl Prepared<Picture> {
    /// Makes a shrunk copy of a region of `whole`, as that was opened, stand in for it before the solver too.
    /// `for_solver` is the same copy of what the solver sees, if that differs.
    pub(super) fn into_preview_of(mut self, whole: &Self, region: Region, for_solver: Option<Self>) -> Self {
        if let Some(for_solver) = for_solver {
            self.range = for_solver.range;
            self.stages.extend(whole.stages[whole.opened..].iter().filter_map(|stage| stage.shrunk(region)));
            self.stages.push(Arc::new(Replaced(for_solver)));
        }
        let noise_map = whole.findings.noise_map.as_ref().map(|map| Arc::new(map.shrunk(region)));
        let weights = WeightMaps::new(noise_map.clone(), None);
        let findings = Findings { missing: self.findings.missing, noise_map, ..whole.findings.clone() };
        let (entries, stretch) = (whole.entries.clone(), OnceLock::from(whole.stretch()));
        Self { entries, mode: whole.mode, findings, weights, stretch, ..self }
    }
}

/// The source as these stages leave it.
fn prepared<'a>(source: &'a dyn Raster, stages: &'a [Arc<dyn Stage>]) -> impl Raster + 'a {
    rows_like(source, move |y, columns, out| prepare(source, stages, y, columns, out))
}

fn prepare(source: &dyn Raster, stages: &[Arc<dyn Stage>], y: usize, columns: Range<usize>, out: &mut [f64]) {
    match stages.split_last() {
        Some((last, earlier)) => last.prepare(&prepared(source, earlier), y, columns, out),
        None => source.read_row(y, columns, out),
    }
}

/// `solved`, once these stages have finished with it, the last one first.
pub(super) fn finished<'a>(
    stages: Vec<&'a dyn Stage>,
    values: &'a Values,
    solved: &'a dyn Raster,
) -> impl Raster + 'a {
    rows_like(solved, move |y, columns, out| finish(&stages, values, solved, y, columns, out))
}

fn finish(
    stages: &[&dyn Stage],
    values: &Values,
    solved: &dyn Raster,
    y: usize,
    columns: Range<usize>,
    out: &mut [f64],
) {
    let Some((first, later)) = stages.split_first() else { return solved.read_row(y, columns, out) };
    let solved = rows_like(solved, |y, columns, out| finish(later, values, solved, y, columns, out));
    first.finish(values, &solved, y, columns, out);
}

impl<S: Source> Raster for Prepared<S> {
    fn width(&self) -> usize {
        self.source.width()
    }

    fn height(&self) -> usize {
        self.source.height()
    }

    fn channels(&self) -> usize {
        self.source.channels()
    }

    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        prepare(&*self.source, &self.stages, y, columns, out);
    }
}
