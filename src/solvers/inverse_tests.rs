//! The inverse problems' methods, away from photographs: on three blocks, and on an MRI scan.

use super::Solver;
use super::catalogue::{Build, SOLVERS};
use super::parameter::Values;
use super::substitution::{BackSubstitution, adopt, predict};
use crate::kernels::{Complex, Team};
use crate::problems::{Sampling, Scan, Separable, ThreeBlocks};

fn spectral_radius(finish: impl Fn(&mut ThreeBlocks)) -> String {
    let radius = ThreeBlocks::spectral_radius(&mut |toy| {
        toy.minimise(0);
        predict(toy);
        finish(toy);
    });
    format!("{radius:.3}")
}

#[test]
fn three_blocks_break_direct_admm_and_back_substitution_mends_it() {
    assert_eq!(spectral_radius(adopt), "1.028");
    assert_eq!(spectral_radius(|toy| BackSubstitution { share: 0.9 }.correct(toy)), "0.973");
}

#[test]
fn substituting_forwards_makes_three_blocks_worse() {
    let forwards = |toy: &mut ThreeBlocks| {
        toy.eliminate(2, 1);
        (1..3).for_each(|block| toy.correct(block, 0.9));
        toy.ascend(0.9);
    };
    assert_eq!(spectral_radius(forwards), "1.081");
}

const SIDE: usize = 64;

fn scan_error(scan: &Scan, solver: &mut dyn Solver) -> f32 {
    solver.scene_mut().flush();
    let (mut row, mut sum) = ([0.0; 2 * SIDE], 0.0);
    for (y, truth) in scan.truth.chunks(SIDE).enumerate() {
        solver.scene().read_row(y, 0..SIDE, &mut row);
        sum += (0..SIDE)
            .map(|x| (Complex::new(row[x] as f32, row[SIDE + x] as f32) - truth[x]).norm_sqr())
            .sum::<f32>();
    }
    sum.sqrt()
}

#[test]
fn every_solver_beats_zero_filling_by_ten_decibels() {
    for sampling in [Sampling::Poisson, Sampling::Radial] {
        let scan = Scan::simulate(SIDE, sampling).unwrap();
        for entry in SOLVERS {
            let Build::Inverter(build) = entry.build else { continue };
            let mut solver = build(scan.problem(&Team::new(1)).unwrap(), &Values::default()).unwrap();
            let zero_filled = scan_error(&scan, &mut *solver);
            while solver.scene().gradients() < Some(200) {
                solver.step();
            }
            let gain = 20.0 * (zero_filled / scan_error(&scan, &mut *solver)).log10();
            assert!(gain > 10.0, "{} gains {gain} dB on {sampling:?}", entry.name);
        }
    }
}

#[test]
fn the_masks_sample_their_shares_and_the_centre() {
    for (sampling, share) in [(Sampling::Poisson, 0.25), (Sampling::Radial, 0.34)] {
        let mask = Scan::simulate(128, sampling).unwrap().mask;
        let sampled = mask.iter().filter(|&&sampled| sampled).count() as f64 / mask.len() as f64;
        assert!((sampled - share).abs() < 0.01 && mask[0], "{sampling:?} samples {sampled}");
    }
}

#[test]
fn a_scan_is_identical_on_any_number_of_threads() {
    let scan = Scan::simulate(SIDE, Sampling::Radial).unwrap();
    let Build::Inverter(build) = super::bosvs::BOSVS.build else { unreachable!() };
    let on = |threads| {
        let team = Team::new(threads);
        let mut solver = build(scan.problem(&team).unwrap(), &Values::default()).unwrap();
        team.awake(|| (0..10).for_each(|_| solver.step()));
        (scan_error(&scan, &mut *solver), solver.scene_mut().objective())
    };
    assert_eq!(on(1), on(3));
}
