//! A run on patches from all over the picture, which says how many iterations the whole will need.

use std::ops::Range;

use crate::picture::{Raster, for_each_row, rows_like};
use crate::run::IterationRecord;

/// The trial aims at this share of the tolerance, since patches are easier than the whole, and only a sample of it.
pub(super) const CAUTION: f64 = 0.75;
/// Patches of the first size settle too soon where a run is longer than [`SHORT_RUN`]. The second is then tried.
pub(super) const PATCHES: [usize; 2] = [96, 256];
pub(super) const SHORT_RUN: u32 = 40;
/// The patches cover about this share of a picture.
const SHARE: f64 = 0.025;

pub(super) struct Montage<'a> {
    picture: &'a dyn Raster,
    /// Down and across: a patch's length, and how many there are.
    patches: [(usize, usize); 2],
}

impl<'a> Montage<'a> {
    pub(super) fn new(picture: &'a dyn Raster, longest_side: usize, patch: usize) -> Self {
        let wanted = (SHARE * picture.width() as f64 * picture.height() as f64).sqrt() as usize / patch;
        let patches = [picture.height(), picture.width()].map(|length| {
            let patch = patch.min(length).min(longest_side);
            (patch, wanted.clamp(3, 10).min(length.min(longest_side) / patch))
        });
        Self { picture, patches }
    }

    /// Weights for the montage. Each patch has the largest in the cell that it stands for, since its own pixels may
    /// miss the only part of the picture that has any work to do.
    pub(super) fn peaks(&self, weights: &dyn Raster) -> impl Raster + use<'_, 'a> {
        let [(patch_height, down), (patch_width, across)] = self.patches;
        let (width, height, channels) = (weights.width(), weights.height(), weights.channels());
        let mut peaks = vec![0.0; down * channels * across];
        for_each_row(weights, |y, row| {
            let cells = &mut peaks[(y / (height / down)).min(down - 1) * channels * across..];
            for (line, cells) in row.chunks_exact(width).zip(cells.chunks_exact_mut(across)) {
                for (column, part) in line.chunks(width / across).enumerate() {
                    let peak = &mut cells[column.min(across - 1)];
                    *peak = part.iter().copied().fold(*peak, f64::max);
                }
            }
        });
        rows_like(self, move |y, columns, out| {
            for (channel, line) in out.chunks_exact_mut(columns.len()).enumerate() {
                let cells = &peaks[(y / patch_height * channels + channel.min(channels - 1)) * across..];
                line.iter_mut().zip(columns.clone()).for_each(|(weight, x)| *weight = cells[x / patch_width]);
            }
        })
    }

    /// The place in the picture of a row or a column.
    fn source(&self, axis: usize, place: usize) -> usize {
        let ((patch, count), length) =
            (self.patches[axis], [self.picture.height(), self.picture.width()][axis]);
        let cell = length / count;
        place / patch * cell + (cell - patch) / 2 + place % patch
    }
}

impl Raster for Montage<'_> {
    fn width(&self) -> usize {
        self.patches[1].0 * self.patches[1].1
    }

    fn height(&self) -> usize {
        self.patches[0].0 * self.patches[0].1
    }

    fn channels(&self) -> usize {
        self.picture.channels()
    }

    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        let (patch, mut x) = (self.patches[1].0, columns.start);
        let mut part = [0.0; 3 * PATCHES[1]];
        while x < columns.end {
            let (length, first) = ((patch - x % patch).min(columns.end - x), self.source(1, x));
            let part = &mut part[..length * self.channels()];
            self.picture.read_row(self.source(0, y), first..first + length, part);
            for (plane, part) in out.chunks_exact_mut(columns.len()).zip(part.chunks_exact(length)) {
                plane[x - columns.start..][..length].copy_from_slice(part);
            }
            x += length;
        }
    }
}

/// Where the curve crossed its tolerance, between its last two measurements.
pub(super) fn iterations_needed(curve: &[IterationRecord], tol: f64) -> u32 {
    match curve {
        [.., before, last] if before.iteration > 0 && last.bound <= tol => {
            let share = libm::log(before.bound / tol) / libm::log(before.bound / last.bound);
            before.iteration + (share * f64::from(last.iteration - before.iteration)).ceil() as u32
        }
        [.., last] => last.iteration,
        [] => 0,
    }
}
