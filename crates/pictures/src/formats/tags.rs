//! Tags in memory, and laying them out as a directory of TIFF, BigTIFF or EXIF.

use std::collections::BTreeMap;

use super::tiff_tags::{self as tag, field_type};

/// The length of BigTIFF's header. The classic one is padded to it, so that the choice can wait.
pub(super) const HEADER_BYTES: u64 = 16;
/// The furthest that a maker note keeps its place, which is as far as a JPEG's EXIF reaches.
const FURTHEST_PIN: u64 = 1 << 16;

/// How a file writes its numbers.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    pub(super) big_endian: bool,
    /// The bytes in an offset: 4, or 8 in BigTIFF.
    pub(super) word: u64,
}

impl Dialect {
    pub(super) fn classic(big_endian: bool) -> Self {
        Self { big_endian, word: 4 }
    }

    pub(super) fn big(big_endian: bool) -> Self {
        Self { big_endian, word: 8 }
    }

    pub(super) fn number(self, bytes: &[u8]) -> u64 {
        let push = |number: u64, byte: &u8| number << 8 | u64::from(*byte);
        if self.big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rev().fold(0, push) }
    }

    pub(super) fn put(self, number: u64, length: u64, out: &mut Vec<u8>) {
        if self.big_endian {
            out.extend(&number.to_be_bytes()[8 - length as usize..]);
        } else {
            out.extend(&number.to_le_bytes()[..length as usize]);
        }
    }

    /// The bytes that count a directory's entries, and those of one entry.
    pub(super) fn table(self) -> (u64, u64) {
        (if self.word == 8 { 8 } else { 2 }, 4 + 2 * self.word)
    }

    pub(super) fn header(self, first_directory: u64) -> Vec<u8> {
        let mut bytes = if self.big_endian { b"MM" } else { b"II" }.to_vec();
        let opening: &[u64] = if self.word == 8 { &[43, 8, 0] } else { &[42] };
        opening.iter().for_each(|&number| self.put(number, 2, &mut bytes));
        self.put(first_directory, self.word, &mut bytes);
        bytes.resize(HEADER_BYTES as usize, 0);
        bytes
    }
}

/// The bytes in one number of a type, and the numbers in one value: a fraction has two.
pub(super) fn units(kind: u16) -> Option<(usize, usize)> {
    Some(match kind {
        field_type::BYTE | field_type::TEXT | 6 | field_type::BYTES | field_type::UTF_8 => (1, 1),
        field_type::SHORT | 8 => (2, 1),
        field_type::LONG | 9 | field_type::FLOAT | field_type::DIRECTORY => (4, 1),
        field_type::FRACTION | field_type::SIGNED_FRACTION => (4, 2),
        field_type::DOUBLE | field_type::WIDE..=18 => (8, 1),
        _ => return None,
    })
}

/// Changes the byte order of numbers of this length.
pub(super) fn swap_bytes(bytes: &mut [u8], unit: usize) {
    bytes.chunks_exact_mut(unit).for_each(<[u8]>::reverse);
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Field {
    pub(super) kind: u16,
    /// Little-endian.
    pub(super) bytes: Vec<u8>,
}

impl Field {
    fn of(kind: u16, values: &[u64]) -> Self {
        let unit = units(kind).map_or(1, |(unit, _)| unit);
        Self {
            kind,
            bytes: values.iter().flat_map(|value| value.to_le_bytes().into_iter().take(unit)).collect(),
        }
    }

    pub(super) fn shorts(values: &[u64]) -> Self {
        Self::of(field_type::SHORT, values)
    }

    pub(super) fn longs(values: &[u64]) -> Self {
        Self::of(field_type::LONG, values)
    }

    /// As wide as the dialect's offsets.
    pub(super) fn offsets(values: &[u64]) -> Self {
        Self::of(field_type::WIDE, values)
    }

    pub(super) fn fraction(value: f64) -> Self {
        Self::of(field_type::FRACTION, &nearest_fraction(value))
    }

    pub(super) fn bytes(bytes: &[u8]) -> Self {
        Self { kind: field_type::BYTES, bytes: bytes.to_vec() }
    }

    pub(super) fn text(text: impl AsRef<[u8]>) -> Self {
        Self { kind: field_type::TEXT, bytes: [text.as_ref(), &[0]].concat() }
    }

    /// Its first string.
    pub(super) fn string(&self) -> &[u8] {
        self.bytes.split(|&byte| byte == 0).next().unwrap_or_default()
    }

    pub(super) fn numbers(&self) -> impl Iterator<Item = u64> {
        let unit = units(self.kind).map_or(1, |(unit, _)| unit);
        self.bytes.chunks_exact(unit).map(|bytes| Dialect::classic(false).number(bytes))
    }

    /// Its type, its count and its bytes.
    fn in_dialect(&self, dialect: Dialect) -> (u16, u64, Vec<u8>) {
        let Self { kind, mut bytes } = if self.kind == field_type::WIDE && dialect.word == 4 {
            Self::longs(&self.numbers().collect::<Vec<_>>())
        } else {
            self.clone()
        };
        let (unit, numbers) = units(kind).unwrap_or((1, 1));
        if dialect.big_endian {
            swap_bytes(&mut bytes, unit);
        }
        (kind, (bytes.len() / unit / numbers) as u64, bytes)
    }
}

/// The last convergent of the continued fraction whose terms fit in 32 bits. A pixel size such as 10/27 is kept.
fn nearest_fraction(value: f64) -> [u64; 2] {
    let most = f64::from(u32::MAX);
    let (mut before, mut fraction, mut rest) = ([0.0, 1.0], [1.0, 0.0], value.clamp(2.0 / most, most));
    loop {
        let next = [0, 1].map(|part| rest.floor() * fraction[part] + before[part]);
        if !next.iter().all(|&part| part <= most) {
            return fraction.map(|part| part as u64);
        }
        (before, fraction, rest) = (fraction, next, 1.0 / rest.fract());
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Tags {
    pub(super) fields: BTreeMap<u16, Field>,
    /// The directories that it points to, such as EXIF's own and that of GPS.
    pub(super) below: BTreeMap<u16, Tags>,
    /// Where the maker note was in its file. Many count their offsets from the file's start, and so must stay there.
    pub(super) maker_note_offset: Option<u64>,
}

impl Tags {
    pub(super) fn set(&mut self, tag: u16, field: Field) {
        self.fields.insert(tag, field);
    }

    pub(super) fn is_empty(&self) -> bool {
        self.fields.is_empty() && self.below.values().all(Self::is_empty)
    }

    /// What must follow the header for the maker note to stay in its place. Where it cannot, it is set free.
    pub(super) fn pin_maker_note(&mut self) -> Vec<u8> {
        let Some(exif) = self.below.get_mut(&tag::EXIF) else { return Vec::new() };
        let note = exif.fields.get(&tag::MAKER_NOTE).filter(|note| note.kind == field_type::BYTES);
        match note.zip(exif.maker_note_offset) {
            Some((note, offset))
                if (HEADER_BYTES..FURTHEST_PIN).contains(&offset) && note.bytes.len() > 8 =>
            {
                let mut bytes = vec![0; (offset - HEADER_BYTES) as usize];
                bytes.extend(&note.bytes);
                bytes.resize(bytes.len().next_multiple_of(2), 0);
                bytes
            }
            _ => {
                exif.maker_note_offset = None;
                Vec::new()
            }
        }
    }

    pub(super) fn free_maker_note(&mut self) {
        self.below.values_mut().for_each(|below| below.maker_note_offset = None);
    }

    /// As a file of one directory, which is what EXIF is.
    pub(super) fn as_file(&mut self, dialect: Dialect) -> Vec<u8> {
        let pinned = self.pin_maker_note();
        let offset = HEADER_BYTES + pinned.len() as u64;
        [dialect.header(offset), pinned, self.lay_out(dialect, offset, false)].concat()
    }

    /// The directory as it stands from `offset` on: a table, and then what does not fit in it. A maker note that
    /// has a place of its own is left out.
    pub(super) fn lay_out(&self, dialect: Dialect, offset: u64, another_follows: bool) -> Vec<u8> {
        let below = self.below.iter().filter(|(_, tags)| !tags.is_empty());
        let mut order: Vec<u16> = self.fields.keys().copied().chain(below.map(|(&tag, _)| tag)).collect();
        order.sort_unstable();
        order.truncate(u16::MAX.into());
        let ((count_bytes, entry_bytes), word) = (dialect.table(), dialect.word);
        let values_offset = offset + count_bytes + entry_bytes * order.len() as u64 + word;
        let (mut table, mut values) = (Vec::new(), Vec::new());
        dialect.put(order.len() as u64, count_bytes, &mut table);
        for tag in order {
            let (kind, count, bytes) = match self.fields.get(&tag) {
                Some(field) => field.in_dialect(dialect),
                None => {
                    let start = values_offset + values.len() as u64;
                    values.extend(self.below[&tag].lay_out(dialect, start, false));
                    Field::offsets(&[start]).in_dialect(dialect)
                }
            };
            for (number, length) in [(tag.into(), 2), (kind.into(), 2), (count, word)] {
                dialect.put(number, length, &mut table);
            }
            if bytes.len() as u64 <= word {
                table.extend(bytes.iter().chain(&[0; 8]).take(word as usize));
            } else if let Some(pin) = self.maker_note_offset.filter(|_| tag == tag::MAKER_NOTE) {
                dialect.put(pin, word, &mut table);
            } else {
                dialect.put(values_offset + values.len() as u64, word, &mut table);
                values.extend(bytes);
                // Values start at even offsets.
                values.resize(values.len().next_multiple_of(2), 0);
            }
        }
        dialect.put(if another_follows { values_offset + values.len() as u64 } else { 0 }, word, &mut table);
        table.append(&mut values);
        table
    }
}
