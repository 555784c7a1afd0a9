//! Where a TIFF's strips or tiles are in the file.

use super::{Directory, File, ReadError};
use crate::Error;
use crate::formats::tiff_tags as tag;

pub(super) struct Extents {
    offsets: Vec<u64>,
    /// Empty if the file does not give them.
    lengths: Vec<u64>,
    /// Where each block and the directory start, in order.
    starts: Vec<u64>,
}

pub(super) struct Extent {
    pub(super) offset: u64,
    /// As the file gives it.
    pub(super) length: Option<u64>,
    /// The bytes up to the next block or the directory, if one follows.
    pub(super) room: Option<u64>,
}

impl Extents {
    pub(super) fn read(file: &mut File, page: &Directory, blocks: usize) -> Result<Self, ReadError> {
        let either = |tile, strip| if page.has(tile) { tile } else { strip };
        let offsets = page.numbers(file, either(tag::TILE_OFFSETS, tag::STRIP_OFFSETS))?;
        let mut lengths = page.numbers(file, either(tag::TILE_BYTES, tag::STRIP_BYTES))?;
        let is_lost = |index: usize| offsets[index] == 0 && lengths.get(index) != Some(&0);
        if offsets.len() < blocks || (0..blocks).any(is_lost) {
            return Err(ReadError::damaged("it does not say where all its pixels are"));
        }
        // Writers that cannot seek back leave all the lengths at zero.
        if lengths.iter().all(|&length| length == 0) {
            lengths.clear();
        }
        let mut starts = Vec::new();
        starts.try_reserve_exact(offsets.len() + 1).map_err(|_| Error::OutOfMemory)?;
        starts.extend(offsets.iter().chain([&page.offset]));
        starts.sort_unstable();
        Ok(Self { offsets, lengths, starts })
    }

    /// `None` for a block that a sparse file leaves out.
    pub(super) fn get(&self, index: usize) -> Option<Extent> {
        let (offset, length) = (self.offsets[index], self.lengths.get(index).copied());
        let next = self.starts.get(self.starts.partition_point(|&start| start <= offset));
        (offset != 0 && length != Some(0)).then(|| Extent {
            offset,
            length,
            room: next.map(|next| next - offset),
        })
    }
}
