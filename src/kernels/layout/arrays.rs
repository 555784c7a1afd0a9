//! The fields of one picture, and the handles to them.

use std::ops::Index;

use super::field::Field;
use super::grid::{Grid, MAX_CHANNELS, Shape};
use super::masks::Masks;
use super::weights::GroupWeights;
use crate::Error;
use crate::kernels::simd::{VectorUnit, vectorised};
use crate::threads::Team;

/// One of a workspace's arrays.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FieldId(pub(in crate::kernels) usize);

/// A value on every edge: its even part, then its odd part.
pub(crate) type Dual = [FieldId; 2];

/// All that a kernel can access.
pub(crate) struct Arrays {
    pub(crate) grid: Grid,
    pub(crate) masks: Masks,
    /// Every group has the weight 1 if there are none.
    pub(crate) weights: Option<GroupWeights>,
    pub(crate) fields: Vec<Field>,
}

impl Index<FieldId> for Arrays {
    type Output = Field;

    #[inline(always)]
    fn index(&self, id: FieldId) -> &Field {
        &self.fields[id.0]
    }
}

impl Arrays {
    pub(crate) fn new(grid: Grid) -> Result<Self, Error> {
        Ok(Self { grid, masks: Masks::new(&grid)?, weights: None, fields: Vec::new() })
    }

    /// Sets a field from `row(y, out)`, where `out` has room for a row of the most channels.
    #[expect(unsafe_code)]
    pub(crate) fn fill(&mut self, team: &Team, id: FieldId, row: &(dyn Fn(usize, &mut [f64]) + Sync)) {
        #[inline(always)]
        unsafe fn write<U: VectorUnit>(_: U, field: &Field, channel: usize, y: usize, values: &[f64]) {
            field.write_row::<U::Real>(channel, y as isize, values);
        }
        let (grid, field) = (&self.grid, &self[id]);
        let Shape { width, height, channels } = grid.shape;
        let tasks = team.tasks().min(height);
        team.run(tasks, &|task| {
            let mut values = vec![0.0; width * MAX_CHANNELS];
            for y in task * height / tasks..(task + 1) * height / tasks {
                row(y, &mut values);
                for (channel, values) in values.chunks_exact(width).take(channels).enumerate() {
                    // SAFETY: each task writes its own rows.
                    vectorised!(grid, unit => unsafe { write(unit, field, channel, y, values) });
                }
            }
        });
    }
}
