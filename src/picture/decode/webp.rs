//! Reads WebP.

use image_webp::{DecodingError, WebPDecoder};

use super::findings::{Dropped, Findings};
use super::{Failure, File, check_memory};
use crate::picture::samples::{Samples, Size, zeroed};
use crate::picture::transparency::drop_opaque_alpha;

pub(super) fn read(file: &mut File, findings: &mut Findings) -> Result<(Size, Samples), Failure> {
    let header = file.read_at(0, 8)?;
    let declared = u32::from_le_bytes(header.as_chunks().0[1]);
    let (width, height) = WebPDecoder::new(file.rewound()?)?.dimensions();
    let mut size = file.admit(width.into(), height.into(), 4)?;
    file.check_holds(8, declared.into())?;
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

impl From<DecodingError> for Failure {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::IoError(error) => error.into(),
            other => Self::damaged(other),
        }
    }
}
