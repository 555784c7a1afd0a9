//! All that only the lessons use: their toy problems, the MRI scan, and what each figure computes.
//!
//! Numbers go in and named rows of numbers come out, which keeps the
//! bindings small. `www/engine/experiments.ts` names the inputs, and says what each row holds.

mod cosines;
mod descent;
mod half_steps;
mod mri;
mod plane;
mod proximal;
mod readings;
mod saddle;
pub(crate) mod scan;
mod signal;
mod sweeps;
mod three_blocks;
mod toys;

#[cfg(test)]
mod tests;

use crate::Error;
use descent::{Descent, looks};
use proximal::REGULARISERS;

pub(crate) type Rows = Vec<(&'static str, Vec<f64>)>;

pub(crate) fn experiment(name: &str, numbers: &[f64]) -> Result<Rows, Error> {
    Ok(match (name, numbers) {
        ("smoothing", &[lambda, epsilon, blur, noise, ref drawn @ ..]) => {
            signal::smoothing(drawn, noise, lambda, epsilon, blur)?
        }
        ("twoPixels", &[jump, lambda, guess, dual]) => signal::two_pixels(jump, lambda, guess, dual),
        ("condition", &[lambda, epsilon]) => signal::condition(lambda, epsilon),
        ("averaging", &[inner, noise, ref drawn @ ..]) => signal::averaging(drawn, noise, inner as u32)?,
        ("zigzag", &[condition, momentum, x, y]) => plane::zigzag(condition, momentum, [x, y]),
        ("valleyRates", &[condition]) => plane::valley_rates(condition),
        ("crossingRates", &[angle, convexity]) => plane::crossing_rates(angle, convexity),
        ("crossing", &[angle, convexity, relaxation, momentum, x, y]) => {
            plane::crossing(angle, convexity, relaxation, momentum, [x, y])
        }
        ("descent", &[condition, step, momentum, nesterov, x, y]) => {
            descent::plane(condition, Descent { step, momentum, looks: looks(nesterov) }, [x, y])
        }
        ("descentMap", &[condition, nesterov]) => descent::map(condition, looks(nesterov)),
        ("longestStep", &[momentum, nesterov]) => descent::longest_step(momentum, looks(nesterov)),
        ("hardestChain", &[condition]) => descent::hardest_chain(condition),
        ("cosines", &[weight, ref pixels @ ..]) if pixels.len() == pixels.len().isqrt().max(2).pow(2) => {
            cosines::smoothing(pixels, weight)
        }
        ("valleySweeps", &[condition, relaxation, x, y]) => sweeps::valley(condition, relaxation, [x, y]),
        ("gridSweeps", &[side, relaxation]) if side >= 2.0 => sweeps::grid(side as usize, relaxation),
        ("sweepEigenvalues", &[side, relaxation]) if side >= 2.0 => {
            sweeps::eigenvalues(side as usize, relaxation)
        }
        ("sweepRates", &[side]) if side >= 2.0 => sweeps::rates(side as usize),
        ("proximal", &[kind, step, from]) if (kind as usize) < REGULARISERS.len() => {
            proximal::proximal(REGULARISERS[kind as usize], step, from)
        }
        ("bilinear", &[product, theta]) => saddle::bilinear(product, theta),
        ("halfSteps", &[by_lines, lambda, noise, poked, ref drawn @ ..]) => {
            half_steps::half_steps(drawn, noise, lambda, by_lines != 0.0, poked as usize)?
        }
        ("pdhg", &[condition, tau, sigma, theta]) => saddle::pdhg(condition, tau, sigma, theta),
        ("stepMap", &[theta, least, most]) => saddle::step_map(theta, least, most),
        ("twins", &[tau, ratio]) => saddle::twins(tau, ratio),
        ("rates", &[beads]) if beads >= 2.0 => saddle::rates(beads as usize),
        ("threeBlocks", &[share, second, third]) => three_blocks::spiral(share, [second, third]),
        ("threeBlockRadii", &[]) => three_blocks::radii(),
        ("scan", &[radial]) => scan::views(radial != 0.0)?,
        ("unfolding", &[skip, coils]) if [2.0, 4.0].contains(&skip) => {
            scan::unfolding(skip as usize, coils as usize)
        }
        ("margins", both) => readings::margins(&both[..both.len() / 2], &both[both.len() / 2..]),
        ("concentration", shares) => readings::concentration(shares),
        ("growth", &[condition, plain, accelerated]) => readings::growth(condition, plain, accelerated),
        _ => return Err(Error::Setting(format!("No experiment called {name} takes these numbers."))),
    })
}

/// `count` numbers, evenly spaced from one end to the other.
fn spread(first: f64, last: f64, count: usize) -> Vec<f64> {
    (0..count).map(|index| first + (last - first) * index as f64 / (count - 1) as f64).collect()
}

fn each(values: &[f64], change: &dyn Fn(f64) -> f64) -> Vec<f64> {
    values.iter().map(|&value| change(value)).collect()
}

fn squared_distance(first: &[f64], second: &[f64]) -> f64 {
    first.iter().zip(second).map(|(a, b)| (a - b) * (a - b)).sum()
}

fn norm(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>().sqrt()
}

/// Bisects for where something that holds at `low` stops holding.
fn threshold(mut low: f64, mut high: f64, holds: &dyn Fn(f64) -> bool) -> f64 {
    for _ in 0..30 {
        let middle = (low + high) / 2.0;
        *(if holds(middle) { &mut low } else { &mut high }) = middle;
    }
    low
}

/// A rate for each setting. Also gives the best setting, its rate, and the first that fails, if one does.
fn rate_sweep(names: [&'static str; 2], settings: &[f64], rate: &dyn Fn(f64) -> f64) -> Rows {
    let (mut curve, mut landmarks) = (Vec::new(), vec![0.0, f64::INFINITY]);
    for &setting in settings {
        let rate = rate(setting);
        curve.extend([setting, rate]);
        if rate < landmarks[1] {
            (landmarks[0], landmarks[1]) = (setting, rate);
        }
        if rate >= 1.0 - 1e-9 && landmarks.len() == 2 {
            landmarks.push(setting);
        }
    }
    vec![(names[0], curve), (names[1], landmarks)]
}

/// The mean factor by which an error falls in one iteration. `step` makes one, and gives the new error.
fn measured_rate(first: f64, most_iterations: u32, step: &mut dyn FnMut() -> f64) -> f64 {
    let (mut fall, mut iterations) = (1.0, 0);
    // Below this range, rounding would hold a squared error up. Above it, the run has clearly diverged.
    while iterations < most_iterations && (1e-20..1e6).contains(&fall) {
        (fall, iterations) = (step() / first, iterations + 1);
    }
    fall.powf(1.0 / f64::from(iterations))
}
