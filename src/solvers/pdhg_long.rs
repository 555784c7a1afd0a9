//! PDHG with little extrapolation and long steps, close to the method of Zhu and Chan (2008).
//!
//! Without constraints, the iteration is stable while τσL² < 4/(1 + 2θ). With them that is unproven at so small a θ,
//! and only the gap certifies the result. τ falls as in Chambolle and Pock's Algorithm 2.

use super::catalogue::{Build, Entry, ONE_STEP, UNSEEN_EPSILON};
use super::{Method, Solver, Theory, family, pair};
use crate::forms::{Saddle, SaddleConstants, Side, State, TvSaddle};

pub(crate) const PDHG_LONG: Entry = Entry {
    name: "pdhg-long",
    title: "Long-step PDHG",
    family: &family::PRIMAL_DUAL,
    summary: "PDHG with little extrapolation, and steps that are longer than its theorems allow.",
    source: "After Zhu and Chan 2008, and Chambolle and Pock 2011",
    parameters: &[],
    why_no_inner: ONE_STEP,
    epsilon: UNSEEN_EPSILON,
    arrays: |_| 5,
    is_local: true,
    has_shader: false,
    unsupported: |_, _| None,
    build: Build::Denoiser(|tv, _| Ok(build(tv.saddle_constants(), TvSaddle::pose(tv, Side::Primal)?))),
};

const THETA: f64 = 0.15;
/// τσL², just inside the limit of stability.
const PRODUCT: f64 = 0.96 * 4.0 / (1.0 + 2.0 * THETA);
/// τ falls as if the strong convexity were this share of γ.
const CONVEXITY_SHARE: f64 = 0.8;

pub(crate) fn build(constants: SaddleConstants, problem: impl Saddle + State + 'static) -> Box<dyn Solver> {
    pair(LongPdhg { constants, tau: 1.0 / constants.primal_convexity }, problem)
}

struct LongPdhg {
    constants: SaddleConstants,
    tau: f64,
}

impl<P: Saddle> Method<P> for LongPdhg {
    fn step(&mut self, problem: &mut P) {
        let SaddleConstants { primal_convexity: gamma, dual_convexity: delta, norm_squared, .. } =
            self.constants;
        // It falls no further than where both variables contract alike: τγ = σδ.
        let tau = self.tau.max((PRODUCT * delta / (norm_squared * gamma)).sqrt());
        problem.dual_step(PRODUCT / (norm_squared * tau), None);
        problem.primal_step(tau, Some(THETA));
        self.tau = tau / (1.0 + CONVEXITY_SHARE * gamma * tau).sqrt();
    }
}

impl Theory for LongPdhg {
    fn prefers_sparse_measurements(&self) -> bool {
        true
    }
}
