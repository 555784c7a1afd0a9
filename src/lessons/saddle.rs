//! The primal-dual methods on the chain of springs (Tan 2017, §6.1).

use super::{Rows, each, measured_rate, norm, spread, squared_distance, threshold};
use crate::forms::{AdmmSteps, InitialError, RateBound, Side};
use crate::lessons::toys::{Bilinear, Springs, Stretches};
use crate::parameter::Values;
use crate::solvers::admm::{Admm, accelerated_steps, as_pdhg, plain_steps, without_operator};
use crate::solvers::fista::Fista;
use crate::solvers::momentum::{Momentum, Rule};
use crate::solvers::pdhg::{Pdhg, PdhgSteps};
use crate::solvers::{Method, Theory};

const ITERATIONS: u32 = 150;
const BEADS: usize = 15;

/// N = 15, m = 0.1 and M = 10.
fn papers_toy() -> Springs {
    Springs::new(BEADS, 99.0)
}

fn with_pdhg(toy: &Springs, steps: PdhgSteps) -> Pdhg {
    Pdhg::constant(toy.saddle_constants(), Side::Primal, steps)
}

fn with_admm(toy: &mut Springs, steps: AdmmSteps) -> Admm {
    let constants = toy.saddle_constants();
    Admm::new(toy, constants, steps)
}

/// The beads at every iteration, one chain after another.
fn history(mut toy: Springs, method: &mut dyn Method<Springs>) -> Vec<f64> {
    let mut history = toy.beads.clone();
    for _ in 0..ITERATIONS {
        method.step(&mut toy);
        history.extend(&toy.beads);
    }
    history
}

fn errors(history: &[f64], minimiser: &[f64]) -> Vec<f64> {
    history.chunks(minimiser.len()).map(|beads| squared_distance(beads, minimiser)).collect()
}

/// Of the squared error.
fn rate_of(mut toy: Springs, method: &mut dyn Method<Springs>, most_iterations: u32) -> f64 {
    let minimiser = toy.minimiser();
    measured_rate(squared_distance(&toy.beads, &minimiser), most_iterations, &mut || {
        method.step(&mut toy);
        squared_distance(&toy.beads, &minimiser)
    })
}

pub(super) fn pdhg(condition: f64, tau: f64, sigma: f64, theta: f64) -> Rows {
    let toy = Springs::new(BEADS, condition);
    let (mut method, minimiser) = (with_pdhg(&toy, PdhgSteps { tau, sigma, theta }), toy.minimiser());
    let dual = toy.tensions(&minimiser).iter().map(|force| force * force).sum();
    let start =
        InitialError { objective: 0.0, primal: squared_distance(&toy.beads, &minimiser), dual: [dual, 0.0] };
    let promised = (0..=ITERATIONS).filter_map(|k| match method.rate_bound(k, &start) {
        Some(RateBound::Primal(distance)) => Some(distance),
        _ => None,
    });
    let (promised, best) = (promised.collect(), PdhgSteps::best(&toy.saddle_constants()));
    let history = history(toy.clone(), &mut method);
    vec![
        ("errors", errors(&history, &minimiser)),
        ("promised", promised),
        ("rate", vec![rate_of(toy, &mut method, ITERATIONS)]),
        ("best", vec![best.tau, best.sigma, best.theta]),
        ("history", history),
        ("minimiser", minimiser),
    ]
}

/// The measured rate for each pair of steps between `least` and `most`, and where a rate is proven.
pub(super) fn step_map(theta: f64, least: f64, most: f64) -> Rows {
    let toy = papers_toy();
    let constants = toy.saddle_constants();
    let steps = |count| each(&spread(least.ln(), most.ln(), count), &f64::exp);
    let (coarse, fine) = (steps(31), steps(300));
    let mut rates = Vec::new();
    for &sigma in &coarse {
        rates.extend(each(&coarse, &|tau| {
            rate_of(toy.clone(), &mut with_pdhg(&toy, PdhgSteps { tau, sigma, theta }), 60)
        }));
    }
    let mut proven = Vec::new();
    for &tau in &fine {
        let is_proven =
            |sigma: &&f64| PdhgSteps { tau, sigma: **sigma, theta }.rate(&constants, Side::Primal).is_some();
        if let (Some(&low), Some(&high)) = (fine.iter().find(is_proven), fine.iter().rfind(is_proven)) {
            proven.extend([tau, low, high]);
        }
    }
    vec![("steps", coarse), ("rates", rates), ("proven", proven)]
}

/// ADMM with τ′ = ratio·τ, and the PDHG that it is said to be.
pub(super) fn twins(tau: f64, ratio: f64) -> Rows {
    let toy = papers_toy();
    let (constants, minimiser) = (toy.saddle_constants(), toy.minimiser());
    let admm = |steps| {
        let mut toy = toy.clone();
        let mut method = with_admm(&mut toy, steps);
        history(toy, &mut method)
    };
    let steps = AdmmSteps { tau, tau_prime: ratio * tau, relaxation: 1.0 };
    let (plain, best) = (plain_steps(&constants, None), accelerated_steps(&constants, &Values::default()));
    let (chosen, twin_steps, twin_constants) = (admm(steps), as_pdhg(steps), without_operator(&constants));

    let mut method = Pdhg::constant(twin_constants, Side::Dual, twin_steps);
    let (mut stretches, mut twin) = (Stretches(toy.clone()), toy.beads.clone());
    for _ in 0..ITERATIONS {
        method.step(&mut stretches);
        twin.extend(&stretches.0.beads);
    }
    let apart = chosen.iter().zip(&twin).fold(0.0, |most, (a, b)| (a - b).abs().max(most));
    vec![
        ("admm", errors(&chosen, &minimiser)),
        ("pdhg", errors(&twin, &minimiser)),
        ("plain", errors(&admm(plain), &minimiser)),
        ("admmHistory", chosen),
        ("pdhgHistory", twin),
        ("minimiser", minimiser),
        ("apart", vec![apart]),
        ("provenRate", twin_steps.rate(&twin_constants, Side::Dual).into_iter().collect()),
        ("landmarks", vec![plain.tau, best.tau, best.tau_prime / best.tau]),
    ]
}

/// Figure 1 of the paper, and the same four methods measured. Rates come as iterations per tenfold fall.
pub(super) fn rates(beads: usize) -> Rows {
    let conditions = each(&spread(1.0, 4.0, 7), &|power| 10_f64.powf(power));
    let (mut theory, mut measured) = (Vec::new(), Vec::new());
    let per_decade = |rate: f64| -std::f64::consts::LN_10 / rate.ln();
    for &condition in &conditions {
        let mut toy = Springs::new(beads, condition);
        let constants = toy.saddle_constants();
        let plain = plain_steps(&constants, None);
        let (accelerated, best) =
            (accelerated_steps(&constants, &Values::default()), PdhgSteps::best(&constants));
        // ω of eqs. 132 and 141: at the best steps, it is the contraction of the dual step.
        let omega = |steps: AdmmSteps| 1.0 / (1.0 + as_pdhg(steps).sigma * constants.dual_convexity);
        let fista = 1.0 - Momentum::new(Rule::Constant, 1.0 / condition, 0.0).sqrt_q();
        theory.extend([omega(plain), omega(accelerated), best.theta, fista].map(per_decade));

        let methods: [&mut dyn Method<Springs>; 4] = [
            &mut with_admm(&mut toy, plain),
            &mut with_admm(&mut toy, accelerated),
            &mut with_pdhg(&toy, best),
            &mut Fista::new(&toy, Rule::Constant, None),
        ];
        measured.extend(methods.map(|method| per_decade(rate_of(toy.clone(), method, 3000))));
    }
    vec![("conditions", conditions), ("theory", theory), ("measured", measured)]
}

/// PDHG's rate on the saddle xξ for one product τσ, and the product at which it starts to diverge.
pub(super) fn bilinear(product: f64, theta: f64) -> Rows {
    const LONG: i32 = 400;
    let rate = |product: f64| {
        let (steps, mut toy) =
            (PdhgSteps { tau: product.sqrt(), sigma: product.sqrt(), theta }, Bilinear::START);
        let mut method = Pdhg::constant(Bilinear::CONSTANTS, Side::Primal, steps);
        (0..LONG).for_each(|_| method.step(&mut toy));
        norm(&[toy.primal, toy.dual]).powf(1.0 / f64::from(LONG))
    };
    vec![("rate", vec![rate(product)]), ("limit", vec![threshold(0.1, 4.0, &|product| rate(product) < 1.0)])]
}
