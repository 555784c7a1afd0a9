//! What a picture carries besides its pixels.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Format;
use super::mask::Mask;
use super::number_type::NumberType;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Metadata {
    pub format: Option<Format>,
    /// The type of the file's numbers. Where the reader gives none, `Picture::new` fills in that of the samples.
    pub numbers: Option<NumberType>,
    /// Greater numbers are darker. The samples are the numbers all the same: only the look is inverted.
    pub white_is_zero: bool,
    /// The number that marks missing samples, in the file's own units. It may be NaN, or one that no sample holds.
    pub no_data: Option<f64>,
    /// Upright, and of the picture's size.
    pub mask: Option<Mask>,
    /// An ICC profile.
    #[serde(with = "serde_bytes")]
    pub(crate) profile: Option<Vec<u8>>,
    /// PNG's other ways to give a colour space, as chunk names and contents.
    pub(crate) png_color: Vec<([u8; 4], Vec<u8>)>,
    /// Pixels per inch, across and down.
    pub(crate) resolution: Option<[f64; 2]>,
    /// A TIFF's pixels per unit, and its code for the unit. ImageJ names the true unit in the description.
    pub density: Option<([f64; 2], u16)>,
    pub records: Vec<Record>,
    pub(crate) storage: Storage,
    pub changes: Changes,
    pub notes: Vec<String>,
}

/// Metadata that the pixels do not depend on. It stays as the file had it until a writer picks from it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Record {
    pub kind: RecordKind,
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum RecordKind {
    /// EXIF, or a TIFF's own tags in that form.
    Tags,
    Xmp,
    Iptc,
    /// Photoshop's resources, which hold a JPEG's IPTC.
    Photoshop,
    Comment,
    /// A PNG's text chunk, with its name in front.
    PngText,
    FitsHeader,
    /// The name of something that is not carried.
    Lost,
}

/// How the file held the picture, so that it can be written in the same way.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Storage {
    pub(crate) big_endian: bool,
    pub compression: Compression,
    /// Whether a TIFF's bands lie apart, and are not interleaved.
    pub planar: bool,
    /// Whether the next plane is a further band of the same TIFF page.
    pub(crate) bands_follow: bool,
    /// TIFF's code for what a further band is.
    pub(crate) extra_sample: u16,
    /// What a JPEG's pixels took.
    pub(crate) coded_bytes: u32,
    /// Whether a JPEG has its chroma at half the width and height.
    pub(crate) halves_chroma: bool,
    /// The parts of a FITS file to be copied before and after this picture's own. Floats reach past 4 GB in
    /// JavaScript too.
    pub around: [Range<f64>; 2],
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Compression {
    #[default]
    None,
    Deflate,
    /// With the predictor for floats, which fewer programs read.
    PredictedFloats,
    Fax,
}

/// What has happened to the picture since its records were written, and makes parts of them untrue.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Changes {
    /// The orientation that was applied, or 0 if the records' own is still to be.
    pub(crate) orientation: u8,
    /// A palette or inks became RGB.
    pub(crate) recolored: bool,
    /// If it was cropped or shrunk: how many of the file's pixels one spans.
    pub step: Option<usize>,
}

impl Changes {
    pub(crate) fn is_transposed(self) -> bool {
        self.orientation >= 5
    }

    /// Whether a pixel is no longer where the file had it.
    pub(crate) fn moves_pixels(self) -> bool {
        self.orientation >= 2 || self.step.is_some()
    }
}

pub(crate) const CENTIMETRES_PER_INCH: f64 = 2.54;
pub(crate) const METRES_PER_INCH: f64 = 0.0254;

impl Metadata {
    /// Exactly the grey level of a sample that holds this number in the file, or `None` if none can. It is
    /// infinite for a 64-bit float within a factor of 255 of the limit.
    pub fn level_of(&self, number: f64) -> Option<f64> {
        self.numbers?.level_of(number)
    }

    /// Undoes [`Self::level_of`], except in the last bit of some 64-bit floats.
    pub fn number_of(&self, level: f64) -> f64 {
        self.numbers.map_or(level, |numbers| numbers.number_of(level))
    }

    /// Takes pixels per some unit, of which an inch holds `units_per_inch`.
    pub(crate) fn set_resolution(&mut self, density: [f64; 2], units_per_inch: f64) {
        if is_density(density) {
            self.resolution = Some(density.map(|density| density * units_per_inch));
        }
    }

    /// Every count of pixels per unit, across and down.
    pub(crate) fn densities(&mut self) -> impl Iterator<Item = &mut [f64; 2]> {
        self.resolution.iter_mut().chain(self.density.as_mut().map(|(density, _)| density))
    }

    pub fn record(&self, kind: RecordKind) -> Option<&[u8]> {
        self.records.iter().find(|record| record.kind == kind).map(|record| &record.bytes[..])
    }
}

pub(crate) fn is_density(density: [f64; 2]) -> bool {
    density.iter().all(|density| density.is_normal() && *density > 0.0)
}
