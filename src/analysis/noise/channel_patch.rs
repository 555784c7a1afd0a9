//! A rectangle of one channel, held in memory.

use std::ops::Range;

use crate::picture::Raster;

#[derive(Clone)]
pub(crate) struct ChannelPatch {
    pub(crate) width: usize,
    pub(crate) levels: Vec<f64>,
}

impl ChannelPatch {
    /// One for each channel.
    pub(crate) fn read(picture: &dyn Raster, rows: Range<usize>, columns: Range<usize>) -> Vec<Self> {
        let width = columns.len();
        let empty = |_| Self { width, levels: Vec::with_capacity(width * rows.len()) };
        let mut planes: Vec<Self> = (0..picture.channels()).map(empty).collect();
        let mut row = vec![0.0; width * planes.len()];
        for y in rows.clone() {
            picture.read_row(y, columns.clone(), &mut row);
            planes
                .iter_mut()
                .zip(row.chunks_exact(width))
                .for_each(|(plane, line)| plane.levels.extend(line));
        }
        planes
    }

    pub(crate) fn height(&self) -> usize {
        self.levels.len() / self.width
    }

    pub(super) fn at(&self, y: usize, x: usize) -> f64 {
        self.levels[y * self.width + x]
    }

    /// The sample this far down and across from another, if that is inside.
    pub(super) fn beside(&self, y: usize, x: usize, (down, across): (isize, isize)) -> Option<f64> {
        let x = x.checked_add_signed(across).filter(|&x| x < self.width)?;
        self.levels.get(y.checked_add_signed(down)? * self.width + x).copied()
    }

    /// The top left corners of the squares of this side that fit, `step` apart.
    pub(super) fn corners(&self, side: usize, step: usize) -> impl Iterator<Item = (usize, usize)> + use<> {
        let starts = move |length: usize| (0..(length + 1).saturating_sub(side)).step_by(step);
        let width = self.width;
        starts(self.height()).flat_map(move |y| starts(width).map(move |x| (y, x)))
    }
}
