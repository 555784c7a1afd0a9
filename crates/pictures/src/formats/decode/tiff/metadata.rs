//! What a TIFF's tags say besides how its pixels are stored.

use super::pages::{Page, Series};
use super::{Directory, File, MetadataCollector};
use crate::formats::orientation::Orientation;
use crate::formats::records::{Class, DAMAGED, exif, imagej, measures};
use crate::formats::tags::Dialect;
use crate::formats::tiff_tags::{self as tag, field_type, unit};
use crate::picture::Format;
use crate::picture::metadata::{CENTIMETRES_PER_INCH, RecordKind, is_density};

/// What every plane of a page has.
pub(super) fn read_layout(
    file: &mut File,
    page: &Directory,
    series: Series,
    collector: &mut MetadataCollector,
) {
    collector.metadata.format = Some(Format::Tiff);
    collector.metadata.storage.big_endian = page.dialect.big_endian;
    let orientation = Orientation(page.number(file, tag::ORIENTATION).ok().flatten().unwrap_or(1));
    if !series.leaves_orientation {
        collector.orientation = orientation;
    } else if matches!(orientation.0, 2..=8) {
        collector.leaves_orientation = true;
        collector
            .note("The file's orientation stays a tag, as its other metadata counts on the pixels' order.");
    }

    let density =
        [tag::X_RESOLUTION, tag::Y_RESOLUTION].map(|tag| page.real(file, tag).ok().flatten().unwrap_or(0.0));
    let resolution_unit = page.number(file, tag::RESOLUTION_UNIT).ok().flatten().unwrap_or(unit::INCH);
    match resolution_unit {
        unit::INCH => collector.metadata.set_resolution(density, 1.0),
        unit::CENTIMETRE => collector.metadata.set_resolution(density, CENTIMETRES_PER_INCH),
        _ => {}
    }
    collector.metadata.density = is_density(density).then_some((density, resolution_unit as u16));
}

/// What goes with a page's first plane. Of a directory's later slices, only the colours are asked for.
pub(super) fn read_records(
    file: &mut File,
    directory: &Directory,
    (Page { mut room, .. }, series): (Page, Series),
    (is_first_slice, has_false_colors): (bool, bool),
    collector: &mut MetadataCollector,
) {
    let mut whole = |tag, collector: &mut MetadataCollector| {
        let bytes = directory.bytes_within(file, tag, &mut room);
        collector.unless_damaged(bytes.ok_or(())).unwrap_or_default()
    };
    collector.metadata.profile = Some(whole(tag::ICC_PROFILE, collector)).filter(|bytes| !bytes.is_empty());
    if is_first_slice {
        for (kind, tag) in [
            (RecordKind::Xmp, tag::XMP),
            (RecordKind::Iptc, tag::IPTC),
            (RecordKind::Photoshop, tag::PHOTOSHOP),
        ] {
            let bytes = whole(tag, collector);
            collector.record(kind, bytes);
        }
    }

    let mut has_private_tags = false;
    let mut is_wanted = |tag, kind| match exif::class_of(tag) {
        _ if tag == tag::COLOR_MAP => has_false_colors,
        _ if !is_first_slice => false,
        Some(class) => class != Class::Stale || tag == tag::EXIF || tag == tag::GPS,
        None if tag::MAP.contains(&tag) || measures::TAGS.contains(&tag) => true,
        // Anything but text could point to other places in the old file.
        None => {
            has_private_tags |= kind != field_type::TEXT;
            kind == field_type::TEXT
        }
    };
    let (mut tags, is_whole) = directory.tags(file, &mut is_wanted, &mut room);
    if let Some((pages, field)) = series.recount.zip(tags.fields.get_mut(&tag::DESCRIPTION))
        && field.string().starts_with(b"ImageJ=")
    {
        *field = imagej::as_plain_stack(field.string(), pages);
    }
    for (name, applies) in [(DAMAGED, !is_whole), ("a maker's or a program's own tags", has_private_tags)] {
        if applies {
            collector.lose(name);
        }
    }
    if !tags.is_empty() {
        collector.record(RecordKind::Tags, tags.as_file(Dialect::classic(directory.dialect.big_endian)));
    }
}
