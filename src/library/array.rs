//! An ndarray as a source of rows, and rows as an ndarray.

use std::ops::Range;

use ndarray::{Array3, ArrayView3};

use crate::Error;
use crate::picture::{Raster, range_of, zeroed};
use crate::pipeline::{Scale, Source};

/// It hides the samples' type, so that the pipeline is compiled once and not again in each caller's crate.
pub(crate) struct Array<'a> {
    rows: Box<dyn Raster + Send + 'a>,
    sample_bytes: usize,
}

impl<'a> Array<'a> {
    pub(crate) fn new<T: Copy + Into<f64> + Sync>(array: ArrayView3<'a, T>) -> Result<Self, Error> {
        let (height, width, channels) = array.dim();
        if array.is_empty() || !matches!(channels, 1 | 3) {
            return Err(Error::Picture(format!(
                "The array is {height} × {width} × {channels}. It must be height × width × channels, with at \
                 least one pixel, and 1 or 3 channels."
            )));
        }
        Ok(Self { rows: Box::new(array), sample_bytes: size_of::<T>() })
    }
}

impl Source for Array<'_> {
    fn range(&self) -> (f64, f64) {
        range_of(self)
    }

    fn scale(&self) -> Scale {
        Scale::Stated
    }

    /// Samples of four bytes are `f32` if they are not whole, or too large to be 32-bit integers.
    fn level_of(&self, number: f64) -> Option<f64> {
        let is_single = self.sample_bytes == 4 && (number.fract() != 0.0 || number.abs() > u32::MAX.into());
        Some(if is_single { f64::from(number as f32) } else { number }).filter(|level| level.is_finite())
    }

    fn number_of(&self, level: f64) -> f64 {
        level
    }
}

impl Raster for Array<'_> {
    fn width(&self) -> usize {
        self.rows.width()
    }

    fn height(&self) -> usize {
        self.rows.height()
    }

    fn channels(&self) -> usize {
        self.rows.channels()
    }

    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        self.rows.read_row(y, columns, out);
    }
}

pub(crate) fn to_array(raster: &dyn Raster) -> Result<Array3<f64>, Error> {
    let (height, width, channels) = (raster.height(), raster.width(), raster.channels());
    let values = zeroed(height * width * channels)?;
    let mut array =
        Array3::from_shape_vec((height, width, channels), values).expect("the length fits the shape");
    let mut planes = vec![0.0; width * channels];
    for (y, mut row) in array.outer_iter_mut().enumerate() {
        raster.read_row(y, 0..width, &mut planes);
        for (mut channel, plane) in row.columns_mut().into_iter().zip(planes.chunks_exact(width)) {
            channel.assign(&ndarray::aview1(plane));
        }
    }
    Ok(array)
}
