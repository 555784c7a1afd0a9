//! The user's grey picture that multiplies λ.

use std::fmt;
use std::ops::Range;

use ndarray::ArrayView2;

use crate::Error;
use crate::note::Note;
use crate::parameter::rounded;
use crate::picture::metadata::Metadata;
use crate::picture::samples::{Samples, Size};
use crate::picture::{Picture, Raster, rows_like, zeroed};

/// The grey level of the factor 1.
const FULL_SCALE: f64 = 255.0;
/// Beyond this, the picture's levels would be lost in the rounding of λ.
const MAX_FACTOR: f64 = 1e6;

/// As a [`Raster`] it gives the factors.
#[derive(PartialEq)]
pub(crate) struct StrengthMap {
    width: usize,
    height: usize,
    samples: Samples,
    largest: f64,
}

impl StrengthMap {
    /// Paint programs and canvases give RGB, so that passes if it is grey. What is transparent counts as black.
    pub(crate) fn new(picture: Picture) -> Result<Self, Error> {
        let (width, height) = (picture.width(), picture.height());
        let is_plain = picture.channels() == 1 && !picture.has_alpha();
        let samples = if is_plain { picture.color } else { flattened(&picture)? };
        let mut map = Self { width, height, samples, largest: 0.0 };
        let mut row = vec![0.0; width];
        for y in 0..height {
            map.read_row(y, 0..width, &mut row);
            if let Some(x) = row.iter().position(|factor| !(0.0..=MAX_FACTOR).contains(factor)) {
                let factor =
                    if row[x].is_finite() { rounded(row[x]).to_string() } else { row[x].to_string() };
                return Err(Error::Picture(format!(
                    "The strength map holds {factor} in row {y}, column {x}. Its factors must be from 0 to a million."
                )));
            }
            map.largest = row.iter().copied().fold(map.largest, f64::max);
        }
        Ok(map)
    }

    pub(crate) fn of_factors(factors: ArrayView2<f64>) -> Result<Self, Error> {
        let (height, width) = factors.dim();
        if factors.is_empty() {
            return Err(Error::Picture("The strength map has no pixels.".into()));
        }
        let mut samples: Vec<f64> = zeroed(factors.len())?;
        samples.iter_mut().zip(factors).for_each(|(sample, factor)| *sample = *factor);
        Self::new(Picture::new(
            Size { width, height, bands: 1 },
            Samples::Double(samples),
            Metadata::default(),
        )?)
    }

    pub(super) fn check_fit(&self, picture: &dyn Raster) -> Result<(), Error> {
        let (Self { width, height, .. }, wanted) = (self, (picture.width(), picture.height()));
        if (*width, *height) == wanted {
            return Ok(());
        }
        Err(Error::Picture(format!(
            "The strength map is {width} pixels wide and {height} high. It must be {} by {}, like the picture.",
            wanted.0, wanted.1
        )))
    }

    pub(super) fn warning(&self) -> Option<Note> {
        (self.largest == 0.0)
            .then(|| Note::new("empty-strength-map", "The strength map is 0 everywhere: this is the input."))
    }

    pub(super) fn largest(&self) -> f64 {
        self.largest
    }

    /// `from`, moved at each pixel a share of the way to `to`. The share is a function of the factor there.
    pub(super) fn mix<'a>(
        &'a self,
        from: &'a dyn Raster,
        to: &'a dyn Raster,
        share: fn(f64) -> f64,
    ) -> impl Raster + 'a {
        rows_like(from, move |y, columns, out| {
            let mut buffer = vec![0.0; columns.len() + out.len()];
            let (shares, start) = buffer.split_at_mut(columns.len());
            self.read_row(y, columns.clone(), shares);
            shares.iter_mut().for_each(|factor| *factor = share(*factor));
            from.read_row(y, columns.clone(), start);
            to.read_row(y, columns, out);
            for ((level, start), &share) in out.iter_mut().zip(&*start).zip(shares.iter().cycle()) {
                if share < 1.0 {
                    *level = start + share * (*level - start);
                }
            }
        })
    }
}

/// The grey of a picture with colour channels or alpha, over black.
fn flattened(picture: &Picture) -> Result<Samples, Error> {
    let width = picture.width();
    let mut factors: Vec<f64> = zeroed(width * picture.height())?;
    let (mut row, mut opacity) = (vec![0.0; width * picture.channels()], vec![FULL_SCALE; width]);
    for (y, factors) in factors.chunks_exact_mut(width).enumerate() {
        picture.read_row(y, 0..width, &mut row);
        picture.read_alpha(y, 0..width, &mut opacity);
        for x in (0..width).filter(|&x| opacity[x] != 0.0) {
            if !row[x].is_nan() && row[x..].iter().step_by(width).any(|&level| level != row[x]) {
                return Err(Error::Picture(format!(
                    "The strength map has colour in row {y}, column {x}. It must be grey."
                )));
            }
            factors[x] = row[x] / FULL_SCALE * (opacity[x] / FULL_SCALE);
        }
    }
    Ok(Samples::Double(factors))
}

impl Raster for StrengthMap {
    fn width(&self) -> usize {
        self.width
    }

    fn height(&self) -> usize {
        self.height
    }

    fn channels(&self) -> usize {
        1
    }

    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        self.samples.read(y * self.width + columns.start, out);
        out.iter_mut().for_each(|level| *level /= FULL_SCALE);
    }
}

impl fmt::Debug for StrengthMap {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "StrengthMap({} × {}, up to {})", self.width, self.height, self.largest)
    }
}
