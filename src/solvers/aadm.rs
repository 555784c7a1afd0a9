//! Accelerated alternating descent as the paper runs it, without the averages (Chambolle, Tan and Vaiter
//! 2017, §7.4.1).
//!
//! K descent steps from x̄ given ȳ, then K from ȳ given x⁺, with momentum on both blocks.

use super::catalogue::{Build, Entry, INNER, UNSEEN_EPSILON, inner_steps, needs_even_odd};
use super::momentum::{self, MOMENTUM, Momentum, RESTART, Rule};
use super::{Dial, Method, Theory, family, pair};
use crate::forms::{Alternating, Block, EvenOdd, HalfStep, Kept, Point, Solve};

pub(crate) const AADM: Entry = Entry {
    name: "aadm",
    title: "Alternating descent (AADM)",
    family: &family::ALTERNATING,
    summary: "A few descent steps on the even squares, then on the odd ones, with momentum on both.",
    source: "Chambolle, Tan and Vaiter 2017, §7.4.1",
    parameters: &[&INNER, &MOMENTUM, &RESTART],
    why_no_inner: "",
    epsilon: UNSEEN_EPSILON,
    arrays: |_| 5,
    is_local: true,
    has_shader: true,
    unsupported: |task, values| needs_even_odd(task).or(momentum::unsupported(task, values)),
    build: Build::Denoiser(|tv, values| {
        let problem = EvenOdd::pose(tv, Kept::BothAhead)?;
        Ok(pair(Aadm::new(&problem, Rule::of(values), inner_steps(values)), problem))
    }),
};

pub(crate) struct Aadm {
    momentum: Momentum,
    inner: u32,
}

impl Aadm {
    pub(crate) fn new(problem: &impl Alternating, rule: Rule, inner: u32) -> Self {
        let constants = problem.constants();
        Self { momentum: Momentum::new(rule, constants.second_convexity, constants.first_convexity), inner }
    }
}

impl<P: Alternating> Method<P> for Aadm {
    fn step(&mut self, problem: &mut P) {
        let solve = Solve::Descent { steps: self.inner, from: Point::Ahead };
        let momentum = Some(self.momentum.next());
        problem.update(HalfStep { block: Block::First, solve, momentum });
        problem.update(HalfStep { block: Block::Second, solve, momentum });
    }

    fn restart(&mut self, problem: &mut P) {
        self.momentum.restart();
        problem.reset_extrapolation();
    }
}

/// The paper proves a rate only with the averages.
impl Theory for Aadm {
    fn caveat(&self) -> Option<String> {
        self.momentum.caveat()
    }

    fn dial(&self) -> Option<Dial> {
        Some(self.momentum.dial().inexact())
    }

    fn numbers(&self) -> Vec<(&'static str, f64)> {
        vec![(INNER.name, f64::from(self.inner))]
    }
}
