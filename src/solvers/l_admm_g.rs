//! Linearised ADMM with Gaussian back substitution: one step on the smooth block, with a line search for δ.

use super::catalogue::{Build, Entry, needs_uniform_strength};
use super::curvature::{BACKTRACK, Curvature};
use super::substitution::{ALPHA, BackSubstitution, RHO, predict};
use super::{Dial, Method, Theory, family, pair};
use crate::forms::Linearised;

pub(super) const L_ADMM_G: Entry = Entry {
    name: "l-admm-g",
    title: "Linearised (L-ADMM-G)",
    family: &family::SUBSTITUTING,
    summary: "Linearised ADMM, with a back substitution that lets any number of blocks converge.",
    source: "Zhang 2016, L-ADMM-G",
    parameters: &[&RHO, &ALPHA],
    why_no_inner: "Not used: it takes one step, of its own length.",
    epsilon: 0.0,
    arrays: |_| 15,
    is_local: false,
    has_shader: false,
    unsupported: needs_uniform_strength,
    build: Build::Inverter(|problem, values| {
        let problem = problem.begin(values.number(&RHO));
        let method = LinearisedAdmm {
            penalty: problem.constants().penalty,
            substitution: BackSubstitution::new(values),
            curvature: Curvature::new(),
            iteration: 0.0,
        };
        Ok(pair(method, problem))
    }),
};

/// σ: the margin by which δ must exceed the curvature along the step.
pub(super) const MARGIN: f64 = 0.1;

struct LinearisedAdmm {
    penalty: f64,
    substitution: BackSubstitution,
    curvature: Curvature,
    iteration: f64,
}

impl<P: Linearised> Method<P> for LinearisedAdmm {
    fn step(&mut self, problem: &mut P) {
        self.iteration += 1.0;
        // 2εᵏ, which must have a finite sum.
        let slack = 2.0 / self.iteration.powi(2);
        let mut delta = self.curvature.guess();
        let mut step = problem.propose(delta, 1.0);
        while step.curvature > (1.0 - MARGIN) * delta * step.length + slack {
            delta *= BACKTRACK;
            step = problem.propose(delta, 1.0);
        }
        self.curvature.record(delta, step);
        problem.accept(1.0);
        predict(problem);
        self.substitution.correct(problem);
    }
}

impl Theory for LinearisedAdmm {
    fn caveat(&self) -> Option<String> {
        self.substitution.caveat()
    }

    fn dial(&self) -> Option<Dial> {
        Some(self.substitution.dial())
    }

    fn numbers(&self) -> Vec<(&'static str, f64)> {
        vec![(RHO.name, self.penalty), (ALPHA.name, self.substitution.share)]
    }
}
