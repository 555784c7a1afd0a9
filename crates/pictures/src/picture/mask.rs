//! A file's own record of which pixels hold no data.

use super::samples::zeroed;
use crate::Error;

/// One bit a pixel, laid out as in a TIFF: rows of whole bytes, high bit first, and set where there is data.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Mask {
    row_bytes: usize,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
}

impl Mask {
    pub fn from_fn(
        width: usize,
        height: usize,
        mut is_masked: impl FnMut(usize, usize) -> bool,
    ) -> Result<Self, Error> {
        let row_bytes = width.div_ceil(8);
        let mut bytes = zeroed(row_bytes * height)?;
        for y in 0..height {
            for x in 0..width {
                bytes[y * row_bytes + x / 8] |= u8::from(!is_masked(x, y)) << (7 - x % 8);
            }
        }
        Ok(Self { row_bytes, bytes })
    }

    #[inline]
    pub fn is_masked(&self, x: usize, y: usize) -> bool {
        self.bytes[y * self.row_bytes + x / 8] >> (7 - x % 8) & 1 == 0
    }
}
