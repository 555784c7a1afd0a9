//! Jacobi, Gauss-Seidel and successive over-relaxation, in the valley and on a grid.

use super::toys::{RedBlack, Valley, larger_root};
use super::{Rows, norm, spread};
use crate::forms::Relaxable;
use crate::solvers::Method;
use crate::solvers::sor::{Sor, best_relaxation};

const ITERATIONS: usize = 150;
/// How far a run is followed to count its iterations.
const MAX_ITERATIONS: usize = 4000;

/// A relaxation of 0 stands for Jacobi's method.
fn sweep(toy: &mut RedBlack, relaxation: f64) {
    if relaxation == 0.0 {
        toy.move_together();
    } else {
        Sor::new(&*toy, Some(relaxation)).step(toy);
    }
}

/// Young: Jacobi's eigenvalues ±μ give SOR the roots of (z + ω − 1)² = ω²μ²z. These are their sum and product.
fn young(coupling: f64, relaxation: f64) -> (f64, f64) {
    ((relaxation * coupling).powi(2) - 2.0 * (relaxation - 1.0), (relaxation - 1.0).powi(2))
}

fn rate(coupling: f64, relaxation: f64) -> f64 {
    let (sum, product) = young(coupling, relaxation);
    if relaxation == 0.0 { coupling } else { larger_root(sum, product) }
}

/// Over the second half of a run, once the quick errors have gone.
fn measured_rate(mut toy: RedBlack, relaxation: f64) -> f64 {
    const HALF: usize = 100;
    let mut growth = 0.0;
    for iteration in 0..2 * HALF {
        sweep(&mut toy, relaxation);
        let size = norm(&toy.values);
        toy.values.iter_mut().for_each(|value| *value /= size);
        growth += if iteration < HALF { 0.0 } else { size.ln() };
    }
    (growth / HALF as f64).exp()
}

fn run(mut toy: RedBlack, relaxation: f64) -> Rows {
    let (first, mut history, mut errors) = (norm(&toy.values), Vec::new(), Vec::new());
    let mut needed = f64::INFINITY;
    for iteration in 0..MAX_ITERATIONS {
        let error = norm(&toy.values) / first;
        needed = if error <= 1e-3 { needed.min(iteration as f64) } else { f64::INFINITY };
        if iteration <= ITERATIONS {
            history.extend(&toy.values);
            errors.push(error);
        } else if needed.is_finite() || relaxation >= 2.0 {
            break;
        }
        sweep(&mut toy, relaxation);
    }
    vec![
        ("history", history),
        ("errors", errors),
        ("needed", vec![needed]),
        ("rate", vec![rate(toy.coupling(), relaxation)]),
        ("best", vec![best_relaxation(toy.coupling())]),
    ]
}

pub(super) fn valley(condition: f64, relaxation: f64, start: [f64; 2]) -> Rows {
    run(RedBlack::valley(Valley::with_condition(condition), start), relaxation)
}

pub(super) fn grid(side: usize, relaxation: f64) -> Rows {
    run(RedBlack::grid(side), relaxation)
}

/// Every eigenvalue of an SOR sweep over the grid, as its real and imaginary parts.
pub(super) fn eigenvalues(side: usize, relaxation: f64) -> Rows {
    let mut eigenvalues = Vec::new();
    for index in 0..side * side {
        // Sines come in pairs, with μ and −μ, that lie opposite each other in this order. Each takes one root.
        let sign = if 2 * index < side * side { 1.0 } else { -1.0 };
        let coupling =
            (RedBlack::wave(side, index / side + 1) + RedBlack::wave(side, index % side + 1)) / 2.0;
        let (sum, product) = young(coupling, relaxation);
        let discriminant = sum * sum / 4.0 - product;
        let offset = sign * discriminant.abs().sqrt();
        eigenvalues.extend(if discriminant > 1e-12 {
            [sum / 2.0 + offset, 0.0]
        } else {
            [sum / 2.0, offset]
        });
    }
    let radius = (relaxation - 1.0).abs();
    let outside = eigenvalues.chunks(2).filter(|value| norm(value) > radius + 1e-6).count();
    let coupling = RedBlack::wave(side, 1);
    vec![
        ("eigenvalues", eigenvalues),
        ("outside", vec![outside as f64]),
        ("radius", vec![radius]),
        ("rate", vec![rate(coupling, relaxation), measured_rate(RedBlack::grid(side), relaxation)]),
        ("best", vec![best_relaxation(coupling)]),
    ]
}

/// The rate on the grid for every ω, and what stretching a whole Gauss-Seidel sweep by as much would give.
pub(super) fn rates(side: usize) -> Rows {
    let coupling = RedBlack::wave(side, 1);
    let curve = |count, rate: &dyn Fn(f64) -> f64| {
        spread(0.5, 2.1, count).into_iter().flat_map(|relaxation| [relaxation, rate(relaxation)]).collect()
    };
    // Gauss-Seidel's eigenvalues run from 0 to μ², and the stretch takes z to 1 − ω(1 − z).
    let whole = |stretch: f64| (1.0 - stretch * (1.0 - coupling * coupling)).max(stretch - 1.0);
    vec![
        ("formula", curve(321, &|relaxation| rate(coupling, relaxation))),
        ("measured", curve(17, &|relaxation| measured_rate(RedBlack::grid(side), relaxation))),
        ("whole", curve(321, &whole)),
    ]
}
