//! Reads WebP.

use std::io::Cursor;

use image_webp::{DecodingError, WebPDecoder};

use super::collector::MetadataCollector;
use super::{File, ReadError, check_memory};
use crate::picture::metadata::RecordKind;
use crate::picture::samples::drop_opaque_alpha;
use crate::picture::samples::{Samples, Size, zeroed};

/// Where an extended file has its flags, and some of them.
const FLAGS: usize = 20;
const HAS_ALPHA: u8 = 0x10;
const HAS_EXIF_OR_XMP: u8 = 0x0c;
/// A flag of an animation's frame.
const DO_NOT_BLEND: u8 = 0x02;

pub(super) fn read(file: &mut File, collector: &mut MetadataCollector) -> Result<(Size, Samples), ReadError> {
    let header = file.read_at(0, 8)?;
    let declared = u32::from_le_bytes(header.as_chunks().0[1]);
    let whole = file.check_holds(8, declared.into());
    let mut bytes = file.read_at(0, file.length)?;
    // Tools that strip metadata leave its flags behind. The decoder would refuse that, and needs no flag to find it.
    clear_flags(&mut bytes, HAS_EXIF_OR_XMP);
    let (width, height) = match WebPDecoder::new(Cursor::new(&bytes[..])) {
        Ok(decoder) => decoder.dimensions(),
        Err(error) => return whole.and(Err(error.into())),
    };
    let mut size = file.checked_size(width.into(), height.into(), 4)?;
    whole?;
    prepare_first_frame(file, &mut bytes, [width, height])?;
    // The result, a frame, and an animation's canvas.
    check_memory(size, 3)?;

    let mut decoder = WebPDecoder::new(Cursor::new(&bytes[..]))?;
    decoder.set_memory_limit(bytes.len());
    size.bands = if decoder.has_alpha() { 4 } else { 3 };
    let mut samples = zeroed(size.samples()?)?;
    decoder.read_image(&mut samples)?;
    drop_opaque_alpha(&mut size, &mut samples);

    collector.metadata.profile = collector.unless_damaged(decoder.icc_profile()).flatten();
    if let Some(exif) = collector.unless_damaged(decoder.exif_metadata()).flatten() {
        collector.read_exif(&exif);
    }
    if let Some(xmp) = collector.unless_damaged(decoder.xmp_metadata()).flatten() {
        collector.record(RecordKind::Xmp, xmp);
    }
    if decoder.num_frames() > 1 {
        collector.note_animation();
    }
    Ok((size, Samples::Eight(samples)))
}

fn clear_flags(bytes: &mut [u8], flags: u8) {
    if bytes.len() > FLAGS && &bytes[12..16] == b"VP8X" {
        bytes[FLAGS] &= !flags;
    }
}

/// Amends `bytes`, the file's copy, where the decoder would read the frame otherwise than libwebp does. It also
/// checks the size inside a lossy frame, since the decoder allocates by it, and in an animation indexes by it.
fn prepare_first_frame(file: &mut File, bytes: &mut [u8], mut expected: [u32; 2]) -> Result<(), ReadError> {
    let number = |bytes: &[u8]| bytes.iter().rev().fold(0, |high, &byte| high << 8 | u32::from(byte));
    let (mut offset, mut may_be_clear) = (12, false);
    loop {
        let header = file.read_at(offset, 8)?;
        offset += 8;
        may_be_clear |= matches!(&header[..4], b"ALPH" | b"ANMF");
        match &header[..4] {
            b"VP8L" => return Ok(()),
            b"VP8 " => {
                if !may_be_clear {
                    clear_flags(bytes, HAS_ALPHA);
                }
                let sides = file.read_at(offset + 6, 4)?;
                let fits = [&sides[..2], &sides[2..]].map(|side| number(side) & 0x3fff) == expected;
                return if fits { Ok(()) } else { Err(ReadError::damaged("its frame has the wrong size")) };
            }
            b"ANMF" => {
                let sides = file.read_at(offset + 6, 10)?;
                expected = [&sides[..3], &sides[3..6]].map(|side| number(side) + 1);
                // Blending with the empty canvas would round the colours, and lose those that are hidden.
                bytes[offset as usize + 15] |= DO_NOT_BLEND;
                // The frame's own chunks follow its header.
                offset += 16;
            }
            _ => offset += u64::from(number(&header[4..])).next_multiple_of(2),
        }
    }
}

impl From<DecodingError> for ReadError {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::IoError(error) => error.into(),
            other => Self::damaged(other),
        }
    }
}
