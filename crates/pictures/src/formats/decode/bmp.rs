//! Reads BMP.

use image::codecs::bmp::BmpDecoder;
use image::{ImageDecoder, ImageError};

use super::collector::MetadataCollector;
use super::{File, ReadError};
use crate::picture::metadata::METRES_PER_INCH;
use crate::picture::samples::drop_opaque_alpha;
use crate::picture::samples::{Samples, Size, zeroed};

/// Where the second header starts. Its first field is its length, which tells its version.
const INFO_HEADER: u64 = 14;

pub(super) fn read(file: &mut File, collector: &mut MetadataCollector) -> Result<(Size, Samples), ReadError> {
    read_header(file, collector)?;
    let decoder = BmpDecoder::new(file.rewound()?)?;
    let ((width, height), bands) = (decoder.dimensions(), decoder.color_type().channel_count());
    let mut size = file.checked_size(width.into(), height.into(), bands.into())?;
    let mut samples = zeroed(size.samples()?)?;
    BmpDecoder::new(file.rewound()?)?.read_image(&mut samples)?;
    // Many writers declare alpha and leave it at zero. As in Chromium, such a picture is opaque.
    if size.bands == 4 && samples.chunks_exact(4).all(|pixel| pixel[3] == 0) {
        samples.chunks_exact_mut(4).for_each(|pixel| pixel[3] = u8::MAX);
    }
    drop_opaque_alpha(&mut size, &mut samples);
    Ok((size, Samples::Eight(samples)))
}

/// Reads the fields that the decoder does not offer.
fn read_header(file: &mut File, collector: &mut MetadataCollector) -> Result<(), ReadError> {
    let mut field = |offset| -> Result<u32, ReadError> {
        Ok(u32::from_le_bytes(file.read_at(INFO_HEADER + offset, 4)?.as_chunks().0[0]))
    };
    let length = field(0)?;
    if length >= 40 {
        collector.metadata.set_resolution([field(24)?.into(), field(28)?.into()], METRES_PER_INCH);
    }
    if length == 124 && field(56)? == u32::from_be_bytes(*b"MBED") {
        let (offset, count) = (field(112)?, field(116)?);
        collector.metadata.profile =
            collector.unless_damaged(file.read_at(INFO_HEADER + u64::from(offset), count.into()));
    }
    Ok(())
}

impl From<ImageError> for ReadError {
    fn from(error: ImageError) -> Self {
        match error {
            ImageError::IoError(error) => error.into(),
            ImageError::Unsupported(_) => Self::Unsupported("an unusual header or compression".into()),
            other => Self::damaged(std::error::Error::source(&other).unwrap_or(&other)),
        }
    }
}
