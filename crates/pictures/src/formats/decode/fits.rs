//! Reads the pictures and cubes of a FITS file, with the first row on top.

use std::ops::Range;

use super::collector::MetadataCollector;
use super::planes::{Place, check_plane_count};
use super::{File, ReadError, numbers};
use crate::Error;
use crate::formats::fits::{BLOCK, Header, keyword, offset_of};
use crate::formats::tags::Dialect;
use crate::picture::Format;
use crate::picture::metadata::RecordKind;
use crate::picture::number_type::{Kind, NumberType};
use crate::picture::samples::{Samples, Size, zeroed};

/// The cards of 100,000 lines of history.
const LONGEST_HEADER: u64 = 8_000_000;

/// A header and data unit that is denoised.
struct Unit {
    cards: Range<u64>,
    data: u64,
    sides: [u64; 2],
    numbers: NumberType,
    blank: Option<f64>,
    /// The other units between the last one and this, and those after the last of all.
    around: [Range<u64>; 2],
}

pub(super) struct Units(Vec<Unit>);

impl Units {
    /// The first picture, and those of the same name. Others are often its errors, weights or flags.
    pub(super) fn find(
        file: &mut File,
        collector: &mut MetadataCollector,
    ) -> Result<(Self, Vec<Place>), ReadError> {
        let (mut units, mut places) = (Vec::<Unit>::new(), Vec::new());
        let (mut offset, mut copied_from, mut name, mut others, mut is_tiled) = (0, 0, None, 0, false);
        while offset == 0 || file.read_at(offset, 8).is_ok_and(|start| start == b"XTENSION") {
            let (header, data, axes, length) = match read_unit(file, offset) {
                Err(_) if !units.is_empty() => {
                    collector.note("The file is damaged after a picture. What follows is copied as it is.");
                    break;
                }
                unit => unit?,
            };
            let end = (data + length).next_multiple_of(BLOCK);
            let is_image = offset == 0 || matches!(header.text("XTENSION"), Some("IMAGE" | "IUEIMAGE"));
            let is_picture = is_image && axes.len() >= 2 && !axes.contains(&0);
            let own_name = header.text("EXTNAME").unwrap_or_default();
            if is_picture && *name.get_or_insert_with(|| own_name.to_owned()) == own_name {
                let (numbers, _) =
                    header.numbers().ok_or_else(|| ReadError::damaged("its BITPIX is unknown"))?;
                let slices = check_plane_count(places.len(), axes[2..].iter().product())?;
                let (page, channel) = (units.len() as u32, units.len() as u32);
                places.extend((0..slices).map(|slice| Place { page, slice, channel, ..Place::default() }));
                let blank = header.integer("BLANK").filter(|_| numbers.kind != Kind::Float);
                units.push(Unit {
                    cards: offset..offset + header.0.as_flattened().len() as u64,
                    data,
                    sides: [axes[0], axes[1]],
                    numbers,
                    blank: blank.map(|stored| (i128::from(stored) + offset_of(numbers)) as f64),
                    around: [copied_from..offset, 0..0],
                });
                copied_from = end;
            } else {
                others += usize::from(is_picture);
                is_tiled |= header.text("ZIMAGE") == Some("T");
            }
            offset = end;
        }
        let Some(last) = units.last_mut() else {
            return Err(match is_tiled {
                true => ReadError::Unsupported("tile compression (funpack undoes it)".into()),
                false if offset > file.length || header_promises_more(file, offset) => ReadError::Truncated,
                false => {
                    Error::Format("The FITS file holds no picture, but only tables or spectra.".into()).into()
                }
            });
        };
        last.around[1] = copied_from.min(file.length)..file.length;
        if others > 0 || is_tiled {
            collector.note(
                "The file has further pictures under other names, such as errors or flags. They are not denoised.",
            );
        }
        Ok((Self(units), places))
    }

    pub(super) fn read(
        &self,
        file: &mut File,
        place: Place,
        collector: &mut MetadataCollector,
    ) -> Result<(Size, Samples), ReadError> {
        let unit @ Unit { numbers, .. } = &self.0[place.page as usize];
        let size = file.checked_size(unit.sides[0], unit.sides[1], 1)?;
        let (mut samples, mut values) = (Samples::zeroed(numbers.depth(), size)?, zeroed::<u64>(size.width)?);
        let sign = if offset_of(*numbers) == 0 { 0 } else { 1 << (numbers.bits - 1) };
        let (row_bytes, mut rounded) = (unit.sides[0] * numbers.bits as u64 / 8, false);
        for y in 0..size.height {
            let row = u64::from(place.slice) * unit.sides[1] + y as u64;
            let bytes = file.read_at(unit.data + row * row_bytes, row_bytes)?;
            for (value, bytes) in values.iter_mut().zip(bytes.chunks_exact(numbers.bits / 8)) {
                *value = Dialect::classic(true).number(bytes) ^ sign;
            }
            rounded |= numbers::store(*numbers, &values, &mut samples, y * size.width, 1);
        }
        if rounded {
            collector.note_rounding(*numbers);
        }
        let metadata = &mut collector.metadata;
        (metadata.format, metadata.numbers, metadata.no_data) =
            (Some(Format::Fits), Some(*numbers), unit.blank);
        if place.slice == 0 {
            metadata.storage.around = unit.around.clone().map(|range| range.start as f64..range.end as f64);
            collector.record(
                RecordKind::FitsHeader,
                file.read_at(unit.cards.start, unit.cards.end - unit.cards.start)?,
            );
        }
        Ok((size, samples))
    }
}

/// Whether the file ends inside the first word of an extension.
fn header_promises_more(file: &File, offset: u64) -> bool {
    (offset + 1..offset + 8).contains(&file.length)
}

/// The header, where the data starts, its axes and its length, which the file is known to hold.
fn read_unit(file: &mut File, start: u64) -> Result<(Header, u64, Vec<u64>, u64), ReadError> {
    let (mut header, mut data) = (Header::default(), start);
    loop {
        if data - start > LONGEST_HEADER {
            return Err(ReadError::damaged("a header has no end"));
        }
        let block = Header::of(&file.read_at(data, BLOCK)?).0;
        data += BLOCK;
        let end = block.iter().position(|card| keyword(card) == "END");
        header.0.extend(&block[..end.unwrap_or(block.len())]);
        if end.is_some() {
            break;
        }
    }
    let shape = header.axes().zip(header.integer("BITPIX"));
    let (axes, bits) = shape.ok_or_else(|| ReadError::damaged("it does not give its size"))?;
    let count = |key, usual| header.integer(key).map_or(usual, i64::unsigned_abs);
    // Random groups have a first axis of length 0.
    let has_groups = header.text("GROUPS") == Some("T") && axes.first() == Some(&0);
    let numbers = axes.iter().skip(has_groups.into()).copied().reduce(u64::saturating_mul).unwrap_or(0);
    let all = numbers.saturating_add(count("PCOUNT", 0)).saturating_mul(count("GCOUNT", 1).max(1));
    let length = all.saturating_mul((bits.unsigned_abs() / 8).max(1));
    file.check_holds(data, length)?;
    Ok((header, data, axes, length))
}
