//! A picture to be solved, with what planning and solving need to know of its values.

use std::sync::OnceLock;

use super::blur::{self, BlurEstimate};
use super::compression::jpeg_error;
use super::noise::Spectrum;
use super::strength::{automatic_lambda, noise_level};
use crate::picture::{Color, Raster, SampleSet, rows_like};

/// What has been worked out about a picture so far. A dragged slider asks at every step.
#[derive(Default)]
pub(crate) struct AnalysisCache {
    /// The automatic λ in each colour mode.
    lambdas: [OnceLock<f64>; 3],
    noise_with_compression: OnceLock<f64>,
    blur: OnceLock<blur::Outcome>,
}

impl AnalysisCache {
    /// Keeps to what was found in another form of the same picture.
    pub(crate) fn take_blur_from(&self, other: &Self) {
        if let Some(&outcome) = other.blur.get() {
            _ = self.blur.set(outcome);
        }
    }
}

#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(any(test, feature = "python")), allow(dead_code, reason = "only Python solves volumes"))]
pub(crate) struct Axis {
    pub(crate) length: usize,
    /// What a difference along it is multiplied by. At most 1.
    pub(crate) weight: f64,
}

/// Factors on λ, pixel by pixel. A group of edges takes their mean over its pixels.
#[derive(Clone, Copy)]
pub(crate) struct Weights<'a> {
    /// Of the picture's size, and from 0 to `largest`. It has one channel, or as many as the picture. A layer then takes
    /// the one in the place of its own first channel, such as 0 for luma and 1 for chroma.
    pub(crate) raster: &'a dyn Raster,
    /// Step sizes and precision are chosen for this, so it should be tight.
    pub(crate) largest: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    /// All finite: a missing sample has infill.
    pub(crate) pixels: &'a dyn Raster,
    pub(crate) missing: Option<&'a SampleSet>,
    /// No sample lies outside this.
    pub(crate) range: (f64, f64),
    /// How much of the usual 255 levels the data spans. Defaults in grey levels are multiplied by it.
    pub(crate) contrast: f64,
    pub(crate) cache: Option<&'a AnalysisCache>,
    /// That of the noise, if the automatic strengths are to follow it.
    pub(crate) spectrum: Option<&'a Spectrum>,
    /// Those of a signal or a volume, whose rows `pixels` holds one after another. A picture has none.
    pub(crate) axes: &'a [Axis],
    pub(crate) weights: Option<Weights<'a>>,
}

impl Input<'_> {
    pub(crate) fn automatic_lambda(self, color: Color) -> f64 {
        if let Some(spectrum) = self.spectrum {
            return spectrum.lambda(color);
        }
        let measure = || self.near_one(|input| automatic_lambda(input, color));
        self.cache.map_or_else(measure, |known| *known.lambdas[color as usize].get_or_init(measure))
    }

    /// Chroma's λ over luma's.
    pub(crate) fn color_strength(self) -> f64 {
        self.spectrum.map_or(2.0, Spectrum::color_strength)
    }

    /// The σ of white noise in grey levels, or 0 if the picture is too small or too plain to tell.
    pub(crate) fn noise_level(self) -> f64 {
        self.near_one(noise_level)
    }

    /// The same, but in a JPEG it counts the noise that compression hid and the error that it added. A deblur
    /// amplifies all three.
    pub(crate) fn noise_with_compression(self) -> f64 {
        let measure = || {
            let noise = self.noise_level();
            jpeg_error(self.pixels, noise).map_or(noise, |error| {
                // Fitted. Even a fine JPEG hides some noise, and in colour the error is in all three channels.
                let (noise, error) =
                    (1.25 * noise, if self.pixels.channels() == 1 { error } else { 1.4 * error });
                (noise * noise + error * error).sqrt()
            })
        };
        self.cache.map_or_else(measure, |known| *known.noise_with_compression.get_or_init(measure))
    }

    /// The σ of the white noise that would trouble a deblur as much as this picture's does. Coarse noise is strongest
    /// where a deblur amplifies it, and the search for a blur tells it from the scene best.
    pub(crate) fn noise_under_blur(self) -> f64 {
        let is_coarse = self.spectrum.is_some_and(Spectrum::is_coarse);
        self.noise_with_compression().max(if is_coarse { self.search_for_blur().1 } else { 0.0 })
    }

    pub(crate) fn blur(self) -> BlurEstimate {
        self.search_for_blur().0
    }

    fn search_for_blur(self) -> blur::Outcome {
        self.cache.map_or_else(|| blur::find(self), |known| *known.blur.get_or_init(|| blur::find(self)))
    }

    /// Measures an amount in grey levels. The measures take fourth powers, so extreme samples are scaled first.
    fn near_one(self, measure: impl Fn(Input) -> f64) -> f64 {
        if (1e-30..1e30).contains(&self.contrast) {
            return measure(self);
        }
        let unit = libm::scalbn(1.0, libm::ilogb(self.contrast));
        let scaled = rows_like(self.pixels, |y, columns, out| {
            self.pixels.read_row(y, columns, out);
            out.iter_mut().for_each(|level| *level /= unit);
        });
        unit * measure(Input { pixels: &scaled, contrast: self.contrast / unit, ..self })
    }
}
