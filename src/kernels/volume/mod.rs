//! Isotropic total variation on any number of axes: the arrays, the steps of PDHG, and the gap.
#![expect(unsafe_code)]

mod fields;
mod lattice;
mod passes;

#[cfg(test)]
mod tests;

use fearless_simd::Level;

use super::simd::{Precision, vectorised};
use crate::Error;
use crate::analysis::Axis;
use crate::threads::{Team, wavefront};
use fields::{Fields, PRIMAL};
use lattice::Lattice;
use passes::Sums;
pub(crate) use passes::{Regulariser, Steps};

/// The most iterations in one wavefront.
pub(crate) const MAX_DEPTH: usize = wavefront::MAX_DEPTH / 2;
/// A wavefront cannot be interrupted, so a deep one does no more than this many places' iterations.
const MAX_WORK: usize = 1 << 26;

pub(crate) struct Volume {
    fields: Fields,
    regulariser: Regulariser,
    team: Team,
}

impl Volume {
    /// `read_row` writes each row along the last axis, with NaN for a missing sample. All others must be finite.
    pub(crate) fn new(
        axes: &[Axis],
        regulariser: Regulariser,
        precision: Precision,
        team: &Team,
        read_row: &dyn Fn(usize, &mut [f64]),
    ) -> Result<Self, Error> {
        let fields = Fields::new(Lattice::new(axes)?, precision, Level::new(), read_row)?;
        Ok(Self { fields, regulariser, team: team.clone() })
    }

    /// How many iterations to do at once. More go to memory less often, but leave fewer bands for the threads.
    pub(crate) fn depth(&self) -> usize {
        let lattice = &self.fields.lattice;
        (lattice.strips / (4 * self.team.tasks())).min(MAX_WORK / lattice.places()).clamp(1, MAX_DEPTH)
    }

    pub(crate) fn iterate(&mut self, iterations: &[Steps]) {
        let (fields, regulariser) = (&self.fields.share(), self.regulariser);
        // SAFETY: a pass writes only within its strip, and the wavefront keeps neighbouring strips in step.
        let work = |pass: usize, strip| unsafe {
            let steps = iterations[pass / 2];
            if pass.is_multiple_of(2) {
                vectorised!(fields, unit => passes::dual_step(unit, fields, regulariser, steps, strip));
            } else {
                vectorised!(fields, unit => passes::primal_step(unit, fields, steps, strip));
            }
        };
        wavefront::run(&self.team, fields.lattice.strips, 2 * iterations.len(), &work);
    }

    pub(crate) fn measure(&mut self) -> Sums {
        let (fields, regulariser) = (&self.fields.share(), self.regulariser);
        let mut strips = vec![Sums::default(); fields.lattice.strips];
        self.team.bands(&mut strips, 1, |first, band| {
            for (strip, sums) in (first..).zip(band) {
                // SAFETY: nothing is written to the fields.
                *sums = unsafe { vectorised!(fields, unit => passes::gap(unit, fields, regulariser, strip)) };
            }
        });
        strips.into_iter().fold(Sums::default(), |all, more| Sums {
            squared_error: all.squared_error + more.squared_error,
            energy: all.energy + more.energy,
        })
    }

    /// Moves u halfway to f − Dᵀη. That is the picture which the gap certifies.
    pub(crate) fn move_to_midpoint(&mut self) {
        let (fields, steps) = (&self.fields.share(), Steps { share: 0.5, ..Steps::default() });
        // SAFETY: the pass writes only within its strip, and only fields that it reads nowhere else.
        let work = |_, strip| unsafe {
            vectorised!(fields, unit => passes::primal_step(unit, fields, steps, strip));
        };
        wavefront::run(&self.team, fields.lattice.strips, 1, &work);
    }

    /// A row of u.
    pub(crate) fn read_row(&self, y: usize, out: &mut [f64]) {
        self.fields.read_row(PRIMAL, y, out);
    }
}
