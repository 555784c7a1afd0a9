//! The orthonormal Haar transform, in place and at any size.
//!
//! Each level turns pairs of neighbouring averages into their average, which stays in the first one's place,
//! and their difference. Where the border cuts the second short, the pair is weighted by the pixels that each
//! covers, so that a flat picture has no details there either.
#![expect(unsafe_code)]

use crate::kernels::layout::{Field, FieldId};
use crate::kernels::simd::{Precision, Real};
use crate::kernels::workspace::Workspace;

const LEVELS: usize = 4;
/// The coarsest averages cover squares of this side, and nothing crosses from one to the next.
const BLOCK: usize = 1 << LEVELS;

impl Workspace {
    /// field ← W·field, or Wᵀ·field.
    pub(crate) fn haar(&mut self, field: FieldId, inverse: bool) {
        self.flush();
        let (grid, field) = (&self.arrays.grid, &self.arrays[field]);
        let shape = grid.shape;
        self.team.run(shape.height.div_ceil(BLOCK), &|block| {
            for channel in 0..shape.channels {
                let top = block * BLOCK;
                let band =
                    Band { field, channel, top, height: BLOCK.min(shape.height - top), width: shape.width };
                for level in 0..LEVELS {
                    let spacing = 1 << if inverse { LEVELS - 1 - level } else { level };
                    // SAFETY: each task has its own rows.
                    unsafe {
                        match grid.precision {
                            Precision::Single => band.level::<f32>(spacing),
                            Precision::Double => band.level::<f64>(spacing),
                        }
                    }
                }
            }
        });
    }
}

/// One row of blocks, in one channel.
struct Band<'a> {
    field: &'a Field,
    channel: usize,
    top: usize,
    height: usize,
    width: usize,
}

impl Band<'_> {
    /// Pairs the averages that lie `spacing` apart. It is its own inverse.
    unsafe fn level<T: Real>(&self, spacing: usize) {
        let at =
            |y: usize, x: usize| self.field.address::<T>(self.channel, ((self.top + y) as isize, x as isize));
        // Columns 2·gap apart are `spacing` apart in their line.
        let (whole, rest) = (self.width / (2 * spacing), self.width % (2 * spacing));
        for y in (0..self.height).step_by(spacing) {
            mix(at(y, 0), at(y, spacing), spacing, whole, 1.0);
            if rest > spacing {
                let x = self.width - rest;
                mix(at(y, x), at(y, x + spacing), spacing, 1, (rest - spacing) as f64 / spacing as f64);
            }
        }
        for y in (0..self.height.saturating_sub(spacing)).step_by(2 * spacing) {
            let share = spacing.min(self.height - y - spacing) as f64 / spacing as f64;
            for x in [0, spacing].into_iter().filter(|&x| x < self.width) {
                mix(at(y, x), at(y + spacing, x), spacing, (self.width - x).div_ceil(2 * spacing), share);
            }
        }
    }
}

/// Averages and differences of `count` pairs, whose second member covers a `share` of what the first does.
unsafe fn mix<T: Real>(first: *mut T, second: *mut T, stride: usize, count: usize, share: f64) {
    let [major, minor] = [1.0, share].map(|part| T::of((part / (1.0 + share)).sqrt()));
    let pair = |a: &mut T, b: &mut T| (*a, *b) = (major * *a + minor * *b, minor * *a - major * *b);
    if stride == 1 {
        // Three quarters of the work. As slices, the compiler vectorises it.
        let [first, second] = [first, second].map(|start| std::slice::from_raw_parts_mut(start, count));
        first.iter_mut().zip(second).for_each(|(a, b)| pair(a, b));
    } else {
        (0..count).for_each(|index| pair(&mut *first.add(index * stride), &mut *second.add(index * stride)));
    }
}
