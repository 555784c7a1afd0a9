//! A report as the command's JSON and the three libraries give it. Its fields are released.

use serde::Serialize;

use super::plane_run::PlaneRun;
use super::report::Report;
use super::source::Source;
use crate::analysis::noise::{Kind, Noise};
use crate::note::texts;
use crate::run::Status;

#[derive(Clone, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub(crate) struct Outcome {
    /// A run that has not ended counts as stopped.
    pub(crate) status: Status,
    pub(crate) bound: f64,
    pub(crate) claim: String,
    pub(crate) iterations: u32,
    pub(crate) ms: f64,
    pub(crate) energy: f64,
    pub(crate) lambda: f64,
    pub(crate) epsilon: f64,
    pub(crate) mode: &'static str,
    pub(crate) solver: &'static str,
    pub(crate) model: &'static str,
    pub(crate) color: &'static str,
    pub(crate) blur: String,
    pub(crate) missing: usize,
    pub(crate) findings: Option<NoiseFindings>,
    pub(crate) notes: Vec<String>,
    /// With the suggestions, and then any shortfall.
    pub(crate) warnings: Vec<String>,
}

impl From<&Report> for Outcome {
    fn from(report: &Report) -> Self {
        let &Report { latest, lambda, epsilon, mode, solver, model, color, missing, .. } = report;
        Self {
            status: report.status.unwrap_or(Status::Stopped),
            bound: latest.bound,
            claim: report.claim.clone(),
            iterations: latest.iteration,
            ms: latest.ms,
            energy: report.energy.unwrap_or(f64::NAN),
            lambda,
            epsilon,
            mode,
            solver,
            model,
            color,
            blur: report.blur.clone(),
            missing,
            findings: report.findings.clone(),
            notes: texts(&report.notes),
            warnings: texts(report.advice().chain(&report.shortfall)),
        }
    }
}

impl<S: Source> PlaneRun<S> {
    /// The report with the energy, which takes a pass of its own.
    pub(crate) fn final_report(&mut self) -> Report {
        self.measure_energy();
        self.report()
    }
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
    pub(super) fn of(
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
