//! The duality gap of an inverse problem.
//!
//! A dual point is a residual p and a feasible multiplier b with Aᵀp + Kᵀb = 0. ADMM meets that equation only
//! in the limit, so its multiplier is mended by a Poisson solve, and then both are scaled down until b is
//! feasible again. One bad group scales them all, which is why the bound is loose.

use std::f64::consts::PI;

use super::Inverse;
use super::term::Kind;
use crate::kernels::{LevelPass, MAX_CHANNELS, Pass, Total, View};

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
        workspace.combine(excess, [(-1.0, answer.gradient), (0.0, answer.gradient)]);
        for term in terms.iter() {
            term.project(workspace, 0.0, answer.picture);
        }
        for term in &terms[1..] {
            term.subtract_adjoint(workspace, excess, term.ascent);
        }
        let mut shifts = [0.0; MAX_CHANNELS];
        for channel in 0..shape.channels {
            shifts[channel] = workspace.total(Total::Channel(excess, channel)) / self.flat_response;
        }
        workspace.copy(excess, answer.picture);
        workspace.push(Pass::Levels(LevelPass::shift(excess, shifts)));
        let residual = self.observation.pull_back(workspace, excess, true);
        let (mut overlap, mut shifted) = (0.0, 0.0);
        for channel in 0..shape.channels {
            overlap += shifts[channel] * workspace.total(Total::Channel(excess, channel));
            shifted += shifts[channel].powi(2) * self.flat_response;
        }
        // ½|Au − f − scale·p|², where Au − f = p − Am.
        let misfit =
            |scale: f64| ((1.0 - scale).powi(2) * residual + shifted) / 2.0 - (1.0 - scale) * overlap;

        // b ← b − D(DᵀD)⁺(Aᵀp + Kᵀb). The pseudo-inverse is a smoothing so strong that only rounding tells.
        workspace.combine(excess, [(-1.0, excess), (0.0, excess)]);
        for term in terms.iter() {
            term.subtract_adjoint(workspace, excess, term.ascent);
        }
        let weight = (shape.width.max(shape.height) as f64 / PI).powi(2) / margin;
        workspace.smooth(excess, weight);
        terms[0].add_image(workspace, terms[0].ascent, weight, excess);
        let tv = self.parameters.tv.penalty();
        let scale = tv.radius / workspace.longest_group(tv.model, terms[0].ascent).max(tv.radius);

        let (mut energy, mut gap) = (misfit(0.0), misfit(scale).abs());
        for term in terms.iter() {
            term.scale(workspace, term.ascent, scale, term.ascent);
            let (cost, slack) = match term.kind {
                Kind::Edges(penalty) => {
                    let sums = workspace.survey(
                        penalty,
                        View { dual: term.ascent, ..View::of(answer.picture) },
                        true,
                    );
                    (sums.cost, sums.terms)
                }
                Kind::Wavelets { weight, scratch } => {
                    workspace.copy(scratch, answer.picture);
                    workspace.haar(scratch, false);
                    let cost = weight * workspace.total(Total::Sizes(scratch));
                    (cost, (1.0 + margin) * cost - workspace.total(Total::Product(scratch, term.ascent[0])))
                }
            };
            energy += cost;
            gap += slack;
        }
        (energy, gap)
    }
}
