//! Reads WebP.

use image_webp::{DecodingError, WebPDecoder};

use super::findings::{Dropped, Findings};
use super::{Failure, File, check_memory};
use crate::picture::samples::{Samples, Size, zeroed};
use crate::picture::transparency::drop_opaque_alpha;

pub(super) fn read(file: &mut File, findings: &mut Findings) -> Result<(Size, Samples), Failure> {
    let header = file.read_at(0, 8)?;
    let declared = u32::from_le_bytes(header.as_chunks().0[1]);
    let whole = file.check_holds(8, declared.into());
    let (width, height) = match WebPDecoder::new(file.rewound()?) {
        Ok(decoder) => decoder.dimensions(),
        Err(error) => return whole.and(Err(error.into())),
    };
    let mut size = file.admit(width.into(), height.into(), 4)?;
    whole?;
    check_lossy_frame(file, [width, height])?;
    // The result, a frame, and an animation's canvas.
    check_memory(size, 3)?;

    let length = usize::try_from(file.length).unwrap_or(usize::MAX);
    let mut decoder = WebPDecoder::new(file.rewound()?)?;
    decoder.set_memory_limit(length);
    size.bands = if decoder.has_alpha() { 4 } else { 3 };
    let mut samples = zeroed(size.samples()?)?;
    decoder.read_image(&mut samples)?;
    drop_opaque_alpha(&mut size, &mut samples);

    findings.metadata.profile = decoder.icc_profile()?;
    if let Some(exif) = decoder.exif_metadata()? {
        findings.read_exif(&exif);
    }
    if decoder.xmp_metadata()?.is_some() {
        findings.dropped.insert(Dropped::Xmp);
    }
    if decoder.num_frames() > 1 {
        findings.note_animation();
    }
    Ok((size, Samples::Eight(samples)))
}

/// The decoder trusts the size inside a lossy frame: it allocates by it, and in an animation it indexes by it.
fn check_lossy_frame(file: &mut File, mut expected: [u32; 2]) -> Result<(), Failure> {
    let number = |bytes: &[u8]| bytes.iter().rev().fold(0, |high, &byte| high << 8 | u32::from(byte));
    let mut offset = 12;
    loop {
        let header = file.read_at(offset, 8)?;
        offset += 8;
        match &header[..4] {
            b"VP8L" => return Ok(()),
            b"VP8 " => {
                let sides = file.read_at(offset + 6, 4)?;
                let fits = [&sides[..2], &sides[2..]].map(|side| number(side) & 0x3fff) == expected;
                return if fits { Ok(()) } else { Err(Failure::damaged("its frame has the wrong size")) };
            }
            b"ANMF" => {
                let sides = file.read_at(offset + 6, 6)?;
                expected = [&sides[..3], &sides[3..]].map(|side| number(side) + 1);
                // The frame's own chunks follow its header.
                offset += 16;
            }
            _ => offset += u64::from(number(&header[4..])).next_multiple_of(2),
        }
    }
}

impl From<DecodingError> for Failure {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::IoError(error) => error.into(),
            other => Self::damaged(other),
        }
    }
}
