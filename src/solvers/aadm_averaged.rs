//! Accelerated alternating descent with averaging (Chambolle, Tan and Vaiter 2017, Algorithms 2 and 3).
//!
//! K descent steps give a last iterate x̂ and a mean x⁺, and likewise for y. Then
//! ȳ′ = y⁺ + b(y⁺ − y), ȳ = ȳ′ + c(ŷ − y⁺) and x̄ = x⁺ + b(x⁺ − x) + c(x̂ − x⁺).
//! Without momentum, b = 0 and c = 1: the scheme of Tan's thesis, §6.2.2.

use super::catalogue::{Build, Entry, INNER, UNSEEN_EPSILON, inner_steps, needs_even_odd};
use super::momentum::{self, MOMENTUM, Momentum, RESTART, Rule};
use super::{Dial, Method, Theory, family, pair};
use crate::forms::{
    Alternating, Block, BlockConstants, EvenOdd, HalfStep, InitialError, Kept, RateBound, Solve,
};

pub(super) const AADM_AVERAGED: Entry = Entry {
    name: "aadm-averaged",
    title: "Averaged descent (AADM)",
    family: &family::ALTERNATING,
    summary: "Alternating descent that passes on the mean of its inner steps, as the proof needs.",
    source: "Chambolle, Tan and Vaiter 2017, Algorithms 2 and 3",
    parameters: &[&INNER, &MOMENTUM, &RESTART],
    why_no_inner: "",
    epsilon: UNSEEN_EPSILON,
    arrays: |_| 7,
    is_local: true,
    has_shader: false,
    unsupported: |task, values| needs_even_odd(task).or(momentum::unsupported(task, values)),
    build: Build::Denoiser(|tv, values| {
        let problem = EvenOdd::pose(tv, Kept::Starts)?;
        Ok(pair(AadmAveraged::new(&problem, Rule::of(values), inner_steps(values)), problem))
    }),
};

pub(crate) struct AadmAveraged {
    rule: Rule,
    inner: u32,
    constants: BlockConstants,
    t: f64,
}

impl AadmAveraged {
    pub(crate) fn new(problem: &impl Alternating, rule: Rule, inner: u32) -> Self {
        Self { rule, inner, constants: problem.constants(), t: 1.0 }
    }

    /// Algorithm 3's constant t, from t(t − 1)γ = 1, if the problem is strongly convex.
    fn steady_t(&self) -> Option<f64> {
        let gamma = self.constants.second_convexity;
        (gamma > 0.0).then(|| (1.0 + (1.0 + 4.0 / gamma).sqrt()) / 2.0)
    }

    /// (b, c).
    fn next_weights(&mut self) -> (f64, f64) {
        match (self.rule, self.steady_t()) {
            (Rule::Off, _) => (0.0, 1.0),
            (Rule::Fixed(beta), _) => (beta, 1.0),
            (_, Some(t)) => ((1.0 - 1.0 / t).powi(2), 1.0 - 1.0 / t),
            (_, None) => {
                let t = self.t;
                self.t = (1.0 + (1.0 + 4.0 * t * t).sqrt()) / 2.0;
                ((t - 1.0) / self.t, t / self.t)
            }
        }
    }
}

impl<P: Alternating> Method<P> for AadmAveraged {
    fn step(&mut self, problem: &mut P) {
        let (momentum, pull) = self.next_weights();
        let solve = Solve::Averaged { steps: self.inner, momentum, pull };
        problem.update(HalfStep { block: Block::First, solve, momentum: None });
        problem.update(HalfStep { block: Block::Second, solve, momentum: Some(momentum) });
    }

    fn restart(&mut self, problem: &mut P) {
        self.t = 1.0;
        problem.reset_extrapolation();
    }
}

impl Theory for AadmAveraged {
    /// Theorems 2 and 3 (eqs. 35 and 42).
    fn rate_bound(&self, iterations: u32, start: &InitialError) -> Option<RateBound> {
        let k = f64::from(iterations);
        let distance = self.constants.lipschitz * (start.dual[0] / f64::from(self.inner) + start.dual[1]);
        let excess = match (self.rule, self.steady_t()) {
            (Rule::Off | Rule::Fixed(_), _) => return None,
            (_, Some(t)) => (1.0 - 1.0 / t).powf(k) * (start.objective + distance / (2.0 * t * (t - 1.0))),
            (_, None) => 2.0 * distance / (k + 1.0).powi(2),
        };
        Some(RateBound::Objective(excess))
    }

    fn caveat(&self) -> Option<String> {
        Momentum::new(self.rule, self.constants.second_convexity, 0.0).caveat()
    }

    fn dial(&self) -> Option<Dial> {
        Some(Momentum::new(self.rule, self.constants.second_convexity, 0.0).dial().inexact())
    }

    fn numbers(&self) -> Vec<(&'static str, f64)> {
        vec![(INNER.name, f64::from(self.inner))]
    }
}
