//! A weight from 0 to 1 on each group of edges: the mean of a map over the group's pixels.
#![expect(unsafe_code)]

use super::edges::Edge;
use super::field::Field;
use super::grid::{At, Grid};
use super::line::Line;
use crate::Error;
use crate::kernels::simd::{Precision, Real, VectorUnit};
use crate::threads::Team;

/// A group's pixels, as offsets from its top left one.
pub(crate) type Footprint = &'static [(usize, usize)];

/// A group's weight lies at its top left pixel, which may be just outside the picture. Groups whose first edge is
/// horizontal have the first field, and any others the second.
pub(crate) struct GroupWeights(Vec<Field>);

impl GroupWeights {
    /// Smaller weights are stored as 0, so that dividing by one cannot overflow. That moves the minimiser by a small
    /// part of one rounding of λ.
    #[inline(always)]
    pub(crate) fn least(precision: Precision) -> f64 {
        precision.rounding() / 64.0
    }

    /// `row(y, out)` writes a row of the map, with NaN at holes. Those are left out of the means.
    pub(crate) fn new(
        grid: &Grid,
        team: &Team,
        footprints: &[Footprint],
        row: &(dyn Fn(usize, &mut [f64]) + Sync),
    ) -> Result<Self, Error> {
        let (width, height, least) = (grid.shape.width, grid.shape.height, Self::least(grid.precision));
        let fields = footprints.iter().map(|_| Field::zeros_by(Some(team), &grid.resized(height, 1)));
        let fields = fields.collect::<Result<Vec<_>, _>>()?;
        team.bands(&mut vec![0_u8; height + 1], 1, |first, band| {
            // Two rows of the map, with a missing pixel at either end.
            let mut rows = [vec![f64::NAN; width + 2], vec![f64::NAN; width + 2]];
            if first > 0 {
                row(first - 1, &mut rows[1][1..=width]);
            }
            for below in first..first + band.len() {
                rows.swap(0, 1);
                if below < height {
                    row(below, &mut rows[1][1..=width]);
                } else {
                    rows[1].fill(f64::NAN);
                }
                for (field, footprint) in fields.iter().zip(footprints) {
                    for right in 0..=width {
                        let pixels = footprint.iter().map(|&(down, across)| rows[down][right + across]);
                        let present = pixels.filter(|weight| !weight.is_nan());
                        let (sum, count) = present.fold((0.0, 0.0), |(sum, count), w| (sum + w, count + 1.0));
                        let mean = if sum > least * count { sum / count } else { 0.0 };
                        let at = (below as isize - 1, right as isize - 1);
                        // SAFETY: the field is new, its margins hold row and column −1, and each band has its own rows.
                        unsafe {
                            match grid.precision {
                                Precision::Single => field.set::<f32>(0, at, mean),
                                Precision::Double => field.set::<f64>(0, at, mean),
                            }
                        }
                    }
                }
            }
        });
        Ok(Self(fields))
    }

    /// The weights of a run of groups that start with this edge.
    #[inline(always)]
    pub(crate) fn of<U: VectorUnit>(&self, unit: U, first: Edge) -> Line<U> {
        let (field, at) = self.place(first);
        field.line(unit, 0, at)
    }

    /// That of one group. `T` is the grid's precision.
    #[inline(always)]
    pub(crate) unsafe fn get<T: Real>(&self, first: Edge) -> f64 {
        let (field, at) = self.place(first);
        field.get::<T>(0, at)
    }

    #[inline(always)]
    fn place(&self, first: Edge) -> (&Field, At) {
        let (owner, next) = (first.owner, first.next());
        (&self.0[usize::from(owner.0 != next.0)], (owner.0.min(next.0), owner.1.min(next.1)))
    }
}
