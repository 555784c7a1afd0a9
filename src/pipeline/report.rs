//! The one account of a job. The summary line, the JSON, the crate's result and the page all draw on it.

use serde::Serialize;

use super::job::Job;
use super::source::{Scale, Source};
use super::stages::Suggestion;
use super::stages::noise::restores;
use super::stages::texture::{TEXTURE, texture_share};
use crate::analysis::noise::{Kind, Noise};
use crate::parameter::{Parameter, Value, at_most, counted, listed, rounded};
use crate::picture::SampleSet;
use crate::problems::deblurring::BLUR;
use crate::problems::{Finding, Problem};
use crate::run::settings::{COLOR, MODEL, TOL};
use crate::run::{Sample, Status, TileCount};

#[derive(Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Report {
    pub(crate) mode: &'static str,
    pub(crate) problem: &'static str,
    pub(crate) solver: &'static str,
    pub(crate) model: &'static str,
    pub(crate) color: &'static str,
    pub(crate) lambda: f64,
    pub(crate) epsilon: f64,
    /// As the setting spells it, whether it was given or found.
    pub(crate) blur: String,
    /// A phrase that gives the picture's answer to a setting that was left to it.
    pub(crate) found: Option<String>,
    /// A phrase that names the defaults which gave way to the solver, if any did.
    pub(crate) adjusted: Option<String>,
    /// How many samples were left out.
    pub(crate) missing: usize,
    /// If the noise was examined.
    pub(crate) findings: Option<NoiseFindings>,
    /// Whether stages stand between the solve and the result, so that the bound says nothing of that.
    pub(crate) is_staged: bool,

    /// What the bound is on, where that is not simply the result: a phrase to go before it.
    pub(crate) subject: &'static str,
    /// If the picture is too large to solve whole.
    pub(crate) tiles: Option<TileCount>,

    /// `None` while it can go on.
    pub(crate) status: Option<Status>,
    pub(crate) latest: Sample,
    /// What the latest bound proves, in words.
    pub(crate) claim: String,
    /// A sentence on an ending that is not the problem's normal one.
    pub(crate) shortfall: Option<String>,

    /// Sentences about what was found in the picture.
    pub(crate) notes: Vec<String>,
    /// Sentences about settings that have no effect, or a doubtful one.
    pub(crate) warnings: Vec<String>,
    pub(crate) suggestions: Vec<Suggestion>,
}

/// The model of the noise that was found, in grey levels. See [`restore`](crate::restore) for an example.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct NoiseFindings {
    /// How many samples were filled in.
    pub specks: usize,
    /// How the noise depends on the signal, as the setting `noise-kind` spells it.
    #[cfg_attr(feature = "web", tsify(type = "'even' | 'shot' | 'speckle'"))]
    pub kind: &'static str,
    /// The noise's RMS.
    pub sigma: f64,
    /// For shot noise: the grey levels that a photon adds.
    pub photon: Option<f64>,
    /// For shot noise: the level at which the variance would be 0.
    pub offset: Option<f64>,
    /// For speckle: the squared mean over the variance.
    pub looks: Option<f64>,
    /// Chroma's noise over luma's.
    pub color: f64,
    /// The grain's size in pixels, which is 1 for white noise.
    pub grain: f64,
    /// Whether JPEG's blocks show.
    pub blocks: bool,
    /// Chroma's λ over luma's.
    pub color_strength: f64,
}

impl NoiseFindings {
    fn of(
        noise @ Noise { level_function, spectrum, .. }: &Noise,
        specks: usize,
        color_strength: f64,
    ) -> Self {
        Self {
            specks,
            kind: match level_function.kind {
                Kind::Even => "even",
                Kind::Shot => "shot",
                Kind::Speckle => "speckle",
            },
            sigma: noise.sigma(),
            photon: level_function.photon.map(|(photon, _)| photon),
            offset: level_function.photon.map(|(_, dark)| dark),
            looks: level_function.looks,
            color: spectrum.color,
            grain: spectrum.grain,
            blocks: spectrum.blocks,
            color_strength,
        }
    }
}

impl Report {
    /// The warnings and the suggestions, for a shell that has no button to offer.
    pub(crate) fn advice(&self) -> Vec<String> {
        let suggestions = self.suggestions.iter().map(|suggestion| &suggestion.sentence);
        self.warnings.iter().chain(suggestions).cloned().collect()
    }
}

pub(super) fn claim(problem: &Problem, subject: &str, bound: f64) -> String {
    let [before, after] = problem.bound.claim;
    format!("{subject}{before} {} {after}", at_most(bound))
}

impl<S: Source> Job<S> {
    pub(crate) fn report(&self) -> Report {
        let (plan, latest, findings) = (self.run.plan(), self.run.latest(), &self.picture.findings);
        let word = |parameter: &Parameter| plan.values.word(parameter).unwrap_or_default();
        let adjusted: Vec<String> =
            plan.adjusted.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let specks = match findings.specks {
            0 => None,
            1 => Some("Filled in 1 speck.".to_owned()),
            count => Some(format!("Filled in {} specks.", counted(count))),
        };
        Report {
            mode: if restores(&self.values) { "restore" } else { "exact" },
            problem: plan.problem.name,
            solver: plan.solver.name,
            model: word(&MODEL),
            color: word(&COLOR),
            lambda: plan.lambda,
            epsilon: plan.epsilon,
            blur: plan.values.get(&BLUR).unwrap_or(Value::Word(BLUR.words[0])).to_string(),
            found: plan
                .finding
                .as_ref()
                .map(|Finding { setting: (name, value), .. }| format!("found {name}={value}")),
            adjusted: (!adjusted.is_empty())
                .then(|| format!("{} to suit {}", listed(adjusted, "and"), plan.solver.name)),
            missing: self.picture.missing().map_or(0, SampleSet::len),
            findings: findings
                .noise
                .as_ref()
                .map(|noise| NoiseFindings::of(noise, findings.specks, plan.color_strength)),
            is_staged: self.is_staged(),
            subject: self.subject(),
            tiles: self.run.tiles(),
            status: self.run.status(),
            latest,
            claim: self.claim(),
            shortfall: self.shortfall(),
            notes: findings
                .notes
                .iter()
                .cloned()
                .chain(specks)
                .chain(plan.finding.as_ref().map(|finding| finding.note.clone()))
                .chain(self.large_units())
                .collect(),
            warnings: self
                .run
                .warnings()
                .into_iter()
                .chain(findings.warnings.clone())
                .chain(self.idle_texture())
                .chain(self.narrow_span())
                .chain(plan.overspending(self.picture.input()))
                .collect(),
            suggestions: findings.suggestions.clone(),
        }
    }

    pub(super) fn is_staged(&self) -> bool {
        self.picture.is_changed()
            || (texture_share(&self.values) > 0.0 && self.run.plan().problem.is_pointwise)
    }

    fn subject(&self) -> &'static str {
        let tiles_are_apart =
            self.run.tiles().is_some() && self.run.plan().problem.splitting.own_margin.is_some();
        match (tiles_are_apart, self.is_staged()) {
            (true, _) => "in each tile's own problem, ",
            (_, true) => "in the inner solve, ",
            _ => "",
        }
    }

    fn claim(&self) -> String {
        match self.run.tiles().filter(|_| self.run.status().is_none()) {
            Some(TileCount { all: 0, .. }) => "no tile is solved yet".to_owned(),
            Some(TileCount { done, all, .. }) => format!("{done} of {all} tiles are solved"),
            None => claim(self.run.plan().problem, self.subject(), self.run.latest().bound),
        }
    }

    fn shortfall(&self) -> Option<String> {
        let (plan, iteration) = (self.run.plan(), self.run.latest().iteration);
        match self.run.status()? {
            Status::Converged => None,
            Status::Stopped if !plan.problem.bound.is_on_pixels && plan.values.get(&TOL).is_none() => None,
            Status::Stopped if iteration < plan.iterations => Some(format!(
                "It stopped short of tol={}, since its tiles are too small for this lambda. Raise memory.",
                Value::Number(plan.tol)
            )),
            Status::Stopped => Some(format!(
                "It stopped at the limit of {iteration} iterations, short of tol={}.",
                Value::Number(plan.tol)
            )),
            Status::Diverged => {
                Some(format!("It diverged at iteration {iteration}. The output is its last finite picture."))
            }
        }
    }

    /// Counts that are stored as floats get a bound of many grey levels, which would look like a poor one.
    fn large_units(&self) -> Option<String> {
        let source = self.picture.source();
        let is_large = source.scale() == Scale::Unknown && self.picture.input().contrast > 1.0;
        let unit = source.unit()?;
        (is_large && unit > 1.0).then(|| {
            format!("For λ and the bound, 1 in the data's own units is {} grey levels.", rounded(unit))
        })
    }

    fn idle_texture(&self) -> Option<String> {
        let is_asked_for = self.values.number(&TEXTURE).is_some_and(|share| share > 0.0);
        (is_asked_for && !self.run.plan().problem.is_pointwise)
            .then(|| "texture has no effect with a blur.".to_owned())
    }

    /// An array on a scale of 0 to 1 is an easy mistake, and the default tolerance then lets almost anything pass.
    fn narrow_span(&self) -> Option<String> {
        let (input, plan) = (self.picture.input(), self.run.plan());
        let span = input.range.1 - input.range.0;
        let is_doubtful = self.picture.source().scale() == Scale::Stated && plan.values.get(&TOL).is_none();
        (is_doubtful && span > 0.0 && span < 20.0 * plan.tol && input.contrast == 1.0).then(|| {
            format!(
                "The samples span only {} of 255 grey levels, so the default tol of 0.1 proves little. Scale them to \
                 255, or set tol and epsilon.",
                rounded(span)
            )
        })
    }
}
