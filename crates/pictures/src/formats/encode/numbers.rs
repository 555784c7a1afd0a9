//! How samples become the numbers of a TIFF or a FITS file.

use crate::Error;
use crate::picture::number_type::{Kind, NumberType};
use crate::picture::samples::{Sample, Samples};
use crate::picture::{Depth, Format, Picture};

/// At the picture's own depth, its numbers keep their kind. Unless a depth is asked for, a TIFF's keep their width.
pub(super) fn number_type(like: &Picture, format: Format, asked: Option<Depth>) -> Result<NumberType, Error> {
    let (read, depth) = (like.number_type(), asked.unwrap_or(like.depth().min(format.deepest())));
    format.check_depth(depth)?;
    let stays_tiff = format == Format::Tiff && like.metadata.format == Some(format);
    Ok(match read.bits {
        _ if !format.holds_data() || depth != like.depth() => NumberType::plain(depth),
        ..16 if stays_tiff && asked.is_none() => read,
        _ => read.rounded_up(),
    })
}

/// The number that the picture's no-data value becomes. A tag that marks nothing is kept only as it was.
pub(super) fn no_data(like: &Picture, written: NumberType) -> Option<f64> {
    let number = like.metadata.no_data?;
    if written == like.number_type() {
        return Some(number);
    }
    Some(written.number_of(like.metadata.level_of(number)?))
}

/// Turns the samples of row `y` into numbers of whole bytes, in place and in the machine's byte order.
pub(super) fn row_bytes<'a>(like: &Picture, y: usize, row: &'a mut Samples, written: NumberType) -> &'a [u8] {
    let size = like.size();
    if let (Samples::Double(row), Samples::Double(original)) = (&mut *row, &like.color) {
        // The way through grey levels can cost the last bit, so samples that were not changed are copied.
        let original = original[y * size.width * size.channels()..].chunks_exact(size.channels());
        for (pixel, original) in row.chunks_exact_mut(size.bands).zip(original) {
            for (sample, &original) in pixel.iter_mut().zip(original) {
                if *sample == f64::from_level(original.level()) {
                    *sample = original;
                }
            }
        }
    }
    if written.is_offset() && size.has_alpha() {
        offset_alpha(row, size.bands);
    }
    let narrow = |level: f64| written.number_of(level) as i64 as u64 & written.full_scale();
    match row {
        Samples::Eight(row) if written.bits < 8 => {
            row.iter_mut().for_each(|sample| *sample = narrow(sample.level()) as u8);
        }
        Samples::Sixteen(row) if written.bits < 16 => {
            row.iter_mut().for_each(|sample| *sample = narrow(sample.level()) as u16);
        }
        Samples::Eight(row) if written.is_offset() => row.iter_mut().for_each(|sample| *sample ^= 1 << 7),
        Samples::Sixteen(row) if written.is_offset() => row.iter_mut().for_each(|sample| *sample ^= 1 << 15),
        Samples::Double(row) if written.kind != Kind::Float => pack_wide_integers(row, written),
        _ => {}
    }
    &row.bytes_mut()[..size.width * size.bands * written.bits.div_ceil(8)]
}

/// Signed alpha is clear at zero, so it takes the upper half of the range.
fn offset_alpha(row: &mut Samples, bands: usize) {
    match row {
        Samples::Eight(row) => {
            row.chunks_exact_mut(bands).for_each(|pixel| pixel[bands - 1] = pixel[bands - 1] / 2 + (1 << 7));
        }
        Samples::Sixteen(row) => {
            row.chunks_exact_mut(bands).for_each(|pixel| pixel[bands - 1] = pixel[bands - 1] / 2 + (1 << 15));
        }
        _ => {}
    }
}

/// Packs integers of 32 or 64 bits into the front of the row.
fn pack_wide_integers(row: &mut [f64], written: NumberType) {
    for index in 0..row.len() {
        let integer = written.integer_of(row[index]);
        match written.bits {
            32 => bytemuck::cast_slice_mut(row)[index] = integer as u32,
            _ => bytemuck::cast_slice_mut(row)[index] = integer as u64,
        }
    }
}
