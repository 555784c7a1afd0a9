//! Where the samples of a volume lie in one flat array.
//!
//! Every line along an axis is followed by a spare place, which holds NaN, as a missing sample does. A difference
//! that is NaN is an edge that does not exist. So one loop serves borders, holes and any number of axes.

use std::ops::Range;

use crate::Error;
use crate::analysis::Axis;

/// The most lanes in a vector.
pub(super) const WIDEST: usize = 16;
/// Shorter strips would cost more to hand out than to do.
const SHORTEST_STRIP: usize = if cfg!(miri) { WIDEST } else { 1024 };
/// The spare places may take this many times the room of the samples, or any room up to `SMALL`.
const MAX_PADDING: usize = 16;
const SMALL: usize = 1 << 22;

pub(super) struct Lattice {
    pub(super) axes: Vec<Axis>,
    pub(super) strides: Vec<usize>,
    /// The places in a strip. No stride is longer, so a strip's neighbours hold all that it needs.
    strip: usize,
    pub(super) strips: usize,
}

impl Lattice {
    pub(super) fn new(axes: &[Axis]) -> Result<Self, Error> {
        // With the longest axis outermost, the strips are the most and the shortest that they can be.
        let outer = (0..axes.len()).rev().max_by_key(|&axis| axes[axis].length).expect("there is an axis");
        let (mut strides, mut slab) = (vec![0; axes.len()], 1usize);
        for axis in (0..axes.len()).rev().filter(|&axis| axis != outer) {
            strides[axis] = slab;
            slab = slab.saturating_mul(axes[axis].length + 1);
        }
        strides[outer] = slab;
        let places = slab.saturating_mul(axes[outer].length);
        let samples: usize = axes.iter().map(|axis| axis.length).product();
        if places > SMALL && places / MAX_PADDING > samples {
            return Err(Error::Picture(format!(
                "The array has {} axes, and too many of them are short: its borders would take {} times the memory \
                 of its samples.",
                axes.len(),
                places / samples
            )));
        }
        let strip = slab.max(SHORTEST_STRIP.min(places)).next_multiple_of(WIDEST);
        Ok(Self { axes: axes.to_vec(), strides, strip, strips: places.div_ceil(strip) })
    }

    /// The places of a field, with an empty strip at each end.
    pub(super) fn places(&self) -> usize {
        (self.strips + 2) * self.strip
    }

    pub(super) fn places_of(&self, strip: usize) -> Range<usize> {
        (strip + 1) * self.strip..(strip + 2) * self.strip
    }

    /// Rows run along the last axis, and are counted with the last but one changing fastest.
    pub(super) fn rows(&self) -> usize {
        self.axes.iter().rev().skip(1).map(|axis| axis.length).product()
    }

    pub(super) fn width(&self) -> usize {
        self.axes[self.axes.len() - 1].length
    }

    /// The place of a row's first sample, and the step to its next.
    pub(super) fn row(&self, mut row: usize) -> (usize, usize) {
        let mut first = self.strip;
        for (axis, stride) in self.axes.iter().zip(&self.strides).rev().skip(1) {
            first += row % axis.length * stride;
            row /= axis.length;
        }
        (first, self.strides[self.axes.len() - 1])
    }
}
