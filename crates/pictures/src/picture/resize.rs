//! Smaller copies of a picture: for when memory is short, and for previews.

use std::ops::Range;

use serde::Deserialize;

use super::metadata::Metadata;
use super::samples::{Samples, Size, zeroed};
use super::{Depth, Mask, Picture, Raster, SampleSet};
use crate::Error;

/// The weight of a fully transparent pixel in a mean: it counts only where nothing is visible.
const HIDDEN_WEIGHT: f64 = 1e-100;

/// A rectangle of a picture, with each `step` × `step` box averaged into one pixel. Boxes that it cuts count too.
#[derive(Clone, Copy, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub struct Region {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
    pub step: usize,
}

impl Region {
    pub fn columns(self) -> Range<usize> {
        self.x..self.x + self.width
    }

    /// The rows of the picture that make up one row of boxes.
    pub fn rows_of(self, index: usize) -> Range<usize> {
        self.y + index * self.step..self.y + self.height.min((index + 1) * self.step)
    }

    fn columns_of(self, index: usize) -> Range<usize> {
        self.x + index * self.step..self.x + self.width.min((index + 1) * self.step)
    }
}

impl Picture {
    /// A region as a picture of its own, with the metadata. A box with no valid sample keeps its first, and so its marker.
    pub fn resized(&self, missing: Option<&SampleSet>, region: Region) -> Result<Self, Error> {
        let (size, mut samples) = self.means(self, missing, region, self.depth())?;
        for (y, x) in (0..size.height).flat_map(|y| (0..size.width).map(move |x| (y, x))) {
            let (rows, columns) = (region.rows_of(y), region.columns_of(x));
            for channel in 0..size.channels() {
                let is_gone = |set: &SampleSet| {
                    rows.clone().all(|y| columns.clone().all(|x| set.contains(y, x, channel)))
                };
                if region.step == 1 || missing.is_some_and(is_gone) {
                    let first = (rows.start * self.width() + columns.start) * size.channels() + channel;
                    samples.copy_sample((y * size.width + x) * size.bands + channel, &self.color, first);
                }
            }
        }
        let mut metadata = self.metadata.clone();
        if let Some(mask) = &self.metadata.mask {
            let is_masked =
                |x, y| region.rows_of(y).all(|y| region.columns_of(x).all(|x| mask.is_masked(x, y)));
            metadata.mask = Some(Mask::from_fn(size.width, size.height, is_masked)?);
        }
        metadata.densities().flatten().for_each(|density| *density /= region.step as f64);
        if size != self.size() {
            metadata.changes.step = Some(metadata.changes.step.unwrap_or(1) * region.step);
        }
        Self::new(size, samples, metadata)
    }

    /// A region of `pixels` under this picture's alpha, in floats, with NaN for a box that has no valid sample.
    pub fn preview(
        &self,
        pixels: &dyn Raster,
        missing: Option<&SampleSet>,
        region: Region,
        depth: Depth,
    ) -> Result<Self, Error> {
        let (size, samples) = self.means(pixels, missing, region, depth)?;
        Self::new(size, samples, Metadata { white_is_zero: self.white_is_zero(), ..Metadata::default() })
    }

    /// The mean of each box's valid samples, weighted by alpha.
    fn means(
        &self,
        pixels: &dyn Raster,
        missing: Option<&SampleSet>,
        region: Region,
        depth: Depth,
    ) -> Result<(Size, Samples), Error> {
        let Region { x, y, width, height, step } = region;
        if x.saturating_add(width) > self.width() || y.saturating_add(height) > self.height() {
            return Err(Error::Setting("The crop reaches outside the picture.".into()));
        }
        if step == 0 {
            return Err(Error::Setting("A picture cannot be shrunk by a factor of 0.".into()));
        }
        let size = Size { width: width.div_ceil(step), height: height.div_ceil(step), ..self.size() };
        let (mut row, mut counts) = (zeroed::<f64>(width * size.bands)?, zeroed::<f64>(width * size.bands)?);
        let mut weights: Vec<f64> = zeroed(size.width * size.bands)?;
        let samples = Samples::from_rows(depth, size, |small_y, sums| {
            sums.fill(0.0);
            weights.fill(0.0);
            for y in region.rows_of(small_y) {
                self.read_bands(pixels, y, region.columns(), &mut row);
                counts.fill(1.0);
                let opacities = row[width * size.channels()..].iter().cycle();
                for (count, opacity) in counts[..width * size.channels()].iter_mut().zip(opacities) {
                    *count = opacity.max(HIDDEN_WEIGHT);
                }
                for index in missing.into_iter().flat_map(|set| set.in_row(y, region.columns())) {
                    (row[index], counts[index]) = (0.0, 0.0);
                }
                let boxes = row
                    .chunks_exact(width)
                    .zip(counts.chunks_exact(width))
                    .flat_map(|(row, counts)| row.chunks(step).zip(counts.chunks(step)));
                for ((sum, weight), (levels, counts)) in sums.iter_mut().zip(&mut weights).zip(boxes) {
                    for (level, count) in levels.iter().zip(counts) {
                        *sum += count * level;
                        *weight += count;
                    }
                }
            }
            sums.iter_mut().zip(&weights).for_each(|(sum, weight)| *sum /= weight);
        })?;
        Ok((size, samples))
    }
}
