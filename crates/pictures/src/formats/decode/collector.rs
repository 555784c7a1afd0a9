//! What a reader finds besides pixels, and the notes that tell the user about it.

use std::io::Cursor;

use super::directory::Directory;
use super::read_error::ReadError;
use super::{DecodedPlane, File};
use crate::Error;
use crate::formats::orientation::Orientation;
use crate::formats::records::DAMAGED;
use crate::formats::tiff_tags as tag;
use crate::picture::metadata::{Metadata, Record, RecordKind};
use crate::picture::number_type::NumberType;
use crate::picture::samples::{Samples, Size, at_any_depth};

const MAX_RECORDS: usize = 1000;
/// OME's description of a large stack reaches tens of megabytes.
pub(super) const LONGEST_RECORD: u64 = 64 << 20;

#[derive(Clone, Default)]
pub(super) struct MetadataCollector {
    pub(super) metadata: Metadata,
    pub(super) orientation: Orientation,
    /// The orientation is to stay a tag.
    pub(super) leaves_orientation: bool,
}

impl MetadataCollector {
    pub(super) fn note(&mut self, sentence: &str) {
        if !self.metadata.notes.iter().any(|note| note == sentence) {
            self.metadata.notes.push(sentence.into());
        }
    }

    pub(super) fn note_animation(&mut self) {
        self.note("The file is an animation. Only its first frame is used.");
    }

    pub(super) fn note_rounding(&mut self, numbers: NumberType) {
        self.note(&format!("The {numbers} samples were rounded to 64-bit floats."));
    }

    pub(super) fn record(&mut self, kind: RecordKind, bytes: Vec<u8>) {
        if self.metadata.records.len() >= MAX_RECORDS || bytes.len() as u64 > LONGEST_RECORD {
            self.lose(DAMAGED);
        } else if !bytes.is_empty() {
            self.metadata.records.push(Record { kind, bytes });
        }
    }

    /// Names metadata that is not carried.
    pub(super) fn lose(&mut self, name: &str) {
        let (records, kind) = (&mut self.metadata.records, RecordKind::Lost);
        if !records.iter().rev().any(|record| record.kind == kind && record.bytes == name.as_bytes()) {
            records.push(Record { kind, bytes: name.into() });
        }
    }

    /// Damaged metadata is no reason to refuse the pixels.
    pub(super) fn unless_damaged<T, E>(&mut self, metadata: Result<T, E>) -> Option<T> {
        metadata.map_err(|_| self.lose(DAMAGED)).ok()
    }

    pub(super) fn read_exif(&mut self, exif: &[u8]) {
        if self.metadata.record(RecordKind::Tags).is_some() {
            return;
        }
        let orientation = || -> Result<_, ReadError> {
            let mut source = Cursor::new(super::without_exif_name(exif));
            let mut file = File::open(&mut source, 0)?;
            Directory::first(&mut file)?.number(&mut file, tag::ORIENTATION)
        };
        if let Ok(Some(value)) = orientation() {
            self.orientation = Orientation(value);
        }
        self.record(RecordKind::Tags, exif.to_vec());
    }

    /// Turns the stored samples upright.
    pub(super) fn finish(mut self, (mut size, mut samples): (Size, Samples)) -> Result<DecodedPlane, Error> {
        at_any_depth!(&mut samples, samples => self.orientation.apply(&mut size, samples)?);
        if self.orientation.transposes() {
            self.metadata.densities().for_each(|density| density.reverse());
        }
        let applied = if matches!(self.orientation.0, 2..=8) { self.orientation.0 as u8 } else { 1 };
        self.metadata.changes.orientation = if self.leaves_orientation { 0 } else { applied };
        self.metadata.profile.take_if(|profile| profile.is_empty());
        Ok((size, samples, self.metadata))
    }
}
