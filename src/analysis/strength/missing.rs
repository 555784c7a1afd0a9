//! The missing-data mask, as it falls in the windows.

use std::array;
use std::f64::consts::FRAC_1_SQRT_2;

use super::window::{Block, SIDE};
use crate::picture::SampleSet;

#[derive(Clone, Copy)]
pub(crate) struct MissingMask<'a> {
    missing: &'a SampleSet,
    /// The side of the box of the picture that a window's pixel stands for.
    step: usize,
}

/// Which samples of one channel of a window are missing.
type WindowMask = [[bool; SIDE]; SIDE];

impl<'a> MissingMask<'a> {
    pub(crate) fn new(missing: Option<&'a SampleSet>, step: usize) -> Option<Self> {
        missing.map(|missing| Self { missing, step })
    }

    /// The share of the picture that is valid.
    pub(crate) fn valid_share(self, samples: usize) -> f64 {
        1.0 - (self.missing.len() as f64 / (samples * self.step * self.step) as f64).min(1.0)
    }

    /// How many samples of the window are missing, in the channel that lacks most. One that lacks all throughout
    /// the picture does not count.
    pub(crate) fn count(self, corner: (usize, usize), channels: usize) -> usize {
        let present = (0..channels).filter(|&channel| !self.missing.fills(channel..channel + 1));
        let count = |channel| self.marks(corner, channel).as_flattened().iter().filter(|&&mark| mark).count();
        present.map(count).max().unwrap_or(0)
    }

    /// Whether a window with this count still says enough.
    pub(crate) fn is_usable(count: usize) -> bool {
        3 * count <= 2 * SIDE * SIDE
    }

    /// Infill is a local mean, and would look free of noise. So each missing sample gets the difference between two
    /// valid neighbours of the window added to it.
    pub(crate) fn add_noise_to_infill(self, corner: (usize, usize), channel: usize, plane: &mut Block) {
        // A prime, so that neighbouring holes borrow from different places.
        const STRIDE: usize = 251;
        let marks = self.marks(corner, channel);
        let mut steps = Vec::new();
        for (row, marks) in plane.iter().zip(&marks) {
            let valid: Vec<f64> =
                row.iter().zip(marks).filter(|(_, mark)| !**mark).map(|(level, _)| *level).collect();
            steps.extend(valid.windows(2).map(|pair| (pair[1] - pair[0]) * FRAC_1_SQRT_2));
        }
        let mask = plane.as_flattened_mut().iter_mut().zip(marks.as_flattened()).filter(|(_, mark)| **mark);
        for (index, (level, _)) in mask.enumerate().filter(|_| !steps.is_empty()) {
            *level += steps[(index * index + index * STRIDE) % steps.len()];
        }
    }

    fn marks(self, (left, top): (usize, usize), channel: usize) -> WindowMask {
        let within = |position: usize| position * self.step..(position + 1) * self.step;
        array::from_fn(|y| {
            array::from_fn(|x| {
                within(top + y).any(|y| within(left + x).any(|x| self.missing.contains(y, x, channel)))
            })
        })
    }
}
