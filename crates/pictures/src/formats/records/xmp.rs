//! Picks from XMP. It goes by a property's own name, since a file may give a namespace any prefix.

use super::filter::{Class, DAMAGED, MetadataFilter};
use super::xml::{self, without_prefix};
use crate::picture::metadata::Changes;

const BASIC: &str = "creator rights date Artist Copyright Credit AuthorsPosition Marked Owner UsageTerms \
    WebStatement CopyrightOwner ImageCreator license attributionName attributionURL CreatorTool Software \
    CreateDate ModifyDate MetadataDate DateCreated DateTime DateTimeOriginal DateTimeDigitized \
    Make Model Lens LensInfo LensMake LensModel LensSpecification FocalLength FocalLengthIn35mmFilm \
    ExposureTime FNumber ExposureProgram ExposureMode ExposureBiasValue ISOSpeedRatings ISOSpeed \
    PhotographicSensitivity ShutterSpeedValue ApertureValue MaxApertureValue BrightnessValue MeteringMode \
    LightSource Flash WhiteBalance";

/// Those of the old pixels, and those that point to pictures and films beside them.
const STALE: &str = "Thumbnails Orientation ImageWidth ImageLength PixelXDimension PixelYDimension BitsPerSample \
    Compression PhotometricInterpretation SamplesPerPixel PlanarConfiguration YCbCrSubSampling XResolution \
    YResolution ResolutionUnit NativeDigest LegacyIPTCDigest format HasExtendedXMP Directory MotionPhoto \
    MotionPhotoVersion MotionPhotoPresentationTimestampUs MicroVideo MicroVideoVersion MicroVideoOffset \
    MicroVideoPresentationTimestampUs";
const STALE_PREFIXES: [&str; 4] = ["hdrgm:", "GImage:", "GDepth:", "HDRGainMap:"];

fn class_of(name: &str, changes: Changes) -> Class {
    let own = without_prefix(name);
    let is_among = |names: &str| names.split(' ').any(|name| name == own);
    let is_stale = is_among(STALE)
        || STALE_PREFIXES.iter().any(|prefix| name.starts_with(prefix))
        || (changes.moves_pixels() && is_among("Regions RegionInfo"));
    match Class::private(own) {
        Some(class) => class,
        None if is_among("Latitude Longitude") => Class::Position,
        None if is_stale => Class::Stale,
        None if is_among(BASIC) => Class::Basic,
        None => Class::Other,
    }
}

/// `None` if no property is left.
pub(super) fn pick(packet: &[u8], changes: Changes, filter: &mut MetadataFilter) -> Option<String> {
    let mut properties = 0;
    let mut keeps = |element: &mut xml::Element| {
        // Properties are the children and the attributes of the descriptions in the root.
        let depth =
            element.within.iter().position(|name| name == "RDF").map(|root| element.within.len() - root);
        let mut judge = |name: &str, is_property: bool| {
            let class = if is_property { Some(class_of(name, changes)) } else { Class::private(name) };
            let is_kept = class.is_none_or(|class| filter.keeps(class));
            properties += usize::from(is_kept && is_property);
            is_kept
        };
        let is_kept = match depth {
            None => ["xmpmeta", "xapmeta", "RDF"].contains(&element.name),
            Some(depth) => judge(element.full_name, depth == 2),
        };
        element.attributes.retain(|(name, _)| {
            let is_grammar = ["xml", "rdf:"].iter().any(|prefix| name.starts_with(prefix)) || name == "about";
            is_kept && (is_grammar || judge(name, depth == Some(1)))
        });
        is_kept
    };
    let edited = str::from_utf8(packet).ok().and_then(|packet| xml::edit(packet, &mut keeps));
    if edited.is_none() {
        filter.lose(DAMAGED);
    }
    edited.filter(|_| properties > 0)
}
