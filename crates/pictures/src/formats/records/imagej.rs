//! ImageJ's description, which is lines of `key=value`, and its two tags for labels, colours and overlays.

use super::filter::{Class, DAMAGED, Keep, MetadataFilter};
use super::text::{as_latin_1, latin_1};
use crate::formats::tags::{Dialect, Field, Tags};
use crate::formats::tiff_tags as tag;

const OPENING: &str = "ImageJ=";
const LAYOUT_KEYS: [&str; 6] = ["images", "channels", "slices", "frames", "hyperstack", "order"];
const SIZE_KEYS: [&str; 4] = ["unit", "yunit", "spacing", "finterval"];
/// The function's number, its coefficients, the unit of its values, and whether they stop at zero.
const VALUE_KEYS: [&str; 8] = ["cf", "c0", "c1", "c2", "c3", "c4", "vunit", "zeroclip"];
const DISPLAY_KEYS: [&str; 2] = ["min", "max"];
const ORIGIN_KEYS: [&str; 2] = ["xorigin", "yorigin"];
const OTHER_KEYS: [&str; 7] = ["ImageJ", "zunit", "tunit", "zorigin", "fps", "loop", "mode"];
const MAGIC: u64 = u32::from_be_bytes(*b"IJIJ") as u64;

pub(in crate::formats) fn wrote(description: &str) -> bool {
    description.starts_with(OPENING)
}

fn key_of(line: &str) -> &str {
    line.split('=').next().unwrap_or_default()
}

fn value<'a>(description: &'a str, key: &str) -> Option<&'a str> {
    description.lines().filter_map(|line| line.strip_prefix(key)?.strip_prefix('=')).next_back()
}

pub(in crate::formats) fn count(description: &str, key: &str) -> usize {
    value(description, key).and_then(|count| count.trim().parse().ok()).unwrap_or(1).max(1)
}

/// How many pages in a row belong to one channel, and how many channels there are.
pub(in crate::formats) fn channels(description: &str) -> (usize, usize) {
    let faster = value(description, "order").unwrap_or("czt").chars().take(3).take_while(|&axis| axis != 'c');
    let lengths = faster.map(|axis| count(description, if axis == 'z' { "slices" } else { "frames" }));
    (lengths.fold(1, usize::saturating_mul), count(description, "channels"))
}

/// For a description that counts other pages than there are.
pub(in crate::formats) fn as_plain_stack(description: &[u8], pages: usize) -> Field {
    let lines = description.split(|&byte| byte == b'\n').filter(|line| !line.is_empty());
    let lines = lines.filter(|line| !LAYOUT_KEYS.contains(&key_of(&latin_1(line))));
    Field::text([lines.collect::<Vec<_>>().join(&b'\n'), format!("\nimages={pages}\n").into()].concat())
}

pub(super) fn calibrates(description: &str) -> bool {
    description.lines().map(key_of).any(|key| SIZE_KEYS.contains(&key) || VALUE_KEYS.contains(&key))
}

/// What is still true of the picture.
#[derive(Clone, Copy)]
pub(super) struct StillValid {
    pub(super) values: bool,
    pub(super) places: bool,
}

/// Its bytes stay as they are, whatever their encoding.
pub(super) fn describe(description: &[u8], still_valid: StillValid, filter: &mut MetadataFilter) -> Field {
    let keeps = |line: &&str| match key_of(line) {
        key if VALUE_KEYS.contains(&key) => {
            if !still_valid.values {
                filter
                    .note("The numbers changed their scale, so ImageJ's calibration of values is left out.");
            }
            still_valid.values
        }
        key if DISPLAY_KEYS.contains(&key) => still_valid.values,
        key if ORIGIN_KEYS.contains(&key) => still_valid.places,
        key if [&LAYOUT_KEYS[..], &SIZE_KEYS, &OTHER_KEYS].iter().any(|keys| keys.contains(&key)) => true,
        key => filter.keeps(Class::private(key).unwrap_or(Class::Basic)),
    };
    let lines: String = latin_1(description).lines().filter(keeps).flat_map(|line| [line, "\n"]).collect();
    Field::text(as_latin_1(&lines).unwrap_or_default())
}

/// Moves the two tags from `from` to `to`, with the blocks that are kept. They stay in the file's byte order.
pub(super) fn pick_blocks(
    from: &mut Tags,
    to: &mut Tags,
    dialect: Dialect,
    still_valid: StillValid,
    filter: &mut MetadataFilter,
) {
    let [lengths, data] = [tag::IMAGEJ_LENGTHS, tag::IMAGEJ_METADATA].map(|tag| from.fields.remove(&tag));
    let Some(data) = data else { return };
    let Some(groups) = lengths.and_then(|lengths| read_blocks(&lengths, &data.bytes, dialect)) else {
        return filter.lose(DAMAGED);
    };
    let (mut header, mut lengths, mut body) = (Vec::new(), vec![0], Vec::new());
    dialect.put(MAGIC, 4, &mut header);
    for (name, blocks) in groups {
        let is_kept = match &name {
            b"luts" => true,
            b"rang" => still_valid.values,
            b"roi " | b"over" if !still_valid.places => {
                filter.lose("ImageJ's overlays");
                false
            }
            // Labels are where ImageJ keeps the names of channels.
            b"labl" => true,
            _ => filter.keeps(Class::Basic),
        };
        if is_kept {
            dialect.put(u32::from_be_bytes(name).into(), 4, &mut header);
            dialect.put(blocks.len() as u64, 4, &mut header);
            for block in blocks {
                let block = match &name {
                    b"info" | b"labl" | b"prop" => pick_lines(block, dialect, filter),
                    _ => block.to_vec(),
                };
                lengths.push(block.len() as u64);
                body.extend(block);
            }
        }
    }
    if lengths.len() > 1 {
        lengths[0] = header.len() as u64;
        to.set(tag::IMAGEJ_LENGTHS, Field::longs(&lengths));
        to.set(tag::IMAGEJ_METADATA, Field { kind: data.kind, bytes: [header, body].concat() });
    }
}

/// The name of a kind of block, and the blocks of that kind.
type Group<'a> = ([u8; 4], Vec<&'a [u8]>);

/// The first block lists each kind of block, and how many of it follow.
fn read_blocks<'a>(lengths: &Field, mut data: &'a [u8], dialect: Dialect) -> Option<Vec<Group<'a>>> {
    let mut blocks = lengths.numbers().map(move |length| data.split_off(..usize::try_from(length).ok()?));
    let (_, kinds) =
        blocks.next()??.split_at_checked(4).filter(|(magic, _)| dialect.number(magic) == MAGIC)?;
    let group = |kind: &[u8]| {
        let members = (0..dialect.number(&kind[4..])).map(|_| blocks.next()?).collect::<Option<_>>()?;
        Some(((dialect.number(&kind[..4]) as u32).to_be_bytes(), members))
    };
    kinds.chunks_exact(8).map(group).collect()
}

/// Importers copy all that a camera or a microscope said into this text, which is UTF-16.
fn pick_lines(block: &[u8], dialect: Dialect, filter: &mut MetadataFilter) -> Vec<u8> {
    let units: Vec<u16> = block.chunks_exact(2).map(|unit| dialect.number(unit) as u16).collect();
    let mut kept = Vec::new();
    let most = if filter.keep == Keep::None { 1 } else { usize::MAX };
    for line in units.split_inclusive(|&unit| unit == u16::from(b'\n')).take(most) {
        let text = String::from_utf16_lossy(line);
        let name = text.rsplit_once(['=', ':']).map(|(name, _)| name);
        if name.and_then(Class::private).is_none_or(|class| filter.keeps(class)) {
            line.iter().for_each(|&unit| dialect.put(unit.into(), 2, &mut kept));
        }
    }
    kept
}
