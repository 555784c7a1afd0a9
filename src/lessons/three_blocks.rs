//! ADMM on three blocks, with and without back substitution.

use super::{Rows, rate_sweep, spread};
use crate::forms::Separable;
use crate::lessons::toys::ThreeBlocks;
use crate::solvers::substitution::{BackSubstitution, adopt, predict};

const ITERATIONS: usize = 150;

/// A share α of 0 stands for direct ADMM.
fn step(toy: &mut ThreeBlocks, share: f64) {
    iterate(toy, (share > 0.0).then_some(BackSubstitution { share }));
}

fn radius(share: f64) -> f64 {
    ThreeBlocks::spectral_radius(&mut |toy| step(toy, share))
}

pub(super) fn spiral(share: f64, start: [f64; 2]) -> Rows {
    let (mut toy, mut path, mut distances) = (ThreeBlocks::new(start), Vec::new(), Vec::new());
    for _ in 0..=ITERATIONS {
        path.extend(&toy.point[1..]);
        distances.push(toy.distance());
        step(&mut toy, share);
    }
    vec![("path", path), ("distances", distances), ("radius", vec![radius(share)])]
}

pub(super) fn radii() -> Rows {
    let mut rows = rate_sweep(["radii", "landmarks"], &spread(0.02, 1.8, 90), &radius);
    rows.extend([("direct", vec![radius(0.0)]), ("turn", vec![turn()])]);
    rows
}

/// The iterations in one turn of direct ADMM's spiral, in which x₂ changes its sign twice.
fn turn() -> f64 {
    const LONG: usize = 5000;
    let mut toy = ThreeBlocks::new([1.0, 0.0]);
    let changes = (0..LONG).filter(|_| {
        let before = toy.point[1];
        step(&mut toy, 0.0);
        before * toy.point[1] < 0.0
    });
    2.0 * LONG as f64 / changes.count() as f64
}

/// One iteration on a problem whose every block can be minimised exactly.
fn iterate(problem: &mut impl Separable, substitution: Option<BackSubstitution>) {
    problem.minimise(0);
    predict(problem);
    match substitution {
        Some(substitution) => substitution.correct(problem),
        None => adopt(problem),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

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
