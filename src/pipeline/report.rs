//! The one account of a run. The summary line, the JSON, the libraries' results and the page all draw on it.

use serde::Serialize;

use super::mode::Mode;
use super::outcome::NoiseFindings;
use super::plane_run::PlaneRun;
use super::source::{Scale, Source};
use super::stages::{STAGES, Suggestion};
use crate::note::Note;
use crate::parameter::{Parameter, Value, at_most, listed, rounded};
use crate::picture::SampleSet;
use crate::problems::deblurring::BLUR;
use crate::problems::{Description, Finding};
use crate::run::settings::{BACKEND, COLOR, MODEL, TOL};
use crate::run::{IterationRecord, Status, TileCount};

#[derive(Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct Report {
    pub(crate) mode: &'static str,
    #[serde(skip)]
    pub(crate) problem: &'static Description,
    pub(crate) solver: &'static str,
    /// Whether that is a rule which the user wrote.
    pub(crate) is_rule: bool,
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

    #[cfg_attr(feature = "web", tsify(type = "string"))]
    pub(crate) subject: Subject,
    /// If the picture is too large to solve whole.
    pub(crate) tiles: Option<TileCount>,

    /// `None` while it can go on.
    pub(crate) status: Option<Status>,
    pub(crate) latest: IterationRecord,
    /// In a final report, if the shell wants it.
    pub(crate) energy: Option<f64>,
    /// What the latest bound proves, in words.
    pub(crate) claim: String,
    /// About an ending that is not the problem's normal one.
    pub(crate) shortfall: Option<Note>,

    /// About what was found in the picture.
    pub(crate) notes: Vec<Note>,
    /// About settings that have no effect, or a doubtful one.
    pub(crate) warnings: Vec<Note>,
    pub(crate) suggestions: Vec<Suggestion>,
}

/// What a bound is on, from the strongest claim to the weakest. It is written as the phrase that goes before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(into = "&str")]
pub(crate) enum Subject {
    Result,
    InnerSolve,
    EachTile,
}

impl From<Subject> for &str {
    fn from(subject: Subject) -> Self {
        match subject {
            Subject::Result => "",
            Subject::InnerSolve => "in the inner solve, ",
            Subject::EachTile => "in each tile's own problem, ",
        }
    }
}

impl Report {
    /// The warnings and the suggestions, for a shell that has no button to offer.
    pub(crate) fn advice(&self) -> impl Iterator<Item = &Note> {
        self.warnings.iter().chain(self.suggestions.iter().map(|suggestion| &suggestion.note))
    }
}

pub(super) fn claim(problem: &Description, subject: Subject, bound: f64) -> String {
    let ([before, after], subject): (_, &str) = (problem.bound.claim, subject.into());
    format!("{subject}{before} {} {after}", at_most(bound))
}

impl<S: Source> PlaneRun<S> {
    pub(crate) fn report(&self) -> Report {
        let (plan, findings) = (self.driver.plan(), &self.picture.findings);
        let word = |parameter: &Parameter| plan.values.word(parameter).unwrap_or_default();
        let adjusted: Vec<String> =
            plan.adjusted.iter().map(|(name, value)| format!("{name}={value}")).collect();
        let found = plan.finding.as_ref().map(|finding| finding.note.clone());
        Report {
            mode: Mode::of(&plan.values).name(),
            problem: plan.problem.description(),
            solver: plan.problem.direct_method().unwrap_or(plan.solver.name),
            is_rule: plan.solver.is_rule(),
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
            tiles: self.driver.tiles(),
            status: self.status(),
            latest: self.driver.latest(),
            energy: self.energy,
            claim: self.claim(),
            shortfall: self.shortfall(),
            notes: findings.notes.iter().cloned().chain(found).chain(self.large_units()).collect(),
            warnings: self.warnings(),
            suggestions: findings.suggestions.clone(),
        }
    }

    pub(super) fn is_staged(&self) -> bool {
        let values = &self.driver.plan().values;
        self.picture.is_altered()
            || STAGES.iter().any(|entry| entry.alters_pixels && entry.applies_after_solve(values))
    }

    fn subject(&self) -> Subject {
        let plan = self.driver.plan();
        if self.driver.tiles().is_some() && plan.problem.independent_tiles(&plan.values).is_some() {
            Subject::EachTile
        } else if self.is_staged() {
            Subject::InnerSolve
        } else {
            Subject::Result
        }
    }

    pub(crate) fn claim(&self) -> String {
        match self.driver.tiles().filter(|_| self.driver.status().is_none()) {
            Some(TileCount { all: 0, .. }) => "no tile is solved yet".to_owned(),
            Some(TileCount { done, all, .. }) => format!("{done} of {all} tiles are solved"),
            None => {
                claim(self.driver.plan().problem.description(), self.subject(), self.driver.latest().bound)
            }
        }
    }

    fn shortfall(&self) -> Option<Note> {
        let (plan, iteration) = (self.driver.plan(), self.driver.latest().iteration);
        let (tol, is_on_pixels) = (Value::Number(plan.tol), plan.problem.description().bound.is_on_pixels);
        let (kind, text) = match self.driver.status()? {
            Status::Converged => return None,
            Status::Stopped if !is_on_pixels && plan.values.get(&TOL).is_none() => return None,
            Status::Stopped if plan.problem.direct_method().is_some() => {
                ("rounding", format!("It is exact but for rounding, which leaves it short of tol={tol}."))
            }
            Status::Stopped if iteration < plan.iterations => (
                "small-tiles",
                format!(
                    "It stopped short of tol={tol}, since its tiles are too small for this lambda. Raise memory."
                ),
            ),
            Status::Stopped => (
                "iteration-limit",
                format!("It stopped at the limit of {iteration} iterations, short of tol={tol}."),
            ),
            Status::Diverged => (
                "diverged",
                format!("It diverged at iteration {iteration}. The output is its last finite picture."),
            ),
        };
        Some(Note::technical(kind, text))
    }

    fn warnings(&self) -> Vec<Note> {
        let plan = self.driver.plan();
        let lacks_gpu = !self.shell.has_gpu && plan.values.word(&BACKEND) == Some("gpu");
        let no_gpu =
            || Note::technical("no-gpu", "backend=gpu works only in the page, so this ran on the CPU.");
        let mut warnings = self.driver.warnings();
        warnings.extend(lacks_gpu.then(no_gpu));
        warnings.extend(self.picture.findings.warnings.iter().cloned());
        warnings.extend(STAGES.iter().filter_map(|entry| (entry.warning)(&plan.values)));
        warnings.extend(self.narrow_span().into_iter().chain(plan.over_budget(self.picture.input())));
        warnings
    }

    /// Counts that are stored as floats get a bound of many grey levels, which would look like a poor one.
    fn large_units(&self) -> Option<Note> {
        let source = self.picture.source();
        let is_large = source.scale() == Scale::Unknown && self.picture.input().contrast > 1.0;
        let unit = source.unit().filter(|&unit| is_large && unit > 1.0)?;
        let text =
            format!("For λ and the bound, 1 in the data's own units is {} grey levels.", rounded(unit));
        Some(Note::technical("units", text))
    }

    /// An array on a scale of 0 to 1 is an easy mistake, and the default tolerance then lets almost anything pass.
    fn narrow_span(&self) -> Option<Note> {
        let (input, plan) = (self.picture.input(), self.driver.plan());
        let span = input.range.1 - input.range.0;
        let is_doubtful = self.picture.source().scale() == Scale::Stated && plan.values.get(&TOL).is_none();
        (is_doubtful && span > 0.0 && span < 20.0 * plan.tol && input.contrast == 1.0).then(|| {
            let text = format!(
                "The samples span only {} of 255 grey levels, so the default tol of 0.1 proves little. Scale them to \
                 255, or set tol and epsilon.",
                rounded(span)
            );
            Note::technical("narrow-span", text)
        })
    }
}
