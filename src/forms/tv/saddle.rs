//! Denoising for the methods that carry both a picture and a dual variable.

use super::{Form, Posed, Tv, TvParameters};
use crate::Error;
use crate::forms::half_steps::{AdmmSteps, Lagrangian, Saddle};
use crate::kernels::{Companion, Dual, FieldId, GroupPass, Pass, PixelPass};

/// The variable that is extrapolated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Side {
    Primal,
    Dual,
}

/// The side that is not extrapolated shares its storage with the current value.
pub(crate) struct TvSaddle {
    primal: FieldId,
    primal_ahead: FieldId,
    dual_ahead: Dual,
}

impl Form for TvSaddle {}

impl TvSaddle {
    pub(crate) fn pose(mut tv: Tv, side: Side) -> Result<Posed<Self>, Error> {
        let primal = tv.add_primal()?;
        let (primal_ahead, dual_ahead) = match side {
            Side::Primal => (tv.picture_field()?, tv.dual),
            Side::Dual => (primal, tv.copy_of_dual()?),
        };
        Ok(Posed { tv, form: Self { primal, primal_ahead, dual_ahead } })
    }
}

impl Saddle for Posed<TvSaddle> {
    /// ξ ← Π((ξ + σDū)/(1 + σε)).
    fn dual_step(&mut self, sigma: f64, momentum: Option<f64>) {
        let TvParameters { lambda, epsilon, .. } = self.tv.parameters;
        let keep = 1.0 / (1.0 + sigma * epsilon);
        self.tv.workspace.push(Pass::Groups(GroupPass {
            gain: keep * sigma * lambda,
            keep,
            damping: Some(keep * sigma * epsilon),
            companion: momentum.map(|momentum| Companion::extrapolation(self.form.dual_ahead, momentum)),
            ..self.tv.group_pass(self.form.primal_ahead)
        }));
    }

    /// u ← (λu + τu(ξ̄))/(λ + τ).
    fn primal_step(&mut self, tau: f64, momentum: Option<f64>) {
        let (TvSaddle { primal, primal_ahead, dual_ahead }, lambda) = (&self.form, self.tv.parameters.lambda);
        self.tv.workspace.push(Pass::Pixels(PixelPass {
            view: self.tv.view(*dual_ahead, Some((*primal, lambda / (lambda + tau)))),
            out: *primal,
            ahead: momentum.map(|momentum| (*primal_ahead, momentum)),
        }));
    }
}

pub(crate) struct TvLagrangian {
    primal: FieldId,
    /// λ(ξ − z/τ), which is all that the next u step needs of z.
    pull: Dual,
    /// Scratch, where there are holes.
    correction: Option<FieldId>,
}

impl Form for TvLagrangian {}

impl TvLagrangian {
    pub(crate) fn pose(mut tv: Tv) -> Result<Posed<Self>, Error> {
        tv.workspace.prepare_screened_poisson()?;
        let correction = tv.workspace.has_holes().then(|| tv.workspace.field()).transpose()?;
        Ok(Posed { form: Self { primal: tv.add_primal()?, pull: tv.copy_of_dual()?, correction }, tv })
    }
}

impl Lagrangian for Posed<TvLagrangian> {
    fn begin(&mut self, steps: AdmmSteps) {
        let gain = -self.tv.parameters.lambda / steps.tau;
        self.tv.workspace.push(Pass::Groups(GroupPass::linear(self.form.pull, 1.0, self.form.primal, gain)));
    }

    /// (I + λDᵀD/τ)u = f − λDᵀ(ξ − z/τ).
    fn minimise_primal(&mut self, steps: AdmmSteps) {
        let TvLagrangian { primal, pull, correction } = self.form;
        let (view, weight) = (self.tv.view(pull, None), self.tv.parameters.lambda / steps.tau);
        let workspace = &mut self.tv.workspace;
        let Some(correction) = correction else {
            workspace.push(Pass::Pixels(PixelPass { view, out: primal, ahead: None }));
            return workspace.solve_screened_poisson(primal, weight);
        };
        // The DCT needs the whole grid, so the edges at holes stay in the system, unpenalised: z = Du there.
        // Their terms cancel when it is solved for the change in u.
        workspace.push(Pass::Groups(GroupPass::linear(pull, 1.0, primal, weight)));
        workspace.push(Pass::Pixels(PixelPass { view, out: correction, ahead: None }));
        workspace.push(Pass::Groups(GroupPass::linear(pull, 1.0, primal, -weight)));
        workspace.combine(correction, [(1.0, correction), (-1.0, primal)]);
        workspace.solve_screened_poisson(correction, weight);
        workspace.combine(primal, [(1.0, primal), (1.0, correction)]);
    }

    /// By Moreau's identity, with w = Du + τ′ξ½: ξ ← Π(w/(ε + τ′)) and z ← w − τ′ξ.
    fn update_split(&mut self, AdmmSteps { tau, tau_prime, relaxation }: AdmmSteps) {
        let TvParameters { lambda, epsilon, .. } = self.tv.parameters;
        let (stretch, scale) = (relaxation - 1.0, 1.0 / (epsilon + tau_prime));
        self.tv.workspace.push(Pass::Groups(GroupPass {
            gain: scale * lambda * (1.0 + stretch * tau_prime / tau),
            keep: scale * tau_prime * (1.0 - stretch),
            damping: Some(scale * epsilon),
            companion: Some(Companion {
                fields: self.form.pull,
                feed: scale * tau_prime * stretch,
                new: 1.0 + tau_prime / tau,
                old: 0.0,
                unprojected: -(epsilon + tau_prime) / tau,
            }),
            ..self.tv.group_pass(self.form.primal)
        }));
    }
}
