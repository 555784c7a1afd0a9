//! Reads JPEG.

use std::io::Read;

use jpeg_decoder::{CodingProcess, ColorTransform, Decoder, ImageInfo, PixelFormat, UnsupportedFeature};

use super::collector::MetadataCollector;
use super::{File, ReadError, check_memory, cmyk};
use crate::formats::records::{PHOTOSHOP_NAME, XMP_NAME};
use crate::picture::Format;
use crate::picture::metadata::{CENTIMETRES_PER_INCH, RecordKind};
use crate::picture::samples::{Samples, Size};

const START_OF_SCAN: u8 = 0xda;
const END_OF_IMAGE: u8 = 0xd9;

/// Takes the place of the start marker. Webcams leave out the standard Huffman tables, and the decoder supplies
/// them only to a file that says it is Motion JPEG.
const MOTION_START: &[u8] = b"\xff\xd8\xff\xe0\0\x07AVI1\0";

/// Takes the place of the end marker. The decoder would make up whatever a short scan lacks, but no Huffman
/// code is all ones, so this run of them stops it. A whole scan never gets as far.
const GUARDED_END: &[u8] = b"\xff\0\xff\0\xff\0\xff\0\xff\0\xff\0\xff\0\xff\0\xff\xd9";

pub(super) fn read(file: &mut File, collector: &mut MetadataCollector) -> Result<(Size, Samples), ReadError> {
    let info = read_header(&mut Decoder::new(file.rewound()?))?;
    let mut size =
        file.checked_size(info.width.into(), info.height.into(), info.pixel_format.pixel_bytes())?;
    let bytes = file.read_at(0, file.length)?;
    let (mut transform, mut metadata_bytes) = (None, 0);
    let end = read_segments(&bytes, |marker, content| {
        metadata_bytes += if marker >= 0xe0 { content.len() } else { 0 };
        read_metadata(marker, content, collector);
        read_transform(marker, content, &mut transform);
    });
    // Only the end marker shows that a progressive file has all its scans.
    if end.is_none() && info.coding_process == CodingProcess::DctProgressive {
        return Err(ReadError::Truncated);
    }

    let mut stream = MOTION_START.chain(&bytes[2..end.unwrap_or(bytes.len())]).chain(GUARDED_END);
    let mut decoder = Decoder::new(&mut stream as &mut dyn Read);
    if let Some(transform) = transform.filter(|_| size.bands == 3) {
        decoder.set_color_transform(transform);
    }
    let (result, profile) = (read_pixels(&mut decoder, size), decoder.icc_profile());
    let reached_guard = stream.get_ref().1.len() < GUARDED_END.len();
    let mut samples = result.map_err(|failure| if reached_guard { ReadError::Truncated } else { failure })?;

    collector.metadata.format = Some(Format::Jpeg);
    collector.metadata.profile = profile;
    collector.metadata.storage.coded_bytes = (end.unwrap_or(bytes.len()) - metadata_bytes) as u32;
    if info.pixel_format == PixelFormat::CMYK32 {
        cmyk::to_rgb(&mut size, &mut samples, collector);
    }
    Ok((size, Samples::Eight(samples)))
}

/// Decodes one strip or tile of a TIFF, which keeps the shared tables apart and says itself what the bands are.
pub(super) fn read_embedded(
    tables: &[u8],
    bytes: &[u8],
    size: Size,
    is_ycbcr: bool,
) -> Result<Vec<u8>, ReadError> {
    let end = [0xff, END_OF_IMAGE];
    let start = tables.strip_suffix(&end).unwrap_or(b"\xff\xd8");
    // Some writers store YCbCr under the tag for RGB. As in tifffile, a JFIF segment gives them away.
    let mut transform = None;
    let length = read_segments(bytes, |marker, content| read_transform(marker, content, &mut transform));
    let is_ycbcr = is_ycbcr || transform == Some(ColorTransform::YCbCr);
    let body = bytes.get(2..length.unwrap_or(bytes.len())).unwrap_or_default();
    let mut stream = start.chain(body).chain(GUARDED_END);
    let mut decoder = Decoder::new(&mut stream as &mut dyn Read);
    let info = read_header(&mut decoder)?;
    let found =
        Size { width: info.width.into(), height: info.height.into(), bands: info.pixel_format.pixel_bytes() };
    if (found.width, found.bands) != (size.width, size.bands) || found.height > size.height {
        return Err(ReadError::damaged("a JPEG block has the wrong size"));
    }
    decoder.set_color_transform(match size.bands {
        4 => ColorTransform::CMYK,
        _ if is_ycbcr => ColorTransform::YCbCr,
        _ => ColorTransform::RGB,
    });
    let mut samples = read_pixels(&mut decoder, found)?;
    if size.bands == 4 {
        // The decoder inverts four bands, as a JPEG file needs and a TIFF does not.
        samples.iter_mut().for_each(|sample| *sample = !*sample);
    }
    Ok(samples)
}

fn read_header(decoder: &mut Decoder<impl Read>) -> Result<ImageInfo, ReadError> {
    decoder.read_info()?;
    let info = decoder.info().ok_or_else(|| ReadError::damaged("it has no frame"))?;
    match (info.coding_process, info.pixel_format) {
        (CodingProcess::Lossless, _) => Err(ReadError::Unsupported("lossless JPEG coding".into())),
        (_, PixelFormat::L16) => Err(ReadError::Unsupported("JPEG samples of more than 8 bits".into())),
        _ => Ok(info),
    }
}

fn read_pixels(decoder: &mut Decoder<&mut dyn Read>, size: Size) -> Result<Vec<u8>, ReadError> {
    // Planes and the result, and for a progressive file, coefficients of two bytes.
    let is_progressive = read_header(decoder)?.coding_process == CodingProcess::DctProgressive;
    check_memory(size, if is_progressive { 4 } else { 2 })?;
    let samples = decoder.decode()?;
    if samples.len() != size.samples()? {
        return Err(ReadError::damaged("its samples do not match its size"));
    }
    Ok(samples)
}

/// Visits the header's segments, and returns where the end marker is. Phones put videos and further pictures
/// after it.
fn read_segments(bytes: &[u8], mut visit: impl FnMut(u8, &[u8])) -> Option<usize> {
    let mut offset = 2;
    let mut in_header = true;
    loop {
        // Passes over coded data, with its stuffed bytes and restart markers.
        let is_marker = |pair: &[u8]| pair[0] == 0xff && !matches!(pair[1], 0 | 1 | 0xd0..=0xd8 | 0xff);
        offset += bytes.get(offset..)?.windows(2).position(is_marker)?;
        let marker = bytes[offset + 1];
        if marker == END_OF_IMAGE {
            return Some(offset);
        }
        let length = usize::from(u16::from_be_bytes(*bytes[offset + 2..].first_chunk()?));
        in_header &= marker != START_OF_SCAN;
        if in_header {
            visit(marker, bytes.get(offset + 4..offset + 2 + length)?);
        }
        offset += 2 + length;
    }
}

/// What three bands are. As in libjpeg, JFIF outranks Adobe's segment, and both outrank the components' names,
/// which the decoder would go by.
fn read_transform(marker: u8, content: &[u8], transform: &mut Option<ColorTransform>) {
    match (marker, content) {
        (0xe0, _) if content.starts_with(b"JFIF\0") => *transform = Some(ColorTransform::YCbCr),
        (0xee, &[b'A', b'd', b'o', b'b', b'e', _, _, _, _, _, _, code, ..]) => {
            transform.get_or_insert(if code == 0 { ColorTransform::RGB } else { ColorTransform::YCbCr });
        }
        _ => {}
    }
}

fn read_metadata(marker: u8, content: &[u8], collector: &mut MetadataCollector) {
    match (marker, content) {
        (0xe0, &[b'J', b'F', b'I', b'F', 0, _, _, unit @ (1 | 2), x0, x1, y0, y1, ..]) => {
            let density = [[x0, x1], [y0, y1]].map(|bytes| f64::from(u16::from_be_bytes(bytes)));
            collector.metadata.set_resolution(density, if unit == 1 { 1.0 } else { CENTIMETRES_PER_INCH });
        }
        (0xe1, _) if content.starts_with(b"Exif\0") => collector.read_exif(content),
        (0xe1, _) if content.starts_with(XMP_NAME) => {
            collector.record(RecordKind::Xmp, content[XMP_NAME.len()..].to_vec());
        }
        (0xe1, _) if content.starts_with(b"http://ns.adobe.com/") => collector.lose("extended XMP"),
        (0xe2, _) if content.starts_with(b"MPF\0") => {
            collector
                .note("The file holds further pictures, such as an HDR gain map. Only the first is used.");
        }
        (0xed, _) if content.starts_with(PHOTOSHOP_NAME) => {
            collector.record(RecordKind::Photoshop, content[PHOTOSHOP_NAME.len()..].to_vec());
        }
        // A frame of three components, whose first has twice the samples each way.
        (0xc0..=0xc2, [_, _, _, _, _, 3, _, 0x22, ..]) => collector.metadata.storage.halves_chroma = true,
        (0xfe, _) => collector.record(RecordKind::Comment, content.to_vec()),
        (0xe1 | 0xe3..=0xed | 0xef, _) => collector.lose("a maker's or a program's own segments"),
        _ => {}
    }
}

impl From<jpeg_decoder::Error> for ReadError {
    fn from(error: jpeg_decoder::Error) -> Self {
        match error {
            jpeg_decoder::Error::Io(error) => error.into(),
            jpeg_decoder::Error::Format(cause) => Self::Damaged(cause),
            jpeg_decoder::Error::Internal(cause) => Self::damaged(cause),
            jpeg_decoder::Error::Unsupported(feature) => Self::Unsupported(match feature {
                UnsupportedFeature::ArithmeticEntropyCoding => "arithmetic coding".into(),
                UnsupportedFeature::Hierarchical => "hierarchical coding".into(),
                UnsupportedFeature::SamplePrecision(bits) => format!("{bits}-bit JPEG samples"),
                _ => "an unusual layout of JPEG components".into(),
            }),
        }
    }
}
