//! Gradient descent, Polyak's heavy ball and Nesterov's method on quadratics with eigenvalues from 1/κ to 1.

use std::f64::consts::TAU;

use super::toys::{Gradient, Quadratic, larger_root};
use super::{Rows, each, norm, spread, squared_distance, threshold};
use crate::forms::Point;
use crate::solvers::Method;
use crate::solvers::fista::Fista;
use crate::solvers::momentum::Rule;

const ITERATIONS: usize = 150;
/// How far a run is followed to count its iterations.
const MAX_ITERATIONS: usize = 4000;

#[derive(Clone, Copy)]
pub(super) struct Descent {
    pub(super) step: f64,
    pub(super) momentum: f64,
    /// The heavy ball takes its gradient at the current point, and Nesterov's method at the one ahead.
    pub(super) looks: Point,
}

impl Descent {
    fn best_plain(condition: f64) -> Self {
        Self { step: 2.0 / (1.0 + 1.0 / condition), momentum: 0.0, looks: Point::Current }
    }

    /// The tuning with the best rate on quadratics (Lessard, Recht and Packard 2016, Proposition 1).
    fn best(condition: f64, looks: Point) -> Self {
        if looks == Point::Current {
            let step = 4.0 / (1.0 + condition.sqrt().recip()).powi(2);
            return Self { step, momentum: root_rate(condition).powi(2), looks };
        }
        let root = (3.0 * condition + 1.0).sqrt();
        Self { step: 4.0 / (3.0 + 1.0 / condition), momentum: (root - 2.0) / (root + 2.0), looks }
    }

    /// Nesterov's own tuning, which is safe beyond quadratics.
    pub(super) fn nesterov(condition: f64) -> Self {
        Self { step: 1.0, momentum: root_rate(condition), looks: Point::Ahead }
    }

    /// The rate along an eigenvector.
    fn rate(self, eigenvalue: f64) -> f64 {
        let (kept, momentum) = (1.0 - self.step * eigenvalue, self.momentum);
        match self.looks {
            Point::Current => larger_root(kept + momentum, momentum),
            Point::Ahead => larger_root((1.0 + momentum) * kept, momentum * kept),
        }
    }

    /// No eigenvalue between the two ends is slower than both.
    fn worst_rate(self, condition: f64) -> f64 {
        self.rate(1.0 / condition).max(self.rate(1.0))
    }

    /// The step at which a root for the largest eigenvalue passes −1.
    fn longest_step(self) -> f64 {
        let ahead = if self.looks == Point::Ahead { self.momentum } else { 0.0 };
        2.0 * (1.0 + self.momentum) / (1.0 + 2.0 * ahead)
    }

    /// The β at which the roots for the least eigenvalue meet.
    fn critical_momentum(self, condition: f64) -> f64 {
        let root = (self.step / condition).sqrt();
        if self.looks == Point::Ahead { (1.0 - root) / (1.0 + root) } else { (1.0 - root).powi(2) }
    }

    /// The start, and the point after each iteration.
    pub(super) fn run(self, gradient: Gradient, start: &[f64], iterations: usize) -> Vec<Vec<f64>> {
        let mut toy = Quadratic::new(gradient, self.looks, start);
        let mut method = Fista::new(&toy, Rule::Fixed(self.momentum), Some(self.step));
        let mut history = vec![toy.point.clone()];
        history.resize_with(iterations + 1, || {
            method.step(&mut toy);
            toy.point.clone()
        });
        history
    }

    /// In the plane of the flattest eigenvector and the steepest.
    fn path(self, condition: f64, start: [f64; 2], iterations: usize) -> Vec<Vec<f64>> {
        self.run(&|point, i| point[i] * [1.0 / condition, 1.0][i], &start, iterations)
    }
}

fn root_rate(condition: f64) -> f64 {
    (condition.sqrt() - 1.0) / (condition.sqrt() + 1.0)
}

pub(super) fn looks(nesterov: f64) -> Point {
    if nesterov == 0.0 { Point::Current } else { Point::Ahead }
}

pub(super) fn plane(condition: f64, descent: Descent, start: [f64; 2]) -> Rows {
    let (plain, best) = (Descent::best_plain(condition), Descent::best(condition, descent.looks));
    let paths = [descent, plain].map(|descent| descent.path(condition, start, MAX_ITERATIONS));
    let distances = |path: &[Vec<f64>]| path[..=ITERATIONS].iter().map(|point| norm(point)).collect();
    let needed = |path: &[Vec<f64>]| {
        let arrived = path.iter().rev().take_while(|point| norm(point) <= 1e-3 * norm(&start)).count();
        if arrived == 0 { f64::INFINITY } else { (path.len() - arrived) as f64 }
    };
    let eigenvalues = each(&spread(-condition.ln(), 0.0, 161), &f64::exp);
    let rates = |descent: Descent| eigenvalues.iter().flat_map(|&at| [at, descent.rate(at)]).collect();
    let contour = spread(0.0, TAU, 121).into_iter().flat_map(|at| [at.cos(), at.sin() / condition.sqrt()]);
    vec![
        ("path", paths[0][..=ITERATIONS].concat()),
        ("distances", distances(&paths[0])),
        ("plainDistances", distances(&paths[1])),
        ("needed", vec![needed(&paths[0]), needed(&paths[1])]),
        ("contour", contour.collect()),
        ("rates", rates(descent)),
        ("plainRates", rates(plain)),
        ("rate", vec![descent.worst_rate(condition), descent.rate(1.0 / condition), descent.rate(1.0)]),
        ("best", vec![best.step, best.momentum, best.worst_rate(condition)]),
        ("plainBest", vec![plain.step, plain.worst_rate(condition)]),
        ("edges", vec![descent.longest_step(), descent.critical_momentum(condition)]),
    ]
}

/// For steps up to 4 and momenta up to 1: how many times as many iterations each pair needs as the best heavy ball.
pub(super) fn map(condition: f64, looks: Point) -> Rows {
    let centres =
        |most: f64, count: usize| spread(most / (2 * count) as f64, most - most / (2 * count) as f64, count);
    let (steps, momenta) = (centres(4.0, 160), centres(1.0, 100));
    let mut slowdowns = Vec::new();
    for &momentum in &momenta {
        slowdowns.extend(each(&steps, &|step| {
            let rate = Descent { step, momentum, looks }.worst_rate(condition);
            if rate < 1.0 { root_rate(condition).ln() / rate.ln() } else { f64::INFINITY }
        }));
    }
    let cliff = momenta
        .iter()
        .flat_map(|&momentum| [Descent { step: 0.0, momentum, looks }.longest_step(), momentum]);
    let critical = steps.iter().map(|&step| {
        let momentum = Descent { step, momentum: 0.0, looks }.critical_momentum(condition);
        Descent { step, momentum, looks }
    });
    let critical = critical.filter(|at| at.step < at.longest_step()).flat_map(|at| [at.step, at.momentum]);
    vec![
        ("cliff", cliff.collect()),
        ("critical", critical.collect()),
        ("slowdowns", slowdowns),
        ("columns", vec![steps.len() as f64]),
    ]
}

/// The longest step with which a run converges, found by running it.
pub(super) fn longest_step(momentum: f64, looks: Point) -> Rows {
    let converges = |step| norm(&Descent { step, momentum, looks }.path(10.0, [1.0; 2], 2000)[2000]) < 1.0;
    vec![("step", vec![threshold(0.1, 5.0, &converges)])]
}

/// Nesterov's worst function: a chain of beads, pulled to 0 and held at 1 just before its start.
pub(super) fn hardest_chain(condition: f64) -> Rows {
    /// So many that the far end rests at 0, to rounding, as an endless chain's would.
    const BEADS: usize = 600;
    const SHOWN: usize = 60;
    let (least, ratio) = (1.0 / condition, root_rate(condition));
    let minimiser = each(&spread(1.0, BEADS as f64, BEADS), &|place| ratio.powf(place));
    let gradient = |beads: &[f64], i: usize| {
        let (before, after) = (if i == 0 { 1.0 } else { beads[i - 1] }, beads.get(i + 1).unwrap_or(&0.0));
        (1.0 - least) * (2.0 * beads[i] - before - after) / 4.0 + least * beads[i]
    };
    let mut rows = vec![
        ("floor", (0..=SHOWN).map(|k| norm(&minimiser[k..]) / norm(&minimiser)).collect()),
        ("minimiser", minimiser[..SHOWN].to_vec()),
        ("ratio", vec![ratio]),
    ];
    for (beads, errors, descent) in [
        ("plain", "plainErrors", Descent::best_plain(condition)),
        ("heavy", "heavyErrors", Descent::best(condition, Point::Current)),
        ("nesterov", "nesterovErrors", Descent::best(condition, Point::Ahead)),
    ] {
        let history = descent.run(&gradient, &[0.0; BEADS], SHOWN);
        let error = |beads: &Vec<f64>| squared_distance(beads, &minimiser).sqrt() / norm(&minimiser);
        rows.push((errors, history.iter().map(error).collect()));
        rows.push((beads, history.iter().flat_map(|beads| &beads[..SHOWN]).copied().collect()));
    }
    rows
}
