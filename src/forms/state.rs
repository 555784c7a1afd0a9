//! What the driver can ask of any problem that a method is at work on.

use std::ops::Range;

use super::{InitialError, RateBound, WarmStart};

/// A problem's variables as they stand.
pub(crate) trait State: Send + Sync {
    /// Finishes the steps that were asked for. Reading needs this first.
    fn flush(&mut self);
    fn certify(&mut self) -> Certificate;
    fn energies(&mut self) -> Energies;
    /// What the method at work is trying to lower.
    fn objective(&mut self) -> f64;
    /// Some columns of a row of the certified picture, one channel after another.
    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]);

    /// The run has ended. A form that does not hold the certified picture as it goes now makes it.
    fn finish(&mut self) {}

    /// How often the method has evaluated the data term's gradient, where that is the main cost.
    fn gradients(&self) -> Option<u32> {
        None
    }

    /// The applications of D and Dᵀ so far, and the solves of squares, where those are the main cost.
    fn work(&self) -> Option<f64> {
        None
    }

    /// Whether the method's variables have overflowed, so that it is stuck at the last ones that had not.
    fn has_overflowed(&self) -> bool {
        false
    }

    /// What the theorems need to know of a cold start with this certified squared error, if any apply.
    fn initial_error(&self, _squared_error: f64) -> Option<InitialError> {
        None
    }

    /// The bound on the squared error of the method's picture that a rate bound implies.
    fn implied_error(&self, _promise: RateBound) -> Option<f64> {
        None
    }

    /// Each pixel's share of the squared error, row by row, where the gap is a sum of local terms.
    #[cfg(feature = "web")]
    fn gap_map(&mut self) -> Option<Result<Vec<f64>, crate::Error>> {
        None
    }

    /// The dual variable, where it stands for the whole iterate. The GPU can then work on it.
    #[cfg(any(test, feature = "web"))]
    fn dual_variable(&mut self) -> Option<super::DualVariable<'_>> {
        None
    }

    /// Where the gap is a sum of local terms, tiles can be joined under one certificate.
    fn tile_iterate(&mut self) -> Option<super::TileIterate<'_>> {
        None
    }

    /// All that a later run on the same data needs to start from here. The method's own arrays are freed.
    fn into_warm_start(self: Box<Self>) -> Option<WarmStart> {
        None
    }

    /// The picture of the dual variable at share 0, and the method's own at share 1, one row after another.
    #[cfg(test)]
    fn own_picture(&mut self, _share: f64) -> Option<Vec<f64>> {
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
