//! Inexact ADMM with Gaussian back substitution.
//!
//! An accelerated gradient method solves the smooth block's subproblem, but only to an accuracy ψ(e) that follows
//! the last iteration's error e. The slides print ṽ − ṽ in steps 2 and 3, which stalls. It is v̄ − ṽ here.

use super::catalogue::{Build, Entry, needs_uniform_strength};
use super::l_admm_g::MARGIN;
use super::substitution::{ALPHA, BackSubstitution, RHO, predict};
use super::{Dial, Method, Theory, family, pair};
use crate::forms::{Linearised, LinearisedConstants, Trial};
use crate::parameter::{Parameter, Values, between};

pub(super) const I_ADMM_G: Entry = Entry {
    name: "i-admm-g",
    title: "Inexact (I-ADMM-G)",
    family: &family::SUBSTITUTING,
    summary: "L-ADMM-G with accelerated inner steps, as many as the current error calls for.",
    source: "Zhang 2016, I-ADMM-G",
    parameters: &[&RHO, &ALPHA, &LIPSCHITZ, &ACCURACY],
    why_no_inner: "Not needed: it chooses the number by itself.",
    epsilon: 0.0,
    arrays: |_| 17,
    is_local: false,
    has_shader: false,
    unsupported: needs_uniform_strength,
    build: Build::Inverter(|problem, values| {
        let problem = problem.begin(values.number(&RHO)).with_average()?;
        Ok(pair(InexactAdmm::new(problem.constants(), values), problem))
    }),
};

const LIPSCHITZ: Parameter = Parameter {
    name: "lipschitz",
    label: "Lipschitz constant",
    symbol: "ζ",
    help: "Whether I-ADMM-G's inner steps use the known bound on |AᵀA| (the default), or a line search.",
    words: &["known", "search"],
    ..Parameter::NONE
};

const ACCURACY: Parameter = Parameter {
    name: "accuracy",
    label: "Inner accuracy",
    symbol: "ψ",
    help: "The RMS gradient at which I-ADMM-G's inner steps stop. The default, adaptive, follows the current error.",
    words: &["adaptive"],
    numbers: between(1e-12, 1e6),
    ..Parameter::NONE
};

/// Keeps one iteration short enough to be paused.
const MAX_INNER_STEPS: u32 = 500;
/// Where the line search starts, and its η.
const FIRST_GUESS: f64 = 0.05;
const BACKTRACK: f64 = 1.5;

struct InexactAdmm {
    constants: LinearisedConstants,
    substitution: BackSubstitution,
    /// δ₀ηʲ, if there is a line search. It never falls: one lucky long step would raise Γ for good.
    guess: Option<f64>,
    fixed_accuracy: Option<f64>,
    /// e.
    error: f64,
    /// Γ: the last inner loop's γ, which the next must reach.
    gamma: f64,
}

/// One inner step: its α, the γ that it leads to, and its size.
struct InnerStep {
    weight: f64,
    gamma: f64,
    step: Trial,
}

impl InexactAdmm {
    fn new(constants: LinearisedConstants, values: &Values) -> Self {
        Self {
            constants,
            substitution: BackSubstitution::new(values),
            guess: (values.word(&LIPSCHITZ) == Some("search")).then_some(FIRST_GUESS),
            fixed_accuracy: values.number(&ACCURACY).map(|accuracy| accuracy * constants.grey_level),
            error: f64::INFINITY,
            gamma: 0.0,
        }
    }

    /// ψ(e), or as near to it as rounding lets a gradient come.
    fn accuracy(&self) -> f64 {
        let contrast = self.constants.contrast;
        let adaptive = (0.1 * self.error).min(contrast * libm::pow(self.error / contrast, 1.1));
        self.fixed_accuracy.unwrap_or(adaptive).max(self.constants.gradient_noise)
    }

    /// Step number ℓ, after steps that have reached γ.
    fn propose(&mut self, problem: &mut impl Linearised, number: f64, gamma: f64) -> InnerStep {
        let Some(guess) = &mut self.guess else {
            let (delta, weight) =
                (2.0 * self.constants.lipschitz / ((1.0 - MARGIN) * number), 2.0 / (number + 1.0));
            return InnerStep { weight, gamma: 1.0 / (delta * weight), step: problem.propose(delta, weight) };
        };
        loop {
            let tau = 1.0 / *guess;
            let delta = 2.0 / (tau + (tau * tau + 4.0 * tau * gamma).sqrt());
            let weight = 1.0 / (1.0 + delta * gamma);
            let step = problem.propose(delta, weight);
            // Condition (II), for a quadratic.
            if weight * step.curvature > (1.0 - MARGIN) * delta * step.length {
                *guess *= BACKTRACK;
            } else {
                return InnerStep { weight, gamma: gamma + 1.0 / delta, step };
            }
        }
    }
}

impl<P: Linearised> Method<P> for InexactAdmm {
    fn step(&mut self, problem: &mut P) {
        let (accuracy, mut gamma, mut squared_steps) = (self.accuracy(), 0.0, 0.0);
        for number in 1..=MAX_INNER_STEPS {
            let inner = self.propose(problem, f64::from(number), gamma);
            problem.accept(inner.weight);
            gamma = inner.gamma;
            squared_steps += inner.step.length;
            if !squared_steps.is_finite() || (gamma >= self.gamma && problem.stationarity() <= accuracy) {
                break;
            }
        }
        self.gamma = gamma;
        predict(problem);
        self.error = problem.residual_norm() + (squared_steps / gamma).sqrt();
        self.substitution.correct(problem);
    }
}

impl Theory for InexactAdmm {
    fn caveat(&self) -> Option<String> {
        self.substitution.caveat()
    }

    fn dial(&self) -> Option<Dial> {
        Some(self.substitution.dial())
    }

    fn numbers(&self) -> Vec<(&'static str, f64)> {
        vec![(RHO.name, self.constants.penalty), (ALPHA.name, self.substitution.share)]
    }
}
