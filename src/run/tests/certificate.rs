//! The solvers reach the minimiser, and the bound is never below the true error.

use proptest::prelude::*;

use super::*;
use crate::Status;

/// Every solver as it comes, and with each of its options.
fn variants() -> Vec<String> {
    let options = [
        "aamm&momentum=constant",
        "aamm&momentum=0.5",
        "aamm&restart=objective",
        "aamm-inexact&inner=5",
        "aadm&inner=1&restart=gap",
        "aadm-averaged&inner=1",
        "aadm-averaged&restart=objective",
        "rows-columns&momentum=off",
        "dual-fista&momentum=constant",
        "primal-fista&momentum=constant&restart=objective",
        "pdhg&extrapolate=dual",
        "pdhg&steps=best",
        "pdhg&steps=best&extrapolate=dual",
        "pdhg&steps=theta-one",
        "pdhg&steps=theta-one&extrapolate=dual",
        "admm-relaxed&relaxation=1.5",
        "sor&relaxation=1.7",
    ];
    denoisers().chain(options).map(|solver| format!("solver={solver}")).collect()
}

#[test]
fn every_solver_reaches_the_references_and_its_bound_covers_its_error_throughout() {
    for variant in variants() {
        let (mut solved, mut with_holes) = (0, 0);
        // The first tolerance is met in f32, and the second in f64.
        for (case, tol) in references().iter().flat_map(|case| [(case, 0.1), (case, 0.004)]) {
            let text = format!("{}&{variant}&tol={tol}&iterations=200000", case.settings);
            let Some(mut run) = start(&case.input, &text) else { continue };
            loop {
                let (error, bound) = (rms(&result(&run, &case.input), &case.solution), run.latest().bound);
                assert!(
                    error <= bound + REFERENCE_ERROR,
                    "{}, {text}: {error} > {bound} at {}",
                    case.name,
                    run.iterations()
                );
                if !step(&mut run) {
                    break;
                }
            }
            assert_eq!(run.status(), Some(Status::Converged), "{}, {text}: {:?}", case.name, run.latest());
            let (energies, slack) = (run.energies(), 1e-6 * case.energy + REFERENCE_ERROR);
            assert!(
                energies.dual - slack <= case.energy && case.energy <= energies.primal + slack,
                "{}, {text}",
                case.name
            );
            solved += 1;
            with_holes += usize::from(case.input.is_any_nan());
        }
        assert!(solved - with_holes >= 8 && with_holes >= 4, "{variant} took only {solved} references");
    }
}

#[test]
fn theorems_hold_at_every_iteration() {
    let plain = ["aamm&momentum=off", "dual-fista&momentum=off", "primal-fista&momentum=off"]
        .map(|solver| format!("solver={solver}"));
    let mut with_theorem = 0;
    for variant in variants().into_iter().chain(plain) {
        let mut checked = 0;
        for case in references().iter().filter(|case| case.settings.contains("coupled")) {
            let text = format!("{}&{variant}&tol=1e-4&iterations=400", case.settings);
            let Some(mut run) = start(&case.input, &text) else { continue };
            // A theorem is about the method's own variable, not the midpoint that is returned.
            let primal =
                variant.contains("primal-fista") || (variant.contains("pdhg") && !variant.contains("dual"));
            let solution = case.solution.view().permuted_axes([0, 2, 1]).to_owned();
            let (low, high) = prepared(&case.input).input().range;
            while step(&mut run) {
                let Some(promise) = run.latest().rate_bound else { continue };
                let own = run.states().next().unwrap().own_picture(f64::from(u8::from(primal))).unwrap();
                let error = rms(
                    &(Array3::from_shape_vec(solution.dim(), own).unwrap() + (low + high) / 2.0),
                    &solution,
                );
                assert!(
                    error <= promise + REFERENCE_ERROR,
                    "{}, {text}: {error} > {promise} at {}",
                    case.name,
                    run.iterations()
                );
                checked += 1;
            }
        }
        with_theorem += usize::from(checked > 0);
    }
    assert!(with_theorem >= 22, "only {with_theorem} variants had a theorem");
}

/// Theorem 1 bounds the dual objective, which is a much sharper test than the error of the picture.
#[test]
fn dual_objectives_meet_their_rates() {
    for solver in
        ["aamm", "aamm&momentum=off", "aamm&momentum=constant", "aadm-averaged", "rows-columns", "dual-fista"]
    {
        let mut checked = 0;
        for case in references().iter().filter(|case| case.settings.contains("coupled")) {
            let text = format!("{}&solver={solver}&tol=1e-4&iterations=300", case.settings);
            let Some(mut run) = start(&case.input, &text) else { continue };
            checked += usize::from(run.status().is_none());
            let samples = case.input.iter().filter(|level| !level.is_nan()).count();
            while step(&mut run) {
                let promised =
                    run.latest().rate_bound.unwrap().powi(2) * samples as f64 / (2.0 * run.plan().lambda);
                assert!(
                    case.energy - run.energies().dual <= promised + REFERENCE_ERROR,
                    "{}, {text}",
                    case.name
                );
            }
        }
        assert!(checked >= 3, "{solver} took only {checked} references");
    }
}

#[test]
fn the_bound_is_sharp_on_two_pixels() {
    let picture = ndarray::array![[[0.0], [40.0]]];
    let run = start(&picture, "lambda=20&epsilon=0&model=anisotropic&tol=0").unwrap();
    assert!((run.latest().bound - 20.0).abs() < 1e-9);
    assert_eq!(
        result(&solve(&picture, "lambda=20&epsilon=0&model=anisotropic&tol=1e-5"), &picture),
        ndarray::array![[[20.0], [20.0]]]
    );
}

/// Luma and chroma are an orthonormal change of basis, so each can be solved as a picture of its own.
#[test]
fn luma_chroma_solves_brightness_at_lambda_and_colour_at_twice_that() {
    let picture = blocks(9, 12, 3, 1);
    let brightness = picture.mean_axis(ndarray::Axis(2)).unwrap().insert_axis(ndarray::Axis(2));
    let grey = brightness.broadcast(picture.dim()).unwrap().to_owned();
    let colour = &picture - &grey;
    let part = |picture, lambda| {
        result(&solve(picture, &format!("color=coupled&lambda={lambda}&epsilon=1&tol=1e-5")), picture)
    };
    let expected = part(&grey, 10) + part(&colour, 20);
    for solver in denoisers().filter(|&solver| solver != "rows-columns") {
        let mut run =
            start(&picture, &format!("solver={solver}&model=squares&lambda=10&epsilon=1&tol=0.01")).unwrap();
        while step(&mut run) {
            assert!(rms(&result(&run, &picture), &expected) <= run.latest().bound + 2e-5, "{solver}");
        }
        assert_eq!(run.status(), Some(Status::Converged), "{solver}");
    }
}

/// Every denoiser that takes these settings. Five take any.
fn started(picture: &Array3<f64>, text: &str) -> Vec<(&'static str, Driver)> {
    let runs =
        denoisers().filter_map(|solver| Some((solver, start(picture, &format!("{text}&solver={solver}"))?)));
    let runs: Vec<_> = runs.collect();
    assert!(runs.len() >= 5, "only {} solvers took {text}", runs.len());
    runs
}

fn problem() -> impl Strategy<Value = String> {
    let pick = |items: &[&'static str]| prop::sample::select(items.to_vec());
    (
        pick(&["squares", "isotropic", "anisotropic"]),
        pick(&["coupled", "per-channel", "luma-chroma"]),
        0.5..60.0,
        pick(&["0", "0.2", "3"]),
    )
        .prop_map(|(model, color, lambda, epsilon): (_, _, f64, _)| {
            format!("model={model}&color={color}&lambda={lambda}&epsilon={epsilon}")
        })
}

proptest! {
    #![proptest_config(crate::testing::seeded(60))]

    #[test]
    fn bound_covers_true_error_and_the_mean_is_kept(
        problem in problem(), height in 1..14_usize, width in 1..14_usize, grey: bool, seed: u64, iterations in 0..60,
    ) {
        let picture = blocks(height, width, if grey { 1 } else { 3 }, seed);
        let tight = solve(&picture, &format!("{problem}&solver=dual-fista&restart=gap&tol=1e-3&iterations=100000"));
        let exact = result(&tight, &picture);
        for (solver, mut run) in started(&picture, &format!("{problem}&iterations={iterations}")) {
            run.advance(Pace::SILENT);
            let ours = result(&run, &picture);
            prop_assert!(rms(&ours, &exact) <= run.latest().bound + tight.latest().bound, "{solver}");
            prop_assert!((ours.mean().unwrap() - picture.mean().unwrap()).abs() < 1e-3, "{solver}");
        }
    }

    #[test]
    fn a_flat_picture_is_unchanged(problem in problem(), height in 1..9_usize, width in 1..9_usize, colour: [u8; 3]) {
        let picture = Array3::from_shape_fn((height, width, 3), |(_, _, channel)| f64::from(colour[channel]));
        for (solver, mut run) in started(&picture, &format!("{problem}&tol=0&iterations=5")) {
            run.advance(Pace::SILENT);
            prop_assert!(rms(&result(&run, &picture), &picture) < 1e-11, "{solver}");
        }
    }
}

/// At these extremes the minimiser is known: the input where λ is slight or ε vast, and else the mean.
#[test]
fn extreme_settings_and_scales_stay_finite_and_certified() {
    for (scale, lambda, epsilon, is_flat) in [
        (1.0, 1e-12, 0.0, false),
        (1.0, 1e-300, 0.0, false),
        (1.0, 1e-3, 1e6, false),
        (1e-30, 1e-40, 1e6, false),
        (1.0, 1e6, 0.0, true),
        (1e-3, 1e6, 1e-9, true),
        (1e30, 30.0, 0.1, false),
        (1e-20, 30.0, 1e-30, true),
    ] {
        let picture = blocks(6, 7, 3, 2) * scale;
        let means = picture.mean_axis(ndarray::Axis(0)).unwrap().mean_axis(ndarray::Axis(0)).unwrap();
        let exact =
            if is_flat { means.broadcast(picture.dim()).unwrap().to_owned() } else { picture.clone() };
        // How far from the input the minimiser can be, and the rounding of the mean.
        let slack =
            if is_flat { 1e-12 * scale } else { 16.0 * lambda * f64::min(1.0, 255.0 * scale / epsilon) };
        let text = format!("lambda={lambda:e}&epsilon={epsilon:e}&iterations=300");
        for (solver, mut run) in started(&picture, &text) {
            run.advance(Pace::SILENT);
            let (error, bound) = (rms(&result(&run, &picture), &exact), run.latest().bound);
            assert!(
                bound.is_finite() && error <= bound + slack,
                "{solver}, {text} at {scale}: {error} > {bound}"
            );
            let status = if bound <= run.plan().tol { Status::Converged } else { Status::Stopped };
            assert_eq!(run.status(), Some(status), "{solver}, {text} at {scale}");
        }
    }
}
