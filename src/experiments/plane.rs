//! Experiments that can be drawn in the plane. In each, the solution is the origin.

use std::f64::consts::TAU;

use super::{Rows, each, measured_rate, spread};
use crate::problems::toys::{Blocks, Lines, Valley};
use crate::problems::{AdmmSteps, SaddleConstants};
use crate::solvers::{Aamm, Admm, Method, Momentum, Rule};

const ITERATIONS: usize = 150;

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
    let (chosen, momenta) = (path(momentum), spread(0.0, 1.2, 241));
    let papers = Momentum::new(Rule::Constant, valley.convexity, valley.convexity).limit();
    vec![
        ("distances", distances(&chosen)),
        ("plainDistances", distances(&path(0.0))),
        ("path", chosen.into_flattened()),
        ("contour", contour.collect()),
        ("landmarks", vec![valley.critical_momentum(), valley.breaking_momentum(), papers]),
        ("rate", vec![valley.rate(momentum), valley.rate(0.0), valley.rate(valley.critical_momentum())]),
        ("rates", each(&momenta, &|momentum| valley.rate(momentum))),
        ("measuredRates", each(&spread(0.0, 1.2, 25), &|momentum| alternating_rate(valley, momentum))),
        ("momenta", momenta),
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

/// Relaxed reflections, and projections with momentum, on the same two lines.
pub(super) fn crossing(angle: f64, convexity: f64, relaxation: f64, momentum: f64, start: [f64; 2]) -> Rows {
    let lines = || Lines::new(angle, convexity, start);
    let [first, second] = lines().directions;
    let dot = |a: [f64; 2], b: [f64; 2]| a[0] * b[0] + a[1] * b[1];
    let valley = Valley { convexity, coupling: dot(first, second) };
    let relaxed_rate = |relaxation: f64| {
        let mut step = reflect(Lines::new(angle, convexity, [1.0, 0.0]), relaxation);
        let mut squared = || {
            let [.., point] = step();
            dot(point, point)
        };
        measured_rate(1.0, 1000, &mut squared).sqrt()
    };

    let (mut reflections, mut projections) = (Vec::new(), Vec::new());
    let mut relaxed = reflect(lines(), relaxation);
    let mut alternating = alternate(valley, momentum, [0.0, dot(start, second)]);
    for _ in 0..ITERATIONS {
        reflections.extend(relaxed().as_flattened());
        let [x, y, ahead] = alternating();
        let on = |line: [f64; 2], length: f64| line.map(|part| part * length);
        projections.extend([on(first, x), on(second, y), on(second, ahead)].as_flattened());
    }
    let (relaxations, momenta) = (spread(0.05, 2.5, 50), spread(0.0, 1.6, 65));
    vec![
        ("directions", [first, second].as_flattened().to_vec()),
        ("foot", second.map(|part| part * dot(start, second)).to_vec()),
        ("reflections", reflections),
        ("projections", projections),
        ("rate", vec![relaxed_rate(relaxation), alternating_rate(valley, momentum)]),
        ("relaxedRates", each(&relaxations, &relaxed_rate)),
        ("relaxations", relaxations),
        ("momentumRates", each(&momenta, &|momentum| alternating_rate(valley, momentum))),
        ("momenta", momenta),
    ]
}
