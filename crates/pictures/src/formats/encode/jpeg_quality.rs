//! How hard a JPEG is compressed: as asked, or so that it is no larger than the JPEG that it came from.

use std::io::{self, Write};

use jpeg_encoder::{ChromaSubsamplingMethod, Encoder, ImageBuffer, JpegColorType, SamplingFactor};

use super::Rows;
use super::jpeg::{Flattened, LONGEST_SIDE};
use super::sink::Counted;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quality {
    /// From 1 to 100.
    Fixed(u8),
    /// The highest, up to the default, that fits in the input's size, if that was a JPEG.
    FitsInput,
}

/// High enough not to put blocks and ringing in the place of the noise.
const DEFAULT: u8 = 95;
/// Sizes are tried on about this many pixels, in stripes as high as the largest blocks.
const TRIAL_PIXELS: usize = 1 << 20;
const STRIPE: usize = 16;
/// The standard Huffman tables take this much, and the input may have had shorter ones.
const TABLE_BYTES: u64 = 432;

impl Default for Quality {
    fn default() -> Self {
        Self::Fixed(DEFAULT)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Coding {
    quality: u8,
    halves_chroma: bool,
}

impl Coding {
    pub(super) fn encoder(self, out: &mut dyn Write) -> Encoder<&mut dyn Write> {
        let mut encoder = Encoder::new(out, self.quality);
        encoder.set_sampling_factor(if self.halves_chroma {
            SamplingFactor::R_4_2_0
        } else {
            SamplingFactor::R_4_4_4
        });
        encoder.set_chroma_subsampling_method(ChromaSubsamplingMethod::Average);
        encoder
    }
}

impl Quality {
    pub(super) fn coding(self, rows: &mut Rows) -> Coding {
        let (size, storage) = (rows.like.size(), &rows.like.metadata.storage);
        let (budget, halves_chroma) = (u64::from(storage.coded_bytes), storage.halves_chroma);
        match self {
            Self::Fixed(quality) => Coding { quality, halves_chroma: false },
            Self::FitsInput if budget == 0 || size.width.max(size.height) > LONGEST_SIDE => {
                Self::default().coding(rows)
            }
            Self::FitsInput => {
                let trial = Trial::of(&Flattened::new(rows));
                let allowed = budget * trial.rows.len() as u64 / size.height as u64 + TABLE_BYTES;
                let codings = Vec::from_iter((1..=DEFAULT).map(|quality| Coding { quality, halves_chroma }));
                codings[codings.partition_point(|&coding| trial.bytes(coding) <= allowed).saturating_sub(1)]
            }
        }
    }
}

/// Stripes from all over a picture, as the encoder takes them.
struct Trial {
    width: u16,
    color: JpegColorType,
    rows: Vec<[Vec<u8>; 4]>,
}

impl Trial {
    fn of(picture: &impl ImageBuffer) -> Self {
        let (width, height) = (picture.width(), picture.height());
        let stripes = usize::from(height).div_ceil(STRIPE);
        let step = (usize::from(width) * usize::from(height)).div_ceil(TRIAL_PIXELS).min(stripes);
        let read = |y| {
            let mut row = Default::default();
            picture.fill_buffers(y, &mut row);
            row
        };
        let rows = (0..height).filter(|&y| usize::from(y) / STRIPE % step == step / 2).map(read).collect();
        Self { width, color: picture.get_jpeg_color_type(), rows }
    }

    fn bytes(&self, coding: Coding) -> u64 {
        let mut nowhere = Counted::new(io::empty());
        coding.encoder(&mut nowhere).encode_image(self).map_or(u64::MAX, |()| nowhere.position())
    }
}

impl ImageBuffer for &Trial {
    fn get_jpeg_color_type(&self) -> JpegColorType {
        self.color
    }

    fn width(&self) -> u16 {
        self.width
    }

    fn height(&self) -> u16 {
        self.rows.len() as u16
    }

    fn fill_buffers(&self, y: u16, buffers: &mut [Vec<u8>; 4]) {
        buffers.iter_mut().zip(&self.rows[usize::from(y)]).for_each(|(buffer, row)| buffer.extend(row));
    }
}
