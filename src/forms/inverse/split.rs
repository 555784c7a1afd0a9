//! The half-steps of ADMM on an inverse problem. Block 0 is the picture, and each later block is a term's w.

use super::Inverse;
use super::term::Variable;
use crate::forms::tv::NORM_SQUARED;
use crate::forms::{Linearised, LinearisedConstants, Separable, Trial};

impl Separable for Inverse {
    fn blocks(&self) -> usize {
        1 + self.terms.len()
    }

    fn minimise(&mut self, block: usize) {
        let picture = self.answer().picture;
        self.terms[block - 1].predict(&mut self.workspace, self.penalty, picture);
    }

    /// Differences and wavelets fill separate rows of the constraint, so AᵢᵀAⱼ = 0.
    fn eliminate(&mut self, _block: usize, _other: usize) {}

    fn correct(&mut self, block: usize, share: f64) {
        let term = &mut self.terms[block - 1];
        term.split = term.moved(&mut self.workspace, term.split, share);
    }

    fn ascend(&mut self, share: f64) {
        for term in &mut self.terms {
            term.multiplier = term.moved(&mut self.workspace, term.multiplier, share);
        }
    }
}

impl Linearised for Inverse {
    fn constants(&self) -> LinearisedConstants {
        let (lipschitz, penalty) = (self.operator.norm_squared(), self.penalty);
        let contrast = self.parameters.tv.contrast;
        let grey_level = contrast * (self.workspace.shape().samples() as f64).sqrt();
        let rounding = 255.0 * grey_level * self.workspace.precision().rounding();
        let gradient_noise = 4.0 * rounding * (lipschitz + NORM_SQUARED * penalty);
        LinearisedConstants { lipschitz, penalty, contrast, grey_level, gradient_noise }
    }

    /// (δ + ρKᵀK)c⁺ = δc − ∇H − Kᵀ(b − ρw̃). As WᵀW = I, that is one screened Poisson solve.
    fn propose(&mut self, delta: f64, weight: f64) -> Trial {
        let Self { workspace, centre, trial, penalty: rho, .. } = self;
        let scale = 1.0 / (delta + *rho * (self.terms.len() - 1) as f64);
        workspace
            .combine(trial.picture, [(scale * delta, centre.picture), (-scale * weight, centre.gradient)]);
        if let Some(average) = self.average {
            workspace
                .combine(trial.picture, [(1.0, trial.picture), (scale * (weight - 1.0), average.gradient)]);
        }
        for term in &self.terms {
            let pull = term.split.predicted;
            term.combine(workspace, pull, [(scale, term.multiplier.now), (-scale, term.split.now)]);
            term.subtract_adjoint(workspace, trial.picture, pull);
        }
        workspace.solve_screened_poisson(trial.picture, scale * *rho);

        // A is applied to the step and not to its end, so that a short step keeps its digits.
        workspace.combine(trial.gradient, [(1.0, trial.picture), (-1.0, centre.picture)]);
        self.gradients = self.gradients.saturating_add(1);
        let length = workspace.squared_norm(trial.gradient);
        Trial { length, curvature: self.operator.apply_normal(workspace, trial.gradient, false) }
    }

    fn trial_violation(&mut self) -> f64 {
        let workspace = &mut self.workspace;
        let violations = self.terms.iter().map(|term| {
            let violation = term.split.predicted;
            term.image(
                workspace,
                violation,
                (1.0, self.trial.picture),
                (-1.0 / self.penalty, term.split.now),
            );
            term.squared_norm(workspace, violation)
        });
        violations.sum()
    }

    fn accept(&mut self, weight: f64) {
        let Self { workspace, centre, trial, .. } = self;
        std::mem::swap(&mut centre.picture, &mut trial.picture);
        workspace.combine(centre.gradient, [(1.0, centre.gradient), (1.0, trial.gradient)]);
        if let Some(average) = self.average {
            for (mean, new) in [(average.picture, centre.picture), (average.gradient, centre.gradient)] {
                workspace.combine(mean, [(1.0 - weight, mean), (weight, new)]);
            }
        }
    }

    /// |∇H(y) + Kᵀ(b + ρ(Ky − w̃))|.
    fn stationarity(&mut self) -> f64 {
        let (answer, out, workspace) = (self.answer(), self.trial.gradient, &mut self.workspace);
        workspace.copy(out, answer.gradient);
        for term in &self.terms {
            let pull = term.split.predicted;
            term.image(workspace, pull, (-self.penalty, answer.picture), (1.0, term.split.now));
            term.combine(workspace, pull, [(1.0, pull), (-1.0, term.multiplier.now)]);
            term.subtract_adjoint(workspace, out, pull);
        }
        workspace.squared_norm(out).sqrt()
    }

    fn residual_norm(&mut self) -> f64 {
        // The trial's two fields are free, and a term needs no more.
        let (change, workspace) = ([self.trial.picture, self.trial.gradient], &mut self.workspace);
        let mut squares = [0.0; 2];
        for term in &self.terms {
            for (sum, Variable { now, predicted }) in squares.iter_mut().zip([term.split, term.multiplier]) {
                term.combine(workspace, change, [(1.0, predicted), (-1.0, now)]);
                *sum += term.squared_norm(workspace, change);
            }
        }
        (squares[0].sqrt() + squares[1].sqrt()) / self.penalty
    }
}
