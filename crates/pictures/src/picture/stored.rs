//! A picture in memory.

use std::ops::Range;

use super::metadata::Metadata;
use super::number_type::NumberType;
use super::samples::{Sample, Samples, Size, at_any_depth, drop_opaque_alpha, keep_bands, zeroed};
use super::{Depth, Format, Raster};
use crate::Error;

/// An upright picture with its alpha and metadata. Its samples are as the file had them, NaN and all.
#[derive(Debug)]
pub struct Picture {
    size: Size,
    /// Interleaved, without alpha.
    pub color: Samples,
    alpha: Option<Samples>,
    pub metadata: Metadata,
}

impl Picture {
    /// Takes interleaved samples, alpha included.
    pub fn new(size: Size, mut color: Samples, mut metadata: Metadata) -> Result<Self, Error> {
        metadata.numbers.get_or_insert(NumberType::plain(color.depth()));
        let alpha = size
            .has_alpha()
            .then(|| at_any_depth!(&mut color, samples => take_alpha(size, samples)))
            .transpose()?;
        Ok(Self { size, color, alpha, metadata })
    }

    pub fn depth(&self) -> Depth {
        self.color.depth()
    }

    pub fn has_alpha(&self) -> bool {
        self.size.has_alpha()
    }

    /// The type of the file's numbers.
    pub fn number_type(&self) -> NumberType {
        self.metadata.numbers.unwrap_or(NumberType::plain(self.depth()))
    }

    /// Whether greater samples look darker.
    pub fn white_is_zero(&self) -> bool {
        self.metadata.white_is_zero
    }

    /// The ICC profile.
    pub(crate) fn profile(&self) -> Option<&[u8]> {
        self.metadata.profile.as_deref()
    }

    /// Sentences for the user about what reading the file left out or changed.
    pub fn notes(&self) -> &[String] {
        &self.metadata.notes
    }

    /// Writes the opacity of these columns of row `y` in grey levels, and tells whether there is any to write.
    pub fn read_alpha(&self, y: usize, columns: Range<usize>, out: &mut [f64]) -> bool {
        self.alpha
            .as_ref()
            .map(|alpha| alpha.read(y * self.width() + columns.start, &mut out[..columns.len()]))
            .is_some()
    }

    /// The least and the greatest sample, in grey levels. Both are NaN if any sample is.
    pub fn range(&self) -> (f64, f64) {
        self.color.range()
    }

    pub fn size(&self) -> Size {
        self.size
    }

    /// Some columns of row `y` of `pixels` as a file holds them: one band after another, with this picture's alpha last.
    pub(crate) fn read_bands(&self, pixels: &dyn Raster, y: usize, columns: Range<usize>, out: &mut [f64]) {
        let (color, alpha) = out.split_at_mut(columns.len() * self.channels());
        pixels.read_row(y, columns.clone(), color);
        self.read_alpha(y, columns, alpha);
    }
}

impl Raster for Picture {
    fn width(&self) -> usize {
        self.size.width
    }

    fn height(&self) -> usize {
        self.size.height
    }

    fn channels(&self) -> usize {
        self.size.channels()
    }

    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        let first = y * self.width() + columns.start;
        if self.channels() == 1 {
            self.color.read(first, out);
        } else {
            at_any_depth!(&self.color, samples => split_rgb(&samples[3 * first..][..out.len()], out));
        }
    }
}

fn split_rgb<T: Sample>(samples: &[T], out: &mut [f64]) {
    let (pixels, _) = samples.as_chunks::<3>();
    let (red, rest) = out.split_at_mut(pixels.len());
    let (green, blue) = rest.split_at_mut(pixels.len());
    for (((pixel, red), green), blue) in pixels.iter().zip(red).zip(green).zip(blue) {
        (*red, *green, *blue) = (pixel[0].level(), pixel[1].level(), pixel[2].level());
    }
}

fn take_alpha<T: Sample>(size: Size, samples: &mut Vec<T>) -> Result<Samples, Error> {
    let mut alpha = zeroed(size.width * size.height)?;
    for (alpha, pixel) in alpha.iter_mut().zip(samples.chunks_exact(size.bands)) {
        *alpha = pixel[size.channels()];
    }
    keep_bands(samples, size.bands, size.channels());
    Ok(T::wrap(alpha))
}

impl Picture {
    /// Takes what a browser decoded. A picture that is opaque everywhere gets no alpha.
    pub fn from_rgba8(width: usize, height: usize, mut rgba: Vec<u8>) -> Result<Self, Error> {
        let mut size = Size { width, height, bands: 4 };
        if rgba.len() != size.samples()? {
            let bytes = rgba.len();
            return Err(Error::Picture(format!("{bytes} bytes are not {width} × {height} RGBA pixels.")));
        }
        drop_opaque_alpha(&mut size, &mut rgba);
        Self::new(size, Samples::Eight(rgba), Metadata::default())
    }

    pub fn from_raster(pixels: &dyn Raster, depth: Depth) -> Result<Self, Error> {
        Self::from_changed_rows(pixels, depth, |_| ())
    }

    /// A copy of `pixels`, each row of which first passes through `change`.
    pub(super) fn from_changed_rows(
        pixels: &dyn Raster,
        depth: Depth,
        mut change: impl FnMut(&mut [f64]),
    ) -> Result<Self, Error> {
        let size = Size { width: pixels.width(), height: pixels.height(), bands: pixels.channels() };
        let samples = Samples::from_rows(depth, size, |y, row| {
            pixels.read_row(y, 0..size.width, row);
            change(row);
        })?;
        Self::new(size, samples, Metadata::default())
    }

    /// The file's format, if it is one that can be written.
    pub fn format(&self) -> Option<Format> {
        self.metadata.format
    }
}
