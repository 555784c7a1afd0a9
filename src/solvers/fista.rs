//! FISTA, with the momentum that makes use of strong convexity (Tan 2017, §2.4).
//!
//! x⁺ = prox(x̄ − τ∇s(x̄)), and x̄ = x⁺ + β(x⁺ − x).

use super::catalogue::{Build, Built, Entry, FAIR_EPSILON, ONE_STEP, TAU, UNSEEN_EPSILON};
use super::momentum::{self, MOMENTUM, Momentum, RESTART, Rule};
use super::{Dial, Method, Theory, family, pair};
use crate::forms::{
    Composite, CompositeConstants, DualGradient, InitialError, PrimalGradient, RateBound, State,
};
use crate::parameter::{Values, rounded};

pub(super) const DUAL_FISTA: Entry = Entry {
    name: "dual-fista",
    title: "FISTA on the dual",
    family: &family::GRADIENT,
    summary: "Projected gradient steps on all edges at once, with momentum.",
    source: "Beck and Teboulle 2009; Chambolle, Tan and Vaiter 2017, §7.4.1",
    parameters: &[&MOMENTUM, &RESTART, &TAU],
    why_no_inner: ONE_STEP,
    epsilon: UNSEEN_EPSILON,
    arrays: |_| 7,
    is_local: true,
    has_shader: false,
    unsupported: momentum::unsupported,
    build: Build::Denoiser(|tv, values| build(DualGradient::pose(tv)?, values)),
};

pub(super) const PRIMAL_FISTA: Entry = Entry {
    name: "primal-fista",
    title: "FISTA on the picture",
    family: &family::GRADIENT,
    summary: "Gradient steps on the picture itself, with momentum.",
    source: "Tan 2017, §2.4",
    parameters: &[&MOMENTUM, &RESTART, &TAU],
    why_no_inner: ONE_STEP,
    epsilon: FAIR_EPSILON,
    arrays: |_| 7,
    is_local: true,
    has_shader: false,
    unsupported: |task, _| {
        (task.epsilon == 0.0).then_some("needs ε > 0, since exact total variation has no gradient")
    },
    build: Build::Denoiser(|tv, values| build(PrimalGradient::pose(tv)?, values)),
};

fn build<P: Composite + State + 'static>(problem: P, values: &Values) -> Built {
    Ok(pair(Fista::new(&problem, Rule::of(values), values.number(&TAU)), problem))
}

pub(crate) struct Fista {
    constants: CompositeConstants,
    step: f64,
    momentum: Momentum,
}

impl Fista {
    pub(crate) fn new(problem: &impl Composite, rule: Rule, step: Option<f64>) -> Self {
        let constants = problem.constants();
        let step = step.unwrap_or(1.0 / constants.lipschitz);
        Self { constants, step, momentum: Momentum::new(rule, step * constants.convexity, 0.0) }
    }

    fn step_is_proven(&self) -> bool {
        self.step <= 1.0 / self.constants.lipschitz
    }
}

impl<P: Composite> Method<P> for Fista {
    fn step(&mut self, problem: &mut P) {
        problem.descend(self.step, self.momentum.next());
    }

    fn restart(&mut self, problem: &mut P) {
        self.momentum.restart();
        problem.reset_extrapolation();
    }
}

impl Theory for Fista {
    fn rate_bound(&self, iterations: u32, start: &InitialError) -> Option<RateBound> {
        let distance = if self.constants.is_dual { start.dual[0] + start.dual[1] } else { start.primal };
        let excess = self.momentum.rate_bound(iterations, distance / self.step, start.objective);
        excess.filter(|_| self.step_is_proven()).map(RateBound::Objective)
    }

    fn caveat(&self) -> Option<String> {
        let longest = rounded(1.0 / self.constants.lipschitz);
        (!self.step_is_proven())
            .then(|| format!("tau={} is outside the proven range, which ends at 1/L = {longest}.", self.step))
            .or(self.momentum.caveat())
    }

    fn dial(&self) -> Option<Dial> {
        let dial = self.momentum.dial();
        Some(Dial { proven: dial.proven.filter(|_| self.step_is_proven()), ..dial })
    }

    fn numbers(&self) -> Vec<(&'static str, f64)> {
        vec![(TAU.name, self.step)]
    }
}
