//! An ndarray of height × width × channels as a raster.

use std::ops::Range;

use ndarray::{ArrayView3, Axis};

use super::Raster;

impl<T: Copy + Into<f64> + Sync> Raster for ArrayView3<'_, T> {
    fn width(&self) -> usize {
        self.dim().1
    }

    fn height(&self) -> usize {
        self.dim().0
    }

    fn channels(&self) -> usize {
        self.dim().2
    }

    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        let row = self.index_axis(Axis(0), y);
        for (out, channel) in out.chunks_exact_mut(columns.len()).zip(row.columns()) {
            let values = channel.slice_axis(Axis(0), columns.clone().into());
            out.iter_mut().zip(values).for_each(|(out, &value)| *out = value.into());
        }
    }
}
