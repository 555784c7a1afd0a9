//! What a picture carries besides its pixels.

use super::Format;

#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(super) struct Metadata {
    pub(super) format: Option<Format>,
    /// The file's integers were signed. They are stored with half their range added.
    pub(super) signed: bool,
    /// An ICC profile.
    pub(super) profile: Option<Vec<u8>>,
    /// PNG's other ways to give a colour space, as chunk names and contents.
    pub(super) png_color: Vec<([u8; 4], Vec<u8>)>,
    /// Pixels per inch, across and down.
    pub(super) resolution: Option<[f64; 2]>,
    pub(super) notes: Vec<String>,
}

pub(super) const CENTIMETRES_PER_INCH: f64 = 2.54;
pub(super) const METRES_PER_INCH: f64 = 0.0254;

impl Metadata {
    /// Takes pixels per some unit, of which an inch holds `units_per_inch`.
    pub(super) fn set_resolution(&mut self, density: [f64; 2], units_per_inch: f64) {
        if density.iter().all(|density| density.is_normal() && *density > 0.0) {
            self.resolution = Some(density.map(|density| density * units_per_inch));
        }
    }
}
