//! Turns rows of numbers into a TIFF's strips.

use std::io::Write;

use fax::{Color, VecWriter};
use flate2::write::ZlibEncoder;

use super::super::not_written;
use super::super::sink::Sink;
use crate::Error;
use crate::formats::tags::{Field, Tags, swap_bytes};
use crate::formats::tiff_tags as tag;
use crate::picture::metadata::Compression;
use crate::picture::number_type::{Kind, NumberType};
use crate::picture::samples::Size;

/// Small strips let readers stream.
const STRIP_BYTES: usize = 1 << 18;
/// Of 9. Higher levels take several times as long, and gain little on a picture.
const DEFLATE_LEVEL: u32 = 3;

/// With TIFF's codes.
#[derive(Clone, Copy, PartialEq)]
enum Method {
    None = 1,
    Group4 = 4,
    Deflate = 8,
}

#[derive(Clone, Copy, PartialEq)]
enum Predictor {
    None = 1,
    Samples = 2,
    Bytes = 3,
}

pub(super) struct Strips {
    /// With the bands that a row interleaves.
    size: Size,
    bits: usize,
    big_endian: bool,
    method: Method,
    predictor: Predictor,
    rows_per_strip: usize,
    /// The next row, and those of its strip that came before it.
    y: usize,
    pending: Vec<u8>,
    offsets: Vec<u64>,
    lengths: Vec<u64>,
}

impl Strips {
    /// Compresses as the input was, or else as the most programs can read.
    pub(super) fn new(size: Size, numbers: NumberType, like: Compression, big_endian: bool) -> Self {
        let (method, predictor) = match (like, numbers.kind, numbers.bits) {
            (Compression::None, ..) => (Method::None, Predictor::None),
            (Compression::Fax, _, 1) if size.bands == 1 => (Method::Group4, Predictor::None),
            (Compression::PredictedFloats, Kind::Float, _) => (Method::Deflate, Predictor::Bytes),
            (_, Kind::Signed | Kind::Unsigned, 8 | 16) => (Method::Deflate, Predictor::Samples),
            _ => (Method::Deflate, Predictor::None),
        };
        let row_bytes = (size.width * size.bands).saturating_mul(numbers.bits).div_ceil(8);
        // Fax programs expect one strip.
        let rows_per_strip = if method == Method::Group4 {
            size.height
        } else {
            STRIP_BYTES.div_ceil(row_bytes).min(size.height)
        };
        let (pending, offsets, lengths) = Default::default();
        Self {
            size,
            bits: numbers.bits,
            big_endian,
            method,
            predictor,
            rows_per_strip,
            y: 0,
            pending,
            offsets,
            lengths,
        }
    }

    /// Takes numbers in whole bytes, in the machine's order. After the last row comes the first of the next band.
    pub(super) fn push(&mut self, row: &[u8], out: &mut Sink) -> Result<(), Error> {
        let (start, unit, bands) = (self.pending.len(), self.bits.div_ceil(8), self.size.bands);
        if !self.bits.is_multiple_of(8) {
            pack(row, self.bits, &mut self.pending);
        } else if self.predictor == Predictor::Bytes {
            for rank in 0..unit {
                let byte = if cfg!(target_endian = "big") { rank } else { unit - 1 - rank };
                self.pending.extend(row[byte..].iter().step_by(unit));
            }
            take_differences::<1>(&mut self.pending[start..], bands);
        } else {
            self.pending.extend(row);
            let row = &mut self.pending[start..];
            match (self.predictor, unit) {
                (Predictor::Samples, 1) => take_differences::<1>(row, bands),
                (Predictor::Samples, _) => take_differences::<2>(row, bands),
                _ => {}
            }
            if self.big_endian != cfg!(target_endian = "big") {
                swap_bytes(row, unit);
            }
        }
        self.y = (self.y + 1) % self.size.height;
        if self.y.is_multiple_of(self.rows_per_strip) { self.end_strip(out) } else { Ok(()) }
    }

    fn end_strip(&mut self, out: &mut Sink) -> Result<(), Error> {
        let offset = out.position();
        match self.method {
            Method::None => out.put(&self.pending)?,
            Method::Group4 => out.put(&group_4(&self.pending, self.size.width))?,
            Method::Deflate => {
                let mut encoder = ZlibEncoder::new(&mut *out, flate2::Compression::new(DEFLATE_LEVEL));
                encoder.write_all(&self.pending).and_then(|()| encoder.try_finish()).map_err(not_written)?;
            }
        }
        self.offsets.push(offset);
        self.lengths.push(out.position() - offset);
        self.pending.clear();
        Ok(())
    }

    /// Sets the tags that lay out a page of this many bands.
    pub(super) fn describe(self, bands: usize, tags: &mut Tags) {
        tags.fields.extend([
            (tag::WIDTH, Field::longs(&[self.size.width as u64])),
            (tag::HEIGHT, Field::longs(&[self.size.height as u64])),
            (tag::BITS_PER_SAMPLE, Field::shorts(&vec![self.bits as u64; bands])),
            (tag::COMPRESSION, Field::shorts(&[self.method as u64])),
            (tag::STRIP_OFFSETS, Field::offsets(&self.offsets)),
            (tag::SAMPLES_PER_PIXEL, Field::shorts(&[bands as u64])),
            (tag::ROWS_PER_STRIP, Field::longs(&[self.rows_per_strip as u64])),
            (tag::STRIP_BYTES, Field::offsets(&self.lengths)),
            (tag::PLANAR, Field::shorts(&[if bands == self.size.bands { 1 } else { 2 }])),
        ]);
        if self.predictor != Predictor::None {
            tags.set(tag::PREDICTOR, Field::shorts(&[self.predictor as u64]));
        }
    }
}

/// A number of one or two bytes, in the machine's order.
fn number(bytes: &[u8]) -> u16 {
    bytes.first_chunk().map_or(bytes[0].into(), |pair| u16::from_ne_bytes(*pair))
}

/// Replaces each number by its difference from the one a pixel to its left.
fn take_differences<const BYTES: usize>(row: &mut [u8], bands: usize) {
    let (numbers, _) = row.as_chunks_mut::<BYTES>();
    for index in (bands..numbers.len()).rev() {
        let difference = number(&numbers[index]).wrapping_sub(number(&numbers[index - bands]));
        let bytes = if BYTES == 1 { [difference as u8; 2] } else { difference.to_ne_bytes() };
        numbers[index].copy_from_slice(&bytes[..BYTES]);
    }
}

/// Numbers of fewer than 16 bits as a stream, highest bit first, that ends on a byte.
fn pack(row: &[u8], bits: usize, out: &mut Vec<u8>) {
    let (mut window, mut held) = (0_u32, 0);
    for bytes in row.chunks_exact(bits.div_ceil(8)) {
        (window, held) = (window << bits | u32::from(number(bytes)), held + bits);
        while held >= 8 {
            held -= 8;
            out.push((window >> held) as u8);
        }
    }
    out.extend((held > 0).then(|| (window << (8 - held)) as u8));
}

/// The code calls a set bit black, whatever it looks like.
fn group_4(rows: &[u8], width: usize) -> Vec<u8> {
    let mut encoder = fax::encoder::Encoder::new(VecWriter::new());
    for row in rows.chunks_exact(width.div_ceil(8)) {
        let colors =
            (0..width).map(|x| if row[x / 8] >> (7 - x % 8) & 1 == 1 { Color::Black } else { Color::White });
        let Ok(()) = encoder.encode_line(colors, width as u32);
    }
    let Ok(bits) = encoder.finish();
    bits.finish()
}
