//! The tags in which a TIFF says what its numbers mean. They are kept for as long as they are true.

use super::filter::{Class, DAMAGED, MetadataFilter};
use super::imagej::{self, StillValid};
use super::shaped::Shape;
use super::text::decoded;
use super::{ome, xml};
use crate::formats::tags::{Dialect, Field, Tags};
use crate::formats::tiff_tags as tag;
use crate::picture::number_type::NumberType;
use crate::picture::{Format, Picture};

pub(in crate::formats) const TAGS: [u16; 3] = [tag::GDAL_METADATA, tag::IMAGEJ_LENGTHS, tag::IMAGEJ_METADATA];

/// Takes them out of `tags`, and returns those that a file of this format is to have.
pub(super) fn pick(
    tags: &mut Tags,
    like: &Picture,
    format: Format,
    written: NumberType,
    filter: &mut MetadataFilter,
) -> Tags {
    let (changes, read, mut kept) = (like.metadata.changes, like.number_type(), Tags::default());
    let still_valid = StillValid {
        values: read.has_scale_of(written) && !changes.recolored,
        places: !changes.moves_pixels(),
    };
    let description =
        tags.fields.get(&tag::DESCRIPTION).map(|field| field.string().to_vec()).unwrap_or_default();
    let text = decoded(&description);
    let (is_imagej, is_ome, shape) = (imagej::wrote(&text), ome::wrote(&text), Shape::read(&text));
    if is_imagej || is_ome || shape.is_some() {
        tags.fields.remove(&tag::DESCRIPTION);
    }
    let place: Vec<_> = tag::MAP.iter().filter_map(|tag| tags.fields.remove_entry(tag)).collect();
    let [gdal, colors] = [tag::GDAL_METADATA, tag::COLOR_MAP].map(|tag| tags.fields.remove(&tag));
    if changes.orientation == 0 {
        kept.fields.extend(tags.fields.remove_entry(&tag::ORIENTATION));
    }

    if format != Format::Tiff {
        let [_, labels] = [tag::IMAGEJ_LENGTHS, tag::IMAGEJ_METADATA].map(|tag| tags.fields.remove(&tag));
        let parts = [
            (is_imagej && imagej::calibrates(&text), "ImageJ's calibration"),
            (labels.is_some(), "ImageJ's metadata (such as labels and overlays)"),
            (colors.is_some(), "the table of false colours"),
            (is_ome, "OME's metadata (such as pixel size and channel names)"),
            (!place.is_empty(), "the map's place"),
            (gdal.is_some(), "GDAL's metadata (such as scale, offset and units)"),
        ];
        filter.note_unheld(format, &parts);
        return kept;
    }

    if still_valid.places {
        kept.fields.extend(place);
    } else if !place.is_empty() {
        filter.note("The picture was cropped or shrunk, so the map's place is left out.");
    }
    match colors {
        Some(colors) if read == written => kept.set(tag::COLOR_MAP, colors),
        Some(_) => filter.lose("the table of false colours"),
        None => {}
    }
    kept.fields.extend(
        gdal.and_then(|field| pick_gdal(&field, still_valid, filter))
            .map(|field| (tag::GDAL_METADATA, field)),
    );
    imagej::pick_blocks(
        tags,
        &mut kept,
        Dialect::classic(like.metadata.storage.big_endian),
        still_valid,
        filter,
    );

    let pixels = ome::Pixels {
        numbers: (written != read).then_some(written),
        resized: changes.step.map(|step| (like.size(), step)),
    };
    let description = match shape {
        _ if is_imagej => Some(imagej::describe(&description, still_valid, filter)),
        _ if is_ome => {
            let edited = if changes.recolored { None } else { ome::describe(&text, pixels, filter) };
            if edited.is_none() {
                filter.note("OME's metadata is damaged, or no longer fits the picture, so it is left out.");
            }
            edited.map(Field::text)
        }
        Some(_) if changes.recolored || changes.is_transposed() || changes.step.is_some() => {
            filter.lose("tifffile's description of the old shape");
            None
        }
        shape => shape.map(|shape| Field::text(shape.describe(&text, filter))),
    };
    kept.fields.extend(description.map(|field| (tag::DESCRIPTION, field)));
    kept
}

/// GDAL's tag lists items. Those with a role name a band, or give its scale, offset and unit.
fn pick_gdal(field: &Field, still_valid: StillValid, filter: &mut MetadataFilter) -> Option<Field> {
    let mut items = 0;
    let edited = xml::edit(&decoded(field.string()), &mut |element| {
        let Some(name) = element.get("name").filter(|_| element.name == "Item") else { return true };
        let is_kept = match element.get("role") {
            Some("scale" | "offset" | "unittype") if !still_valid.values => {
                filter
                    .note("The numbers changed their scale, so GDAL's scale, offset and unit are left out.");
                false
            }
            Some(_) => true,
            None if name.starts_with("STATISTICS_") || name.starts_with("OVR_") => false,
            None if matches!(element.get("domain"), Some("IMAGE_STRUCTURE" | "TILING_SCHEME")) => false,
            // GDAL copies a photo's EXIF here, maker note and all.
            None if name == "EXIF_MakerNote" => filter.keeps(Class::MakerNote),
            None => filter.keeps(Class::private(name).unwrap_or(Class::Basic)),
        };
        items += usize::from(is_kept);
        is_kept
    });
    if edited.is_none() {
        filter.lose(DAMAGED);
    }
    edited.filter(|_| items > 0).map(Field::text)
}
