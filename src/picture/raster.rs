//! Pictures as the solvers and the encoders see them: rows of grey levels, read on demand.

use std::ops::Range;

/// A grey or RGB picture without alpha. A file's full scale counts as 255 grey levels.
pub(crate) trait Raster: Sync {
    fn width(&self) -> usize;
    fn height(&self) -> usize;
    /// 1 or 3.
    fn channels(&self) -> usize;
    /// Writes these columns of row `y`, one channel after another. `out` has exactly that length.
    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]);
}
