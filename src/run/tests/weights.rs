//! Runs with a weight on each group of edges.

use super::*;
use crate::Status;
use crate::analysis::{Input, Weights};

/// Starts a run under weights that are shaped like the picture, or have one channel.
fn weighted(
    picture: &Array3<f64>,
    weights: &Array3<f64>,
    text: &str,
    earlier: Option<Driver>,
) -> Result<Driver, Refusal> {
    let (picture, raster) = (prepared(picture), &weights.view());
    let weights = Some(Weights { raster, largest: weights.fold(0.0, |most, weight| weight.max(most)) });
    let input = Input { weights, ..picture.input() };
    let plan = Plan::new(&settings(text).values, input)?;
    Ok(Driver::after(earlier, input, plan, &Team::new(1)).unwrap())
}

fn solve_weighted(picture: &Array3<f64>, weights: &Array3<f64>, text: &str) -> Driver {
    let mut run = weighted(picture, weights, text, None).unwrap();
    run.advance(Pace::SILENT);
    assert_eq!(run.status(), Some(Status::Converged), "{text}");
    run
}

fn weighted_references() -> Vec<Reference> {
    references_in(include_str!("../../../tests/reference/reference-weights.json"))
}

#[track_caller]
fn assert_certified_throughout(mut run: Driver, case: &Reference, text: &str) {
    loop {
        let (error, bound) = (rms(&result(&run, &case.input), &case.solution), run.latest().bound);
        assert!(error <= bound + REFERENCE_ERROR, "{}, {text}: {error} > {bound}", case.name);
        if !step(&mut run) {
            break;
        }
    }
    assert_eq!(run.status(), Some(Status::Converged), "{}, {text}: {:?}", case.name, run.latest());
    let (energies, slack) = (run.energies(), 1e-6 * case.energy);
    assert!(
        energies.dual - slack <= case.energy && case.energy <= energies.primal + slack,
        "{}, {text}",
        case.name
    );
    // The regulariser is Lipschitz: 4 for each sample, times the largest weight of 2.5.
    assert!(
        energies.primal - energies.dual < 10.0 * case.input.len() as f64 * run.plan().tol,
        "{}, {text}",
        case.name
    );
}

#[test]
fn solvers_reach_the_weighted_references_and_their_bounds_cover_their_errors_throughout() {
    let solvers = denoisers().filter(|&solver| solver != "rows-columns");
    for solver in solvers.chain(["pdhg&extrapolate=dual", "auto"]) {
        let mut solved = 0;
        for case in weighted_references() {
            for tol in [0.1, 0.004] {
                let text = format!("{}&solver={solver}&tol={tol}&iterations=200000", case.settings);
                let Ok(run) = weighted(&case.input, case.weights.as_ref().unwrap(), &text, None) else {
                    continue;
                };
                assert_eq!(run.is_single(), tol == 0.1);
                assert_certified_throughout(run, &case, &text);
                solved += 1;
            }
        }
        assert!(solved >= if solver == "auto" { 36 } else { 12 }, "{solver} took only {solved} references");
    }
}

#[test]
fn theorems_hold_under_weights() {
    for solver in ["aamm", "aadm-averaged", "dual-fista", "primal-fista", "pdhg", "pdhg&steps=best", "admm"] {
        let mut checked = 0;
        for case in weighted_references().iter().filter(|case| case.settings.contains("coupled")) {
            let text = format!("{}&solver={solver}&tol=1e-4&iterations=400", case.settings);
            let Ok(mut run) = weighted(&case.input, case.weights.as_ref().unwrap(), &text, None) else {
                continue;
            };
            let share = f64::from(u8::from(solver.starts_with('p')));
            let solution = case.solution.view().permuted_axes([0, 2, 1]).to_owned();
            let (low, high) = prepared(&case.input).input().range;
            while step(&mut run) {
                let Some(promise) = run.latest().rate_bound else { continue };
                let own = run.states().next().unwrap().own_picture(share).unwrap();
                let own = Array3::from_shape_vec(solution.dim(), own).unwrap() + (low + high) / 2.0;
                assert!(rms(&own, &solution) <= promise + REFERENCE_ERROR, "{}, {text}", case.name);
                checked += 1;
            }
        }
        assert!(checked > 20, "{solver}");
    }
}

#[test]
fn a_warm_start_may_change_the_weights_and_the_model() {
    for case in weighted_references() {
        let (weights, text) = (case.weights.as_ref().unwrap(), format!("{}&solver=auto", case.settings));
        let earlier = solve_weighted(&case.input, &(2.5 - weights), &format!("{text}&model=anisotropic"));
        let run = weighted(&case.input, weights, &text, Some(earlier)).unwrap();
        assert!(run.is_warm());
        assert_certified_throughout(run, &case, &text);
    }
}

#[test]
fn a_run_without_weights_forgets_those_of_its_warm_start() {
    let picture = blocks(9, 8, 1, 1);
    let earlier = solve_weighted(&picture, &(blocks(9, 8, 1, 2) / 200.0), "lambda=20");
    let plan = plan(&picture, "lambda=20").unwrap();
    let mut run = Driver::after(Some(earlier), prepared(&picture).input(), plan, &Team::new(1)).unwrap();
    run.advance(Pace::SILENT);
    assert!(
        run.is_warm() && rms(&result(&run, &picture), &result(&solve(&picture, "lambda=20"), &picture)) < 0.2
    );
}

/// Even the precision and the shortcut for a negligible λ go by the product.
#[test]
fn constant_weights_multiply_lambda_layer_by_layer() {
    let picture = blocks(9, 12, 3, 1);
    let exact = result(&solve(&picture, "lambda=12&color-strength=0.5&tol=1e-4"), &picture);
    for (scale, lambda) in [(1.0, 1.0), (1e-6, 1e6), (1e24, 1e-24)] {
        let weights =
            Array3::from_shape_fn(picture.dim(), |(_, _, channel)| scale * [4.0, 1.0, 0.0][channel]);
        let text = format!("lambda={lambda:e}");
        let run = solve_weighted(&picture, &(3.0 * weights), &text);
        assert!(
            run.is_single() && rms(&result(&run, &picture), &exact) <= run.latest().bound + 1e-4,
            "{text}"
        );
    }
    let run = solve_weighted(&picture, &Array3::zeros((9, 12, 1)), "lambda=20");
    assert!(run.iterations() == 0 && result(&run, &picture) == picture);
}

#[test]
fn weights_of_every_size_side_by_side_stay_certified() {
    let mut picture = blocks(12, 44, 1, 3);
    picture.slice_mut(ndarray::s![..6, .., ..]).fill(90.0);
    let weights = Array3::from_shape_fn(picture.dim(), |(_, x, _)| 10_f64.powi(-((x / 2).pow(2) as i32) / 4));
    for objective in ["lambda=20&epsilon=0", "lambda=20&epsilon=5", "lambda=0.01&epsilon=50"] {
        let exact = solve_weighted(&picture, &weights, &format!("{objective}&solver=pdhg-long&tol=1e-3"));
        for solver in ["sor", "aamm", "aadm", "pdhg-long"] {
            for tol in [0.1, 0.004] {
                let run =
                    solve_weighted(&picture, &weights, &format!("{objective}&solver={solver}&tol={tol}"));
                let error = rms(&result(&run, &picture), &result(&exact, &picture));
                assert!(error <= run.latest().bound + 1e-3, "{objective}, {solver}");
            }
        }
    }
}

#[test]
fn weights_get_a_solver_that_takes_them_and_the_others_refuse_by_name() {
    let (picture, weights) = (blocks(9, 12, 3, 1), blocks(9, 12, 1, 2) / 100.0);
    for model in ["squares", "isotropic", "anisotropic"] {
        for color in ["luma-chroma", "coupled", "per-channel"] {
            for more in ["", "&epsilon=0", "&solver=auto", "&solver=auto&epsilon=0"] {
                let run = solve_weighted(
                    &picture,
                    &weights,
                    &format!("lambda=9&model={model}&color={color}{more}"),
                );
                assert!(run.why_no_gpu().is_some());
            }
        }
    }
    for (text, start) in [
        (
            "solver=rows-columns",
            "rows-columns cannot take a strength map. The nearest that works is solver=aamm",
        ),
        ("solver=custom", "custom cannot take a strength map."),
        (
            "solver=sor&model=anisotropic",
            "sor cannot take a strength map in the anisotropic model. The nearest",
        ),
        ("blur=box:3", "Deblurring cannot take a strength map. The nearest that works is blur=none."),
    ] {
        let message = weighted(&picture, &weights, text, None).err().unwrap().message();
        assert!(message.starts_with(start), "{message}");
    }
}
