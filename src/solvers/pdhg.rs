//! The primal-dual hybrid gradient method with extrapolation (Tan 2017, eqs. 24 and 103).
//!
//! On the primal side: ξ⁺ = prox(ξ + σDū), u⁺ = prox(u − τDᵀξ⁺), and ū = u⁺ + θ(u⁺ − u).
//! On the dual side the two variables trade places.

use super::catalogue::{Build, Entry, ONE_STEP, TAU, UNSEEN_EPSILON};
use super::{Dial, Method, Theory, family, pair};
use crate::forms::{InitialError, RateBound, Saddle, SaddleConstants, Side, TvSaddle};
use crate::parameter::{Parameter, STEP, Values, between, rounded};

pub(crate) const PDHG: Entry = Entry {
    name: "pdhg",
    title: "Primal-dual (PDHG)",
    family: &family::PRIMAL_DUAL,
    summary: "A step up in the dual and a step down in the picture, with one of them extrapolated.",
    source: "Chambolle and Pock 2011; Tan 2017, §3",
    parameters: &[&STEPS, &EXTRAPOLATE, &THETA, &TAU, &SIGMA],
    why_no_inner: ONE_STEP,
    epsilon: UNSEEN_EPSILON,
    arrays: |values| if values.word(&EXTRAPOLATE) == Some("dual") { 6 } else { 5 },
    is_local: true,
    has_shader: false,
    unsupported: |task, values| {
        (task.epsilon == 0.0 && matches!(values.word(&STEPS), Some("best" | "theta-one")))
            .then_some("has optimal constant steps only for ε > 0")
    },
    build: Build::Denoiser(|tv, values| {
        let method = Pdhg::tuned(tv.saddle_constants(), values);
        let problem = TvSaddle::pose(tv, method.side)?;
        Ok(pair(method, problem))
    }),
};

const STEPS: Parameter = Parameter {
    name: "steps",
    label: "Step rule",
    help: "PDHG's steps. best and theta-one are Tan's optimal constants, with θ free or θ = 1. decreasing, the \
           default, starts long and settles at best, and suits any ε. Giving tau, sigma or theta makes them constant.",
    words: &["decreasing", "best", "theta-one"],
    ..Parameter::NONE
};

const EXTRAPOLATE: Parameter = Parameter {
    name: "extrapolate",
    label: "Extrapolate",
    help: "Which variable PDHG extrapolates. The default is primal.",
    words: &["primal", "dual"],
    ..Parameter::NONE
};

const THETA: Parameter = Parameter {
    name: "theta",
    label: "Extrapolation",
    symbol: "θ",
    help: "PDHG's momentum. 0 is the Arrow-Hurwicz method.",
    numbers: between(-10.0, 10.0),
    ..Parameter::NONE
};

const SIGMA: Parameter = Parameter {
    name: "sigma",
    label: "Dual step",
    symbol: "σ",
    help: "PDHG's dual step size.",
    numbers: STEP,
    ..Parameter::NONE
};

/// Lets parameters that sit on the edge of the proven range survive rounding.
const SLACK: f64 = 1.0 + 1e-9;

#[derive(Clone, Copy, Debug)]
pub(crate) struct PdhgSteps {
    pub(crate) tau: f64,
    pub(crate) sigma: f64,
    pub(crate) theta: f64,
}

impl PdhgSteps {
    /// Theorem 2 (eqs. 81 and 82): the best rate, which is θ.
    pub(crate) fn best(constants: &SaddleConstants) -> Self {
        let root = (1.0 + 4.0 * constants.condition()).sqrt();
        let length = (1.0 + root) / (2.0 * constants.norm_squared);
        let theta = (root - 1.0) / (root + 1.0);
        Self { tau: constants.dual_convexity * length, sigma: constants.primal_convexity * length, theta }
    }

    /// Eq. 79: the best rate with θ = 1. The factor of 2 changes sides with the extrapolation.
    pub(crate) fn theta_one(constants: &SaddleConstants, side: Side) -> Self {
        let factor = if side == Side::Primal { 0.5 } else { 2.0 };
        let ratio = constants.dual_convexity / constants.primal_convexity;
        Self::tight((factor * ratio / constants.norm_squared).sqrt(), constants)
    }

    /// The constant steps that a given τ, σ or θ is set among.
    fn usual(constants: &SaddleConstants, side: Side) -> Self {
        let least = constants.least_step / constants.norm_squared;
        Self::tight(Self::theta_one(constants, side).tau.max(least), constants)
    }

    /// θ = 1, and the longest σ that this τ allows.
    pub(crate) fn tight(tau: f64, constants: &SaddleConstants) -> Self {
        Self { tau, sigma: 1.0 / (constants.norm_squared * tau), theta: 1.0 }
    }

    /// The θ for which Corollaries 2 and 3 hold at these τ and σ (eq. 67). The range may be empty.
    fn proven_thetas(&self, constants: &SaddleConstants) -> (f64, f64) {
        let weaker = (self.tau * constants.primal_convexity).min(self.sigma * constants.dual_convexity);
        (1.0 / (2.0 * weaker + 1.0), (1.0 / (constants.norm_squared * self.tau * self.sigma)).min(1.0))
    }

    /// ω̃, the proven factor by which the squared error falls in each iteration (eqs. 68 and 112, the second
    /// with its denominators put right).
    pub(crate) fn rate(&self, constants: &SaddleConstants, side: Side) -> Option<f64> {
        let (least, most) = self.proven_thetas(constants);
        let (extrapolated, other) = self.contractions(constants, side);
        let rate = (1.0 / (2.0 * extrapolated + 1.0)).max((self.theta + 1.0) / (2.0 * other + 2.0));
        (least <= self.theta * SLACK && self.theta <= most * SLACK).then_some(rate)
    }

    /// Where the two terms of that rate meet. No θ has a better one, and every larger θ has a worse.
    fn best_theta(&self, constants: &SaddleConstants, side: Side) -> f64 {
        let (extrapolated, other) = self.contractions(constants, side);
        (2.0 * other + 2.0) / (2.0 * extrapolated + 1.0) - 1.0
    }

    /// τγ and σδ, with that of the extrapolated variable first.
    fn contractions(&self, constants: &SaddleConstants, side: Side) -> (f64, f64) {
        let (primal, dual) = (self.tau * constants.primal_convexity, self.sigma * constants.dual_convexity);
        if side == Side::Primal { (primal, dual) } else { (dual, primal) }
    }
}

pub(crate) struct Pdhg {
    constants: SaddleConstants,
    side: Side,
    /// The constant steps, or `None` if they never stop decreasing.
    steady: Option<PdhgSteps>,
    /// τ, while it is above the steady one.
    decreasing: Option<f64>,
    starts_long: bool,
    /// No setting has fixed the steps.
    is_scheduled: bool,
}

impl Pdhg {
    pub(crate) fn constant(constants: SaddleConstants, side: Side, steps: PdhgSteps) -> Self {
        Self {
            constants,
            side,
            steady: Some(steps),
            decreasing: None,
            starts_long: false,
            is_scheduled: false,
        }
    }

    fn tuned(constants: SaddleConstants, values: &Values) -> Self {
        let side = if values.word(&EXTRAPOLATE) == Some("dual") { Side::Dual } else { Side::Primal };
        let [tau, sigma, theta] = [&TAU, &SIGMA, &THETA].map(|parameter| values.number(parameter));
        let base = match values.word(&STEPS) {
            Some("best") => PdhgSteps::best(&constants),
            Some("theta-one") => PdhgSteps::theta_one(&constants, side),
            _ if tau.or(sigma).or(theta).is_none() => return Self::long_then_best(constants, side),
            _ => PdhgSteps::usual(&constants, side),
        };
        // A step that is left out keeps the product τσ of the rule.
        let product = base.tau * base.sigma;
        let tau = tau.or(sigma.map(|sigma| product / sigma)).unwrap_or(base.tau);
        let steps =
            PdhgSteps { tau, sigma: sigma.unwrap_or(product / tau), theta: theta.unwrap_or(base.theta) };
        Self::constant(constants, side, steps)
    }

    /// Chambolle and Pock 2011, Algorithm 2, until it meets Tan's constants. Those alone collapse as δ → 0.
    fn long_then_best(constants: SaddleConstants, side: Side) -> Self {
        let steady = (constants.dual_convexity > 0.0).then(|| PdhgSteps::best(&constants));
        let mut method =
            Self { constants, side, steady, decreasing: None, starts_long: true, is_scheduled: true };
        method.decreasing = method.above_steady(1.0 / constants.primal_convexity);
        method.starts_long = method.decreasing.is_some();
        method
    }

    fn above_steady(&self, tau: f64) -> Option<f64> {
        self.steady.is_none_or(|steady| tau > steady.tau).then_some(tau)
    }

    fn steps(&self) -> PdhgSteps {
        let long = self.decreasing.map(|tau| PdhgSteps {
            theta: 1.0 / (1.0 + tau * self.constants.primal_convexity).sqrt(),
            ..PdhgSteps::tight(tau, &self.constants)
        });
        long.or(self.steady).expect("the steps decrease until there are steady ones")
    }
}

impl<P: Saddle> Method<P> for Pdhg {
    fn step(&mut self, problem: &mut P) {
        let PdhgSteps { tau, sigma, theta } = self.steps();
        match self.side {
            Side::Primal => {
                problem.dual_step(sigma, None);
                problem.primal_step(tau, Some(theta));
            }
            Side::Dual => {
                problem.primal_step(tau, None);
                problem.dual_step(sigma, Some(theta));
            }
        }
        self.decreasing = self.decreasing.and_then(|tau| self.above_steady(theta * tau));
    }
}

impl Theory for Pdhg {
    fn rate_bound(&self, iterations: u32, start: &InitialError) -> Option<RateBound> {
        let (dual, norm_squared) = (start.dual[0] + start.dual[1], self.constants.norm_squared);
        if self.starts_long {
            // Chambolle and Pock's Theorem 2, which holds while the steps decrease.
            let gamma = self.constants.primal_convexity;
            let tau = (0..iterations).fold(1.0 / gamma, |tau, _| tau / (1.0 + tau * gamma).sqrt());
            let distance = gamma * gamma * start.primal + norm_squared * dual;
            let applies = self.side == Side::Primal && self.above_steady(tau).is_some();
            return applies.then_some(RateBound::Primal(tau * tau * distance));
        }
        let steps = self.steps();
        let rate = steps.rate(&self.constants, self.side)?;
        let decay = rate.powf(f64::from(iterations));
        match self.side {
            _ if rate >= 1.0 => None,
            Side::Primal => Some(RateBound::Primal(decay * (start.primal + steps.tau / steps.sigma * dual))),
            // Eq. 113, with σ/τ the right way up.
            Side::Dual => Some(RateBound::Dual(decay * (dual + steps.sigma / steps.tau * start.primal))),
        }
    }

    fn caveat(&self) -> Option<String> {
        let steps = self.steps();
        if self.starts_long || steps.rate(&self.constants, self.side).is_some() {
            return None;
        }
        let (least, most) = steps.proven_thetas(&self.constants);
        Some(if least <= most * SLACK {
            let (theta, least, most) = (steps.theta, rounded(least), rounded(most));
            format!("theta={theta} is outside the proven range, which for these steps is {least} to {most}.")
        } else {
            let product = rounded(self.constants.norm_squared * steps.tau * steps.sigma);
            format!(
                "These steps are outside the proven range: τσL² is {product}, and should be about 1 at most."
            )
        })
    }

    fn dial(&self) -> Option<Dial> {
        // Fixing θ also ends the decreasing steps, so the range is that of the steps which would take over.
        let steps =
            if self.is_scheduled { PdhgSteps::usual(&self.constants, self.side) } else { self.steps() };
        let value = self.steady.map_or(1.0, |steady| steady.theta);
        Some(Dial {
            varies: self.starts_long,
            best: Some(steps.best_theta(&self.constants, self.side)),
            ..Dial::fixed(THETA.name, (0.0, 1.25), value, steps.proven_thetas(&self.constants))
        })
    }

    fn numbers(&self) -> Vec<(&'static str, f64)> {
        let PdhgSteps { tau, sigma, theta } = self.steps();
        vec![(TAU.name, tau), (SIGMA.name, sigma), (THETA.name, theta)]
    }
}
