//! Experiments that can be drawn in the plane. In each, the solution is the origin.

use std::f64::consts::TAU;

use super::{Rows, measured_rate, rate_sweep, spread};
use crate::forms::{AdmmSteps, SaddleConstants};
use crate::lessons::toys::{Blocks, Lines, Valley};
use crate::solvers::Method;
use crate::solvers::aamm::Aamm;
use crate::solvers::admm::Admm;
use crate::solvers::momentum::{Momentum, Rule};

const ITERATIONS: usize = 150;
/// How near the best β still counts as critical.
const CRITICAL_BAND: f64 = 0.015;

/// Each call makes one iteration, and gives x, y and ȳ.
fn alternate(valley: Valley, momentum: f64, [x, y]: [f64; 2]) -> impl FnMut() -> [f64; 3] {
    let mut problem = Blocks::new(valley, [vec![x], vec![y]]);
    let mut method = Aamm::new(&problem, Rule::Fixed(momentum), None);
    move || {
        method.step(&mut problem);
        [problem.current[0][0], problem.current[1][0], problem.ahead[1][0]]
    }
}

/// The rate of the distance. The pair (y, ȳ) is the whole state, and unlike y it never passes through 0.
fn alternating_rate(valley: Valley, momentum: f64) -> f64 {
    let mut step = alternate(valley, momentum, [1.0; 2]);
    let mut squared = || {
        let [_, y, ahead] = step();
        y * y + ahead * ahead
    };
    measured_rate(2.0, 1000, &mut squared).sqrt()
}

pub(super) fn zigzag(condition: f64, momentum: f64, start: [f64; 2]) -> Rows {
    let valley = Valley::with_condition(condition);
    let path = |momentum: f64| {
        let mut step = alternate(valley, momentum, start);
        let mut path = vec![[start[0], start[1], start[1]]];
        path.resize_with(ITERATIONS + 1, &mut step);
        path
    };
    let distances = |path: &[[f64; 3]]| path.iter().map(|[x, y, _]| (x * x + y * y).sqrt()).collect();
    // The contours of a quadratic are one curve, scaled. This one passes through (1, 1).
    let contour = spread(0.0, TAU, 121).into_iter().flat_map(|angle| {
        let (across, along) = angle.sin_cos();
        let (x, y) = (along - across / condition.sqrt(), along + across / condition.sqrt());
        let scale = (valley.energy(1.0, 1.0) / valley.energy(x, y)).sqrt();
        [scale * x, scale * y]
    });
    let (chosen, critical) = (path(momentum), valley.critical_momentum());
    let thresholds = [critical - CRITICAL_BAND, critical + CRITICAL_BAND, valley.breaking_momentum()];
    let papers = Momentum::new(Rule::Constant, valley.convexity, valley.convexity).limit();
    vec![
        ("distances", distances(&chosen)),
        ("plainDistances", distances(&path(0.0))),
        ("path", chosen.into_flattened()),
        ("contour", contour.collect()),
        ("landmarks", vec![critical, valley.breaking_momentum(), papers]),
        ("rate", vec![valley.rate(momentum), valley.rate(0.0), valley.rate(critical)]),
        ("regime", vec![thresholds.iter().filter(|threshold| momentum >= **threshold).count() as f64]),
    ]
}

/// The rate for every β: by the formula, in this valley and in two wider ones, and by running it.
pub(super) fn valley_rates(condition: f64) -> Rows {
    let curve = |count, rate: &dyn Fn(f64) -> f64| {
        spread(0.0, 1.2, count).into_iter().flat_map(|momentum| [momentum, rate(momentum)]).collect()
    };
    let formula = |condition| curve(241, &|momentum| Valley::with_condition(condition).rate(momentum));
    vec![
        ("formula", formula(condition)),
        ("wider", formula(condition / 2.0)),
        ("widest", formula(condition / 4.0)),
        ("measured", curve(25, &|momentum| alternating_rate(Valley::with_condition(condition), momentum))),
    ]
}

/// Each call makes one iteration, and gives w as it was, its two reflections, and the new w.
fn reflect(mut lines: Lines, relaxation: f64) -> impl FnMut() -> [[f64; 2]; 4] {
    let constants =
        SaddleConstants { primal_convexity: 0.0, dual_convexity: 0.0, norm_squared: 1.0, least_step: 1.0 };
    let mut method = Admm::new(&mut lines, constants, AdmmSteps { tau: 1.0, tau_prime: 1.0, relaxation });
    let mirror = |point: [f64; 2], foot: [f64; 2]| [0, 1].map(|i| 2.0 * foot[i] - point[i]);
    move || {
        let (before, once) = (lines.point, mirror(lines.point, lines.split));
        method.step(&mut lines);
        [before, once, mirror(once, lines.primal), lines.point]
    }
}

fn dot(a: [f64; 2], b: [f64; 2]) -> f64 {
    a[0] * b[0] + a[1] * b[1]
}

fn relaxed_rate(angle: f64, convexity: f64, relaxation: f64) -> f64 {
    let mut step = reflect(Lines::new(angle, convexity, [1.0, 0.0]), relaxation);
    let mut squared = || {
        let [.., point] = step();
        dot(point, point)
    };
    measured_rate(1.0, 1000, &mut squared).sqrt()
}

/// Projecting onto each line in turn is alternating minimisation in this valley.
fn valley_between(angle: f64, convexity: f64) -> Valley {
    let [first, second] = Lines::new(angle, convexity, [0.0; 2]).directions;
    Valley { convexity, coupling: dot(first, second) }
}

/// Relaxed reflections, and projections with momentum, on the same two lines.
pub(super) fn crossing(angle: f64, convexity: f64, relaxation: f64, momentum: f64, start: [f64; 2]) -> Rows {
    let (lines, valley) = (Lines::new(angle, convexity, start), valley_between(angle, convexity));
    let [first, second] = lines.directions;
    let on = |line: [f64; 2], length: f64| line.map(|part| part * length);
    let (mut reflections, mut distances, mut projections) = (Vec::new(), Vec::new(), Vec::new());
    let mut relaxed = reflect(lines, relaxation);
    let mut alternating = alternate(valley, momentum, [0.0, dot(start, second)]);
    for _ in 0..ITERATIONS {
        let (points, [x, y, ahead]) = (relaxed(), alternating());
        reflections.extend(points.as_flattened());
        distances.push(dot(points[0], points[0]).sqrt());
        projections.extend([on(first, x), on(second, y), on(second, ahead)].as_flattened());
    }
    vec![
        ("directions", [first, second].as_flattened().to_vec()),
        ("foot", on(second, dot(start, second)).to_vec()),
        ("reflections", reflections),
        ("distances", distances),
        ("projections", projections),
        ("rate", vec![relaxed_rate(angle, convexity, relaxation), alternating_rate(valley, momentum)]),
    ]
}

/// The measured rates of those two methods, for every ρ and every β.
pub(super) fn crossing_rates(angle: f64, convexity: f64) -> Rows {
    let valley = valley_between(angle, convexity);
    let mut rows = rate_sweep(["relaxation", "relaxationLandmarks"], &spread(0.05, 2.5, 50), &|relaxation| {
        relaxed_rate(angle, convexity, relaxation)
    });
    rows.extend(rate_sweep(["momentum", "momentumLandmarks"], &spread(0.0, 1.6, 65), &|momentum| {
        alternating_rate(valley, momentum)
    }));
    rows
}
