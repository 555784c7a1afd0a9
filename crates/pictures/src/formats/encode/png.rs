//! Writes PNG.

use std::borrow::Cow;
use std::io::Write;

use png::chunk::ChunkType;
use png::{BitDepth, ColorType, Compression, Encoder, EncodingError, Info, PixelDimensions, Unit, Writer};

use super::losses::SRGB_CODE_POINTS;
use super::segments::Chunk;
use super::{Rows, not_written};
use crate::Error;
use crate::picture::metadata::METRES_PER_INCH;
use crate::picture::samples::{Samples, Size};
use crate::picture::{Depth, Picture, Raster};

pub(super) fn write(rows: &mut Rows, chunks: &[Chunk], out: &mut dyn Write) -> Result<(), Error> {
    write_rows(rows, chunks, out).map_err(not_written)
}

fn write_rows(rows: &mut Rows, chunks: &[Chunk], out: &mut dyn Write) -> Result<(), EncodingError> {
    let (size, metadata) = (rows.like.size(), &rows.like.metadata);
    let mut info = header(size, rows.depth(), rows.like.profile())?;
    info.pixel_dims = metadata.resolution.map(|resolution| {
        let [xppu, yppu] = resolution.map(|density| (density / METRES_PER_INCH).round() as u32);
        PixelDimensions { xppu, yppu, unit: Unit::Meter }
    });
    let mut encoder = Encoder::with_info(out, info)?;
    encoder.set_compression(Compression::Fast);
    let mut writer = encoder.write_header()?;
    let white_is_zero = rows.like.white_is_zero();
    write_color_chunks(&mut writer, rows.like)?;
    chunks.iter().try_for_each(|(name, content)| writer.write_chunk(ChunkType(*name), content))?;
    let mut stream = writer.stream_writer_with_size(1 << 16)?;
    for y in 0..size.height {
        let samples = rows.samples(y);
        if white_is_zero {
            let bytes = samples.depth().bytes();
            let greys = samples.bytes_mut().chunks_exact_mut(bytes).step_by(size.bands);
            greys.flatten().for_each(|byte| *byte = !*byte);
        }
        if let Samples::Sixteen(samples) = samples {
            samples.iter_mut().for_each(|sample| *sample = sample.to_be());
        }
        stream.write_all(samples.bytes_mut())?;
    }
    stream.finish()?;
    writer.finish()
}

/// Whether a picture names a colour space other than sRGB, which a canvas assumes.
pub fn needs_preview(picture: &Picture) -> bool {
    const STANDARD: (usize, &[u8]) = (3144, b"sRGB IEC61966-2.1");
    let names_it = |profile: &[u8]| profile.windows(STANDARD.1.len()).any(|text| text == STANDARD.1);
    let chunks = &picture.metadata.png_color;
    let chunk = |wanted| chunks.iter().find(|(name, _)| name == wanted).map(|(_, content)| content);
    // PNG ranks them: cICP, then a profile, then sRGB, then gAMA and cHRM.
    chunk(b"cICP").is_some_and(|code_points| *code_points != SRGB_CODE_POINTS)
        || match picture.profile() {
            Some(profile) => profile.len() != STANDARD.0 || !names_it(profile),
            None => chunk(b"sRGB").is_none() && chunk(b"gAMA").or(chunk(b"cHRM")).is_some(),
        }
}

/// An uncompressed PNG of a frame, tagged with the colour space of `like`, which a browser then applies as it would
/// to the file. Empty if `rgba` is not a picture of that size.
pub fn preview_png(width: usize, height: usize, rgba: &[u8], like: &Picture) -> Vec<u8> {
    // Browsers ignore a grey profile on a colour PNG, and some read the other tags differently on a grey one.
    let (pixels, _) = rgba.as_chunks::<4>();
    let is_grey = like.profile().map_or(like.channels() == 1, |profile| profile.get(16..20) == Some(b"GRAY"))
        && pixels.iter().all(|[r, g, b, _]| r == g && g == b);
    let (bands, samples) = if is_grey {
        (2, pixels.iter().flat_map(|&[grey, _, _, alpha]| [grey, alpha]).collect())
    } else {
        (4, Cow::Borrowed(rgba))
    };
    let write = || -> Result<_, EncodingError> {
        let mut file = Vec::new();
        let profile = like.profile().filter(|profile| !profile.is_empty());
        let info = header(Size { width, height, bands }, Depth::Eight, profile)?;
        let mut encoder = Encoder::with_info(&mut file as &mut dyn Write, info)?;
        encoder.set_compression(Compression::NoCompression);
        let mut writer = encoder.write_header()?;
        write_color_chunks(&mut writer, like)?;
        writer.write_image_data(&samples)?;
        writer.finish()?;
        Ok(file)
    };
    write().unwrap_or_default()
}

fn write_color_chunks(writer: &mut Writer<&mut dyn Write>, like: &Picture) -> Result<(), EncodingError> {
    like.metadata
        .png_color
        .iter()
        .try_for_each(|(name, content)| writer.write_chunk(ChunkType(*name), content))
}

fn header(size: Size, depth: Depth, profile: Option<&[u8]>) -> Result<Info<'_>, EncodingError> {
    let side = |side: usize| u32::try_from(side).map_err(|_| EncodingError::LimitsExceeded);
    let mut info = Info::with_size(side(size.width)?, side(size.height)?);
    info.color_type =
        [ColorType::Grayscale, ColorType::GrayscaleAlpha, ColorType::Rgb, ColorType::Rgba][size.bands - 1];
    info.bit_depth = if depth == Depth::Eight { BitDepth::Eight } else { BitDepth::Sixteen };
    info.icc_profile = profile.map(Cow::Borrowed);
    Ok(info)
}
