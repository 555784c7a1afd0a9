//! Momentum sequences: the β in x + β(x − x⁻).

use super::Dial;
use super::catalogue::Task;
use crate::parameter::{Parameter, Value, Values, between, rounded};

pub(crate) const MOMENTUM: Parameter = Parameter {
    name: "momentum",
    label: "Momentum",
    symbol: "β",
    help: "on (the default) is the paper's varying rule, constant is that rule's limit, and a number is a fixed β.",
    words: &["on", "off", "constant"],
    numbers: between(-10.0, 10.0),
    ..Parameter::NONE
};

pub(crate) const RESTART: Parameter = Parameter {
    name: "restart",
    label: "Restart",
    help: "Drops the momentum when the objective gets worse, or each time the gap has fallen 100-fold. The \
           default is off.",
    words: &["off", "objective", "gap"],
    ..Parameter::NONE
};

pub(super) fn unsupported(task: &Task, values: &Values) -> Option<&'static str> {
    (task.epsilon == 0.0 && values.word(&MOMENTUM) == Some("constant"))
        .then_some("has a constant momentum only for ε > 0")
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Rule {
    Varying,
    Constant,
    Fixed(f64),
    Off,
}

impl Rule {
    pub(crate) fn of(values: &Values) -> Self {
        match values.get(&MOMENTUM) {
            Some(Value::Word("off") | Value::Number(0.0)) => Self::Off,
            Some(Value::Word("constant")) => Self::Constant,
            Some(Value::Number(beta)) => Self::Fixed(beta),
            _ => Self::Varying,
        }
    }
}

/// Chambolle, Tan and Vaiter 2017, eqs. 19 and 20. With δ = 0 it is strongly convex FISTA's rule.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Momentum {
    pub(super) rule: Rule,
    gamma: f64,
    /// γ′ = γ + δ/(1 + δ).
    gamma_prime: f64,
    t: f64,
}

impl Momentum {
    /// `gamma` and `delta` are the relative strong convexities of the extrapolated block and of the other.
    pub(crate) fn new(rule: Rule, gamma: f64, delta: f64) -> Self {
        Self { rule, gamma, gamma_prime: gamma + delta / (1.0 + delta), t: 1.0 }
    }

    pub(super) fn next(&mut self) -> f64 {
        let Self { gamma, gamma_prime, t, .. } = *self;
        match self.rule {
            Rule::Off => 0.0,
            Rule::Fixed(beta) => beta,
            Rule::Constant => self.limit(),
            Rule::Varying => {
                let a = 1.0 - gamma_prime * t * t / (1.0 + gamma);
                self.t = (a + (a * a + 4.0 * t * t * (1.0 + gamma_prime) / (1.0 + gamma)).sqrt()) / 2.0;
                (1.0 - (self.t - 1.0) * gamma_prime) * (t - 1.0) / self.t
            }
        }
    }

    pub(super) fn restart(&mut self) {
        self.t = 1.0;
    }

    /// √q″, the limit of 1/t (eq. 28, whose last term belongs outside the root).
    pub(crate) fn sqrt_q(&self) -> f64 {
        let half_c = (self.gamma_prime - self.gamma) / (1.0 + self.gamma) / 2.0;
        (self.gamma_prime / (1.0 + self.gamma) + half_c * half_c).sqrt() - half_c
    }

    /// Where the varying β ends up.
    pub(crate) fn limit(&self) -> f64 {
        let sqrt_q = self.sqrt_q();
        if sqrt_q == 0.0 { 1.0 } else { (1.0 - (1.0 / sqrt_q - 1.0) * self.gamma_prime) * (1.0 - sqrt_q) }
    }

    /// Theorem 1: how far the objective can be above its minimum after `k` iterations. `distance` is the
    /// squared distance from the start to the solution, times the Lipschitz constant.
    pub(super) fn rate_bound(&self, k: u32, distance: f64, objective: f64) -> Option<f64> {
        let (k, sqrt_q, weight) = (f64::from(k), self.sqrt_q(), (1.0 + self.gamma) / 2.0);
        match self.rule {
            Rule::Fixed(_) => None,
            // From eq. 12, summed or iterated.
            Rule::Off => Some((1.0 / k).min((1.0 + self.gamma).powf(1.0 - k)) * distance / 2.0),
            Rule::Varying => {
                Some((4.0 / (k + 1.0).powi(2)).min((1.0 - sqrt_q).powf(k - 1.0)) * weight * distance)
            }
            Rule::Constant => {
                Some((1.0 - sqrt_q).powf(k) * (objective + sqrt_q * sqrt_q * weight * distance))
            }
        }
    }

    pub(super) fn dial(&self) -> Dial {
        let limit = self.limit();
        let value = match self.rule {
            Rule::Off => 0.0,
            Rule::Fixed(beta) => beta,
            Rule::Varying | Rule::Constant => limit,
        };
        Dial {
            varies: self.rule == Rule::Varying,
            best: (limit < 1.0).then_some(limit),
            ..Dial::fixed(MOMENTUM.name, (0.0, 1.1), value, (0.0, limit))
        }
    }

    pub(super) fn caveat(&self) -> Option<String> {
        let Rule::Fixed(beta) = self.rule else { return None };
        let limit = self.limit();
        (beta < 0.0 || beta > limit || beta >= 1.0).then(|| {
            format!(
                "momentum={beta} is outside the proven range: the paper's rule rises from 0 towards {}.",
                rounded(limit)
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn varying_momentum_rises_to_the_constant_one() {
        let mut momentum = Momentum::new(Rule::Varying, 0.01, 0.02);
        let betas: Vec<f64> = (0..400).map(|_| momentum.next()).collect();
        assert_eq!(betas[0], 0.0);
        assert!((betas[399] - momentum.limit()).abs() < 1e-12);
    }

    #[test]
    fn one_block_gives_the_constant_of_fista() {
        let root = (0.03_f64 / 1.03).sqrt();
        assert!(
            (Momentum::new(Rule::Constant, 0.03, 0.0).next() - (1.0 - root) / (1.0 + root)).abs() < 1e-15
        );
    }
}
