//! Successive over-relaxation (Young 1950), with the even and the odd squares as its red and black blocks.
//!
//! With p = λDᵀξ of one block, and S its exact solve with ωε in place of ε: ξ⁺ = S(p + ωu), and u⁺ = u + p − p⁺.
//! For 0 < ω < 2 the dual objective never rises. We know of no rate for it under constraints.

use super::aamm::needs_exact_square;
use super::catalogue::{Build, Entry, RELAXATION, UNSEEN_EPSILON};
use super::{Dial, Method, Theory, family, pair};
use crate::forms::{Block, Relaxable, RelaxedSquares};
use crate::parameter::Parameter;

pub(crate) const SOR: Entry = Entry {
    name: "sor",
    title: "Over-relaxed squares (SOR)",
    family: &family::ALTERNATING,
    summary: "Solves all even squares, then all odd ones, with each step stretched, and no momentum.",
    source: "Young's successive over-relaxation, on the squares of Chambolle, Tan and Vaiter 2017",
    parameters: &[&Parameter { symbol: "ω", ..RELAXATION }],
    why_no_inner: "Not needed: each square is solved exactly.",
    epsilon: UNSEEN_EPSILON,
    arrays: |_| 5,
    is_local: true,
    has_shader: true,
    unsupported: |task, _| needs_exact_square(task),
    build: Build::Denoiser(|tv, values| {
        let problem = RelaxedSquares::pose(tv)?;
        Ok(pair(Sor::new(&problem, values.number(&RELAXATION)), problem))
    }),
};

/// u is updated in place, and its rounding errors would add up. It is worked out anew this often.
const REFRESH: u32 = 256;

/// Young's best ω for two blocks that are coupled by μ.
pub(crate) fn best_relaxation(coupling: f64) -> f64 {
    2.0 / (1.0 + (1.0 - coupling * coupling).sqrt())
}

pub(crate) struct Sor {
    fixed: Option<f64>,
    /// Where the schedule levels off.
    best: f64,
    iterations: u32,
}

impl Sor {
    pub(crate) fn new(problem: &impl Relaxable, fixed: Option<f64>) -> Self {
        Self { fixed, best: best_relaxation(problem.coupling()), iterations: 0 }
    }
}

impl<P: Relaxable> Method<P> for Sor {
    fn step(&mut self, problem: &mut P) {
        self.iterations += 1;
        let k = f64::from(self.iterations);
        let relaxation = self.fixed.unwrap_or(self.best.min(2.0 - 2.0 / (k + 1.0)));
        // The mean looks back over a sixth of the run, but not for longer than an overshoot takes to die away.
        let weight = (6.0 / (k + 5.0)).max(2.5 * (2.0 / relaxation - 1.0)).min(1.0);
        problem.relax(Block::First, relaxation, None);
        problem.relax(Block::Second, relaxation, Some(weight));
        if self.iterations.is_multiple_of(REFRESH) {
            problem.refresh();
        }
    }

    fn restart(&mut self, problem: &mut P) {
        self.iterations = 0;
        problem.refresh();
    }
}

impl Theory for Sor {
    fn caveat(&self) -> Option<String> {
        let relaxation = self.fixed.filter(|&fixed| fixed <= 0.0 || fixed >= 2.0)?;
        Some(format!("relaxation={relaxation} is outside the proven range, which is between 0 and 2."))
    }

    fn dial(&self) -> Option<Dial> {
        Some(Dial {
            varies: self.fixed.is_none(),
            best: (self.best < 2.0).then_some(self.best),
            ..Dial::fixed(RELAXATION.name, (0.2, 2.2), self.fixed.unwrap_or(self.best), (0.0, 2.0))
        })
    }

    fn prefers_sparse_measurements(&self) -> bool {
        true
    }
}
