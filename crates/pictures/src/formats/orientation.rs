//! Turns stored pixels upright.

use crate::Error;
use crate::picture::samples::{Sample, Size, zeroed};

/// The value of the orientation tag of EXIF and TIFF. Anything outside 2 to 8 means upright.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Orientation(pub(super) u64);

/// Columns copied at a time, so that a transposed source stays in the cache.
const STRIPE: usize = 64;

impl Orientation {
    pub(super) fn transposes(self) -> bool {
        matches!(self.0, 5..=8)
    }

    pub(super) fn apply<T: Sample>(self, size: &mut Size, samples: &mut Vec<T>) -> Result<(), Error> {
        if !matches!(self.0, 2..=8) {
            return Ok(());
        }
        let stored = *size;
        if self.transposes() {
            (size.width, size.height) = (stored.height, stored.width);
        }
        let (mirrored, flipped) = (matches!(self.0, 2 | 3 | 7 | 8), matches!(self.0, 3 | 4 | 6 | 7));
        let mut upright = zeroed(samples.len())?;
        for left in (0..size.width).step_by(STRIPE) {
            for y in 0..size.height {
                for x in left..size.width.min(left + STRIPE) {
                    let (column, row) = if self.transposes() { (y, x) } else { (x, y) };
                    let column = if mirrored { stored.width - 1 - column } else { column };
                    let row = if flipped { stored.height - 1 - row } else { row };
                    let (from, to) = (row * stored.width + column, y * size.width + x);
                    for band in 0..size.bands {
                        upright[to * size.bands + band] = samples[from * size.bands + band];
                    }
                }
            }
        }
        *samples = upright;
        Ok(())
    }
}
