//! The noise level function: the noise's variance as a function of the signal.
//!
//! Small blocks are grouped by their mean, and the flatter half of each group gives a variance (after Foi, Trimeche,
//! Katkovnik and Egiazarian 2008). Each kind of noise is fitted to those points, and the best fit wins.

use std::ops::Range;

use super::channel_patch::ChannelPatch;
use super::patches::{MAX_SPAN_OVER_BULK, Patches};
use super::sorted_by;
use super::stabilising::{Shape, StabilisingTransform, clipped, clipping_bias};
use crate::analysis::strength::{mean, median};

const BLOCK: usize = 8;
const MAX_LOOKS: f64 = 50.0;
/// A group has at least this many blocks, and then ends once it spans this share of the range.
const GROUP: (usize, f64) = (24, 1.0 / 64.0);
/// A model wins over a simpler one only if its fit error is at most this share of the other's.
const MAX_RESIDUAL_RATIO: f64 = 0.5;

/// White noise has the same variance at both scales. The flatter blocks' ratio is within this of that.
const WHITE: Range<f64> = 0.3..2.5;
/// Of sixteen details of Gaussian noise, the largest two hold about half of the energy.
const MAX_CONCENTRATION: f64 = 0.7;

/// The noise model. The variants have the names that the setting `noise-kind` gives them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Homoscedastic: the variance is constant.
    Even,
    /// Poisson-Gaussian: the variance is affine in the signal.
    Shot,
    /// Multiplicative: the variance is proportional to the squared signal.
    Speckle,
}

#[derive(Clone)]
pub(crate) struct NoiseLevelFunction {
    pub(crate) kind: Kind,
    /// The RMS of the finest noise over the picture.
    pub(crate) sigma: f64,
    /// Shot noise: the levels that a photon adds, and the level at which the variance would be 0.
    pub(crate) photon: Option<(f64, f64)>,
    /// Speckle: the squared mean over the variance.
    pub(crate) looks: Option<f64>,
    pub(crate) transform: StabilisingTransform,
    /// σ after the variance-stabilising transform.
    pub(super) stabilised_sigma: f64,
}

/// In units of the picture's contrast, so that their squares are of an ordinary size.
#[derive(Clone, Copy)]
struct Block {
    mean: f64,
    /// From its diagonal Haar details, and from the coarser scale. White noise gives both the same, independently.
    fine: f64,
    coarse: f64,
    /// The share of `fine` that its two largest details hold.
    concentration: f64,
    /// Its plane and its corner.
    place: (usize, usize, usize),
}

/// The flatter half of a group of blocks.
struct Point {
    mean: f64,
    variance: f64,
    coarse: f64,
    blocks: Vec<Block>,
}

impl Point {
    /// A level at which nothing is flat says nothing of the noise, if the scene reaches the finest scale. Sharp stars
    /// do, and are known by filling few of its details.
    fn shows_noise(&self) -> bool {
        let ratio = self.coarse / self.variance;
        let is_spread = || mean(self.blocks.iter().map(|block| block.concentration)) < MAX_CONCENTRATION;
        WHITE.contains(&ratio) || (ratio >= WHITE.end && is_spread())
    }
}

impl NoiseLevelFunction {
    pub(super) fn of(patches: &Patches, overrides: Option<Kind>) -> Self {
        let (unit, range) = (patches.contrast, patches.range);
        let (low, high) = (range.0 / unit, range.1 / unit);
        let mut points = points(
            patches,
            (high - low).min(MAX_SPAN_OVER_BULK * patches.bulk / unit).max(1e-6 * (high - low)),
        );
        let identity = StabilisingTransform::new(Shape::Identity, range);
        let even = Self {
            kind: Kind::Even,
            sigma: 0.0,
            photon: None,
            looks: None,
            transform: identity,
            stabilised_sigma: 0.0,
        };
        if points.is_empty() {
            return even;
        }
        let all: f64 = points.iter().map(|point| point.blocks.len() as f64).sum();
        let sigma = unit
            * (points.iter().map(|point| point.variance * point.blocks.len() as f64).sum::<f64>() / all)
                .sqrt();

        // Texture, too, grows with brightness. Unlike noise, it differs between the scales.
        let ratios =
            points.iter().flat_map(|point| point.blocks.iter().map(|_| point.coarse / point.variance));
        let is_white = WHITE.contains(&median(ratios));
        if is_white {
            points.retain(Point::shows_noise);
        }

        // A highlight can lie beyond the top of the range, where clipping leaves ever less noise. No light is darker
        // than the bottom.
        let kept = |mean: f64, variance: f64| {
            let [below, above] = [mean - low, high - mean].map(|distance| distance / variance.sqrt());
            let share = |distance: f64| clipped((distance - clipping_bias(distance)).max(0.0)).1;
            share(below) * share(above) * (above / 0.4).min(1.0)
        };
        let level = fit_scale(&points, &|mean, variance| variance * kept(mean, variance));
        let ratio = fit_scale(&points, &|mean, ratio| ratio * mean * mean);
        let (slope, intercept) = fit_line(&points);
        // White print on black is as uneven as counts of photons, if each pixel could hold just one or two.
        let is_photon = slope > 0.0 && 4.0 * slope < high - low;
        let [even_error, speckle_error, shot_error] = [
            fit_error(&points, &|mean| level * kept(mean, level)),
            if low >= 0.0 { fit_error(&points, &|mean| ratio * mean * mean) } else { f64::INFINITY },
            if is_photon { fit_error(&points, &|mean| slope * mean + intercept) } else { f64::INFINITY },
        ];
        let kind = overrides.unwrap_or(match speckle_error.min(shot_error) {
            least if !is_white || least > MAX_RESIDUAL_RATIO * even_error => Kind::Even,
            // Where the levels differ little, as on a camera's offset, a square is a line too.
            _ if speckle_error < shot_error / MAX_RESIDUAL_RATIO && ratio > 1.0 / MAX_LOOKS => Kind::Speckle,
            _ => Kind::Shot,
        });

        match kind {
            Kind::Even => Self { sigma, stabilised_sigma: unit * level.sqrt(), ..even },
            Kind::Shot => {
                // If a setting forces shot noise and the data show no slope, the line goes through the darkest level.
                let through_lowest = || (fit_scale(&points, &|mean, slope| slope * (mean - low)), low);
                let (slope, dark) = if slope > 0.0 { (slope, -intercept / slope) } else { through_lowest() };
                let (photon, dark) = (unit * slope, unit * dark.min(points[0].mean));
                // The curve says nothing of such a level, and would lift it to the dark one.
                let blank =
                    Some(range.0).filter(|&low| low < dark - photon / 2.0 && patches.has_blank_at(low));
                let transform = StabilisingTransform::new(Shape::Anscombe { photon, dark, blank }, range);
                Self {
                    kind,
                    sigma,
                    photon: Some((photon, dark)),
                    stabilised_sigma: transform.gain(),
                    transform,
                    ..even
                }
            }
            Kind::Speckle => {
                let (shape, deviation) = logarithm(patches, &points);
                let transform = StabilisingTransform::new(shape, range);
                Self {
                    kind,
                    sigma,
                    looks: Some(1.0 / ratio),
                    stabilised_sigma: deviation * transform.gain(),
                    transform,
                    ..even
                }
            }
        }
    }

    /// Allows for white noise of this σ having been cut off at the ends of the range, if it was.
    pub(super) fn allow_for_clipping(&mut self, patches: &Patches, sigma: f64) {
        let range @ (low, high) = patches.range;
        let samples = patches.planes.iter().flat_map(|plane| &plane.levels);
        let at_ends = mean(samples.map(|&level| f64::from(u8::from(level == low || level == high))));
        if self.kind == Kind::Even
            && at_ends > 1e-3
            && (2.0 * patches.contrast..(high - low) / 5.0).contains(&sigma)
        {
            self.transform = StabilisingTransform::new(Shape::Clipped { sigma, range }, range);
        }
    }
}

fn points(patches: &Patches, span: f64) -> Vec<Point> {
    let mut blocks = Vec::new();
    for (index, plane) in patches.planes.iter().enumerate() {
        let block = |(y, x)| Block::read(plane, (index, y, x), &|level| level / patches.contrast);
        // A border, a blown highlight or infill says nothing about the noise elsewhere.
        blocks
            .extend(plane.corners(BLOCK, BLOCK).map(block).filter(|block| block.fine > 1e-20 * span * span));
    }
    let (blocks, mut points, mut start) = (sorted_by(&blocks, |block| block.mean), Vec::new(), 0);
    for end in 1..=blocks.len() {
        let group = &blocks[start..end];
        // Means that differ only by chance must stay together, or the variance would seem not to follow them.
        let (width, chance) =
            (group[group.len() - 1].mean - group[0].mean, group[group.len() / 2].fine.sqrt() / 2.0);
        let is_full = group.len() >= GROUP.0 && width > chance.max(GROUP.1 * span);
        if end == blocks.len() || (is_full && blocks.len() - end >= GROUP.0) {
            let flat = sorted_by(group, |block| block.coarse).into_iter().take(group.len().div_ceil(2));
            let flat: Vec<Block> = flat.map(|block| **block).collect();
            let average = |part: fn(&Block) -> f64| mean(flat.iter().map(part));
            let [mean, variance, coarse] =
                [average(|block| block.mean), average(|block| block.fine), average(|block| block.coarse)];
            points.push(Point { mean, variance, coarse, blocks: flat });
            start = end;
        }
    }
    points
}

impl Block {
    fn read(
        plane: &ChannelPatch,
        place @ (_, top, left): (usize, usize, usize),
        map: &dyn Fn(f64) -> f64,
    ) -> Self {
        const HALF: usize = BLOCK / 2;
        let (mut sums, mut fine, mut largest) = ([[0.0; HALF]; HALF], 0.0, [0.0_f64; 2]);
        for (y, x) in (0..HALF * HALF).map(|index| (index / HALF, index % HALF)) {
            let [a, b, c, d] =
                [0, 1, 2, 3].map(|corner| map(plane.at(top + 2 * y + corner / 2, left + 2 * x + corner % 2)));
            sums[y][x] = (a + b + c + d) / 2.0;
            let detail = (a - b - c + d) * (a - b - c + d) / 4.0;
            fine += detail;
            largest = [largest[0].max(detail), largest[1].max(largest[0].min(detail))];
        }
        let sums = sums.as_flattened();
        let middle = mean(sums.iter().copied());
        let coarse =
            sums.iter().map(|sum| (sum - middle) * (sum - middle)).sum::<f64>() / (sums.len() - 1) as f64;
        let concentration = (largest[0] + largest[1]) / fine;
        Self { mean: middle / 2.0, fine: fine / sums.len() as f64, coarse, concentration, place }
    }
}

/// A point counts by its blocks, less what the scene adds to them. The root keeps one tone from dominating.
fn weight(point: &Point) -> f64 {
    (point.blocks.len() as f64).sqrt() * (point.variance / point.coarse).min(1.0).powi(2)
}

/// The mean squared logarithm of variance over prediction, with an allowance for chance.
fn fit_error(points: &[Point], predict: &dyn Fn(f64) -> f64) -> f64 {
    let error =
        |point: &Point| libm::log(point.variance / predict(point.mean).max(1e-3 * point.variance)).powi(2);
    0.005
        + points.iter().map(|point| weight(point) * error(point)).sum::<f64>()
            / points.iter().map(weight).sum::<f64>()
}

/// Fits a one-parameter model that is about proportional to its parameter, by fixed-point steps on the mean logarithm.
fn fit_scale(points: &[Point], predict: &dyn Fn(f64, f64) -> f64) -> f64 {
    (0..6).fold(median(points.iter().map(|point| point.variance)), |scale, _| {
        let ratio = |point: &Point| point.variance / predict(point.mean, scale).max(1e-12 * point.variance);
        let sum: f64 = points.iter().map(|point| weight(point) * libm::log(ratio(point))).sum();
        scale * libm::exp(sum / points.iter().map(weight).sum::<f64>())
    })
}

/// Least squares of the relative errors. The slope is NaN if the means do not differ.
fn fit_line(points: &[Point]) -> (f64, f64) {
    let sum = |term: &dyn Fn(&Point) -> f64| -> f64 {
        points.iter().map(|point| weight(point) / (point.variance * point.variance) * term(point)).sum()
    };
    let (level, variance) =
        (sum(&|point| point.mean) / sum(&|_| 1.0), sum(&|point| point.variance) / sum(&|_| 1.0));
    let slope = sum(&|point| (point.mean - level) * (point.variance - variance))
        / sum(&|point| (point.mean - level).powi(2));
    (slope, variance - slope * level)
}

/// The logarithm, with its bias and the noise's deviation under it measured on the flat blocks. That holds for any
/// number of looks, and for amplitudes as for intensities.
fn logarithm(patches: &Patches, points: &[Point]) -> (Shape, f64) {
    let least =
        (points[0].mean * patches.contrast / 30.0).max(patches.range.1.abs() * 1e-12).max(f64::MIN_POSITIVE);
    let shape = Shape::Logarithm { least, bias: 0.0 };
    let blocks =
        points.iter().flat_map(|point| &point.blocks).filter(|block| block.mean * patches.contrast > least);
    let mapped: Vec<(f64, Block)> = blocks
        .map(|block| {
            let mapped =
                Block::read(&patches.planes[block.place.0], block.place, &|level| shape.forward(level));
            (libm::log(block.mean * patches.contrast) - mapped.mean, mapped)
        })
        .collect();
    if mapped.is_empty() {
        return (Shape::Identity, 0.0);
    }
    // Some of the noise outlasts the solve, and so does not need its share of the bias.
    let bias = 0.93 * mean(mapped.iter().map(|(bias, _)| *bias));
    (Shape::Logarithm { least, bias }, mean(mapped.iter().map(|(_, block)| block.fine)).sqrt())
}
