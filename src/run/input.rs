//! A picture to be solved, with what the driver needs to know of its values.

use crate::picture::{Picture, Raster};

#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) pixels: &'a dyn Raster,
    /// No sample lies outside this.
    pub(crate) range: (f64, f64),
    /// How much of the usual 255 levels the data spans. Defaults in grey levels are multiplied by it.
    pub(crate) contrast: f64,
}

impl<'a> Input<'a> {
    pub(crate) fn of(picture: &'a Picture) -> Self {
        let contrast = picture.stretch().map_or(1.0, |(low, high)| (high - low) / 255.0);
        Self { pixels: picture, range: picture.range(), contrast }
    }
}
