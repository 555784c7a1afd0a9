//! A picture to be solved, with what the driver needs to know of its values.

use crate::picture::{Color, Picture, Raster, Strengths, automatic_lambda};

#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub(crate) pixels: &'a dyn Raster,
    /// No sample lies outside this.
    pub(crate) range: (f64, f64),
    /// How much of the usual 255 levels the data spans. Defaults in grey levels are multiplied by it.
    pub(crate) contrast: f64,
    strengths: Option<&'a Strengths>,
}

impl<'a> Input<'a> {
    pub(crate) fn of(picture: &'a Picture) -> Self {
        let contrast = picture.stretch().map_or(1.0, |(low, high)| (high - low) / 255.0);
        Self { pixels: picture, range: picture.range(), contrast, strengths: Some(picture.strengths()) }
    }

    /// Samples on the usual scale of 255 levels.
    pub(crate) fn plain(pixels: &'a dyn Raster, range: (f64, f64)) -> Self {
        Self { pixels, range, contrast: 1.0, strengths: None }
    }

    pub(super) fn automatic_lambda(self, color: Color) -> f64 {
        let measure = || automatic_lambda(self.pixels, color, self.contrast);
        self.strengths.map_or_else(measure, |known| *known[color as usize].get_or_init(measure))
    }
}
