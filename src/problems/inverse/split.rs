//! The half-steps of ADMM on an inverse problem. Block 0 is the picture, and each later block is a term's w.

use super::Inverse;
use crate::problems::tv::NORM_SQUARED;
use crate::problems::{Linearised, LinearisedConstants, Separable, Trial};

impl Separable for Inverse {
    fn blocks(&self) -> usize {
        1 + self.terms.len()
    }

    /// w̄ = shrink(Ku + b/ρ). By Moreau's identity, ρ(Ku − w̄) is a projection less b, and says as much.
    fn minimise(&mut self, block: usize) {
        let (term, picture) = (self.terms[block - 1], self.answer().picture);
        term.project(&mut self.workspace, self.penalty, picture);
        term.combine(&mut self.workspace, term.ascent, [(1.0, term.ascent), (-1.0, term.multiplier)]);
    }

    /// Differences and wavelets fill separate rows of the constraint, so AᵢᵀAⱼ = 0.
    fn eliminate(&mut self, _block: usize, _other: usize) {}

    fn correct(&mut self, block: usize, share: f64) {
        let (term, picture) = (self.terms[block - 1], self.answer().picture);
        let rest = [(1.0 - share, term.split), (-share / self.penalty, term.ascent)];
        term.combine(&mut self.workspace, term.split, rest);
        term.add_image(&mut self.workspace, term.split, share, picture);
    }

    fn ascend(&mut self, share: f64) {
        for term in &self.terms {
            term.combine(
                &mut self.workspace,
                term.multiplier,
                [(1.0, term.multiplier), (share, term.ascent)],
            );
        }
    }
}

impl Linearised for Inverse {
    fn constants(&self) -> LinearisedConstants {
        let (lipschitz, penalty) = (self.observation.norm_squared(), self.penalty);
        let grey_level = self.parameters.tv.contrast * (self.workspace.shape().samples() as f64).sqrt();
        let rounding = 255.0 * grey_level * self.workspace.precision().rounding();
        let gradient_noise = 4.0 * rounding * (lipschitz + NORM_SQUARED * penalty);
        LinearisedConstants { lipschitz, penalty, grey_level, gradient_noise }
    }

    /// (δ + ρKᵀK)c⁺ = δc − ∇H − Kᵀ(b − ρw̃). As WᵀW = I, that is one smoothing.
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
            term.combine(workspace, term.ascent, [(scale, term.multiplier), (-scale * *rho, term.split)]);
            term.subtract_adjoint(workspace, trial.picture, term.ascent);
        }
        workspace.smooth(trial.picture, scale * *rho);

        // A is applied to the step and not to its end, so that a short step keeps its digits.
        workspace.combine(trial.gradient, [(1.0, trial.picture), (-1.0, centre.picture)]);
        self.gradients = self.gradients.saturating_add(1);
        let length = workspace.squared_norm(trial.gradient);
        Trial { length, bend: self.observation.pull_back(workspace, trial.gradient, false) }
    }

    fn trial_violation(&mut self) -> f64 {
        let workspace = &mut self.workspace;
        let violations = self.terms.iter().map(|term| {
            term.scale(workspace, term.ascent, -1.0, term.split);
            term.add_image(workspace, term.ascent, 1.0, self.trial.picture);
            term.squared_norm(workspace, term.ascent)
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
            term.combine(workspace, term.ascent, [(-1.0, term.multiplier), (self.penalty, term.split)]);
            term.add_image(workspace, term.ascent, -self.penalty, answer.picture);
            term.subtract_adjoint(workspace, out, term.ascent);
        }
        workspace.squared_norm(out).sqrt()
    }

    fn disagreement(&mut self) -> f64 {
        let (picture, workspace) = (self.answer().picture, &mut self.workspace);
        let (mut moved, mut violation) = (0.0, 0.0);
        for term in &self.terms {
            // The trial's two fields are free, and a term needs no more.
            let change = [self.trial.picture, self.trial.gradient];
            term.combine(workspace, change, [(-1.0, term.split), (-1.0 / self.penalty, term.ascent)]);
            term.add_image(workspace, change, 1.0, picture);
            moved += term.squared_norm(workspace, change);
            violation += term.squared_norm(workspace, term.ascent);
        }
        moved.sqrt() + violation.sqrt() / self.penalty
    }
}
