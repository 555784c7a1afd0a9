//! Writes uncompressed TIFF, which every reader opens. All offsets are known beforehand, so nothing seeks.

use std::io::Write;

use super::{Rows, not_written};
use crate::Error;
use crate::picture::samples::Samples;
use crate::picture::tiff_tags::{self as tag, extra_sample, photometric, sample_format, unit};
use crate::picture::{Depth, Picture};

const HEADER_BYTES: u64 = 8;
/// Small strips let readers stream.
const STRIP_BYTES: u64 = 1 << 18;

pub(super) fn stays_signed(like: &Picture, depth: Depth) -> bool {
    like.metadata.signed && depth == like.depth()
}

pub(super) fn write(rows: &mut Rows, out: &mut dyn Write) -> Result<(), Error> {
    let (size, depth) = (rows.like.size(), rows.depth());
    let row_bytes = (size.width * size.bands * depth.bytes()) as u64;
    let pixel_bytes = row_bytes * size.height as u64;
    // The directory follows the pixels, at an even offset.
    let padding = pixel_bytes % 2;
    let offset = HEADER_BYTES + pixel_bytes + padding;
    let directory = directory(&fields(rows.like, depth, row_bytes), offset);
    if offset + directory.len() as u64 > u32::MAX.into() {
        return Err(Error::Picture("TIFF cannot hold more than 4 GB. Write PNG, or a lower depth.".into()));
    }

    let mut put = |bytes: &[u8]| out.write_all(bytes).map_err(not_written);
    put(if cfg!(target_endian = "big") { b"MM\0*" } else { b"II*\0" })?;
    put(&(offset as u32).to_ne_bytes())?;
    let signed = stays_signed(rows.like, depth);
    for y in 0..size.height {
        let samples = rows.samples(y);
        match samples {
            Samples::Eight(samples) if signed => samples.iter_mut().for_each(|sample| *sample ^= 1 << 7),
            Samples::Sixteen(samples) if signed => samples.iter_mut().for_each(|sample| *sample ^= 1 << 15),
            _ => {}
        }
        put(samples.bytes_mut())?;
    }
    put(&[0][..padding as usize])?;
    put(&directory)
}

struct Field {
    tag: u16,
    kind: u16,
    count: usize,
    bytes: Vec<u8>,
}

impl Field {
    fn shorts(tag: u16, values: &[u64]) -> Self {
        let bytes = values.iter().flat_map(|&value| (value as u16).to_ne_bytes()).collect();
        Self { tag, kind: 3, count: values.len(), bytes }
    }

    fn longs(tag: u16, values: &[u64]) -> Self {
        let bytes = values.iter().flat_map(|&value| (value as u32).to_ne_bytes()).collect();
        Self { tag, kind: 4, count: values.len(), bytes }
    }

    fn fraction(tag: u16, value: f64) -> Self {
        let below = (f64::from(u32::MAX) / value).clamp(1.0, 1e4).floor();
        Self { kind: 5, count: 1, ..Self::longs(tag, &[(value * below).round() as u64, below as u64]) }
    }
}

fn fields(like: &Picture, depth: Depth, row_bytes: u64) -> Vec<Field> {
    let size = like.size();
    let (height, strip_rows) = (size.height as u64, STRIP_BYTES.div_ceil(row_bytes));
    let (offsets, lengths): (Vec<_>, Vec<_>) = (0..height)
        .step_by(strip_rows as usize)
        .map(|top| (HEADER_BYTES + top * row_bytes, strip_rows.min(height - top) * row_bytes))
        .unzip();
    let colors = if size.channels() == 1 { photometric::BLACK_IS_ZERO } else { photometric::RGB };
    let format = match depth {
        Depth::Float => sample_format::FLOAT,
        _ if stays_signed(like, depth) => sample_format::SIGNED,
        _ => sample_format::UNSIGNED,
    };

    // In the order of their tags, as the format demands.
    let mut fields = vec![
        Field::longs(tag::WIDTH, &[size.width as u64]),
        Field::longs(tag::HEIGHT, &[height]),
        Field::shorts(tag::BITS_PER_SAMPLE, &vec![8 * depth.bytes() as u64; size.bands]),
        Field::shorts(tag::COMPRESSION, &[1]),
        Field::shorts(tag::PHOTOMETRIC, &[colors]),
        Field::longs(tag::STRIP_OFFSETS, &offsets),
        Field::shorts(tag::SAMPLES_PER_PIXEL, &[size.bands as u64]),
        Field::longs(tag::ROWS_PER_STRIP, &[strip_rows.min(height)]),
        Field::longs(tag::STRIP_BYTES, &lengths),
    ];
    if let Some([across, down]) = like.metadata.resolution {
        fields.push(Field::fraction(tag::X_RESOLUTION, across));
        fields.push(Field::fraction(tag::Y_RESOLUTION, down));
        fields.push(Field::shorts(tag::RESOLUTION_UNIT, &[unit::INCH]));
    }
    if size.has_alpha() {
        fields.push(Field::shorts(tag::EXTRA_SAMPLES, &[extra_sample::ALPHA]));
    }
    fields.push(Field::shorts(tag::SAMPLE_FORMAT, &vec![format; size.bands]));
    if let Some(profile) = like.profile() {
        fields.push(Field { tag: tag::ICC_PROFILE, kind: 7, count: profile.len(), bytes: profile.to_vec() });
    }
    fields
}

/// The table of fields as it stands at `offset`, followed by the values that do not fit in it.
fn directory(fields: &[Field], offset: u64) -> Vec<u8> {
    let values_offset = offset + 2 + 12 * fields.len() as u64 + 4;
    let mut table = (fields.len() as u16).to_ne_bytes().to_vec();
    let mut values = Vec::<u8>::new();
    for field in fields {
        table.extend(field.tag.to_ne_bytes());
        table.extend(field.kind.to_ne_bytes());
        table.extend((field.count as u32).to_ne_bytes());
        if field.bytes.len() <= 4 {
            table.extend(field.bytes.iter().chain(&[0; 4]).take(4));
        } else {
            table.extend(((values_offset + values.len() as u64) as u32).to_ne_bytes());
            values.extend(&field.bytes);
        }
    }
    // No directory follows.
    table.extend([0; 4]);
    table.extend(values);
    table
}
