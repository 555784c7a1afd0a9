//! The simulated MRI scan.

use crate::kernels::Team;
use crate::problems::{Sampling, Scan};
use crate::run::scan_race::ScanRace;

fn race(sampling: Sampling, threads: usize) -> ScanRace {
    ScanRace::new(Scan::simulate(64, sampling).unwrap(), &Team::new(threads)).unwrap()
}

#[test]
fn every_solver_beats_zero_filling_by_ten_decibels() {
    for sampling in [Sampling::Poisson, Sampling::Radial] {
        let ScanRace { scan, lanes } = race(sampling, 1);
        assert_eq!(lanes.len(), 4);
        for mut lane in lanes {
            let zero_filled = scan.psnr(&lane.picture());
            let standing = lane.advance(200);
            let gain = scan.psnr(&lane.picture()) - zero_filled;
            assert!(gain > 10.0, "{} gains {gain} dB on {sampling:?}", standing.solver);
        }
    }
}

#[test]
fn the_masks_sample_their_shares_and_the_centre() {
    for (sampling, share) in [(Sampling::Poisson, 0.25), (Sampling::Radial, 0.34)] {
        let scan = Scan::simulate(128, sampling).unwrap();
        assert!((scan.share() - share).abs() < 0.005, "{sampling:?} samples {}", scan.share());
        assert!(scan.spectrum()[64 * 128 + 64] > 200.0);
    }
}

#[test]
fn a_scan_is_identical_on_any_number_of_threads() {
    let on = |threads| -> Vec<_> {
        let lanes = race(Sampling::Radial, threads).lanes.into_iter();
        lanes.map(|mut lane| (lane.advance(12).energy, lane.picture())).collect()
    };
    assert_eq!(on(1), on(3));
}
