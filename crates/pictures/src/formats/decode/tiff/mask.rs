//! Which of a TIFF's pixels hold data.

use super::{Blocks, Colors, Directory, File, MetadataCollector, Part, ReadError, number_type};
use crate::Error;
use crate::formats::orientation::Orientation;
use crate::formats::tiff_tags::SAMPLES_PER_PIXEL;
use crate::picture::mask::Mask;
use crate::picture::samples::{Sample, Samples, Size, at_any_depth, zeroed};

/// A byte for each pixel as it is stored, which is 0 where there is no data.
pub(super) struct Validity {
    size: Size,
    bytes: Vec<u8>,
}

impl Validity {
    pub(super) fn filled(size: Size, is_valid: bool) -> Result<Self, Error> {
        let mut bytes = zeroed(size.width * size.height)?;
        bytes.fill(u8::from(is_valid));
        Ok(Self { size: Size { bands: 1, ..size }, bytes })
    }

    /// A mask of a kind that is not supported is left out, with a note.
    pub(super) fn read(
        file: &mut File,
        mask: &Directory,
        size: Size,
        collector: &mut MetadataCollector,
    ) -> Result<Option<Self>, ReadError> {
        match Self::read_or_refuse(file, mask, size, collector) {
            Err(ReadError::Unsupported(feature)) => {
                collector.note(&format!(
                    "The file's mask uses {feature}, which is not supported, so it is left out."
                ));
                Ok(None)
            }
            result => result.map(Some),
        }
    }

    fn read_or_refuse(
        file: &mut File,
        mask: &Directory,
        size: Size,
        collector: &mut MetadataCollector,
    ) -> Result<Self, ReadError> {
        if mask.number(file, SAMPLES_PER_PIXEL)?.is_some_and(|bands| bands != 1) {
            return Err(ReadError::Unsupported("several channels".into()));
        }
        let (mut validity, numbers) = (Self::filled(size, false)?, number_type::read(file, mask)?);
        let part = Part { size: validity.size, band: 0, slice: 0, is_contiguous: false };
        let blocks = Blocks::read(file, mask, part, numbers, &Colors::MASK, collector)?;
        blocks.for_each_run(file, |start, _, values| {
            validity.bytes[start..]
                .iter_mut()
                .zip(values)
                .for_each(|(byte, &value)| *byte = u8::from(value != 0));
        })?;
        Ok(validity)
    }

    /// Masks each pixel whose first `channels` of its `bands` samples are all at this level.
    pub(super) fn mask_pixels_at(&mut self, level: f64, samples: &Samples, bands: usize, channels: usize) {
        at_any_depth!(samples, samples => {
            for (pixel, byte) in samples.chunks_exact(bands).zip(&mut self.bytes) {
                if pixel[..channels].iter().all(|sample| sample.level() == level) {
                    *byte = 0;
                }
            }
        });
    }

    pub(super) fn upright(mut self, orientation: Orientation) -> Result<Mask, Error> {
        orientation.apply(&mut self.size, &mut self.bytes)?;
        let Size { width, height, .. } = self.size;
        Mask::from_fn(width, height, |x, y| self.bytes[y * width + x] == 0)
    }
}
