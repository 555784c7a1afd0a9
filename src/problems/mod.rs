//! What is minimised, and how its progress is certified.

mod blur;
mod deblur;
mod forms;
mod inverse;
#[cfg(any(test, feature = "web"))]
mod mri;
#[cfg(any(test, feature = "web"))]
pub(crate) mod toys;
mod tv;
mod tv_blocks;
mod tv_gradient;
mod tv_saddle;

use std::ops::Range;

pub(crate) use blur::{Blur, BlurKind};
pub(crate) use forms::*;
pub(crate) use inverse::{Inverse, InverseParameters};
#[cfg(any(test, feature = "web"))]
pub(crate) use mri::{Sampling, Scan};
pub(crate) use tv::{Tv, TvParameters};
pub(crate) use tv_blocks::{EvenOdd, ExactSquares, Kept, RowsColumns};
pub(crate) use tv_gradient::{DualGradient, PrimalGradient};
pub(crate) use tv_saddle::{Side, TvLagrangian, TvSaddle};

/// A problem on a picture, as the driver sees it, whatever method is at work on it.
pub(crate) trait Scene: Send + Sync {
    /// Finishes the steps that were asked for. Reading needs this first.
    fn flush(&mut self);
    fn certify(&mut self) -> Certificate;
    fn energies(&mut self) -> Energies;
    /// What the method at work is trying to lower.
    fn objective(&mut self) -> f64;
    /// Some columns of a row of the certified picture, one channel after another.
    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]);
    /// How often the method has evaluated the data term's gradient, where that is the main cost.
    fn gradients(&self) -> Option<u32> {
        None
    }
    /// The denoising problem, if that is what this is.
    fn tv(&mut self) -> Option<&mut Tv> {
        None
    }
    fn into_tv(self: Box<Self>) -> Option<Tv> {
        None
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Certificate {
    /// A bound on the sum of the squared errors. For an inverse problem, these are the errors of Au.
    pub(crate) squared_error: f64,
    /// The energy of the picture, where it comes at no extra cost.
    pub(crate) energy: Option<f64>,
}

/// The minimum lies between these.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Energies {
    pub(crate) primal: f64,
    pub(crate) dual: f64,
}
