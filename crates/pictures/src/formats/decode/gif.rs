//! Reads the first frame of a GIF.

use gif::{DecodeOptions, DecodingError};

use super::collector::MetadataCollector;
use super::{File, ReadError};
use crate::picture::metadata::RecordKind;
use crate::picture::samples::drop_opaque_alpha;
use crate::picture::samples::{Samples, Size, zeroed};

pub(super) fn read(file: &mut File, collector: &mut MetadataCollector) -> Result<(Size, Samples), ReadError> {
    let header = file.read_at(6, 4)?;
    let screen = [0, 1].map(|side| u16::from_le_bytes(header.as_chunks().0[side]));
    file.checked_size(screen[0].into(), screen[1].into(), 4)?;
    let mut options = DecodeOptions::new();
    // Extensions give their length, so that a reader can pass over those that it does not know.
    options.allow_unknown_blocks(true);
    let mut decoder = options.clone().read_info(file.rewound()?)?;
    let frame = decoder.next_frame_info()?.ok_or_else(|| ReadError::damaged("it has no frame"))?.clone();
    let [left, top, width, height] = [frame.left, frame.top, frame.width, frame.height].map(usize::from);
    // As in browsers, a first frame that overhangs the screen enlarges it.
    let extent = |screen: u16, end: usize| u64::from(screen).max(end as u64);
    let mut size = file.checked_size(extent(screen[0], left + width), extent(screen[1], top + height), 4)?;

    let mut decoder = options.clone().read_info(file.rewound()?)?;
    decoder.next_frame_info()?;
    let mut indices = zeroed(Size { width, height, bands: 1 }.samples()?)?;
    decoder.read_into_buffer(&mut indices)?;

    let (palette, _) = decoder.palette()?.as_chunks::<3>();
    let mut samples = zeroed(size.samples()?)?;
    let (pixels, _) = samples.as_chunks_mut::<4>();
    for (y, row) in indices.chunks_exact(width).enumerate() {
        for (pixel, &index) in pixels[(top + y) * size.width + left..].iter_mut().zip(row) {
            let [red, green, blue] = palette.get(usize::from(index)).copied().unwrap_or_default();
            *pixel = [red, green, blue, if frame.transparent == Some(index) { 0 } else { u8::MAX }];
        }
    }
    drop_opaque_alpha(&mut size, &mut samples);

    if matches!(decoder.next_frame_info(), Ok(Some(_))) {
        collector.note_animation();
    }
    collector.metadata.profile = decoder.icc_profile().map(<[u8]>::to_vec);
    collector.record(RecordKind::Xmp, decoder.xmp_metadata().unwrap_or_default().to_vec());
    Ok((size, Samples::Eight(samples)))
}

impl From<DecodingError> for ReadError {
    fn from(error: DecodingError) -> Self {
        match error {
            DecodingError::Io(error) => error.into(),
            DecodingError::UnexpectedEof => Self::Truncated,
            DecodingError::OutOfMemory => crate::Error::OutOfMemory.into(),
            other => Self::damaged(other),
        }
    }
}
