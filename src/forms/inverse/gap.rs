//! The duality gap of an inverse problem.
//!
//! A dual point is a residual p and a feasible multiplier b with Aᵀp + Kᵀb = 0. ADMM meets that equation only
//! in the limit, so its multiplier is corrected by a Poisson solve, and then both are scaled down until b is
//! feasible again. One bad group scales them all, which is why the bound is loose.

use std::f64::consts::PI;

use super::Inverse;
use super::term::{Kind, Term};
use crate::kernels::{GroupPass, LevelPass, MAX_CHANNELS, Pass, Total, View, Workspace};

/// A sum of products is raised by this many roundings, to cover its own error.
const ROUNDINGS: f64 = 16.0;

impl Inverse {
    /// E(u), and a bound on E(u) − min E. It changes nothing but scratch.
    pub(super) fn energy_and_gap(&mut self) -> (f64, f64) {
        let (answer, excess) = (self.answer(), self.trial.gradient);
        let Self { workspace, terms, .. } = self;
        let shape = workspace.shape();
        let margin = ROUNDINGS * workspace.precision().rounding();

        // Dᵀ cannot cancel a mean. So take p = A(u + m) − f, with the constant m that leaves none.
        let less_multipliers = |workspace: &mut Workspace, gradient, terms: &[Term]| {
            workspace.combine(excess, [(-1.0, gradient), (0.0, gradient)]);
            for term in terms {
                term.scale(workspace, term.split.predicted, 1.0, term.multiplier.predicted);
                term.subtract_adjoint(workspace, excess, term.split.predicted);
            }
        };
        terms.iter().for_each(|term| term.predict(workspace, 0.0, answer.picture));
        less_multipliers(workspace, answer.gradient, &terms[1..]);
        let mut shifts = [0.0; MAX_CHANNELS];
        for channel in 0..shape.channels {
            shifts[channel] = workspace.total(Total::Channel(excess, channel)) / self.dc_gain;
        }
        workspace.push(Pass::Levels(LevelPass::shift(excess, answer.picture, shifts)));
        let residual = self.operator.apply_normal(workspace, excess, true);
        let (mut overlap, mut shifted) = (0.0, 0.0);
        for channel in 0..shape.channels {
            overlap += shifts[channel] * workspace.total(Total::Channel(excess, channel));
            shifted += shifts[channel].powi(2) * self.dc_gain;
        }
        // ½|Au − f − scale·p|², where Au − f = p − Am.
        let data_term =
            |scale: f64| ((1.0 - scale).powi(2) * residual + shifted) / 2.0 - (1.0 - scale) * overlap;

        // b ← b − D(DᵀD)⁺(Aᵀp + Kᵀb). The pseudo-inverse is a screened Poisson solve, screened below rounding.
        less_multipliers(workspace, excess, terms);
        let weight = (shape.width.max(shape.height) as f64 / PI).powi(2) / margin;
        workspace.solve_screened_poisson(excess, weight);
        let (tv, edges) = (self.parameters.tv.regulariser(), terms[0].multiplier.predicted);
        workspace.push(Pass::Groups(GroupPass::linear(edges, 1.0, excess, weight)));
        let scale = tv.radius / workspace.max_group_norm(tv.model, edges).max(tv.radius);

        let (mut energy, mut gap) = (data_term(0.0), data_term(scale).abs());
        for term in terms.iter() {
            let dual = term.multiplier.predicted;
            term.scale(workspace, dual, scale, dual);
            let (regulariser, fenchel_residual) = match term.kind {
                Kind::Edges(regulariser) => {
                    let sums =
                        workspace.gap_sums(regulariser, View { dual, ..View::of(answer.picture) }, true);
                    (sums.regulariser, sums.fenchel_residual)
                }
                Kind::Wavelets(weight) => {
                    workspace.copy(excess, answer.picture);
                    workspace.haar(excess, false);
                    let regulariser = weight * workspace.total(Total::L1Norm(excess));
                    (
                        regulariser,
                        (1.0 + margin) * regulariser - workspace.total(Total::Product(excess, dual[0])),
                    )
                }
            };
            energy += regulariser;
            gap += fenchel_residual;
        }
        (energy, gap)
    }
}
