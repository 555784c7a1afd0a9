//! Deblurring, from its settings to its result.

use ndarray::s;

use super::*;
use crate::Status;
use crate::forms::Blur;
use crate::kernels::{Border, Model, Shape};
use crate::problems::deblurring::blur_of;
use crate::testing::{Graph, convolve, dot, squared_distance};

const DEBLURRERS: [&str; 5] = ["bos", "bosvs", "l-admm-g", "i-admm-g", "i-admm-g&lipschitz=search"];

fn deblurring(text: &str) -> (Blur, Border) {
    blur_of(&settings(text).values).unwrap()
}

fn blurred(picture: &Array3<f64>, text: &str, noise: f64) -> Array3<f64> {
    let blurred = prepared(picture).blurred(&settings(text).values, &Team::new(1)).unwrap();
    to_array(&blurred.with_noise(noise, 1).unwrap()).unwrap()
}

fn gain(truth: &Array3<f64>, input: &Array3<f64>, text: &str) -> f64 {
    20.0 * (rms(truth, input) / rms(truth, &result(&solve(input, text), input))).log10()
}

/// The input, the minimiser and its energy, and the settings.
fn reference() -> (Array3<f64>, Array3<f64>, f64, String) {
    let file: serde_json::Value =
        serde_json::from_str(include_str!("../../../tests/reference/reference-deblur.json")).unwrap();
    let case = &file["cases"][0];
    let array = |key: &str| {
        Array3::from_shape_vec((16, 16, 1), serde_json::from_value(case[key].clone()).unwrap()).unwrap()
    };
    let text = format!(
        "blur=box:{}&border=periodic&model=isotropic&lambda={}&wavelet={}",
        case["blur_size"], case["alpha"], case["beta"]
    );
    (array("input"), array("solution"), case["energy"].as_f64().unwrap(), text)
}

#[test]
fn every_solver_reaches_the_reference_energy_under_a_true_bound() {
    let (input, solution, least, text) = reference();
    let target = blurred(&solution, &text, 0.0);
    for (solver, tol) in DEBLURRERS.into_iter().flat_map(|solver| [(solver, 0.0), (solver, 0.04)]) {
        let mut run = start(&input, &format!("{text}&solver={solver}&tol={tol}&iterations=1500")).unwrap();
        assert_eq!(run.is_single(), tol > 0.0);
        while step(&mut run) {
            let sample = run.latest();
            assert!(
                rms(&blurred(&result(&run, &input), &text, 0.0), &target) <= sample.bound,
                "{solver}: {sample:?}"
            );
            assert!(sample.energy.unwrap() - least <= 128.0 * sample.bound.powi(2), "{solver}: {sample:?}");
        }
        let error = run.latest().energy.unwrap() / least - 1.0;
        assert!(error.abs() < 1e-5, "{solver} is off by {error:e} at {:?}", run.latest());
    }
}

#[test]
fn every_model_colour_and_blur_converges_to_the_energy_of_its_definition() {
    let picture = blocks(11, 13, 3, 1);
    let shape = Shape { width: 13, height: 11, channels: 3 };
    let planar =
        |array: &Array3<f64>| array.view().permuted_axes([0, 2, 1]).iter().copied().collect::<Vec<_>>();
    for (model, name, blur, epsilon) in [
        (Model::Squares, "squares", "motion:5:30", 0.0),
        (Model::Isotropic, "isotropic", "disc:1.5&border=periodic", 2.0),
        (Model::Anisotropic, "anisotropic", "gaussian:0.8", 0.0),
    ] {
        let text = format!("model={name}&blur={blur}&epsilon={epsilon}&lambda=3&tol=0.01&iterations=20000");
        for color in ["luma-chroma", "per-channel"] {
            let run = solve(&picture, &format!("{text}&color={color}&wavelet=0.5"));
            assert_eq!(run.status(), Some(Status::Converged), "{text} {color}: {:?}", run.latest());
        }
        let run = solve(&picture, &format!("{text}&color=coupled"));
        assert_eq!(run.status(), Some(Status::Converged), "{text}: {:?}", run.latest());

        let (u, graph, r) = (planar(&result(&run, &picture)), Graph::new(shape, model), model.radius());
        let huber = |norm: f64| {
            if norm < r * epsilon { norm * norm / (2.0 * epsilon) } else { r * norm - epsilon * r * r / 2.0 }
        };
        let variation: f64 = graph.norms(&graph.differences(&u)).into_iter().map(huber).sum();
        let (blur, border) = deblurring(&text);
        let misfit = squared_distance(&convolve(shape, &blur.stencils(), border, &u), &planar(&picture));
        assert!(
            (run.latest().energy.unwrap() / (misfit / 2.0 + 3.0 * variation) - 1.0).abs() < 1e-10,
            "{text}"
        );
    }
}

#[test]
fn holes_are_left_out_of_the_misfit() {
    let mut picture = blocks(11, 13, 1, 1);
    picture.slice_mut(s![2..6, 3..;4, ..]).fill(f64::NAN);
    let text = "model=anisotropic&blur=motion:5:30&lambda=3&tol=0.01&iterations=20000";
    let run = solve(&picture, text);
    assert_eq!(run.status(), Some(Status::Converged), "{:?}", run.latest());

    let (shape, (blur, border)) = (Shape { width: 13, height: 11, channels: 1 }, deblurring(text));
    let u = result(&run, &picture).into_raw_vec_and_offset().0;
    let variation: f64 =
        Graph::new(shape, Model::Anisotropic).differences(&u).iter().map(|step| step.abs()).sum();
    let misfits = convolve(shape, &blur.stencils(), border, &u)
        .into_iter()
        .zip(&picture)
        .map(|(seen, data)| (seen - data).powi(2));
    let misfit: f64 = misfits.filter(|misfit| !misfit.is_nan()).sum();
    assert!((run.latest().energy.unwrap() / (misfit / 2.0 + 3.0 * variation) - 1.0).abs() < 1e-10);
}

/// This blur can be inverted, so the minimiser is the sharp picture, and blurring it gives the input.
#[test]
fn lambda_zero_is_left_unsolved_and_the_least_more_undoes_the_blur_under_a_true_bound() {
    let (sharp, text) = (blocks(12, 12, 1, 3), "blur=gaussian:0.5");
    let input = blurred(&sharp, text, 0.0);
    let run = solve(&input, &format!("{text}&lambda=0"));
    assert!(run.status() == Some(Status::Stopped) && run.warnings()[0].text.contains("not undone"));
    assert!(rms(&result(&run, &input), &input) < 1e-12);
    assert!((run.latest().bound / rms(&blurred(&input, text, 0.0), &input) - 1.0).abs() < 0.01);
    for solver in DEBLURRERS {
        let mut run =
            start(&input, &format!("{text}&solver={solver}&lambda=1e-30&tol=0.01&iterations=2000")).unwrap();
        assert!(run.latest().bound > 1.0, "{solver}");
        while step(&mut run) {
            assert!(
                rms(&blurred(&result(&run, &input), text, 0.0), &input) <= run.latest().bound + 1e-4,
                "{solver}"
            );
        }
        assert!(
            run.status() == Some(Status::Converged) && rms(&result(&run, &input), &sharp) < 0.1,
            "{solver}"
        );
    }
}

#[test]
fn a_photo_that_is_blurred_and_then_cropped_gains_and_does_not_ring() {
    let crop = |picture: &Array3<f64>| picture.slice(s![70..271, 150..341, ..]).to_owned();
    let (truth, input) = (crop(&camera()), crop(&blurred(&camera(), "blur=gaussian:1.8", 1.0)));
    let gained = gain(&truth, &input, "blur=gaussian:1.8");
    assert!(gained >= 2.5, "{gained} dB");
    assert!(gain(&truth, &input, "blur=gaussian:1.8&border=periodic") < 0.0);
}

#[test]
fn variable_steps_reach_the_energy_of_fixed_ones_in_half_the_gradients() {
    let input = blurred(&camera().slice(s![100..196, 200..296, ..]).to_owned(), "blur=box:9", 1.0);
    let fixed = solve(&input, "blur=box:9&solver=bos").latest();
    assert_eq!(fixed.gradients, Some(201.0));
    let variable = solve(&input, "blur=box:9&solver=bosvs");
    let level = variable.trace().iter().find(|sample| sample.energy <= fixed.energy).unwrap();
    assert!(level.gradients <= Some(100.0), "{level:?}");
}

#[test]
fn threads_pauses_and_measurements_change_nothing() {
    let picture = blocks(150, 37, 3, 2);
    for solver in DEBLURRERS {
        let text = format!("solver={solver}&blur=motion:7:20&lambda=2&wavelet=0.3&iterations=12");
        let mut watched = start(&picture, &format!("{text}&threads=3")).unwrap();
        while step(&mut watched) {}
        let alone = solve(&picture, &text);
        assert_eq!(result(&watched, &picture), result(&alone, &picture), "{solver}");
        assert_eq!(watched.latest().bound, alone.latest().bound, "{solver}");
    }
}

#[test]
fn flat_and_tiny_pictures_come_back_as_they_are() {
    for (solver, (height, width, blur)) in DEBLURRERS.into_iter().flat_map(|solver| {
        [(1, 1, "box:1"), (1, 9, "motion:9:0"), (5, 5, "disc:2")].map(|case| (solver, case))
    }) {
        let flat = Array3::from_elem((height, width, 3), 80.0);
        let run = solve(&flat, &format!("solver={solver}&blur={blur}&tol=0"));
        assert!(
            run.status() != Some(Status::Diverged) && rms(&result(&run, &flat), &flat) < 1e-9,
            "{solver} {blur}"
        );
    }
}

#[test]
fn steps_outside_the_proven_range_are_flagged_and_can_diverge() {
    let picture = blocks(12, 12, 1, 3);
    for text in ["delta=0.05", "alpha=4", "alpha=4&solver=i-admm-g"] {
        let run = solve(&picture, &format!("blur=box:3&lambda=1&{text}"));
        assert!(run.caveat().unwrap().contains("outside the proven range"));
        assert_eq!(run.status(), Some(Status::Diverged), "{text}");
        assert!(result(&run, &picture).iter().all(|value| value.is_finite()));
    }
}

#[test]
fn blurs_have_their_stated_shapes() {
    let mut dot_of_light = Array3::zeros((21, 21, 1));
    dot_of_light[[10, 10, 0]] = 1.0;
    // The share of a disc of radius 6 that lies between its centre and x.
    let share = |x: f64| {
        let angle = 2.0 * (x / 6.0).min(1.0).asin();
        (angle + angle.sin()) / std::f64::consts::TAU
    };
    let disc: f64 = (1..=6).map(f64::from).map(|x| 2.0 * x * x * (share(x + 0.5) - share(x - 0.5))).sum();
    // The spread of the light: its variance to the right and upwards, and their covariance.
    for (blur, expected) in [
        ("box:9", [80.0 / 12.0, 80.0 / 12.0, 0.0]),
        ("box:2", [0.5, 0.5, 0.0]),
        ("gaussian:1.5", [2.25, 2.25, 0.0]),
        ("disc:6", [disc, disc, 0.0]),
        ("motion:9", [80.0 / 12.0, 0.0, 0.0]),
        ("motion:9:-90", [0.0, 80.0 / 12.0, 0.0]),
        ("motion:12.7279:45", [80.0 / 12.0; 3]),
        ("motion:12.7279:135", [80.0 / 12.0, 80.0 / 12.0, -80.0 / 12.0]),
    ] {
        let light = blurred(&dot_of_light, &format!("blur={blur}"), 0.0);
        let moment = |across: i32, up: i32| -> f64 {
            light
                .indexed_iter()
                .map(|((y, x, _), value)| value * (x as f64 - 10.0).powi(across) * (10.0 - y as f64).powi(up))
                .sum()
        };
        let moments = [
            moment(0, 0) - 1.0,
            moment(1, 0),
            moment(0, 1),
            moment(2, 0) - expected[0],
            moment(0, 2) - expected[1],
            moment(1, 1) - expected[2],
        ];
        assert!(dot(&moments, &moments).sqrt() < 0.005, "{blur}: {moments:?}");
    }
}

/// The solvers skip the adjoint's own kernel for these, and take 1 for |A|.
#[test]
fn a_blur_is_its_own_adjoint_unless_it_is_slanted_in_a_mirror() {
    let [x, y] = [4, 5].map(|seed| blocks(13, 14, 1, seed));
    for blur in ["box:4", "gaussian:1.2", "disc:3.3", "motion:8:90", "motion:9:25", "motion:9:110"] {
        for border in ["reflect", "periodic"] {
            let text = format!("blur={blur}&border={border}");
            let ratio = (blurred(&x, &text, 0.0) * &y).sum() / (blurred(&y, &text, 0.0) * &x).sum();
            assert_eq!(
                (ratio - 1.0).abs() < 1e-6,
                border == "periodic" || !deblurring(&text).0.is_slanted(),
                "{text}"
            );
        }
    }
}

#[test]
fn a_blur_brings_its_own_defaults() {
    let picture = blocks(20, 20, 1, 6);
    let run = solve(&picture, "blur=gaussian:1.5");
    assert_eq!((run.plan().solver.name, run.plan().epsilon, run.iterations()), ("bosvs", 0.0, 200));
    assert!(run.warnings().is_empty() && (30..60).contains(&run.trace().len()));
    assert_eq!(start(&picture, "blur=box:3&lipschitz=search").unwrap().plan().solver.name, "i-admm-g");
    let sharp = start(&picture, "blur=none&wavelet=1").unwrap();
    assert_eq!(
        (sharp.plan().solver.name, crate::note::texts(&sharp.warnings())),
        ("aamm", vec!["wavelet has no effect without a blur.".to_owned()])
    );

    let runs = ["blur=box:3&wavelet=2", "solver=bos"].map(|text| settings(text).values);
    let race = Plan::together(&runs, prepared(&picture).input(), DefaultSolver::Favourite).unwrap();
    assert_eq!(race[1].values.number(race[1].problem.description().parameters[2]), Some(2.0));
}

#[test]
fn a_refusal_says_what_would_work() {
    let picture = blocks(12, 20, 1, 7);
    let message = |text| plan(&picture, text).err().unwrap().message();
    assert_eq!(
        message("blur=box:3&solver=pdhg"),
        "pdhg cannot undo a blur. The nearest that works is solver=bosvs."
    );
    assert_eq!(
        message("solver=bos"),
        "bos is for deblurring, and needs a blur such as blur=gaussian:1.5. The nearest that works is solver=aamm."
    );
    assert_eq!(
        message("blur=box:31"),
        "blur=box:31 spans 31 × 31 pixels, and the picture is only 20 × 12. The nearest that works is blur=box:11."
    );
    for text in ["blur=gaussian:250", "blur=disc:100", "blur=motion:1000:70"] {
        let message = message(text);
        assert!(
            start(&picture, message.rsplit(' ').next().unwrap().trim_end_matches('.')).is_some(),
            "{message}"
        );
    }
}

#[test]
fn a_malformed_blur_is_shown_an_example_that_works() {
    for text in [
        "",
        "9",
        "blurry:3",
        "box",
        "box:",
        "box:0",
        "box:-3",
        "box:9:9",
        "gaussian:NaN",
        "disc:1e9",
        "motion:9:up",
    ] {
        let message = Settings::new().with("blur", text).unwrap_err().to_string();
        let example = message.split("such as ").nth(1).unwrap().split(',').next().unwrap();
        assert!(Settings::new().with("blur", example.trim_end_matches('.')).is_ok(), "{message}");
    }
    assert_eq!(deblurring("blur= Disk : 2,5 ").0.to_string(), "disc:2.5");
}
