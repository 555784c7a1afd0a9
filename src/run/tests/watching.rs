//! What the page's replay and its slider for β, θ or ω rely on.

use super::*;

#[test]
fn a_glance_at_every_iterate_leaves_the_run_as_it_was() {
    let picture = blocks(14, 17, 3, 2);
    let plain = denoisers().map(|solver| format!("lambda=20&solver={solver}"));
    let others =
        ["lambda=20&restart=gap", "lambda=20&restart=objective", "lambda=1&blur=box:3&iterations=30"];
    for text in plain.chain(others.map(str::to_owned)) {
        let (unseen, mut seen) = (solve(&picture, &text), start(&picture, &text).unwrap());
        while seen.status().is_none() {
            seen.advance(Pace { until: seen.iterations() + 1, ..Pace::SILENT });
            seen.measure_for_chart();
        }
        assert_eq!(seen.trace().len() as u32, unseen.iterations() + 1, "{text}");
        assert_eq!(result(&seen, &picture), result(&unseen, &picture), "{text}");
        for sample in unseen.trace() {
            assert_eq!(seen.trace()[sample.iteration as usize].bound, sample.bound, "{text}");
        }
    }
}

#[test]
fn a_dial_calls_proven_what_draws_no_caveat() {
    let picture = blocks(8, 9, 3, 1);
    let mut dials = 0;
    for solver in SOLVERS {
        let blur = if PROBLEMS[0].fits(solver) { "none" } else { "box:3" };
        for more in ["epsilon=0", "epsilon=0.1", "epsilon=8&color-strength=0.5"] {
            let text = format!("lambda=20&solver={}&blur={blur}&{more}", solver.name);
            let Some(dial) = start(&picture, &text).and_then(|run| run.dial()) else { continue };
            let warns = |value: f64| {
                start(&picture, &format!("{text}&{}={value}", dial.name)).map(|run| run.caveat().is_some())
            };
            let (least, most) = dial.proven.unwrap();
            let inside = [0.001, 0.5, 0.999].map(|share| least + share * (most - least));
            for value in inside.into_iter().chain(dial.best) {
                assert_eq!(warns(value), Some(false), "{text}: {value}");
            }
            if dial.track.0 <= least {
                assert_eq!(warns(least - 0.002), Some(true), "{text}");
            }
            assert_eq!(warns(most + 0.002), Some(true), "{text}");
            assert!(most < dial.track.1, "{text}");
            dials += 1;
        }
    }
    assert!(dials > 30, "{dials}");
}

#[test]
fn the_best_values_are_the_textbook_ones() {
    let picture = blocks(8, 9, 1, 1);
    let best = |text: &str| start(&picture, &format!("lambda=20&{text}")).unwrap().dial().unwrap().best;
    // Nesterov's (√κ − 1)/(√κ + 1), where the dual has κ = 1 + 8λ/ε = 81.
    assert!((best("solver=dual-fista&epsilon=2").unwrap() - 0.8).abs() < 1.1e-3);
    // Young's 2/(1 + √(1 − μ²)), with μ = 2/(2 + ε/λ) = 0.8.
    assert_eq!(best("solver=sor&epsilon=10"), Some(1.25));
    assert_eq!(best("solver=pdhg&epsilon=1&steps=theta-one"), Some(1.0));
    assert_eq!([best("solver=sor&epsilon=0"), best("solver=aamm&epsilon=0")], [None, None]);
}

#[test]
fn a_family_names_a_solver_that_has_inner_steps() {
    for name in SOLVERS.iter().filter_map(|solver| solver.family.with_inner) {
        assert!(SOLVERS.iter().any(|solver| solver.name == name && solver.takes("inner")), "{name}");
    }
}
