//! ADMM on three blocks, with and without back substitution.

use super::{Rows, spread, survey};
use crate::problems::toys::ThreeBlocks;
use crate::solvers::substitution::{BackSubstitution, iterate};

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
    let mut rows = survey(["radii", "landmarks"], &spread(0.02, 1.8, 90), &radius);
    rows.push(("direct", vec![radius(0.0)]));
    rows
}
