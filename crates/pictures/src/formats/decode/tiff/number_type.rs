//! The type of a TIFF's numbers.

use super::{Directory, File, ReadError};
use crate::formats::tiff_tags::sample_format::{
    COMPLEX_FLOAT, COMPLEX_SIGNED, FLOAT, SIGNED, UNDEFINED, UNSIGNED,
};
use crate::formats::tiff_tags::{BITS_PER_SAMPLE, SAMPLE_FORMAT, SAMPLES_PER_PIXEL};
use crate::picture::number_type::{Kind, NumberType};

pub(super) fn read(file: &mut File, page: &Directory) -> Result<NumberType, ReadError> {
    // Some writers give more values than there are channels.
    let bands = page.number(file, SAMPLES_PER_PIXEL)?.unwrap_or(1).clamp(1, u16::MAX.into()) as usize;
    let mut common = |tag, what| match page.first_numbers(file, tag, bands)?[..] {
        [] => Ok(1),
        [first, ref rest @ ..] if rest.iter().all(|&other| other == first) => Ok(first),
        _ => Err(ReadError::Unsupported(format!("channels of different {what}"))),
    };
    let (bits, format) = (common(BITS_PER_SAMPLE, "depths")?, common(SAMPLE_FORMAT, "types")?);
    let known = |kind| Ok(NumberType { kind, bits: bits as usize });
    let refused = match (format, bits) {
        (UNSIGNED | UNDEFINED, 1..=32 | 64) => return known(Kind::Unsigned),
        (SIGNED, 1..=32 | 64) => return known(Kind::Signed),
        (FLOAT, 16 | 32 | 64) => return known(Kind::Float),
        (UNSIGNED | UNDEFINED | SIGNED, _) => format!("{bits}-bit samples"),
        (FLOAT, _) => format!("{bits}-bit floats"),
        (COMPLEX_SIGNED | COMPLEX_FLOAT, _) => "complex samples".into(),
        _ => format!("sample format number {format}"),
    };
    Err(ReadError::Unsupported(refused))
}
