//! The dialects of metadata, and what of each reaches the output.

pub(super) mod exif;
mod filter;
pub(super) mod imagej;
pub(super) mod iptc;
pub(super) mod measures;
pub(super) mod ome;
pub(super) mod shaped;
pub(super) mod text;
mod xml;
mod xmp;

pub use filter::Keep;
pub(super) use filter::{Class, DAMAGED, MetadataFilter};

use super::decode::parse_tags;
use super::tags::{Dialect, Field, Tags};
use super::tiff_tags as tag;
use crate::picture::metadata::{Record, RecordKind};
use crate::picture::number_type::NumberType;
use crate::picture::{Format, Picture};

/// What opens a JPEG's segments.
pub(super) const XMP_NAME: &[u8] = b"http://ns.adobe.com/xap/1.0/\0";
pub(super) const PHOTOSHOP_NAME: &[u8] = b"Photoshop 3.0\0";

/// What all of a PNG's text may inflate to.
const MAX_TEXT: u64 = 16 << 20;

/// The metadata that a file is to have.
#[derive(Default)]
pub(super) struct KeptMetadata {
    pub(super) tags: Tags,
    /// A maker note and a comment in Unicode count on the byte order that they came in.
    pub(super) big_endian: bool,
    pub(super) xmp: Option<String>,
    pub(super) iptc: Vec<u8>,
    /// Keywords with their texts. Outside PNG, only comments are left here.
    pub(super) texts: Vec<(String, String)>,
}

impl KeptMetadata {
    pub(super) fn of(
        like: &Picture,
        format: Format,
        written: NumberType,
        filter: &mut MetadataFilter,
    ) -> Self {
        let (mut kept, mut room) = (Self::default(), MAX_TEXT);
        // Profiles in text are older copies, and give way to the records themselves.
        let mut profiles = Vec::new();
        for Record { kind, bytes } in &like.metadata.records {
            match kind {
                RecordKind::PngText => match text::read_chunk(bytes, &mut room) {
                    Some((keyword, text)) => profiles.extend(kept.take_text(keyword, text, filter)),
                    None => filter.lose(DAMAGED),
                },
                RecordKind::FitsHeader if format != Format::Fits => filter.note(&format!(
                    "{format} cannot hold the FITS header, with its scale and coordinates, or the file's tables. FITS would \
                     keep them."
                )),
                _ => kept.take(*kind, bytes, like, filter),
            }
        }
        profiles.iter().for_each(|Record { kind, bytes }| kept.take(*kind, bytes, like, filter));

        let measures = match like.metadata.format {
            Some(Format::Tiff) => measures::pick(&mut kept.tags, like, format, written, filter),
            _ => Tags::default(),
        };
        exif::pick(&mut kept.tags, like.size(), like.metadata.changes, filter);
        if like.metadata.format == Some(Format::Tiff) && format != Format::Tiff {
            kept.tags.fields.retain(|tag, _| !tag::OF_PAGES.contains(tag));
        }
        kept.tags.fields.extend(measures.fields);
        if format != Format::Png {
            kept.move_texts_to_tags(format, filter);
        }
        kept
    }

    fn take(&mut self, kind: RecordKind, bytes: &[u8], like: &Picture, filter: &mut MetadataFilter) {
        match kind {
            RecordKind::Tags if self.tags.is_empty() => match parse_tags(bytes) {
                Some((tags, dialect, is_whole)) => {
                    (self.tags, self.big_endian) = (tags, dialect.big_endian);
                    if !is_whole {
                        filter.lose(DAMAGED);
                    }
                }
                None => filter.lose(DAMAGED),
            },
            RecordKind::Xmp if self.xmp.is_none() => {
                self.xmp = xmp::pick(bytes, like.metadata.changes, filter);
            }
            RecordKind::Iptc | RecordKind::Photoshop if self.iptc.is_empty() => {
                let datasets =
                    if iptc::is_in_resources(bytes) { iptc::from_resources(bytes, filter) } else { bytes };
                self.iptc = iptc::pick(datasets, filter);
            }
            RecordKind::Comment => {
                _ = self.take_text(text::COMMENT.into(), text::decoded(bytes).replace('\0', ""), filter);
            }
            RecordKind::Lost => filter.lose(&text::decoded(bytes)),
            _ => {}
        }
    }

    /// Returns the record that the text stands for, if it does.
    fn take_text(&mut self, keyword: String, text: String, filter: &mut MetadataFilter) -> Option<Record> {
        let kind = match keyword.strip_prefix(text::PROFILE_KEYWORD).map(str::to_ascii_lowercase).as_deref() {
            None if keyword == text::XMP_KEYWORD => {
                return Some(Record { kind: RecordKind::Xmp, bytes: text.into() });
            }
            Some("exif" | "app1") => RecordKind::Tags,
            Some("xmp") => RecordKind::Xmp,
            Some("iptc" | "8bim") => RecordKind::Iptc,
            _ => {
                if filter.keeps(text::class_of(&keyword)) {
                    self.texts.push((keyword, text));
                }
                return None;
            }
        };
        Some(Record { kind, bytes: text::read_profile(&text).unwrap_or_default() })
    }

    fn move_texts_to_tags(&mut self, format: Format, filter: &mut MetadataFilter) {
        self.texts.retain(|(keyword, text)| {
            let (tags, date) = (&mut self.tags, text::exif_date(text));
            let (tags, tag, text) = match (keyword.to_ascii_lowercase().as_str(), &date) {
                ("comment", _) if format == Format::Jpeg => return true,
                ("author" | "artist", _) => (tags, tag::ARTIST, text),
                ("copyright", _) => (tags, tag::COPYRIGHT, text),
                ("software", _) => (tags, tag::SOFTWARE, text),
                ("make", _) => (tags, tag::MAKE, text),
                ("model" | "source", _) => (tags, tag::MODEL, text),
                ("creation time" | "create-date", Some(date)) => {
                    (tags.below.entry(tag::EXIF).or_default(), tag::DATE_TAKEN, date)
                }
                ("modify-date", Some(date)) => (tags, tag::DATE, date),
                ("description" | "title" | "comment", _) if !tags.fields.contains_key(&tag::DESCRIPTION) => {
                    (tags, tag::DESCRIPTION, text)
                }
                _ => {
                    filter.lose(&format!("text that {format} has no place for"));
                    return false;
                }
            };
            tags.fields.entry(tag).or_insert_with(|| Field::text(text));
            false
        });
    }

    /// The tags as EXIF of at most this length, for which the largest give way.
    pub(super) fn exif(&mut self, most: usize, filter: &mut MetadataFilter) -> Option<Vec<u8>> {
        let dialect = Dialect::classic(self.big_endian);
        let mut longest = most;
        while !self.tags.is_empty() {
            let exif = self.tags.as_file(dialect);
            if exif.len() <= most {
                return Some(exif);
            }
            let fits = |_: &u16, field: &mut Field| field.bytes.len() < longest;
            if longest < most {
                filter.lose(DAMAGED);
            }
            self.tags.free_maker_note();
            self.tags.fields.retain(fits);
            self.tags.below.values_mut().for_each(|below| below.fields.retain(fits));
            if longest == 0 {
                break;
            }
            longest /= 2;
        }
        None
    }
}
