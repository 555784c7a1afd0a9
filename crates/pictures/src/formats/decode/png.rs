//! Reads PNG.

use png::{BitDepth, ColorType, Decoder, DecodingError, Limits, Transformations, Unit};

use super::collector::{LONGEST_RECORD, MetadataCollector};
use super::{File, ReadError, check_memory};
use crate::formats::records::DAMAGED;
use crate::picture::metadata::{METRES_PER_INCH, RecordKind};
use crate::picture::number_type::{Kind, NumberType};
use crate::picture::samples::{Samples, Size};
use crate::picture::{Depth, Format};

pub(super) fn read(file: &mut File, collector: &mut MetadataCollector) -> Result<(Size, Samples), ReadError> {
    let (width, height) = Decoder::new(file.rewound()?).read_header_info()?.size();
    let mut size = file.checked_size(width.into(), height.into(), 1)?;
    read_chunks(file, collector)?;

    // The decoder buffers a few rows, of up to 8 bytes a pixel.
    check_memory(Size { height: 4, ..size }, 8)?;
    let limits = Limits { bytes: Limits::default().bytes.saturating_add(size.width.saturating_mul(8)) };
    let mut decoder = Decoder::new_with_limits(file.rewound()?, limits);
    decoder.set_transformations(Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    let mut reader = decoder.read_info()?;
    let (color, bits) = reader.output_color_type();
    size.bands = color.samples();
    let mut samples =
        Samples::zeroed(if bits == BitDepth::Sixteen { Depth::Sixteen } else { Depth::Eight }, size)?;
    reader.next_frame(samples.bytes_mut())?;
    if let Samples::Sixteen(samples) = &mut samples {
        samples.iter_mut().for_each(|sample| *sample = u16::from_be(*sample));
    }

    let info = reader.info();
    collector.metadata.format = Some(Format::Png);
    if info.color_type == ColorType::Grayscale {
        collector.metadata.numbers = Some(NumberType { kind: Kind::Unsigned, bits: info.bit_depth as usize });
    }
    collector.metadata.profile = info.icc_profile.as_deref().map(<[u8]>::to_vec);
    if let Some(density) = info.pixel_dims.filter(|density| density.unit == Unit::Meter) {
        collector.metadata.set_resolution([density.xppu.into(), density.yppu.into()], METRES_PER_INCH);
    }
    if info.animation_control.is_some_and(|animation| animation.num_frames > 1) {
        collector.note_animation();
    }
    Ok((size, samples))
}

/// Walks the whole file, as the decoder stops at the pixels and metadata may follow them.
fn read_chunks(file: &mut File, collector: &mut MetadataCollector) -> Result<(), ReadError> {
    let (mut offset, mut room) = (8, LONGEST_RECORD);
    loop {
        let header = file.read_at(offset, 8)?;
        let (words, _) = header.as_chunks::<4>();
        let (length, name) = (u64::from(u32::from_be_bytes(words[0])), words[1]);
        let kept = &mut collector.metadata.png_color;
        match &name {
            b"IEND" => return Ok(()),
            b"gAMA" | b"cHRM" | b"sRGB" | b"cICP" if kept.iter().all(|(other, _)| *other != name) => {
                kept.push((name, file.read_at(offset + 8, length)?));
            }
            b"eXIf" | b"tEXt" | b"zTXt" | b"iTXt" if length > room => collector.lose(DAMAGED),
            b"eXIf" | b"tEXt" | b"zTXt" | b"iTXt" => {
                room -= length;
                let chunk = file.read_at(offset + 4, 4 + length)?;
                match chunk.strip_prefix(b"eXIf") {
                    Some(exif) => collector.read_exif(exif),
                    None => collector.record(RecordKind::PngText, chunk),
                }
            }
            _ => {}
        }
        offset += length + 12;
    }
}

impl From<DecodingError> for ReadError {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::IoError(error) => error.into(),
            DecodingError::LimitsExceeded => crate::Error::OutOfMemory.into(),
            other => Self::damaged(other),
        }
    }
}
