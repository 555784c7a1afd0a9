//! BOS with a variable step: δ follows the curvature that the steps meet, which is often far below |AᵀA|.
//!
//! The line search is not monotone. A step may fail the decrease test, while the running surplus Q stays above −C/k².
//! The slides print w − Bu + b/ρ in steps 1 and 3, which diverges with their step 4. It is Bu − w + b/ρ here.

use super::catalogue::{Build, Entry, needs_uniform_strength};
use super::curvature::{BACKTRACK, Curvature};
use super::substitution::{RHO, adopt, predict};
use super::{Method, Theory, family, pair};
use crate::forms::{Linearised, LinearisedConstants};

pub(crate) const BOSVS: Entry = Entry {
    name: "bosvs",
    title: "Variable steps (BOSVS)",
    family: &family::BREGMAN,
    summary: "BOS with long steps wherever the blur allows them, found by a non-monotone line search.",
    source: "Zhang 2016, BOSVS",
    parameters: &[&RHO],
    why_no_inner: "Not used: it takes one step, of its own length.",
    epsilon: 0.0,
    arrays: |_| 15,
    is_local: false,
    has_shader: false,
    unsupported: needs_uniform_strength,
    build: Build::Inverter(|problem, values| {
        let problem = problem.begin(values.number(&RHO));
        Ok(pair(Bosvs::new(problem.constants()), problem))
    }),
};

/// σ.
const SIGMA: f64 = 0.99;
/// C, in squared grey levels.
const SLACK: f64 = 100.0;
/// ξ: the largest share of the surplus that is carried over.
const MAX_DECAY: f64 = 0.8;

struct Bosvs {
    penalty: f64,
    slack: f64,
    curvature: Curvature,
    /// Q.
    surplus: f64,
    iteration: f64,
}

impl Bosvs {
    fn new(LinearisedConstants { penalty, contrast, .. }: LinearisedConstants) -> Self {
        let slack = SLACK * contrast * contrast;
        Self { penalty, slack, curvature: Curvature::new(), surplus: 0.0, iteration: 0.0 }
    }
}

impl<P: Linearised> Method<P> for Bosvs {
    fn step(&mut self, problem: &mut P) {
        self.iteration += 1.0;
        let k = self.iteration;
        let carried = MAX_DECAY.min((1.0 - 1.0 / k).powi(2)) * self.surplus;
        let mut delta = self.curvature.guess();
        loop {
            let step = problem.propose(delta, 1.0);
            let decrease = delta * step.length + self.penalty * problem.trial_violation();
            self.surplus = carried + SIGMA * decrease - step.curvature;
            if self.surplus < -self.slack / (k * k) {
                delta *= BACKTRACK;
            } else {
                self.curvature.record(delta, step);
                break;
            }
        }
        problem.accept(1.0);
        predict(problem);
        adopt(problem);
    }
}

impl Theory for Bosvs {
    fn numbers(&self) -> Vec<(&'static str, f64)> {
        vec![(RHO.name, self.penalty)]
    }
}
