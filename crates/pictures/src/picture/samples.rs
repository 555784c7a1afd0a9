//! Samples at a file's own depth, and their conversion to and from grey levels.

use bytemuck::Pod;

use super::Depth;
use crate::Error;

pub trait Sample: Pod + PartialOrd {
    /// The value in grey levels. [`Self::from_level`] undoes it exactly, except in the last bit of some `f64`.
    fn level(self) -> f64;
    /// Integers round and clamp.
    fn from_level(level: f64) -> Self;
    fn wrap(samples: Vec<Self>) -> Samples;
}

impl Sample for u8 {
    #[inline]
    fn level(self) -> f64 {
        f64::from(self)
    }

    #[inline]
    fn from_level(level: f64) -> Self {
        // The cast saturates. `round` would be a library call on some targets.
        (level + 0.5) as Self
    }

    fn wrap(samples: Vec<Self>) -> Samples {
        Samples::Eight(samples)
    }
}

impl Sample for u16 {
    #[inline]
    fn level(self) -> f64 {
        f64::from(self) / 257.0
    }

    #[inline]
    fn from_level(level: f64) -> Self {
        (level * 257.0 + 0.5) as Self
    }

    fn wrap(samples: Vec<Self>) -> Samples {
        Samples::Sixteen(samples)
    }
}

impl Sample for f32 {
    #[inline]
    fn level(self) -> f64 {
        f64::from(self) * 255.0
    }

    #[inline]
    fn from_level(level: f64) -> Self {
        (level / 255.0) as Self
    }

    fn wrap(samples: Vec<Self>) -> Samples {
        Samples::Float(samples)
    }
}

/// Within a factor of 255 of its limits, the level is infinite.
impl Sample for f64 {
    #[inline]
    fn level(self) -> f64 {
        self * 255.0
    }

    #[inline]
    fn from_level(level: f64) -> Self {
        level / 255.0
    }

    fn wrap(samples: Vec<Self>) -> Samples {
        Samples::Double(samples)
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Samples {
    Eight(Vec<u8>),
    Sixteen(Vec<u16>),
    Float(Vec<f32>),
    Double(Vec<f64>),
}

/// Evaluates an expression on the vector inside [`Samples`], whatever its type.
#[macro_export]
macro_rules! at_any_depth {
    ($samples:expr, $vector:ident => $body:expr) => {
        match $samples {
            Samples::Eight($vector) => $body,
            Samples::Sixteen($vector) => $body,
            Samples::Float($vector) => $body,
            Samples::Double($vector) => $body,
        }
    };
}
pub use at_any_depth;

impl Samples {
    pub fn zeroed(depth: Depth, size: Size) -> Result<Self, Error> {
        let count = size.samples()?;
        Ok(match depth {
            Depth::Eight => Self::Eight(zeroed(count)?),
            Depth::Sixteen => Self::Sixteen(zeroed(count)?),
            Depth::Float => Self::Float(zeroed(count)?),
            Depth::Double => Self::Double(zeroed(count)?),
        })
    }

    pub fn depth(&self) -> Depth {
        match self {
            Self::Eight(_) => Depth::Eight,
            Self::Sixteen(_) => Depth::Sixteen,
            Self::Float(_) => Depth::Float,
            Self::Double(_) => Depth::Double,
        }
    }

    /// Collects rows of grey levels, which `read_row` writes one band after another.
    pub(crate) fn from_rows(
        depth: Depth,
        size: Size,
        mut read_row: impl FnMut(usize, &mut [f64]),
    ) -> Result<Self, Error> {
        let mut samples = Self::zeroed(depth, size)?;
        let mut row = zeroed(size.width * size.bands)?;
        for y in 0..size.height {
            read_row(y, &mut row);
            samples.interleave(y * row.len(), size.bands, &row);
        }
        Ok(samples)
    }

    /// Overwrites pixels from sample `start` on with grey levels that come one band after another.
    pub(crate) fn interleave(&mut self, start: usize, bands: usize, levels: &[f64]) {
        at_any_depth!(self, samples => {
            for (band, plane) in levels.chunks_exact(levels.len() / bands).enumerate() {
                for (pixel, &level) in samples[start..].chunks_exact_mut(bands).zip(plane) {
                    pixel[band] = Sample::from_level(level);
                }
            }
        });
    }

    pub fn read(&self, start: usize, levels: &mut [f64]) {
        at_any_depth!(self, samples => {
            for (level, sample) in levels.iter_mut().zip(&samples[start..]) {
                *level = sample.level();
            }
        });
    }

    pub fn truncate(&mut self, count: usize) {
        at_any_depth!(self, samples => samples.truncate(count));
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        at_any_depth!(self, samples => bytemuck::cast_slice_mut(samples))
    }

    /// The nearest level that a sample of this depth can hold.
    pub fn nearest(&self, level: f64) -> f64 {
        fn nearest<T: Sample>(_: &[T], level: f64) -> f64 {
            T::from_level(level).level()
        }
        at_any_depth!(self, samples => nearest(samples, level))
    }

    /// The least and the greatest level. Both are NaN if any sample is.
    pub fn range(&self) -> (f64, f64) {
        fn range<T: Sample>(samples: &[T]) -> (f64, f64) {
            let (mut least, mut greatest, mut has_nan) = (samples[0], samples[0], false);
            for &sample in samples {
                least = if sample < least { sample } else { least };
                greatest = if sample > greatest { sample } else { greatest };
                has_nan |= sample.partial_cmp(&sample).is_none();
            }
            if has_nan { (f64::NAN, f64::NAN) } else { (least.level(), greatest.level()) }
        }
        at_any_depth!(self, samples => range(samples))
    }

    /// Copies one sample bit for bit, if `other` has this depth. A grey level can lose a NaN's bits, or overflow.
    pub(crate) fn copy_sample(&mut self, to: usize, other: &Self, from: usize) {
        let bytes = self.depth().bytes();
        if self.depth() == other.depth() {
            let source: &[u8] = at_any_depth!(other, samples => bytemuck::cast_slice(&samples[from..=from]));
            self.bytes_mut()[to * bytes..][..bytes].copy_from_slice(source);
        }
    }
}

/// The shape of interleaved samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub struct Size {
    pub width: usize,
    pub height: usize,
    /// Samples per pixel: grey, grey and alpha, RGB, or RGB and alpha.
    pub bands: usize,
}

impl Size {
    pub fn samples(self) -> Result<usize, Error> {
        match self.width.checked_mul(self.height).and_then(|pixels| pixels.checked_mul(self.bands)) {
            Some(0) => Err(Error::Picture("The picture is empty: it has no pixels.".into())),
            Some(count) => Ok(count),
            None => Err(Error::OutOfMemory),
        }
    }

    pub fn has_alpha(self) -> bool {
        self.bands.is_multiple_of(2)
    }

    pub fn channels(self) -> usize {
        self.bands - usize::from(self.has_alpha())
    }
}

/// Like `vec![0; count]`, but an error when memory runs out.
pub fn zeroed<T: Pod>(count: usize) -> Result<Vec<T>, Error> {
    bytemuck::try_zeroed_vec(count).map_err(|()| Error::OutOfMemory)
}

/// Keeps the first `kept` of every pixel's `bands` samples, in place.
pub(crate) fn keep_bands<T: Copy>(samples: &mut Vec<T>, bands: usize, kept: usize) {
    let pixels = samples.len() / bands;
    for pixel in 0..pixels {
        for band in 0..kept {
            samples[pixel * kept + band] = samples[pixel * bands + band];
        }
    }
    samples.truncate(pixels * kept);
    samples.shrink_to_fit();
}

/// For sources that give RGBA whether or not the picture uses it.
pub(crate) fn drop_opaque_alpha(size: &mut Size, samples: &mut Vec<u8>) {
    if size.bands == 4 && samples.chunks_exact(4).all(|pixel| pixel[3] == u8::MAX) {
        keep_bands(samples, 4, 3);
        size.bands = 3;
    }
}
