//! A directory of tags, as TIFF, BigTIFF and EXIF store it.

use super::collector::LONGEST_RECORD;
use super::{File, ReadError};
use crate::Error;
use crate::formats::records::text::decoded;
use crate::formats::tags::{Dialect, Field, Tags, swap_bytes, units};
use crate::formats::tiff_tags::field_type::{
    DIRECTORY, DOUBLE, FLOAT, FRACTION, SIGNED_FRACTION, TEXT, UTF_8, WIDE,
};
use crate::formats::tiff_tags::{EXIF, GPS, INTEROPERABILITY, MAKER_NOTE};

/// No more of a text than this is read.
const LONGEST_TEXT: u64 = 1 << 16;

struct Entry {
    tag: u16,
    kind: u16,
    count: u64,
    /// The bytes in one number. A fraction counts as two numbers.
    unit: usize,
    /// Where the values are in the file.
    offset: u64,
    length: u64,
}

impl Entry {
    fn read_within(&self, file: &mut File, room: &mut u64) -> Option<Vec<u8>> {
        file.check_holds(self.offset, self.length).ok().filter(|()| self.length <= LONGEST_RECORD)?;
        *room = room.checked_sub(self.length)?;
        file.read_at(self.offset, self.length).ok()
    }
}

pub(super) struct Directory {
    pub(super) dialect: Dialect,
    /// Where it is in the file.
    pub(super) offset: u64,
    entries: Vec<Entry>,
    table_bytes: u64,
    /// The offset of the next directory: 0 if there is none, and past the end if it is cut off.
    pub(super) next: u64,
}

impl Directory {
    pub(super) fn first(file: &mut File) -> Result<Self, ReadError> {
        let header = file.read_at(0, 4)?;
        let dialect =
            Dialect { big_endian: header[0] == b'M', word: if header.contains(&b'+') { 8 } else { 4 } };
        let offset = dialect.number(&file.read_at(dialect.word, dialect.word)?);
        Self::at(file, dialect, offset)
    }

    pub(super) fn at(file: &mut File, dialect: Dialect, offset: u64) -> Result<Self, ReadError> {
        let word = dialect.word;
        let (count_bytes, entry_bytes) = dialect.table();
        let count = dialect.number(&file.read_at(offset, count_bytes)?);
        if count > u16::MAX.into() {
            return Err(ReadError::damaged("a directory has too many tags"));
        }
        let start = offset + count_bytes;
        let table = file.read_at(start, count * entry_bytes)?;
        let entries = table.chunks_exact(entry_bytes as usize).zip(1..).filter_map(|(entry, position)| {
            let kind = dialect.number(&entry[2..4]) as u16;
            let (unit, numbers_per_value) = units(kind)?;
            let (count, value) = entry[4..].split_at(word as usize);
            let count = dialect.number(count);
            let length = count.saturating_mul((unit * numbers_per_value) as u64);
            // Values that fit stand in the place of their offset.
            let offset =
                if length <= word { start + position * entry_bytes - word } else { dialect.number(value) };
            Some(Entry { tag: dialect.number(&entry[..2]) as u16, kind, count, unit, offset, length })
        });
        let next =
            file.read_at(start + count * entry_bytes, word).map_or(u64::MAX, |bytes| dialect.number(&bytes));
        Ok(Self { dialect, offset, entries: entries.collect(), table_bytes: table.len() as u64, next })
    }

    fn entry(&self, tag: u16) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.tag == tag && entry.length > 0)
    }

    pub(super) fn has(&self, tag: u16) -> bool {
        self.entry(tag).is_some()
    }

    /// Empty if the tag is absent.
    pub(super) fn bytes(&self, file: &mut File, tag: u16) -> Result<Vec<u8>, ReadError> {
        self.entry(tag).map_or(Ok(Vec::new()), |entry| file.read_at(entry.offset, entry.length))
    }

    /// Empty if the tag is absent.
    pub(super) fn numbers(&self, file: &mut File, tag: u16) -> Result<Vec<u64>, ReadError> {
        self.first_numbers(file, tag, usize::MAX)
    }

    pub(super) fn first_numbers(
        &self,
        file: &mut File,
        tag: u16,
        most: usize,
    ) -> Result<Vec<u64>, ReadError> {
        let Some(&Entry { offset, length, unit, .. }) = self.entry(tag) else { return Ok(Vec::new()) };
        let bytes = file.read_at(offset, length.min(most.saturating_mul(unit) as u64))?;
        let mut numbers = Vec::new();
        numbers.try_reserve_exact(bytes.len() / unit).map_err(|_| Error::OutOfMemory)?;
        numbers.extend(bytes.chunks_exact(unit).map(|bytes| self.dialect.number(bytes)));
        Ok(numbers)
    }

    pub(super) fn check_whole(&self, file: &File, tag: u16) -> Result<(), ReadError> {
        self.entry(tag).map_or(Ok(()), |entry| file.check_holds(entry.offset, entry.length))
    }

    /// The bytes that the tag's values take.
    pub(super) fn length(&self, tag: u16) -> u64 {
        self.entry(tag).map_or(0, |entry| entry.length)
    }

    pub(super) fn table_bytes(&self) -> u64 {
        self.table_bytes
    }

    /// What the values of all its tags take, of those that the file holds.
    pub(super) fn value_bytes(&self, file: &File) -> u64 {
        let whole = self.entries.iter().filter(|entry| file.check_holds(entry.offset, entry.length).is_ok());
        whole.map(|entry| entry.length).fold(0, u64::saturating_add)
    }

    /// Like [`Self::bytes`], but `None` if they are cut off or do not fit in `room`, which they then take from.
    pub(super) fn bytes_within(&self, file: &mut File, tag: u16, room: &mut u64) -> Option<Vec<u8>> {
        self.entry(tag).map_or(Some(Vec::new()), |entry| entry.read_within(file, room))
    }

    /// The tags that are wanted by their number and type, with EXIF's directories below them, and whether all of
    /// those could be read.
    pub(super) fn tags(
        &self,
        file: &mut File,
        is_wanted: &mut dyn FnMut(u16, u16) -> bool,
        room: &mut u64,
    ) -> (Tags, bool) {
        self.tags_and_below(file, is_wanted, &[EXIF, GPS], room)
    }

    fn tags_and_below(
        &self,
        file: &mut File,
        is_wanted: &mut dyn FnMut(u16, u16) -> bool,
        pointers: &[u16],
        room: &mut u64,
    ) -> (Tags, bool) {
        let (mut tags, mut is_whole) = (Tags::default(), true);
        for entry @ &Entry { tag, kind, .. } in self.entries.iter().filter(|entry| entry.length > 0) {
            if tags.fields.contains_key(&tag) || tags.below.contains_key(&tag) || !is_wanted(tag, kind) {
                continue;
            }
            if pointers.contains(&tag) {
                let offset = self.number(file, tag).ok().flatten().filter(|&offset| offset != 0);
                let below = offset.and_then(|offset| Self::at(file, self.dialect, offset).ok());
                let pointers: &[u16] = if tag == EXIF { &[INTEROPERABILITY] } else { &[] };
                let (below, whole) = below.map_or((Tags::default(), false), |below| {
                    below.tags_and_below(file, &mut |_, _| true, pointers, room)
                });
                tags.below.insert(tag, below);
                is_whole &= whole;
            } else if kind == DIRECTORY || (kind > WIDE && kind != UTF_8) {
                // It points into the old file, or has a type that only BigTIFF knows.
            } else if let Some(mut bytes) = entry.read_within(file, room) {
                if self.dialect.big_endian {
                    swap_bytes(&mut bytes, entry.unit);
                }
                if tag == MAKER_NOTE {
                    tags.maker_note_offset = Some(entry.offset);
                }
                tags.set(tag, Field { kind: if kind == UTF_8 { TEXT } else { kind }, bytes });
            } else {
                is_whole = false;
            }
        }
        (tags, is_whole)
    }

    /// The whole of the tag's first string. Empty if the tag is absent, damaged or too long.
    pub(super) fn long_text(&self, file: &mut File, tag: u16) -> String {
        let bytes = self.bytes_within(file, tag, &mut { LONGEST_RECORD }).unwrap_or_default();
        decoded(Field::bytes(&bytes).string())
    }

    /// How many values the tag has.
    pub(super) fn count(&self, tag: u16) -> u64 {
        self.entry(tag).map_or(0, |entry| entry.count)
    }

    /// The start of the tag's first string. Empty if the tag is absent.
    pub(super) fn text(&self, file: &mut File, tag: u16) -> Result<String, ReadError> {
        let Some(entry) = self.entry(tag) else { return Ok(String::new()) };
        // Damaged text is no reason to refuse the pixels.
        if self.check_whole(file, tag).is_err() {
            return Ok(char::REPLACEMENT_CHARACTER.into());
        }
        let bytes = file.read_at(entry.offset, entry.length.min(LONGEST_TEXT))?;
        Ok(decoded(Field::bytes(&bytes).string()))
    }

    /// The tag's first value, which may be a fraction or a float.
    pub(super) fn real(&self, file: &mut File, tag: u16) -> Result<Option<f64>, ReadError> {
        let (Some(entry), Some(first)) = (self.entry(tag), self.number(file, tag)?) else { return Ok(None) };
        Ok(Some(match entry.kind {
            FRACTION | SIGNED_FRACTION => {
                first as f64 / self.dialect.number(&file.read_at(entry.offset + 4, 4)?) as f64
            }
            FLOAT => f32::from_bits(first as u32).into(),
            DOUBLE => f64::from_bits(first),
            _ => first as f64,
        }))
    }

    /// The tag's first number.
    pub(super) fn number(&self, file: &mut File, tag: u16) -> Result<Option<u64>, ReadError> {
        let Some(entry) = self.entry(tag) else { return Ok(None) };
        Ok(Some(self.dialect.number(&file.read_at(entry.offset, entry.unit as u64)?)))
    }
}
