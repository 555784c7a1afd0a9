//! A picture's power spectrum, averaged over its most detailed blocks (Welch's method).

use std::f64::consts::PI;

use super::fourier::Fourier;
use crate::analysis::Input;
use crate::analysis::luma::luma_row;

/// The side of a block, where the picture has room.
pub(super) const SIDE: usize = 128;
/// The picture is cut into at most this many cells each way, and each gives one block. That bounds the cost.
const MAX_CELLS: usize = 6;
/// A cell's block is the best of at most this many each way.
const MAX_CHOICES: usize = 3;
/// A block is judged by this many of its rows.
const PROBES: usize = 8;

pub(super) struct PowerSpectrum {
    pub(super) side: usize,
    pub(super) fourier: Fourier,
    /// Row by row, as [`Fourier::transform`] numbers the frequencies. White noise gives its variance, in units of the
    /// picture's contrast.
    pub(super) power: Vec<f64>,
    /// The sum of the squared steps between neighbours in those blocks, for each size of step in whole levels.
    steps: [f64; 256],
}

/// A picture whose pixels are means over boxes of `step` × `step`.
#[derive(Clone, Copy)]
struct Blocks<'a> {
    input: Input<'a>,
    step: usize,
    side: usize,
}

#[derive(Clone, Copy)]
struct Site {
    corner: [usize; 2],
    /// The sum of squared steps. It is greatest on what is in focus, so a soft background is not taken for a blur.
    detail: f64,
    /// The share of it that is missing.
    holes: f64,
}

impl PowerSpectrum {
    /// Of the picture shrunk by `step`. `None` if every block is flat.
    pub(super) fn of(input: Input, step: usize) -> Option<Self> {
        let shorter = input.pixels.width().min(input.pixels.height());
        let side = SIDE.min(shorter / step * 3 / 4);
        let (blocks, fourier) = (Blocks { input, step, side }, Fourier::new(side));
        let sites = blocks.sites();
        let fewest_holes = sites.iter().fold(1.0, |fewest, site| site.holes.min(fewest));
        let (mut power, mut weights, mut steps) = (vec![0.0; side * side], 0.0, [0.0; 256]);
        for site in sites.iter().filter(|site| site.detail > 0.0 && site.holes <= 1.5 * fewest_holes + 0.005)
        {
            // Strong blocks stand furthest above the noise, but one strong edge must not dominate the mean.
            let weight = 1.0 / site.detail.sqrt();
            weights += weight;
            let block = blocks.read(site.corner);
            for index in (side..block.len()).filter(|index| index % side > 0) {
                for step in [block[index - 1], block[index - side]].map(|before| block[index] - before) {
                    steps[(step.abs() as usize).min(255)] += step * step;
                }
            }
            fourier.transform(&windowed(block, side), &mut |index, cosine, sine| {
                power[index] += weight * (cosine * cosine + sine * sine);
            });
        }
        let total: f64 = power.iter().sum();
        // The norm of the window.
        let window = 0.375 * side as f64;
        // The floor keeps the logarithm finite on a drawing.
        power.iter_mut().for_each(|power| *power = (*power + 1e-14 * total) / (weights * window * window));
        total.is_normal().then_some(Self { side, fourier, power, steps })
    }

    /// The share of the squared steps that is in those larger than this.
    pub(super) fn share_steeper_than(&self, step: f64) -> f64 {
        let steeper: f64 = self.steps.iter().skip(step.ceil() as usize).sum();
        steeper / self.steps.iter().sum::<f64>()
    }
}

impl Blocks<'_> {
    /// The best block of each cell: the one with the fewest holes, and then the most detail.
    fn sites(self) -> Vec<Site> {
        let span = self.side * self.step;
        let room = [self.input.pixels.width() - span, self.input.pixels.height() - span];
        // A shrunk block costs more to read, so there are fewer.
        let most = if self.step == 1 { MAX_CELLS } else { MAX_CELLS / 2 };
        let cells = room.map(|room| (room * 4 / span + 2).min(most));
        let choices = [0, 1].map(|axis| (2 * room[axis] / (cells[axis] * span)).clamp(1, MAX_CHOICES));
        let mut sites = Vec::new();
        for cell in 0..cells[0] * cells[1] {
            let mut best = Site { corner: [0, 0], detail: 0.0, holes: 1.0 };
            for choice in 0..choices[0] * choices[1] {
                let start = |axis: usize, cell: usize, choice: usize| {
                    room[axis] * (cell * choices[axis] + choice) / (cells[axis] * choices[axis] - 1)
                };
                let site = self.score([
                    start(0, cell % cells[0], choice % choices[0]),
                    start(1, cell / cells[0], choice / choices[0]),
                ]);
                if site.holes < best.holes || site.holes == best.holes && site.detail > best.detail {
                    best = site;
                }
            }
            sites.push(best);
        }
        sites
    }

    fn score(self, corner @ [left, top]: [usize; 2]) -> Site {
        let (span, mut detail, mut holes) = (self.side * self.step, 0.0, 0);
        for probe in 0..PROBES {
            let y = top + (2 * probe + 1) * (span - self.step) / (2 * PROBES);
            let (upper, lower) = (self.row(left, y), self.row(left, y + self.step));
            for x in self.step..span {
                let (across, down) = (upper[x] - upper[x - self.step], upper[x] - lower[x]);
                detail += across * across + down * down;
            }
            holes += self.input.missing.map_or(0, |missing| missing.in_row(y, left..left + span).count());
        }
        Site { corner, detail, holes: holes as f64 / (PROBES * span * self.input.pixels.channels()) as f64 }
    }

    fn read(self, [left, top]: [usize; 2]) -> Vec<f64> {
        let Self { step, side, .. } = self;
        let mut block = vec![0.0; side * side];
        for y in 0..side * step {
            let means = &mut block[y / step * side..][..side];
            for (mean, levels) in means.iter_mut().zip(self.row(left, top + y).chunks_exact(step)) {
                *mean += levels.iter().sum::<f64>() / (step * step) as f64;
            }
        }
        block
    }

    /// On a scale that keeps squares finite, whatever that of the samples.
    fn row(self, left: usize, y: usize) -> Vec<f64> {
        let mut row = luma_row(self.input.pixels, y, left, self.side * self.step);
        row.iter_mut().for_each(|level| *level /= self.input.contrast);
        row
    }
}

/// Less its mean, and under a Hann window.
fn windowed(mut block: Vec<f64>, side: usize) -> Vec<f64> {
    let mean = block.iter().sum::<f64>() / block.len() as f64;
    let sines: Vec<f64> = (0..side).map(|x| libm::sin(PI * (x as f64 + 0.5) / side as f64)).collect();
    for (row, down) in block.chunks_exact_mut(side).zip(&sines) {
        for (level, across) in row.iter_mut().zip(&sines) {
            *level = (*level - mean) * (down * across) * (down * across);
        }
    }
    block
}

/// The frequency or the distance, to the right and downwards, that an index in the upper half of a square stands for.
pub(super) fn offset(index: usize, side: usize) -> [f64; 2] {
    let column = index % side;
    [column as f64 - if 2 * column < side { 0.0 } else { side as f64 }, (index / side) as f64]
}
