//! Threads, pausing, warm starts and the ways that a run ends.

use super::*;
use crate::Status;

#[test]
fn results_are_identical_on_any_number_of_threads() {
    let mut holed = blocks(410, 45, 3, 3);
    holed.slice_mut(ndarray::s![90..;3, ..;5, ..]).fill(f64::NAN);
    let pictures = [blocks(410, 45, 3, 3), holed];
    for (solver, picture) in
        denoisers().flat_map(|solver| pictures.iter().map(move |picture| (solver, picture)))
    {
        let on = |threads| {
            let run = solve(picture, &format!("solver={solver}&lambda=20&iterations=21&threads={threads}"));
            (
                result(&run, picture),
                run.trace().iter().map(|sample| (sample.iteration, sample.bound)).collect::<Vec<_>>(),
            )
        };
        let alone = on(1);
        assert!([2, 3, 8].into_iter().all(|threads| on(threads) == alone), "{solver}");
    }
}

#[test]
fn pausing_changes_nothing() {
    let picture = blocks(40, 30, 3, 4);
    for solver in denoisers() {
        let text = format!("solver={solver}&lambda=20");
        let mut sliced = start(&picture, &text).unwrap();
        while sliced.status().is_none() {
            sliced.advance(Pace { until: sliced.iterations() + 3, ..Pace::SILENT });
        }
        assert_eq!(result(&sliced, &picture), result(&solve(&picture, &text), &picture), "{solver}");
    }
}

#[test]
fn a_warm_start_begins_near_the_old_answer_and_ends_at_the_new_one() {
    let picture = blocks(40, 30, 3, 5);
    let prepared = prepared(&picture);
    let input = prepared.input();
    for solver in denoisers() {
        let text = format!("solver={solver}&color=per-channel&lambda=19");
        let earlier = solve(&picture, "color=per-channel&lambda=20");
        let mut warm =
            Driver::after(Some(earlier), input, plan(&picture, &text).unwrap(), &Team::new(1)).unwrap();
        let exact = result(&solve(&picture, &format!("{text}&tol=0.02")), &picture);
        assert!(
            warm.is_warm() && rms(&result(&warm, &picture), &exact) < rms(&picture, &exact) / 2.0,
            "{solver}"
        );
        while step(&mut warm) {
            assert!(rms(&result(&warm, &picture), &exact) <= warm.latest().bound + 0.02, "{solver}");
        }
        assert_eq!(warm.status(), Some(Status::Converged));
    }
}

#[test]
fn a_blow_up_is_flagged_and_ends_as_diverged_with_a_finite_picture() {
    let picture = blocks(12, 12, 3, 6);
    for text in [
        "solver=primal-fista&momentum=1.5",
        "solver=primal-fista&momentum=10&tau=0.01",
        "solver=admm-relaxed&relaxation=4",
    ] {
        let run = solve(&picture, &format!("lambda=20&{text}"));
        assert!(run.caveat().unwrap().contains("outside the proven range"));
        assert_eq!(run.status(), Some(Status::Diverged), "{text}");
        assert!(run.trace().iter().all(|sample| sample.bound.is_finite()));
        assert!(result(&run, &picture).iter().all(|value| value.is_finite()));
    }
}

#[test]
fn only_values_outside_the_proven_range_are_flagged() {
    let picture = blocks(4, 4, 1, 7);
    let caveat = |text: &str| start(&picture, &format!("lambda=20&{text}")).unwrap().caveat();
    for solver in denoisers() {
        assert_eq!(caveat(&format!("solver={solver}")), None, "{solver}");
    }
    for text in [
        "steps=best",
        "steps=theta-one",
        "theta=1&epsilon=0",
        "tau=0.5&solver=pdhg",
        "momentum=0.5",
        "relaxation=1.99",
    ] {
        assert_eq!(caveat(text), None, "{text}");
    }
    for text in [
        "theta=0",
        "theta=1.2",
        "tau=1&sigma=1",
        "momentum=1",
        "momentum=-0.1",
        "solver=dual-fista&tau=1",
        "tau=1&tau-prime=2",
    ] {
        assert!(caveat(text).is_some(), "{text}");
    }
}

#[test]
fn lambda_zero_returns_the_input_exactly() {
    let picture = blocks(5, 5, 3, 8);
    let run = solve(&picture, "lambda=0");
    assert_eq!(
        (run.status(), run.latest().bound, result(&run, &picture)),
        (Some(Status::Converged), 0.0, picture)
    );
}

#[test]
fn a_run_that_is_out_of_iterations_says_so() {
    let run = solve(&blocks(20, 20, 1, 9), "lambda=30&iterations=7");
    assert_eq!((run.status(), run.latest().iteration), (Some(Status::Stopped), 7));
}

/// Where f32 is chosen, its rounding must not keep the bound from reaching the tolerance.
#[test]
fn single_precision_certifies_the_tolerances_that_it_is_chosen_for() {
    let picture = camera().slice(ndarray::s![100..148, 200..248, ..]).to_owned() + blocks(48, 48, 1, 1) / 4.0;
    for solver in denoisers() {
        let mut checked = 0;
        for (lambda, epsilon) in [(3, "0"), (30, "0"), (30, "0.1"), (30, "1"), (80, "0.1")] {
            let text = format!("solver={solver}&lambda={lambda}&epsilon={epsilon}&iterations=100000");
            let tolerances =
                (0..40).map(|step| 0.004 * 1.15_f64.powi(step)).map(|tol| format!("{text}&tol={tol}"));
            let Some(mut run) = tolerances.filter_map(|text| start(&picture, &text)).find(Driver::is_single)
            else {
                continue;
            };
            let mut double = start(&picture, &format!("{text}&tol=0")).unwrap();
            while double.latest().bound > run.plan().tol && step(&mut double) {}
            while run.iterations() <= double.iterations() * 3 / 2 && step(&mut run) {}
            assert_eq!(
                run.status(),
                Some(Status::Converged),
                "{text}, tol={}: {:?}",
                run.plan().tol,
                run.latest()
            );
            checked += 1;
        }
        assert!(checked >= 2, "{solver} took only {checked} settings");
    }
}

/// A driver may claim any gap and return any numbers. Only a gap measured on the CPU ends a run.
#[test]
fn a_faulty_gpu_costs_time_but_never_gives_a_wrong_answer() {
    let picture = blocks(9, 12, 3, 10);
    let exact = result(&solve(&picture, "lambda=20&tol=0.001"), &picture);
    for rubbish in [0.0, 3.0, -1e30, f32::NAN, f32::INFINITY] {
        let mut run = start(&picture, "lambda=20").unwrap();
        assert_eq!(run.why_no_gpu(), None);
        assert_eq!(run.duals().next().unwrap().regulariser().smoothing, 0.1 / 20.0);
        run.duals().for_each(|dual| _ = dual.workspace().record_for_gpu());
        run.record_passes(u32::MAX, false);
        assert!(run.note_gpu_gap(0.0) && run.status().is_none());
        for layer in 0..2 {
            let workspace = run.duals().nth(layer).unwrap().workspace();
            assert_eq!(workspace.take_passes().len(), 2);
            let mut values = vec![0.0; workspace.shape().samples()];
            workspace.export_rows(0, 0, &mut values);
            values.iter_mut().for_each(|value| *value *= rubbish);
            (0..2).for_each(|part| run.duals().nth(layer).unwrap().import_rows(part, 0, &values));
        }
        assert!(!run.verify() && run.status().is_none());
        run.return_to_cpu();
        while step(&mut run) {
            assert!(rms(&result(&run, &picture), &exact) <= run.latest().bound + 0.001);
        }
        assert_eq!(run.status(), Some(Status::Converged));
    }
}
