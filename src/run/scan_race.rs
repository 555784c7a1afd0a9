//! Every solver that can, reconstructing one MRI scan, kept level in gradient evaluations.

use serde::Serialize;

use super::clock::now_ms;
use crate::Error;
use crate::kernels::{Complex, Team};
use crate::problems::Scan;
use crate::solvers::Solver;
use crate::solvers::catalogue::{Build, SOLVERS};
use crate::solvers::parameter::Values;

pub(crate) struct ScanRace {
    pub(crate) scan: Scan,
    pub(crate) lanes: Vec<ScanLane>,
}

pub(crate) struct ScanLane {
    solver: Box<dyn Solver>,
    team: Team,
    side: usize,
    standing: Standing,
}

#[derive(Clone, Copy, Debug, Default, Serialize)]
pub(crate) struct Standing {
    pub(crate) solver: &'static str,
    pub(crate) iteration: u32,
    pub(crate) gradients: u32,
    pub(crate) ms: f64,
    pub(crate) energy: f64,
}

impl ScanRace {
    pub(crate) fn new(scan: Scan, team: &Team) -> Result<Self, Error> {
        let mut lanes = Vec::new();
        for entry in SOLVERS {
            if let Build::Inverter(build) = entry.build {
                let solver = build(scan.problem(team)?, &Values::default())?;
                let standing = Standing { solver: entry.name, ..Standing::default() };
                lanes.push(ScanLane { solver, team: team.clone(), side: scan.side, standing });
            }
        }
        Ok(Self { scan, lanes })
    }
}

impl ScanLane {
    /// Runs whole iterations until it has used at least this many gradient evaluations.
    pub(crate) fn advance(&mut self, gradients: u32) -> Standing {
        let Self { solver, team, standing, .. } = self;
        if standing.gradients < gradients {
            team.awake(|| {
                let begun = now_ms();
                while solver.scene().gradients() < Some(gradients) {
                    solver.step();
                    standing.iteration += 1;
                }
                standing.ms += now_ms() - begun;
                standing.gradients = solver.scene().gradients().unwrap_or_default();
                standing.energy = solver.scene_mut().objective();
            });
        }
        *standing
    }

    /// The picture as it stands, row by row.
    pub(crate) fn picture(&mut self) -> Vec<Complex> {
        self.solver.scene_mut().flush();
        let (mut row, mut picture) = (vec![0.0; 2 * self.side], Vec::new());
        for y in 0..self.side {
            self.solver.scene().read_row(y, 0..self.side, &mut row);
            let (real, imaginary) = row.split_at(self.side);
            picture.extend(real.iter().zip(imaginary).map(|(&re, &im)| Complex::new(re as f32, im as f32)));
        }
        picture
    }
}
