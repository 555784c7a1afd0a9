//! How an iteration of ADMM ends, for any number of blocks: directly, or by Gaussian back substitution.
//!
//! With three blocks or more, the direct way can diverge. Back substitution (He, Tao, Xu and Yuan 2013) takes the
//! sweep's result v̄ only as a prediction, and moves to ṽ + αM⁻ᵀH(v̄ − ṽ). M is the lower triangle of the
//! AᵢᵀAⱼ and H is its diagonal, both without the first block.

use super::parameter::{Parameter, STEP, Values, between};
use crate::problems::Separable;

pub(super) const RHO: Parameter = Parameter {
    name: "rho",
    label: "Penalty",
    symbol: "ρ",
    help: "The weight of the constraint in the augmented Lagrangian. The default follows λ.",
    numbers: STEP,
    ..Parameter::NONE
};

pub(super) const ALPHA: Parameter = Parameter {
    name: "alpha",
    label: "Substitution step",
    symbol: "α",
    help: "The share of the back substitution's correction that is taken. The default is 0.9.",
    numbers: between(0.01, 10.0),
    ..Parameter::NONE
};

/// Minimises over every block after the first, in turn.
pub(crate) fn predict(problem: &mut impl Separable) {
    (1..problem.blocks()).for_each(|block| problem.minimise(block));
}

/// Takes the prediction as it is.
pub(crate) fn adopt(problem: &mut impl Separable) {
    (1..problem.blocks()).for_each(|block| problem.correct(block, 1.0));
    problem.ascend(1.0);
}

/// One iteration on a problem whose every block can be minimised exactly.
#[cfg(any(test, feature = "web"))]
pub(crate) fn iterate(problem: &mut impl Separable, substitution: Option<BackSubstitution>) {
    problem.minimise(0);
    predict(problem);
    match substitution {
        Some(substitution) => substitution.correct(problem),
        None => adopt(problem),
    }
}

#[derive(Clone, Copy)]
pub(crate) struct BackSubstitution {
    /// α.
    pub(crate) share: f64,
}

impl BackSubstitution {
    pub(super) fn new(values: &Values) -> Self {
        Self { share: values.number(&ALPHA).unwrap_or(0.9) }
    }

    /// Solves Mᵀd = H(v̄ − ṽ) from the last block up, and moves by αd.
    pub(crate) fn correct(self, problem: &mut impl Separable) {
        let blocks = problem.blocks();
        for block in (1..blocks).rev() {
            (block + 1..blocks).for_each(|later| problem.eliminate(block, later));
            problem.correct(block, self.share);
        }
        problem.ascend(self.share);
    }

    pub(super) fn caveat(self) -> Option<String> {
        let share = self.share;
        (share >= 1.0).then(|| format!("alpha={share} is outside the proven range, which ends just below 1."))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::problems::toys::ThreeBlocks;

    fn spectral_radius(mut iterate: impl FnMut(&mut ThreeBlocks)) -> String {
        format!("{:.3}", ThreeBlocks::spectral_radius(&mut iterate))
    }

    #[test]
    fn three_blocks_break_direct_admm_and_back_substitution_mends_it() {
        assert_eq!(spectral_radius(|toy| iterate(toy, None)), "1.028");
        assert_eq!(spectral_radius(|toy| iterate(toy, Some(BackSubstitution { share: 0.9 }))), "0.973");
    }

    #[test]
    fn substituting_forwards_makes_three_blocks_worse() {
        let forwards = |toy: &mut ThreeBlocks| {
            toy.minimise(0);
            predict(toy);
            toy.eliminate(2, 1);
            (1..3).for_each(|block| toy.correct(block, 0.9));
            toy.ascend(0.9);
        };
        assert_eq!(spectral_radius(forwards), "1.081");
    }
}
