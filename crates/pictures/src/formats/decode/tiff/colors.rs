//! What a TIFF's bands mean, and their conversion to grey or RGB with plain alpha.

use super::pages::Series;
use super::{Directory, File, MetadataCollector, ReadError};
use crate::Error;
use crate::formats::decode::cmyk;
use crate::formats::tiff_tags::extra_sample::{ALPHA, PREMULTIPLIED_ALPHA};
use crate::formats::tiff_tags::photometric::{
    BLACK_IS_ZERO, CMYK, LOG_L, LOG_LUV, MASK, PALETTE, RGB, WHITE_IS_ZERO, YCBCR,
};
use crate::formats::tiff_tags::{
    COLOR_MAP, DOT_RANGE, EXTRA_SAMPLES, INK_SET, PHOTOMETRIC, SAMPLES_PER_PIXEL,
};
use crate::picture::Depth;
use crate::picture::number_type::{Kind, NumberType};
use crate::picture::samples::{Sample, Samples, Size};

pub(super) struct Colors {
    photometric: u64,
    /// The samples of a pixel in the file.
    pub(super) stored_bands: usize,
    pub(super) channels: usize,
    /// The kind of alpha that follows the channels.
    alpha: Option<u64>,
    /// 16-bit colours, indexed by the sample widened to 16 bits.
    palette: Vec<[u16; 3]>,
    /// The file has a palette, which only tints its numbers.
    pub(super) has_false_colors: bool,
    /// What each band after the channels is.
    extra_samples: Vec<u64>,
}

impl Colors {
    pub(super) const MASK: Self = Self {
        photometric: MASK,
        stored_bands: 1,
        channels: 1,
        alpha: None,
        palette: Vec::new(),
        has_false_colors: false,
        extra_samples: Vec::new(),
    };

    pub(super) fn read(
        file: &mut File,
        page: &Directory,
        numbers: NumberType,
        series: Series,
    ) -> Result<Self, ReadError> {
        let stored_bands = page.number(file, SAMPLES_PER_PIXEL)?.unwrap_or(1).min(u16::MAX.into()) as usize;
        let likely = if stored_bands < 3 { BLACK_IS_ZERO } else { RGB };
        let mut photometric = page.number(file, PHOTOMETRIC)?.unwrap_or(likely);
        let channels = match photometric {
            WHITE_IS_ZERO | BLACK_IS_ZERO | PALETTE | MASK => 1,
            RGB | YCBCR => 3,
            CMYK => check_inks(file, page, numbers, stored_bands).map(|()| 4)?,
            8..=10 => return Err(ReadError::Unsupported("Lab colour".into())),
            LOG_L | LOG_LUV => return Err(ReadError::Unsupported("LogLuv colour".into())),
            other => return Err(ReadError::Unsupported(format!("colour space number {other}"))),
        };
        if stored_bands < channels {
            return Err(ReadError::damaged("it has too few channels for its colour space"));
        }
        if photometric == YCBCR && stored_bands > channels {
            return Err(ReadError::Unsupported("YCbCr colour with further channels".into()));
        }
        // Some writers leave RGBA undeclared.
        let undeclared = (photometric == RGB && stored_bands == 4).then_some(ALPHA);
        let extra_samples = page.first_numbers(file, EXTRA_SAMPLES, stored_bands - channels)?;
        let extra = extra_samples.first().copied().or(undeclared);
        let alpha =
            extra.filter(|&kind| stored_bands > channels && matches!(kind, ALPHA | PREMULTIPLIED_ALPHA));
        if alpha == Some(PREMULTIPLIED_ALPHA) && (numbers.is_offset() || photometric == PALETTE) {
            return Err(ReadError::Unsupported("premultiplied alpha on signed samples or a palette".into()));
        }
        let mut palette =
            if photometric == PALETTE { read_palette(file, page, numbers)? } else { Vec::new() };
        let has_false_colors = series.is_microscopy
            && channels == 1
            && page.has(COLOR_MAP)
            && (photometric != PALETTE || is_ramp(&palette, numbers));
        if has_false_colors && photometric == PALETTE {
            (photometric, palette) = (BLACK_IS_ZERO, Vec::new());
        }
        Ok(Self { photometric, stored_bands, channels, alpha, palette, has_false_colors, extra_samples })
    }

    /// The bands after the picture's own, each with what it is. Colours that are converted lose theirs.
    pub(super) fn further_bands(&self) -> impl Iterator<Item = (usize, u64)> {
        let end = if self.keeps_numbers() { self.stored_bands } else { 0 };
        let kind =
            |band: usize| self.extra_samples.get(band - self.channels).copied().filter(|&kind| kind <= ALPHA);
        (self.bands()..end).map(move |band| (band, kind(band).unwrap_or(0)))
    }

    pub(super) fn of_further_band(&self) -> Self {
        Self { photometric: BLACK_IS_ZERO, stored_bands: self.stored_bands, ..Self::MASK }
    }

    /// How many of the stored bands are used.
    pub(super) fn bands(&self) -> usize {
        self.channels + usize::from(self.alpha.is_some())
    }

    pub(super) fn is_ycbcr(&self) -> bool {
        self.photometric == YCBCR
    }

    /// Whether the picture's samples stand for the file's numbers, one for one.
    pub(super) fn keeps_numbers(&self) -> bool {
        !matches!(self.photometric, PALETTE | CMYK)
    }

    /// Replaces indices by their colours, if there is a palette.
    pub(super) fn look_up(&self, size: &mut Size, indices: Samples) -> Result<Samples, Error> {
        if self.palette.is_empty() {
            return Ok(indices);
        }
        // Writers widen an 8-bit colour by a factor of either 257 or 256.
        let widened_by = |factor| self.palette.as_flattened().iter().all(|value| value % factor == 0);
        let (depth, divisor) = match indices.depth() {
            Depth::Eight if widened_by(257) => (Depth::Eight, 257.0),
            Depth::Eight if widened_by(256) => (Depth::Eight, 256.0),
            _ => (Depth::Sixteen, 257.0),
        };
        let Size { width, bands, .. } = *size;
        size.bands += 2;
        Samples::from_rows(depth, *size, |y, row| {
            for x in 0..width {
                let mut pixel = [0.0; 2];
                indices.read((y * width + x) * bands, &mut pixel[..bands]);
                let color = self.palette[usize::from(u16::from_level(pixel[0]))];
                let [red, green, blue] = color.map(|value| f64::from(value) / divisor);
                for (out, level) in row[x..].iter_mut().step_by(width).zip([red, green, blue, pixel[1]]) {
                    *out = level;
                }
            }
        })
    }

    pub(super) fn convert<T: Sample>(
        &self,
        numbers: NumberType,
        size: &mut Size,
        samples: &mut Vec<T>,
        collector: &mut MetadataCollector,
    ) {
        if self.alpha.is_some() && numbers.is_offset() {
            // Signed alpha is clear at zero, and not at its least number.
            let (zero, mut negative) = (numbers.level_of(0.0).unwrap_or_default(), false);
            for alpha in samples[size.bands - 1..].iter_mut().step_by(size.bands) {
                negative |= alpha.level() < zero;
                *alpha = T::from_level(255.0 * (alpha.level() - zero) / (255.0 - zero));
            }
            if negative {
                collector.note("Alpha below zero was set to zero.");
            }
        }
        if self.alpha == Some(PREMULTIPLIED_ALPHA) {
            for pixel in samples.chunks_exact_mut(size.bands) {
                let (color, alpha) = pixel.split_at_mut(size.bands - 1);
                let opacity = alpha[0].level() / 255.0;
                if opacity > 0.0 {
                    color.iter_mut().for_each(|sample| *sample = T::from_level(sample.level() / opacity));
                }
            }
            collector.note("Premultiplied alpha was converted to plain alpha.");
        }
        collector.metadata.white_is_zero = self.photometric == WHITE_IS_ZERO;
        if self.photometric == CMYK {
            cmyk::to_rgb(size, samples, collector);
        }
        if self.stored_bands > self.bands() && !self.keeps_numbers() {
            let (stored, used) = (self.stored_bands, self.bands());
            collector
                .note(&format!("The file has {stored} channels. Those after channel {used} are left out."));
        }
    }
}

fn check_inks(file: &mut File, page: &Directory, numbers: NumberType, bands: usize) -> Result<(), ReadError> {
    // A range that is given in bytes cannot end beyond 255, whatever the depth.
    let is_whole = |range: &[u64]| range == [0, numbers.full_scale()] || range == [0, 255];
    let refused = if bands < 4 || page.number(file, INK_SET)?.is_some_and(|set| set != 1) {
        "inks other than CMYK"
    } else if numbers.kind == Kind::Signed {
        "signed CMYK"
    } else if page.numbers(file, DOT_RANGE)?.chunks(2).any(|range| !is_whole(range)) {
        "CMYK with a dot range"
    } else {
        return Ok(());
    };
    Err(ReadError::Unsupported(refused.into()))
}

/// Whether the colours change gradually with the number, but for a mark at each end.
fn is_ramp(palette: &[[u16; 3]], numbers: NumberType) -> bool {
    const JUMP: u16 = u16::MAX / 10;
    let colors = || palette.iter().step_by(257);
    let jumps =
        colors().zip(colors().skip(1)).filter(|(a, b)| a.iter().zip(*b).any(|(a, b)| a.abs_diff(*b) > JUMP));
    matches!(numbers.bits, 8 | 16) && jumps.count() <= 2
}

fn read_palette(file: &mut File, page: &Directory, numbers: NumberType) -> Result<Vec<[u16; 3]>, ReadError> {
    let map = page.numbers(file, COLOR_MAP)?;
    let count = map.len() / 3;
    if numbers.depth() >= Depth::Float || (count as u64) <= numbers.full_scale() {
        return Err(ReadError::damaged("its palette is too short"));
    }
    // Some old writers store 8-bit colours as they are.
    let gain = if map.iter().all(|&value| value < 256) { 257 } else { 1 };
    let top = if numbers.depth() == Depth::Eight { 0xff } else { 0xffff };
    let mut palette = vec![[0; 3]; 1 << 16];
    for index in 0..=numbers.full_scale() {
        let place = numbers.widen(index, top) * (0xffff / top);
        palette[place as usize] =
            [0, 1, 2].map(|channel| (map[channel * count + index as usize] * gain) as u16);
    }
    Ok(palette)
}
