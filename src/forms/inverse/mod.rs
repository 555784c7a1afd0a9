//! Recovering a picture from indirect data: min ½|Au − f|² + λR(u) + β|Wu|₁ (Zhang 2016).
//!
//! The regulariser R is a model's total variation, and W is the Haar transform. Each gets its own variable, so
//! that with K = (D, W) the problem reads min H(u) + φ(w) subject to Ku = w.

mod deblur;
mod gap;
mod split;
mod term;

use std::ops::Range;

use super::{Certificate, Energies, State, TvParameters};
use crate::Error;
use crate::kernels::{FieldId, LevelPass, Pass, View, Workspace};
use term::{Kind, Term};

/// The forward operator A, with the data f.
pub(crate) trait ForwardOperator: Send + Sync {
    /// ζ: a bound on |A|².
    fn norm_squared(&self) -> f64;
    /// The normal operator: field ← Aᵀp, where p is A·field, less f if `against_data`. Returns |p|².
    fn apply_normal(&mut self, workspace: &mut Workspace, field: FieldId, against_data: bool) -> f64;
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct InverseParameters {
    pub(crate) tv: TvParameters,
    /// β.
    pub(crate) wavelet: f64,
}

/// A picture, and the gradient of H there. H is quadratic, so the gradient follows any sum of pictures.
#[derive(Clone, Copy)]
struct Point {
    picture: FieldId,
    gradient: FieldId,
}

pub(crate) struct Inverse {
    workspace: Workspace,
    operator: Box<dyn ForwardOperator>,
    parameters: InverseParameters,
    /// Total variation, and then the wavelets if they have any weight.
    terms: Vec<Term>,
    /// ρ.
    penalty: f64,
    /// Where the next step starts.
    centre: Point,
    /// The average of the steps, for a method that keeps one. It is then the answer.
    average: Option<Point>,
    /// A step on trial: where it ends, and how it changes the gradient. Scratch between iterations.
    trial: Point,
    /// |A·1|², for a picture that is 1 throughout one channel.
    dc_gain: f64,
    gradients: u32,
}

impl Inverse {
    /// Starts from the picture in `start`, which it takes over, with no multiplier.
    pub(crate) fn new(
        mut workspace: Workspace,
        mut operator: Box<dyn ForwardOperator>,
        parameters: InverseParameters,
        start: FieldId,
    ) -> Result<Self, Error> {
        workspace.prepare_screened_poisson()?;
        let centre = Point { picture: start, gradient: workspace.field()? };
        let trial = Point { picture: workspace.field()?, gradient: workspace.field()? };
        let mut terms = vec![Term::new(&mut workspace, Kind::Edges(parameters.tv.regulariser()))?];
        if parameters.wavelet > 0.0 {
            terms.push(Term::new(&mut workspace, Kind::Wavelets(parameters.wavelet))?);
        }

        workspace.push(Pass::Levels(LevelPass::shift(trial.picture, trial.picture, [1.0, 0.0, 0.0])));
        let dc_gain = operator.apply_normal(&mut workspace, trial.picture, false);
        workspace.copy(centre.gradient, start);
        operator.apply_normal(&mut workspace, centre.gradient, true);
        Ok(Self {
            workspace,
            operator,
            parameters,
            terms,
            penalty: parameters.tv.lambda / (10.0 * parameters.tv.contrast),
            centre,
            average: None,
            trial,
            dc_gain,
            gradients: 1,
        })
    }

    /// Sets w = Ku, under this ρ or the one that suits the problem's scale.
    pub(crate) fn begin(mut self, penalty: Option<f64>) -> Self {
        self.penalty = penalty.unwrap_or(self.penalty);
        for term in &self.terms {
            let Term { split, multiplier, .. } = *term;
            term.image(
                &mut self.workspace,
                split.now,
                (self.penalty, self.centre.picture),
                (0.0, multiplier.now),
            );
        }
        self
    }

    /// Makes room for steps with a weight θ below 1.
    pub(crate) fn with_average(mut self) -> Result<Self, Error> {
        let average = Point { picture: self.workspace.field()?, gradient: self.workspace.field()? };
        self.workspace.copy(average.picture, self.centre.picture);
        self.workspace.copy(average.gradient, self.centre.gradient);
        Ok(Self { average: Some(average), ..self })
    }

    fn answer(&self) -> Point {
        self.average.unwrap_or(self.centre)
    }
}

impl State for Inverse {
    fn flush(&mut self) {
        self.workspace.flush();
    }

    /// Bounds |A(u − u*)|², and not |u − u*|²: the data say next to nothing about what A wipes out.
    fn certify(&mut self) -> Certificate {
        let (energy, gap) = self.energy_and_gap();
        Certificate { squared_error: 2.0 * gap, energy: Some(energy) }
    }

    fn energies(&mut self) -> Energies {
        let (primal, gap) = self.energy_and_gap();
        Energies { primal, dual: primal - gap }
    }

    fn objective(&mut self) -> f64 {
        self.energy_and_gap().0
    }

    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        self.workspace.read_row(&View::of(self.answer().picture), y, columns, out);
    }

    fn gradients(&self) -> Option<u32> {
        Some(self.gradients)
    }
}
