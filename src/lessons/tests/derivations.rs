//! The formulas that the lessons derive, against runs of the methods and against brute force.

use super::row;
use crate::lessons::proximal::REGULARISERS;
use crate::lessons::toys::{RedBlack, Valley};
use crate::lessons::{experiment, norm, spread};
use crate::solvers::Method;
use crate::solvers::sor::Sor;

/// Each as κ, τ, β and whether it is Nesterov's method.
const DESCENTS: [[f64; 4]; 6] = [
    [25.0, 1.0, 0.0, 0.0],
    [25.0, 1.97, 0.0, 0.0],
    [100.0, 2.0, 0.4, 0.0],
    [100.0, 3.0, 0.9, 0.0],
    [100.0, 1.0, 0.95, 1.0],
    [100.0, 1.6, 0.6, 1.0],
];

fn descent(settings: [f64; 4], wanted: &str) -> Vec<f64> {
    row("descent", &[&settings[..], &[1.0, 1.0]].concat(), wanted)
}

#[test]
fn descent_goes_at_the_rate_of_its_slowest_eigenvalue_which_is_at_an_end() {
    for settings in DESCENTS {
        let (distances, rate) = (descent(settings, "distances"), descent(settings, "rate")[0]);
        let peak = |from: usize| distances[from..from + 40].iter().copied().fold(0.0, f64::max);
        assert!(((peak(110) / peak(10)).powf(0.01) - rate).abs() < 0.01, "{settings:?}");
        assert!(descent(settings, "rates").chunks(2).all(|point| point[1] <= rate + 1e-9));
    }
}

#[test]
fn no_cell_of_the_map_beats_the_marked_tuning() {
    let heavy = 9.0_f64 / 11.0;
    for (nesterov, rate) in [(0.0, heavy), (1.0, 1.0 - 2.0 / 301_f64.sqrt())] {
        assert!((descent([100.0, 1.0, 0.0, nesterov], "best")[2] - rate).abs() < 1e-6);
        let least = row("descentMap", &[100.0, nesterov], "slowdowns").into_iter().fold(f64::MAX, f64::min);
        assert!((1.0..1.1).contains(&(least * rate.ln() / heavy.ln())), "{least}");
    }
}

#[test]
fn the_best_heavy_ball_gives_every_eigenvalue_the_root_of_its_momentum() {
    let best = descent([100.0, 1.0, 0.0, 0.0], "best");
    let rates = descent([100.0, best[0], best[1], 0.0], "rates");
    assert!(rates.chunks(2).all(|point| (point[1] - best[1].sqrt()).abs() < 1e-6));
}

#[test]
fn runs_diverge_at_the_cliff_on_the_map() {
    for [_, _, momentum, nesterov] in DESCENTS {
        let drawn = descent([100.0, 1.0, momentum, nesterov], "edges")[0];
        assert!((row("longestStep", &[momentum, nesterov], "step")[0] - drawn).abs() < 0.005);
    }
}

#[test]
fn on_the_hardest_chain_news_moves_a_bead_at_a_time_and_no_method_passes_the_floor() {
    for condition in [10.0, 100.0, 1000.0] {
        let chain = |name: &str| row("hardestChain", &[condition], name);
        for (k, floor) in chain("floor").into_iter().enumerate() {
            assert!((floor / chain("ratio")[0].powi(k as i32) - 1.0).abs() < 1e-6);
        }
        for method in ["plain", "heavy", "nesterov"] {
            for (k, beads) in chain(method).chunks(60).enumerate() {
                assert!(beads[k..].iter().all(|bead| *bead == 0.0) && (k == 0 || beads[k - 1] != 0.0));
            }
            let errors = chain(&format!("{method}Errors"));
            assert!(errors.iter().zip(chain("floor")).all(|(error, floor)| *error >= floor * (1.0 - 1e-9)));
        }
    }
    assert!(row("hardestChain", &[10.0], "heavyErrors")[60] < 1e-12, "the minimiser is the right one");
}

#[test]
fn youngs_best_relaxation_is_one_plus_the_best_momentum() {
    for condition in [10.0, 60.0, 1000.0] {
        let momentum = Valley::with_condition(condition).critical_momentum();
        let sweeps = |wanted| row("valleySweeps", &[condition, 1.0 + momentum, 1.0, 1.0], wanted)[0];
        assert!((sweeps("best") - 1.0 - momentum).abs() < 1e-12);
        assert!((sweeps("rate") - momentum).abs() < 1e-6);
    }
}

#[test]
fn sor_on_a_grid_goes_at_youngs_rate() {
    let formula = row("sweepRates", &[11.0], "formula");
    for (measured, formula) in
        row("sweepRates", &[11.0], "measured").chunks(2).zip(formula.chunks(2).step_by(20))
    {
        assert!((measured[0] - formula[0]).abs() < 1e-9 && (measured[1] - formula[1]).abs() < 0.012);
    }
}

/// The traces of a matrix's powers are the sums of its eigenvalues' powers.
#[test]
fn the_drawn_eigenvalues_are_those_of_the_sweep() {
    for (side, relaxation) in [(4, 1.1), (5, 1.25), (5, 1.8)] {
        let eigenvalues = row("sweepEigenvalues", &[side as f64, relaxation], "eigenvalues");
        for power in 1..6 {
            let diagonal = (0..side * side).map(|pixel| {
                let mut toy = RedBlack::grid(side);
                toy.values = (0..side * side).map(|other| f64::from(other == pixel)).collect();
                let mut method = Sor::new(&toy, Some(relaxation));
                (0..power).for_each(|_| method.step(&mut toy));
                toy.values[pixel]
            });
            let powers = eigenvalues
                .chunks(2)
                .map(|z| norm(z).powi(power) * (z[1].atan2(z[0]) * f64::from(power)).cos());
            assert!(
                (diagonal.sum::<f64>() - powers.sum::<f64>()).abs() < 1e-6,
                "{side}, {relaxation}, {power}"
            );
        }
    }
}

#[test]
fn no_point_is_lower_than_the_proximal_one() {
    for kind in 0..REGULARISERS.len() {
        for (step, from) in spread(0.2, 3.0, 9).into_iter().zip(spread(-3.5, 3.0, 9)) {
            let [total, least] =
                ["total", "least"].map(|name| row("proximal", &[kind as f64, step, from], name));
            let lowest = total.chunks(2).map(|point| point[1]).fold(f64::MAX, f64::min);
            assert!((-1e-12..1e-3).contains(&(lowest - least[1])), "{kind}, {step}, {from}");
        }
    }
}

#[test]
fn pdhg_on_the_bare_saddle_goes_as_its_determinant_says() {
    for (product, theta) in [(0.36, 0.0), (0.36, 1.0), (0.8, 0.5)] {
        let rate = row("bilinear", &[product, theta], "rate")[0];
        assert!((rate - (1.0_f64 - theta * product).sqrt()).abs() < 0.005);
    }
    assert!((row("bilinear", &[1.0, 1.0], "limit")[0] - 4.0 / 3.0).abs() < 0.005);
}

#[test]
fn averaged_descent_meets_its_rate_bound_on_the_toy() {
    for inner in [1.0, 3.0, 8.0] {
        let numbers = super::with_drawing(&[inner, 20.0], 60);
        let [excess, promised] = ["averaged", "promised"].map(|name| row("averaging", &numbers, name));
        assert_eq!(excess.len(), promised.len());
        assert!(excess.iter().zip(promised).all(|(excess, promised)| *excess <= promised + 1e-6));
    }
}

#[test]
fn shapes_that_do_not_fit_are_refused() {
    let unfit: [(&str, &[f64]); 5] = [
        ("cosines", &[1.0, 0.0, 0.0, 0.0]),
        ("gridSweeps", &[0.0, 1.0]),
        ("proximal", &[4.0, 1.0, 1.0]),
        ("unfolding", &[3.0, 8.0]),
        ("unfolding", &[0.0, 8.0]),
    ];
    assert!(unfit.iter().all(|(name, numbers)| experiment(name, numbers).is_err()));
}
