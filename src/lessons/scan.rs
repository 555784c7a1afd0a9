//! A simulated MRI scan, and every solver that can reconstruct it, kept level in gradient evaluations.

use serde::Serialize;

use super::Rows;
use super::mri::{COIL_ORDER, Complex, Sampling, Scan, unfold};
use crate::Error;
use crate::forms::State;
use crate::parameter::Values;
use crate::run::now_ms;
use crate::solvers::Solver;
use crate::solvers::catalogue::{Build, SOLVERS};
use crate::threads::Team;

const SIDE: usize = 128;

fn simulate(radial: bool) -> Result<Scan, Error> {
    Scan::simulate(SIDE, if radial { Sampling::Radial } else { Sampling::Poisson })
}

fn magnitudes(picture: &[Complex]) -> Vec<f64> {
    picture.iter().map(|value| value.norm_sqr().sqrt().into()).collect()
}

/// A complex picture as it stands, row by row.
fn picture(scene: &mut dyn State) -> Vec<Complex> {
    scene.flush();
    let (mut row, mut picture) = ([0.0; 2 * SIDE], Vec::new());
    for y in 0..SIDE {
        scene.read_row(y, 0..SIDE, &mut row);
        picture.extend((0..SIDE).map(|x| Complex::new(row[x] as f32, row[SIDE + x] as f32)));
    }
    picture
}

pub(super) fn views(radial: bool) -> Result<Rows, Error> {
    let scan = simulate(radial)?;
    let zero_filled = picture(&mut scan.problem(&Team::new(1))?);
    Ok(vec![
        ("truth", magnitudes(&scan.truth)),
        ("coils", magnitudes(&scan.coil_views())),
        ("spectrum", scan.spectrum()),
        ("zeroFilled", magnitudes(&zero_filled)),
        ("share", vec![scan.share()]),
        ("psnr", vec![scan.psnr(&zero_filled)]),
    ])
}

pub(super) fn unfolding(skip: usize, coils: usize) -> Rows {
    let unfolding = unfold(SIDE, skip, coils);
    vec![
        ("folded", magnitudes(&unfolding.folded)),
        ("unfolded", magnitudes(&unfolding.unfolded)),
        ("psnr", vec![unfolding.psnr]),
        ("used", COIL_ORDER.iter().take(coils).map(|&coil| coil as f64).collect()),
    ]
}

pub(crate) struct ScanRace {
    scan: Scan,
    team: Team,
    runs: Vec<(Box<dyn Solver>, Standing)>,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub(crate) struct Standing {
    iteration: u32,
    gradients: u32,
    ms: f64,
    energy: f64,
    psnr: f64,
}

impl ScanRace {
    /// The runs are in the catalogue's order.
    pub(crate) fn new(radial: bool, team: &Team) -> Result<Self, Error> {
        let (scan, mut runs) = (simulate(radial)?, Vec::new());
        for entry in SOLVERS {
            if let Build::Inverter(build) = entry.build {
                runs.push((build(scan.problem(team)?, &Values::default())?, Standing::default()));
            }
        }
        Ok(Self { scan, team: team.clone(), runs })
    }

    /// Runs whole iterations of a run until it has used at least this many gradient evaluations.
    pub(crate) fn advance(&mut self, index: usize, gradients: u32) -> Standing {
        let (solver, standing) = &mut self.runs[index];
        if standing.gradients < gradients {
            self.team.awake(|| {
                let begun = now_ms();
                while solver.state().gradients() < Some(gradients) {
                    solver.step();
                    standing.iteration += 1;
                }
                standing.ms += now_ms() - begun;
                standing.gradients = solver.state().gradients().unwrap_or_default();
                standing.energy = solver.state_mut().objective();
                standing.psnr = self.scan.psnr(&picture(solver.state_mut()));
            });
        }
        *standing
    }

    pub(crate) fn magnitudes(&mut self, index: usize) -> Vec<f64> {
        magnitudes(&picture(self.runs[index].0.state_mut()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_solver_beats_zero_filling_by_twenty_decibels() {
        for radial in [false, true] {
            let mut race = ScanRace::new(radial, &Team::new(1)).unwrap();
            for index in 0..4 {
                let [zero_filled, solved] = [1, 80].map(|gradients| race.advance(index, gradients));
                assert_eq!(zero_filled.iteration, 0);
                assert!(solved.psnr > zero_filled.psnr + 20.0, "{zero_filled:?}, {solved:?}");
            }
        }
    }

    #[test]
    fn the_masks_sample_their_shares_and_the_centre() {
        for (radial, share) in [(false, 0.25), (true, 0.34)] {
            let scan = simulate(radial).unwrap();
            assert!((scan.share() - share).abs() < 0.005, "{}", scan.share());
            assert!(scan.spectrum()[SIDE * SIDE / 2 + SIDE / 2] > 200.0);
        }
    }

    #[test]
    fn a_scan_is_identical_on_any_number_of_threads() {
        let on = |threads| {
            let mut race = ScanRace::new(true, &Team::new(threads)).unwrap();
            [0, 1, 2, 3].map(|index| (race.advance(index, 8).energy, race.magnitudes(index)))
        };
        assert_eq!(on(1), on(3));
    }
}
