//! The metadata that is kept, as a PNG's chunks or a JPEG's segments.

use std::io::{self, Write};

use crate::formats::records::{DAMAGED, KeptMetadata, MetadataFilter, PHOTOSHOP_NAME, XMP_NAME, iptc, text};

pub(super) type Chunk = ([u8; 4], Vec<u8>);

/// The decoders in browsers and libpng give up on chunks of a few megabytes.
const LONGEST_PNG_EXIF: usize = 1 << 20;
const LONGEST_SEGMENT: usize = u16::MAX as usize - 2;
const EXIF_NAME: &[u8] = b"Exif\0\0";
/// The start marker and the JFIF segment, which must come first.
const JPEG_OPENING: usize = 20;

pub(super) fn for_png(kept: &mut KeptMetadata, filter: &mut MetadataFilter) -> Vec<Chunk> {
    let chunk = |keyword: &str, words: &str| {
        let name = text::as_latin_1(keyword).unwrap_or_default();
        if words.is_ascii() && keyword != text::XMP_KEYWORD {
            (*b"tEXt", [&name, &[0][..], words.as_bytes()].concat())
        } else {
            // Uncompressed, and in no stated language.
            (*b"iTXt", [&name, &[0; 5][..], words.as_bytes()].concat())
        }
    };
    let mut chunks = Vec::from_iter(kept.exif(LONGEST_PNG_EXIF, filter).map(|exif| (*b"eXIf", exif)));
    chunks.extend(kept.xmp.iter().map(|xmp| chunk(text::XMP_KEYWORD, xmp)));
    if !kept.iptc.is_empty() {
        let profile = text::as_profile("IPTC profile", &iptc::as_resources(&kept.iptc));
        chunks.push(chunk(&format!("{}iptc", text::PROFILE_KEYWORD), &profile));
    }
    chunks.extend(kept.texts.iter().map(|(keyword, words)| chunk(keyword, words)));
    chunks
}

/// A writer that puts the segments into the JPEG that passes through it. The encoder has no way to add a comment.
pub(super) fn for_jpeg<'a>(
    kept: &mut KeptMetadata,
    filter: &mut MetadataFilter,
    out: &'a mut dyn Write,
) -> Inserting<'a> {
    let mut all = Vec::new();
    all.extend(kept.exif(LONGEST_SEGMENT - EXIF_NAME.len(), filter).map(|exif| (0xe1, EXIF_NAME, exif)));
    all.extend(kept.xmp.take().map(|xmp| (0xe1, XMP_NAME, xmp.into())));
    all.extend((!kept.iptc.is_empty()).then(|| (0xed, PHOTOSHOP_NAME, iptc::as_resources(&kept.iptc))));
    all.extend(kept.texts.drain(..).map(|(_, comment)| (0xfe, &[][..], comment.into())));
    let mut segments = Vec::new();
    for (marker, name, content) in all {
        match u16::try_from(2 + name.len() + content.len()) {
            Ok(length) => segments.extend([&[0xff, marker], &length.to_be_bytes(), name, &content].concat()),
            Err(_) => filter.lose(DAMAGED),
        }
    }
    Inserting { out, before: JPEG_OPENING, segments }
}

pub(super) struct Inserting<'a> {
    out: &'a mut dyn Write,
    /// How many bytes are still to pass first.
    before: usize,
    segments: Vec<u8>,
}

impl Write for Inserting<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.before > 0 {
            return self
                .out
                .write(&bytes[..bytes.len().min(self.before)])
                .inspect(|count| self.before -= count);
        }
        if !self.segments.is_empty() {
            self.out.write_all(&std::mem::take(&mut self.segments))?;
        }
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
