//! The alternating direction method of multipliers: plain, accelerated, relaxed and proximal.
//!
//! It minimises the augmented Lagrangian over u, then over z, and then moves the multiplier. Tan 2017 (eq. 134)
//! accelerates it by a shorter second step τ′. Relaxation also moves the multiplier after the u step.

use super::catalogue::{Build, Built, Entry, FAIR_EPSILON, ONE_STEP, RELAXATION, TAU, UNSEEN_EPSILON};
use super::pdhg::{Pdhg, PdhgSteps};
use super::{Dial, Method, Theory, family, pair};
use crate::forms::{
    AdmmSteps, InitialError, Lagrangian, RateBound, Saddle, SaddleConstants, Side, Tv, TvLagrangian, TvSaddle,
};
use crate::parameter::{Parameter, STEP, Values};

pub(super) const ADMM: Entry = Entry {
    name: "admm",
    title: "ADMM",
    family: &family::MULTIPLIERS,
    summary: "Solves for the picture by a DCT, shrinks its differences, and updates the multiplier.",
    source: "Tan 2017, §4.1",
    parameters: &[&TAU],
    why_no_inner: "Not needed: each half is solved exactly.",
    epsilon: UNSEEN_EPSILON,
    arrays: |_| 8,
    is_local: false,
    has_shader: false,
    unsupported: |_, _| None,
    build: Build::Denoiser(|tv, values| {
        let steps = plain_steps(&tv.saddle_constants(), values.number(&TAU));
        build(tv, steps)
    }),
};

pub(super) const ADMM_ACCELERATED: Entry = Entry {
    name: "admm-accelerated",
    title: "Accelerated ADMM",
    family: &family::MULTIPLIERS,
    summary: "ADMM with a shorter second step, which gives it the best rate of PDHG.",
    source: "Tan 2017, §4.2",
    parameters: &[&TAU, &TAU_PRIME],
    why_no_inner: "Not needed: each half is solved exactly.",
    epsilon: FAIR_EPSILON,
    arrays: |_| 8,
    is_local: false,
    has_shader: false,
    unsupported: |task, _| {
        (task.epsilon == 0.0).then_some("needs ε > 0, since its steps shrink to nothing with ε")
    },
    build: Build::Denoiser(|tv, values| {
        let steps = accelerated_steps(&tv.saddle_constants(), values);
        build(tv, steps)
    }),
};

pub(super) const ADMM_RELAXED: Entry = Entry {
    name: "admm-relaxed",
    title: "Relaxed ADMM",
    family: &family::MULTIPLIERS,
    summary: "ADMM with its step stretched, from Douglas-Rachford towards Peaceman-Rachford.",
    source: "Tan's thesis, §5.1.3",
    parameters: &[&RELAXATION, &TAU],
    why_no_inner: "Not needed: each half is solved exactly.",
    epsilon: UNSEEN_EPSILON,
    arrays: |_| 8,
    is_local: false,
    has_shader: false,
    unsupported: |_, values| {
        values
            .number(&RELAXATION)
            .is_some_and(|relaxation| relaxation < 0.01)
            .then_some("needs a relaxation of 0.01 or more")
    },
    build: Build::Denoiser(|tv, values| {
        let relaxation = values.number(&RELAXATION).unwrap_or(1.8);
        let steps = AdmmSteps { relaxation, ..plain_steps(&tv.saddle_constants(), values.number(&TAU)) };
        build(tv, steps)
    }),
};

pub(super) const ADMM_PROXIMAL: Entry = Entry {
    name: "admm-proximal",
    title: "Proximal ADMM",
    family: &family::MULTIPLIERS,
    summary: "ADMM with one gradient step in place of the linear solve.",
    source: "Tan 2017, §3.2.1",
    parameters: &[&TAU],
    why_no_inner: ONE_STEP,
    epsilon: UNSEEN_EPSILON,
    arrays: |_| 7,
    is_local: true,
    has_shader: false,
    unsupported: |_, _| None,
    build: Build::Denoiser(|tv, values| {
        let method = ProximalAdmm::new(tv.saddle_constants(), values.number(&TAU));
        Ok(pair(method, TvSaddle::pose(tv, Side::Dual)?))
    }),
};

const TAU_PRIME: Parameter = Parameter {
    name: "tau-prime",
    label: "Second step",
    symbol: "τ′",
    help: "Accelerated ADMM's step for z and the multiplier.",
    numbers: STEP,
    ..Parameter::NONE
};

/// Eq. 132.
pub(crate) fn plain_steps(constants: &SaddleConstants, tau: Option<f64>) -> AdmmSteps {
    let best = (2.0 * constants.dual_convexity * constants.norm_squared / constants.primal_convexity).sqrt();
    let tau = tau.unwrap_or(best.max(constants.least_step));
    AdmmSteps { tau, tau_prime: tau, relaxation: 1.0 }
}

/// Eqs. 139 and 141. A step that is left out keeps their ratio.
pub(crate) fn accelerated_steps(constants: &SaddleConstants, values: &Values) -> AdmmSteps {
    let best = PdhgSteps::best(&without_operator(constants));
    let tau_prime = values.number(&TAU_PRIME);
    let tau = values.number(&TAU).or(tau_prime.map(|step| step / best.theta)).unwrap_or(best.tau);
    AdmmSteps { tau, tau_prime: tau_prime.unwrap_or(best.theta * tau), relaxation: 1.0 }
}

/// ADMM is PDHG on the variable Du, where the operator is the identity (eq. 118).
pub(crate) fn without_operator(constants: &SaddleConstants) -> SaddleConstants {
    let primal_convexity = constants.primal_convexity / constants.norm_squared;
    SaddleConstants { primal_convexity, norm_squared: 1.0, ..*constants }
}

/// The steps of that PDHG, which extrapolates on the dual side (eq. 135).
pub(crate) fn as_pdhg(steps: AdmmSteps) -> PdhgSteps {
    PdhgSteps { tau: steps.tau, sigma: 1.0 / steps.tau_prime, theta: steps.tau_prime / steps.tau }
}

fn build(tv: Tv, steps: AdmmSteps) -> Built {
    let constants = tv.saddle_constants();
    let mut problem = TvLagrangian::pose(tv)?;
    Ok(pair(Admm::new(&mut problem, constants, steps), problem))
}

pub(crate) struct Admm {
    constants: SaddleConstants,
    steps: AdmmSteps,
}

impl Admm {
    pub(crate) fn new(problem: &mut impl Lagrangian, constants: SaddleConstants, steps: AdmmSteps) -> Self {
        problem.begin(steps);
        Self { constants, steps }
    }
}

impl<P: Lagrangian> Method<P> for Admm {
    fn step(&mut self, problem: &mut P) {
        problem.minimise_primal(self.steps);
        problem.update_split(self.steps);
    }
}

impl Theory for Admm {
    fn rate_bound(&self, iterations: u32, start: &InitialError) -> Option<RateBound> {
        let start = InitialError { primal: self.constants.norm_squared * start.primal, ..*start };
        let equivalent = Pdhg::constant(without_operator(&self.constants), Side::Dual, as_pdhg(self.steps));
        equivalent.rate_bound(iterations, &start).filter(|_| self.steps.relaxation == 1.0)
    }

    fn caveat(&self) -> Option<String> {
        let AdmmSteps { tau_prime, relaxation, .. } = self.steps;
        if relaxation >= 2.0 {
            return Some(format!(
                "relaxation={relaxation} is outside the proven range, which ends just below 2."
            ));
        }
        let proven = as_pdhg(self.steps).rate(&without_operator(&self.constants), Side::Dual).is_some();
        (!proven).then(|| {
            format!("tau-prime={tau_prime} is outside the proven range: τ′ may be only a little below τ.")
        })
    }

    fn dial(&self) -> Option<Dial> {
        Some(Dial::fixed(RELAXATION.name, (0.2, 2.2), self.steps.relaxation, (0.01, 2.0)))
    }

    fn numbers(&self) -> Vec<(&'static str, f64)> {
        let AdmmSteps { tau, tau_prime, relaxation } = self.steps;
        vec![(TAU.name, tau), (TAU_PRIME.name, tau_prime), (RELAXATION.name, relaxation)]
    }
}

/// Linearising the u step turns ADMM into PDHG with steps τ/L² and 1/τ, and θ = 1 on the dual side.
struct ProximalAdmm {
    tau: f64,
    pdhg: Pdhg,
}

impl ProximalAdmm {
    fn new(constants: SaddleConstants, tau: Option<f64>) -> Self {
        let tau = plain_steps(&constants, tau).tau;
        let steps = PdhgSteps::tight(tau / constants.norm_squared, &constants);
        Self { tau, pdhg: Pdhg::constant(constants, Side::Dual, steps) }
    }
}

impl<P: Saddle> Method<P> for ProximalAdmm {
    fn step(&mut self, problem: &mut P) {
        self.pdhg.step(problem);
    }
}

impl Theory for ProximalAdmm {
    fn rate_bound(&self, iterations: u32, start: &InitialError) -> Option<RateBound> {
        self.pdhg.rate_bound(iterations, start)
    }

    fn numbers(&self) -> Vec<(&'static str, f64)> {
        vec![(TAU.name, self.tau)]
    }
}
