//! Picks from EXIF, and from the tags that TIFF shares with it.

use super::filter::{Class, MetadataFilter};
use crate::formats::tags::{Field, Tags};
use crate::formats::tiff_tags as tag;
use crate::picture::metadata::Changes;
use crate::picture::samples::Size;

/// A longer name of a program is that program's settings.
const LONGEST_SOFTWARE: usize = 128;

/// EXIF's numbers do not repeat between the first directory and its own, and some cameras mix them.
pub(in crate::formats) fn class_of(tag: u16) -> Option<Class> {
    Some(match tag {
        // Camera, program, date, author and copyright.
        tag::MAKE | 272 | tag::SOFTWARE | tag::DATE | tag::ARTIST | tag::COPYRIGHT | 40093 | 42039 => {
            Class::Basic
        }
        // A page's name, place and number, and the picture's resolution and colour.
        tag::X_RESOLUTION | tag::Y_RESOLUTION | tag::RESOLUTION_UNIT | tag::ORIENTATION => Class::Basic,
        285..=287 | 297 | 318 | 319 | 36864 | 37121 | 40960..=40963 | 42240 => Class::Basic,
        // Dates, their time zones and their fractions of a second.
        tag::DATE_TAKEN | 36868 | 36880..=36882 | 37520..=37522 => Class::Basic,
        // Exposure, sensor and lens.
        33434 | 33437 | 34850 | 34852 | 34855 | 34864..=34869 | 37377..=37386 | 41483 | 41486..=41488 => {
            Class::Basic
        }
        41493 | 41495 | 41728 | 41729 | 41985..=41994 | 41996 | 42034..=42036 | 42080 => Class::Basic,
        37393 | 42033 | 42037 | 50735 | 65001 => Class::Serial,
        tag::MAKER_NOTE => Class::MakerNote,
        // Names, captions, ratings and Windows' own.
        269 | tag::DESCRIPTION | 316 | 18246 | 18249 | 40091..=40095 => Class::Other,
        // How the old pixels were stored, and padding.
        ..32768 | 37122 | 41730 | 59932 | 59933 => Class::Stale,
        tag::ICC_PROFILE | tag::IPTC | tag::PHOTOSHOP | tag::GDAL_NO_DATA => Class::Stale,
        tag::VOLUME_DEPTH | tag::TILE_DEPTH | tag::EXIF | tag::GPS | tag::INTEROPERABILITY => Class::Stale,
        _ => return None,
    })
}

pub(super) fn pick(tags: &mut Tags, size: Size, changes: Changes, filter: &mut MetadataFilter) {
    if tags.below.get(&tag::GPS).is_some_and(|gps| !gps.is_empty() && !filter.keeps(gps_class(gps))) {
        tags.below.remove(&tag::GPS);
    }
    let mut keeps = |&tag: &u16, field: &mut Field| {
        filter.keeps(match tag {
            // Cameras fill these with blanks.
            tag::DESCRIPTION if field.string().trim_ascii().is_empty() => Class::Stale,
            tag::SOFTWARE if field.bytes.len() > LONGEST_SOFTWARE => Class::Other,
            tag::SUBJECT_AREA | tag::SUBJECT_LOCATION if changes.moves_pixels() => Class::Stale,
            tag::X_RESOLUTION | tag::Y_RESOLUTION | 41486 | 41487 if changes.step > Some(1) => Class::Stale,
            _ => class_of(tag).unwrap_or(Class::Other),
        })
    };
    tags.fields.retain(&mut keeps);
    if let Some(exif) = tags.below.get_mut(&tag::EXIF) {
        exif.fields.retain(&mut keeps);
        for (tag, side) in [(tag::EXIF_WIDTH, size.width), (tag::EXIF_HEIGHT, size.height)] {
            exif.fields.entry(tag).and_modify(|field| *field = Field::longs(&[side as u64]));
        }
        // Its first two tags tell sRGB from Adobe RGB.
        for below in exif.below.values_mut() {
            below
                .fields
                .retain(|&tag, field| tag <= 2 && field.bytes.len() <= 4 && filter.keeps(Class::Basic));
        }
    }
    if changes.is_transposed() {
        let [across, down] = [tag::X_RESOLUTION, tag::Y_RESOLUTION].map(|tag| tags.fields.remove(&tag));
        tags.fields.extend(down.map(|field| (tag::X_RESOLUTION, field)));
        tags.fields.extend(across.map(|field| (tag::Y_RESOLUTION, field)));
    }
    if tags.fields.remove(&tag::ORIENTATION).is_some() && !tags.is_empty() {
        tags.set(tag::ORIENTATION, Field::shorts(&[1]));
    }
}

/// A camera that has no fix still writes the directory's version.
fn gps_class(gps: &Tags) -> Class {
    if gps.fields.keys().all(|&tag| tag == 0) { Class::Stale } else { Class::Position }
}
