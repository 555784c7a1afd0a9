//! Accelerated alternating minimisation (Chambolle, Tan and Vaiter 2017, Algorithm 1).
//!
//! x⁺ minimises given ȳ, y⁺ minimises given x⁺, and ȳ = y⁺ + β(y⁺ − y).

use super::catalogue::{
    Build, Built, Entry, INNER, Task, UNSEEN_EPSILON, inner_steps, needs_even_odd, needs_uniform_strength,
};
use super::momentum::{self, MOMENTUM, Momentum, RESTART, Rule};
use super::{Dial, Method, Theory, family, pair};
use crate::forms::{
    Alternating, Block, EvenOdd, ExactSquares, HalfStep, InitialError, Kept, Point, RateBound, RowsColumns,
    Solve, State,
};
use crate::kernels::Model;
use crate::parameter::Values;

pub(crate) const AAMM: Entry = Entry {
    name: "aamm",
    title: "Exact squares (AAMM)",
    family: &family::ALTERNATING,
    summary: "Solves all even squares exactly, then all odd ones, with momentum on the odd ones.",
    source: "Chambolle, Tan and Vaiter 2017, Algorithm 1",
    parameters: &[&MOMENTUM, &RESTART],
    why_no_inner: "Not needed: each square is solved exactly.",
    epsilon: UNSEEN_EPSILON,
    arrays: |_| 4,
    is_local: true,
    has_shader: true,
    unsupported: |task, values| needs_exact_square(task).or(momentum::unsupported(task, values)),
    build: Build::Denoiser(|tv, values| build(ExactSquares::pose(tv)?, values, None)),
};

pub(super) const AAMM_INEXACT: Entry = Entry {
    name: "aamm-inexact",
    title: "Inexact squares (AAMM)",
    family: &family::ALTERNATING,
    summary: "Even squares, then odd ones, with a few descent steps in place of each exact solve.",
    source: "Chambolle, Tan and Vaiter 2017, §7.4.1",
    parameters: &[&INNER, &MOMENTUM, &RESTART],
    why_no_inner: "",
    epsilon: UNSEEN_EPSILON,
    arrays: |_| 4,
    is_local: true,
    has_shader: true,
    unsupported: |task, values| needs_even_odd(task).or(momentum::unsupported(task, values)),
    build: Build::Denoiser(|tv, values| {
        build(EvenOdd::pose(tv, Kept::SecondAhead)?, values, Some(inner_steps(values)))
    }),
};

pub(super) const ROWS_COLUMNS: Entry = Entry {
    name: "rows-columns",
    title: "Rows and columns",
    family: &family::ALTERNATING,
    summary: "Solves all rows exactly, then all columns, with momentum on the columns.",
    source: "Tan's thesis, §6.1.3",
    parameters: &[&MOMENTUM, &RESTART],
    why_no_inner: "Not needed: each line is solved exactly.",
    epsilon: 0.0,
    arrays: |_| 5,
    is_local: false,
    has_shader: false,
    unsupported: |task, values| {
        let joins_rows = (task.model != Model::Anisotropic || !is_plain(task))
            .then_some("needs the anisotropic model, separate channels and ε = 0, so that each row is a problem of its own");
        needs_uniform_strength(task, values).or(joins_rows).or(momentum::unsupported(task, values))
    },
    build: Build::Denoiser(|tv, values| build(RowsColumns::pose(tv)?, values, None)),
};

pub(super) fn needs_exact_square(task: &Task) -> Option<&'static str> {
    let inexact = task.model == Model::Anisotropic && !is_plain(task);
    // Sorting the corners needs the same radius on all four edges.
    let uneven = task.model == Model::Anisotropic && task.weighted;
    needs_even_odd(task)
        .or(uneven.then_some("cannot take a strength map in the anisotropic model"))
        .or(inexact.then_some("has an exact anisotropic square only for separate channels and ε = 0"))
}

fn is_plain(task: &Task) -> bool {
    !task.coupled && task.epsilon == 0.0
}

fn build<P: Alternating + State + 'static>(problem: P, values: &Values, inner: Option<u32>) -> Built {
    Ok(pair(Aamm::new(&problem, Rule::of(values), inner), problem))
}

pub(crate) struct Aamm {
    momentum: Momentum,
    /// Descent steps in place of each exact solve.
    inner: Option<u32>,
    lipschitz: f64,
}

impl Aamm {
    pub(crate) fn new(problem: &impl Alternating, rule: Rule, inner: Option<u32>) -> Self {
        let constants = problem.constants();
        let momentum = Momentum::new(rule, constants.second_convexity, constants.first_convexity);
        Self { momentum, inner, lipschitz: constants.lipschitz }
    }
}

impl<P: Alternating> Method<P> for Aamm {
    fn step(&mut self, problem: &mut P) {
        let solve = |from| self.inner.map_or(Solve::Exact, |steps| Solve::Descent { steps, from });
        problem.update(HalfStep { block: Block::First, solve: solve(Point::Current), momentum: None });
        // The paper leaves open where inexact y steps start. From ȳ they need fewer iterations than from y.
        let solve = solve(Point::Ahead);
        problem.update(HalfStep { block: Block::Second, solve, momentum: Some(self.momentum.next()) });
    }

    fn restart(&mut self, problem: &mut P) {
        self.momentum.restart();
        problem.reset_extrapolation();
    }
}

impl Theory for Aamm {
    fn rate_bound(&self, iterations: u32, start: &InitialError) -> Option<RateBound> {
        let exact = self.momentum.rate_bound(iterations, self.lipschitz * start.dual[1], start.objective);
        exact.filter(|_| self.inner.is_none()).map(RateBound::Objective)
    }

    fn caveat(&self) -> Option<String> {
        self.momentum.caveat()
    }

    fn dial(&self) -> Option<Dial> {
        let dial = self.momentum.dial();
        Some(if self.inner.is_some() { dial.inexact() } else { dial })
    }

    fn numbers(&self) -> Vec<(&'static str, f64)> {
        self.inner.map(|steps| (INNER.name, f64::from(steps))).into_iter().collect()
    }
}
