//! That the experiments are what they are said to be.

use super::{row, with_drawing};
use crate::kernels::denoise_chain;
use crate::lessons::experiment;
use crate::lessons::toys::{Springs, Valley};
use crate::testing::largest_difference;

#[test]
fn an_unknown_experiment_or_a_wrong_count_is_refused() {
    assert!(experiment("juggling", &[]).is_err());
    assert!(experiment("zigzag", &[10.0]).is_err());
    assert!(experiment("smoothing", &[10.0, 0.0, 1.0, 0.0]).is_err());
}

#[test]
fn the_drawn_signal_is_denoised_as_the_direct_algorithm_does_it() {
    // The least softness takes an iterative solver.
    for epsilon in [0.0, 1e-6] {
        let numbers = with_drawing(&[60.0, epsilon, 2.0, 10.0], 90);
        let mut exact = vec![0.0; 90];
        denoise_chain(&row("smoothing", &numbers, "noisy"), 60.0, &mut exact);
        assert!(largest_difference(&row("smoothing", &numbers, "denoised"), &exact) < 0.02 * 90_f64.sqrt());
    }
}

#[test]
fn the_bound_on_two_pixels_covers_the_error_and_can_equal_it() {
    for guess in [-50.0, 0.0, 30.0, 150.0] {
        for dual in [-1.0, 0.0, 0.7, 1.0] {
            let verdict = row("twoPixels", &[100.0, 20.0, guess, dual], "verdict");
            assert!(verdict[1] >= verdict[2] - 1e-12);
        }
    }
    assert_eq!(row("twoPixels", &[100.0, 20.0, 80.0, 1.0], "verdict")[1..], [10.0, 10.0]);
}

#[test]
fn the_valley_converges_at_the_rate_of_its_roots() {
    for condition in [10.0, 100.0, 1000.0] {
        for point in row("valleyRates", &[condition], "measured").chunks(2) {
            let (predicted, measured) = (Valley::with_condition(condition).rate(point[0]), point[1]);
            assert!((measured / predicted - 1.0).abs() < 0.1, "κ = {condition}: {measured} for {predicted}");
        }
    }
}

#[test]
fn no_momentum_has_a_better_rate_than_the_critical_one() {
    let valley = Valley::with_condition(200.0);
    let best = valley.rate(valley.critical_momentum());
    assert!((0..1200).all(|index| valley.rate(f64::from(index) / 1000.0) >= best));
    assert!((valley.rate(valley.breaking_momentum()) - 1.0).abs() < 1e-12);
}

#[test]
fn douglas_rachford_on_two_lines_contracts_by_the_cosine_of_their_angle() {
    let rate = |relaxation| row("crossing", &[25.0, 0.0, relaxation, 0.0, 1.0, 0.5], "rate")[0];
    assert!((rate(1.0) - 25_f64.to_radians().cos()).abs() < 1e-12);
    assert!((rate(2.0) - 1.0).abs() < 1e-12);
}

#[test]
fn relaxation_goes_its_share_of_the_way_to_the_second_reflection() {
    for step in row("crossing", &[20.0, 0.1, 1.6, 0.0, 1.0, 0.5], "reflections").chunks(8) {
        let expected = [0, 1].map(|i| step[i] + 0.8 * (step[4 + i] - step[i]));
        assert!(largest_difference(&step[6..], &expected) < 1e-12);
    }
}

#[test]
fn the_springs_minimiser_balances_every_free_bead() {
    let toy = Springs::new(15, 99.0);
    let beads = toy.minimiser();
    let tensions = [toy.tensions(&beads), vec![0.0]].concat();
    assert_eq!(beads[0], 1.0);
    assert!((1..15).all(|i| (0.1 * beads[i] + (tensions[i - 1] - tensions[i]) / 2.0).abs() < 1e-12));
}

#[test]
fn pdhg_on_the_springs_meets_its_rate_bound_throughout_the_proven_region() {
    for theta in [0.92, 0.96, 1.0] {
        let proven = row("stepMap", &[theta, 0.1, 10.0], "proven");
        assert!(!proven.is_empty());
        for column in proven.chunks(3).step_by(9) {
            for &sigma in &column[1..] {
                let [errors, promised] =
                    ["errors", "promised"].map(|name| row("pdhg", &[99.0, column[0], sigma, theta], name));
                assert_eq!(errors.len(), promised.len());
                assert!(errors.iter().zip(promised).all(|(error, promised)| *error <= promised));
            }
        }
    }
}

#[test]
fn admm_and_its_pdhg_make_the_same_iterates() {
    for numbers in [[1.4, 1.0], [1.0, 0.9], [0.3, 0.7], [5.0, 1.2]] {
        assert!(row("twins", &numbers, "apart")[0] < 1e-12);
    }
}

#[test]
fn the_rates_in_theory_are_those_of_the_paper() {
    let rates: Vec<f64> =
        row("rates", &[15.0], "theory")[8..12].iter().map(|count| 0.1_f64.powf(1.0 / count)).collect();
    let theta = (401_f64.sqrt() - 1.0) / (401_f64.sqrt() + 1.0);
    let expected = [1.0 / (200_f64.sqrt().recip() + 1.0), theta, theta, 1.0 - 101_f64.sqrt().recip()];
    assert!(largest_difference(&rates, &expected) < 1e-12);
}

#[test]
fn a_first_half_step_reaches_only_the_poked_square_or_row() {
    let reached = |by_lines: f64| -> Vec<usize> {
        let echoes = row("halfSteps", &with_drawing(&[by_lines, 500.0, 0.0, 20.0], 36), "echoes");
        (0..36).filter(|pixel| echoes[36 + pixel].abs() > 1e-9).collect()
    };
    assert_eq!(reached(0.0), [14, 15, 20, 21]);
    assert_eq!(reached(1.0), [18, 19, 20, 21, 22, 23]);
}

#[test]
fn margins_skip_a_missing_bound_and_an_error_too_small_to_trust() {
    let curves = [[4.0, 1.0, 2.0, 1e-6], [f64::NAN, 3.0, 10.0, 1e-6]].concat();
    assert_eq!(row("margins", &curves, "ratios"), [5.0, 3.0, 9.0]);
    assert_eq!(row("margins", &curves, "rises"), [1.0]);
    assert_eq!(row("margins", &curves, "squaredErrors")[..3], [16.0, 1.0, 4.0]);
}

#[test]
fn concentration_counts_the_largest_shares_that_make_half() {
    let mut shares = with_drawing(&[], 1000);
    let percentage = row("concentration", &shares, "percentage")[0];
    shares.sort_by(|a, b| b.total_cmp(a));
    let half = shares.iter().sum::<f64>() / 2.0;
    let count = (1..1000).find(|&count| shares[..count].iter().sum::<f64>() >= half).unwrap();
    assert_eq!(percentage, count as f64 / 10.0);
}
