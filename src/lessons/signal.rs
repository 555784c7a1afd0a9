//! Experiments on a row of samples.

use std::ops::Range;

use super::{Rows, each, spread};
use crate::analysis::Input;
use crate::forms::{InitialError, RateBound, TvParameters};
use crate::kernels::Model;
use crate::lessons::toys::{Blocks, HuberChain};
use crate::picture::{Depth, Picture, Raster};
use crate::run::{Driver, Pace, Plan};
use crate::solvers::aadm::Aadm;
use crate::solvers::aadm_averaged::AadmAveraged;
use crate::solvers::momentum::Rule;
use crate::solvers::{Method, Theory};
use crate::threads::Team;
use crate::{Error, Settings};

/// A picture one pixel high.
struct Signal<'a>(&'a [f64]);

impl Raster for Signal<'_> {
    fn width(&self) -> usize {
        self.0.len()
    }

    fn height(&self) -> usize {
        1
    }

    fn channels(&self) -> usize {
        1
    }

    fn read_row(&self, _: usize, columns: Range<usize>, out: &mut [f64]) {
        out.copy_from_slice(&self.0[columns]);
    }
}

fn samples(signal: &dyn Raster) -> Vec<f64> {
    let mut row = vec![0.0; signal.width()];
    signal.read_row(0, 0..row.len(), &mut row);
    row
}

pub(super) fn noisy(drawn: &[f64], noise: f64) -> Result<Vec<f64>, Error> {
    Ok(samples(&Picture::with_noise(
        &Picture::from_raster(&Signal(drawn), Depth::Float)?,
        Depth::Float,
        noise,
        1,
    )?))
}

fn start(signal: &Signal, lambda: f64, epsilon: f64) -> Result<Driver, Error> {
    let settings = Settings::new().with("lambda", lambda)?.with("epsilon", epsilon)?.with("tol", 0.02)?;
    // On one row this split is exact at once, but it has no soft form.
    let settings = if epsilon == 0.0 { settings.with("solver", "rows-columns")? } else { settings };
    let input = Input {
        pixels: signal,
        missing: None,
        range: (0.0, 255.0),
        contrast: 1.0,
        cache: None,
        spectrum: None,
        axes: &[],
        weights: None,
    };
    Driver::after(
        None,
        input,
        Plan::new(&settings.with("model", "anisotropic")?.values, input)?,
        &Team::new(1),
    )
}

/// Total variation against a Gaussian blur, whose standard deviation is `blur` samples.
pub(super) fn smoothing(
    drawn: &[f64],
    noise: f64,
    lambda: f64,
    epsilon: f64,
    blur: f64,
) -> Result<Rows, Error> {
    let noisy = noisy(drawn, noise)?;
    let signal = Signal(&noisy);
    let mut run = start(&signal, lambda, epsilon)?;
    run.advance(Pace::SILENT);
    let denoised = samples(&run.picture(&signal));

    let places = spread(0.0, noisy.len() as f64 - 1.0, noisy.len());
    let blurred = each(&places, &|centre| {
        let weights = each(&places, &|place| (-((place - centre) / blur).powi(2) / 2.0).exp());
        weights.iter().zip(&noisy).map(|(weight, sample)| weight * sample).sum::<f64>()
            / weights.iter().sum::<f64>()
    });
    let steps =
        |signal: &[f64]| -> Vec<f64> { signal.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect() };
    let summary = |signal: &[f64]| {
        let error = (super::squared_distance(signal, drawn) / drawn.len() as f64).sqrt();
        let steps = steps(signal);
        vec![error, steps.iter().sum(), steps.iter().fold(0.0, |most, step| step.max(most))]
    };
    let level = steps(&denoised).iter().filter(|step| **step < 0.02).count();
    Ok(vec![
        ("noisySummary", summary(&noisy)),
        ("denoisedSummary", summary(&denoised)),
        ("blurredSummary", summary(&blurred)),
        ("flatShare", vec![level as f64 / (drawn.len() - 1) as f64]),
        ("noisy", noisy),
        ("denoised", denoised),
        ("blurred", blurred),
    ])
}

/// κ, as the solvers reckon it.
pub(super) fn condition(lambda: f64, epsilon: f64) -> Rows {
    let parameters = TvParameters { model: Model::Anisotropic, lambda, epsilon, contrast: 1.0 };
    vec![("condition", vec![parameters.saddle_constants().condition()])]
}

/// Both energies of a picture of two pixels. Its mean never moves, so the jump between them is all there is.
pub(super) fn two_pixels(jump: f64, lambda: f64, guess: f64, dual: f64) -> Rows {
    let primal_energy = |guess: f64| guess.abs() + (guess - jump).powi(2) / (4.0 * lambda);
    let dual_energy = |dual: f64| dual * jump - lambda * dual * dual;
    let jump_of = |dual: f64| jump - 2.0 * lambda * dual;
    let (guesses, duals) = (spread(-jump, 2.0 * jump, 121), spread(-1.0, 1.0, 41));
    let (best, gap) = (jump_of((jump / (2.0 * lambda)).min(1.0)), primal_energy(guess) - dual_energy(dual));
    vec![
        ("primal", each(&guesses, &primal_energy)),
        ("guesses", guesses),
        ("dual", each(&duals, &dual_energy)),
        ("dualJumps", each(&duals, &jump_of)),
        ("chosen", vec![primal_energy(guess), jump_of(dual), dual_energy(dual)]),
        // Each pixel is off by half the error of the jump. Strong convexity bounds that by √(2λG/N), with N = 2.
        ("verdict", vec![gap, (lambda * gap.max(0.0)).sqrt(), (guess - best).abs() / 2.0]),
    ]
}

/// Chambolle, Tan and Vaiter 2017, §6, with the paper's λ and μ.
pub(super) fn averaging(drawn: &[f64], noise: f64, inner: u32) -> Result<Rows, Error> {
    const ITERATIONS: usize = 300;
    let noisy = noisy(drawn, noise)?;
    let toy = HuberChain { data: &noisy, lambda: 300.0, stiffness: 150.0 };
    let fresh = || Blocks::new(toy, toy.start());

    // Its error falls by a twenty-fifth in each iteration, so this leaves only rounding.
    let (mut solved, mut method) = (fresh(), AadmAveraged::new(&fresh(), Rule::Constant, 1));
    (0..3 * ITERATIONS).for_each(|_| method.step(&mut solved));
    let least = toy.energy(&solved.current[1]);

    // Theorem 3. The slopes are solved for exactly, so it does not matter where they start.
    let distance = super::squared_distance(&noisy, &solved.current[1]);
    let start = InitialError { objective: toy.energy(&noisy) - least, primal: 0.0, dual: [0.0, distance] };
    let theory = AadmAveraged::new(&solved, Rule::Constant, inner);
    let promised = (0..=ITERATIONS as u32).filter_map(|k| match theory.rate_bound(k, &start) {
        Some(RateBound::Objective(excess)) => Some(excess),
        _ => None,
    });

    // The signal at every iteration of the latest run.
    let mut history = Vec::new();
    let mut excess = |method: &mut dyn Method<_>| {
        let (mut problem, mut curve) = (fresh(), Vec::new());
        history.clear();
        for _ in 0..=ITERATIONS {
            curve.push(toy.energy(&problem.current[1]) - least);
            history.extend_from_slice(&problem.current[1]);
            method.step(&mut problem);
        }
        curve
    };
    Ok(vec![
        ("plain", excess(&mut Aadm::new(&solved, Rule::Off, inner))),
        ("single", excess(&mut AadmAveraged::new(&solved, Rule::Constant, 1))),
        ("unaveraged", excess(&mut Aadm::new(&solved, Rule::Constant, inner))),
        ("averaged", excess(&mut AadmAveraged::new(&solved, Rule::Constant, inner))),
        ("history", history),
        ("promised", promised.collect()),
        ("denoised", solved.current[1].clone()),
        ("noisy", noisy.clone()),
    ])
}
