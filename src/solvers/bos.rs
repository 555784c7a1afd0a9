//! Bregman operator splitting: ADMM in which the data term is replaced by its tangent, plus δ|u − uᵏ|²/2.
//!
//! The step in u then never inverts A. It converges if δ exceeds |AᵀA|.

use super::catalogue::{Build, Entry, ONE_STEP, needs_uniform_strength};
use super::substitution::{RHO, adopt, predict};
use super::{Method, Theory, family, pair};
use crate::forms::{Linearised, LinearisedConstants};
use crate::parameter::{Parameter, STEP, Values};

pub(super) const BOS: Entry = Entry {
    name: "bos",
    title: "Fixed steps (BOS)",
    family: &family::BREGMAN,
    summary: "Deblurs by ADMM, with one gradient step of a fixed, safe length on the data term.",
    source: "Zhang 2016, Bregman operator splitting",
    parameters: &[&RHO, &DELTA],
    why_no_inner: ONE_STEP,
    epsilon: 0.0,
    arrays: |_| 15,
    is_local: false,
    has_shader: false,
    unsupported: needs_uniform_strength,
    build: Build::Inverter(|problem, values| {
        let problem = problem.begin(values.number(&RHO));
        Ok(pair(Bos::new(problem.constants(), values), problem))
    }),
};

const DELTA: Parameter = Parameter {
    name: "delta",
    label: "Stiffness",
    symbol: "δ",
    help: "The inverse of BOS's step length. The default is just above |AᵀA|, which is 1 for most blurs.",
    numbers: STEP,
    ..Parameter::NONE
};

struct Bos {
    constants: LinearisedConstants,
    delta: f64,
}

impl Bos {
    fn new(constants: LinearisedConstants, values: &Values) -> Self {
        Self { constants, delta: values.number(&DELTA).unwrap_or(1.01 * constants.lipschitz) }
    }
}

impl<P: Linearised> Method<P> for Bos {
    fn step(&mut self, problem: &mut P) {
        problem.propose(self.delta, 1.0);
        problem.accept(1.0);
        predict(problem);
        adopt(problem);
    }
}

impl Theory for Bos {
    fn caveat(&self) -> Option<String> {
        let (delta, least) = (self.delta, self.constants.lipschitz);
        (delta <= least)
            .then(|| format!("delta={delta} is outside the proven range, which starts just above {least}."))
    }

    fn numbers(&self) -> Vec<(&'static str, f64)> {
        vec![(RHO.name, self.constants.penalty), (DELTA.name, self.delta)]
    }
}
