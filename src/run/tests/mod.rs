//! Whole runs, checked iteration by iteration against what is known independently of the code.

mod certificate;
mod control;
mod deblurring;
mod docs;
mod papers;
mod planning;
mod relaxation;
mod rules;
mod stopping;
mod watching;
mod weights;

use ndarray::Array3;

use super::{DefaultSolver, Driver, Pace, Plan};
use crate::Settings;
use crate::library::array::{Array, to_array};
use crate::parameter::Refusal;
use crate::pipeline::Prepared;
use crate::problems::PROBLEMS;
use crate::solvers::catalogue::SOLVERS;
use crate::testing::settings;
use crate::threads::Team;

/// The built-in ones.
fn denoisers() -> impl Iterator<Item = &'static str> {
    SOLVERS
        .iter()
        .filter(|solver| PROBLEMS[0].fits(solver) && !solver.takes("rule"))
        .map(|solver| solver.name)
}

fn prepared(picture: &Array3<f64>) -> Prepared<Array<'_>> {
    Prepared::open(Array::new(picture.view()).unwrap().into(), &Settings::new().values).unwrap()
}

fn plan(picture: &Array3<f64>, text: &str) -> Result<Plan, Refusal> {
    Plan::new(&settings(text).values, prepared(picture).input())
}

/// `None` if the settings are refused. A test that passes over those must count the rest.
fn start(picture: &Array3<f64>, text: &str) -> Option<Driver> {
    let plan = plan(picture, text).ok()?;
    let team = Team::new(super::settings::threads(&plan.values).unwrap_or(1));
    Some(Driver::after(None, prepared(picture).input(), plan, &team).unwrap())
}

fn solve(picture: &Array3<f64>, text: &str) -> Driver {
    let mut run = start(picture, text).unwrap();
    run.advance(Pace::SILENT);
    run
}

/// One measured iteration. Tells whether there was one to do.
fn step(run: &mut Driver) -> bool {
    let going = run.status().is_none();
    run.advance(Pace { until: run.iterations() + 1, watched: true, ..Pace::SILENT });
    going
}

fn result(run: &Driver, picture: &Array3<f64>) -> Array3<f64> {
    to_array(&run.picture(&prepared(picture))).unwrap()
}

/// Over the samples that `second` does not lack.
fn rms(first: &Array3<f64>, second: &Array3<f64>) -> f64 {
    let pairs = first.iter().zip(second).filter(|(_, second)| !second.is_nan());
    (pairs.clone().map(|(first, second)| (first - second).powi(2)).sum::<f64>() / pairs.count() as f64).sqrt()
}

/// Blocks of different brightness, under noise.
fn blocks(height: usize, width: usize, channels: usize, seed: u64) -> Array3<f64> {
    let noise = crate::testing::uniform(seed, height * width * channels);
    Array3::from_shape_fn((height, width, channels), |(y, x, channel)| {
        (50 * ((y / 5 + x / 4 * (channel + 1)) % 4)) as f64
            + 60.0 * noise[(y * width + x) * channels + channel]
    })
}

fn camera() -> Array3<f64> {
    let bytes = std::io::Cursor::new(include_bytes!("../../../www/samples/camera.png"));
    to_array(&crate::formats::decode(bytes, u64::MAX).unwrap()).unwrap()
}

/// A problem with its exact minimiser, from an interior-point solver. Some have holes, as NaN.
struct Reference {
    name: String,
    input: Array3<f64>,
    weights: Option<Array3<f64>>,
    solution: Array3<f64>,
    energy: f64,
    settings: String,
}

/// The references are given to six decimals.
const REFERENCE_ERROR: f64 = 1e-6;

fn references() -> Vec<Reference> {
    let files = [
        include_str!("../../../tests/reference/reference-solutions.json"),
        include_str!("../../../tests/reference/reference-holes.json"),
    ];
    files.into_iter().flat_map(references_in).collect()
}

fn references_in(file: &str) -> Vec<Reference> {
    let cases: Vec<serde_json::Value> = serde_json::from_str(file).unwrap();
    let reference = |case: &serde_json::Value| {
        let [height, width] = ["height", "width"].map(|key| case[key].as_u64().unwrap() as usize);
        let array = |key: &str| {
            let levels = case[key].as_array().unwrap().iter().map(|level| level.as_f64().unwrap_or(f64::NAN));
            Array3::from_shape_vec((height, width, levels.len() / (height * width)), levels.collect())
                .unwrap()
        };
        let color = if case["coupled"] == true { "coupled" } else { "per-channel" };
        let model = case["model"].as_str().unwrap();
        Reference {
            name: case["name"].to_string(),
            input: array("input"),
            weights: case.get("weights").map(|_| array("weights")),
            solution: array("solution"),
            energy: case["energy"].as_f64().unwrap(),
            settings: format!(
                "model={model}&color={color}&lambda={}&epsilon={}",
                case["lambda"], case["epsilon"]
            ),
        }
    };
    cases.iter().map(reference).collect()
}
