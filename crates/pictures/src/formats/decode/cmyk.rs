//! Converts CMYK to RGB.

use super::collector::MetadataCollector;
use crate::picture::samples::{Sample, Size, keep_bands};

/// Converts in place, and keeps the alpha that may follow the four inks.
pub(super) fn to_rgb<T: Sample>(size: &mut Size, samples: &mut Vec<T>, collector: &mut MetadataCollector) {
    for pixel in samples.chunks_exact_mut(size.bands) {
        let paper = 1.0 - pixel[3].level() / 255.0;
        for ink in &mut pixel[..3] {
            *ink = T::from_level((255.0 - ink.level()) * paper);
        }
        pixel[3] = pixel[size.bands - 1];
    }
    keep_bands(samples, size.bands, size.bands - 1);
    size.bands -= 1;
    collector.note(match collector.metadata.profile {
        Some(_) => {
            "CMYK was converted to RGB without its colour profile, so colours may differ from the print."
        }
        None => "CMYK was converted to RGB.",
    });
    collector.metadata.profile = None;
}
