//! Impulse noise, or *specks*: salt and pepper, and hot and dead pixels.
//!
//! Optics spread every point of a scene over more than a pixel, and a speck is one pixel wide. So a picture has
//! specks if enough of its samples stand alone, far from their surroundings. Only then is any sample repaired.

use std::ops::Range;

use super::channel_patch::ChannelPatch;
use super::level_function::{Kind, NoiseLevelFunction};
use crate::analysis::levels::order_statistic;

/// The halo: how many pixels around a sample the detector reads.
pub(crate) const HALO: usize = 3;
/// The fewest outliers that show a picture to have specks, as a count and as a share.
const MIN_OUTLIERS: (usize, f64) = (6, 1e-4);
/// A sample is an outlier if it is this many deviations from the median of its neighbourhood.
const OUTLIER_SIGMAS: f64 = 6.0;
/// Above this share of impulses, a sample at an end of the range is more likely one than a highlight.
const DENSE: f64 = 0.002;

/// Specks share a row or a column at most this many times as often as chance would have it.
const MAX_ALIGNED_OVER_CHANCE: f64 = 2.0;
/// The dots of a dotted line are at most this many pixels apart.
const MAX_PITCH: usize = 12;

const SIDES: [(isize, isize); 4] = [(-1, 0), (1, 0), (0, -1), (0, 1)];
const CORNERS: [(isize, isize); 4] = [(-1, -1), (-1, 1), (1, -1), (1, 1)];

pub(crate) trait Specks: Sync {
    /// The level to replace this sample with, if it is a speck.
    fn replacement_for(&self, pixel: Neighbourhood) -> Option<f64>;

    /// The row, column and new level of each speck in these rows.
    fn repairs(&self, plane: &ChannelPatch, rows: Range<usize>) -> Vec<(usize, usize, f64)> {
        let pixels = rows.flat_map(|y| (0..plane.width).map(move |x| Neighbourhood { plane, y, x }));
        pixels.filter_map(|pixel| Some((pixel.y, pixel.x, self.replacement_for(pixel)?))).collect()
    }
}

/// Salt and pepper, and dust on a two-level scan: samples stuck at an end of the range.
#[derive(Clone)]
pub(crate) struct Impulses {
    range: (f64, f64),
    /// The share of the samples at each end that are outliers, or 0 where that is too few to count.
    shares: [f64; 2],
}

/// Hot and dead pixels, at any level.
#[derive(Clone)]
pub(crate) struct Outliers {
    /// The least deviation that surroundings are taken to have.
    noise: f64,
    /// In deviations.
    threshold: f64,
    /// The logarithm of speckle has a long lower tail of its own.
    only_bright: bool,
    /// The share of the samples that are outliers.
    share: f64,
}

impl Impulses {
    /// `None` if there are none, unless they are `certain`.
    pub(super) fn of(planes: &[ChannelPatch], range: (f64, f64), certain: bool) -> Option<Self> {
        let shares = [range.0, range.1].map(|end| {
            let is_outlier = |pixel: Neighbourhood| {
                pixel.level() == end && pixel.equal_neighbours(end) == 0 && {
                    let (middle, deviation) = pixel.median_and_scale();
                    let excess = (end - middle).abs();
                    excess > (range.1 - range.0) / 4.0 && excess > OUTLIER_SIGMAS * deviation
                }
            };
            // Those clear of strokes show that there are impulses. Dense ones crowd each other, so all are counted.
            scattered_share(planes, &|pixel| {
                is_outlier(pixel) && pixel.is_clear_of_strokes(pixel.median_and_scale().0)
            })
            .and_then(|_| share_of(planes, &is_outlier))
            .unwrap_or(if certain { MIN_OUTLIERS.1 } else { 0.0 })
        });
        (shares != [0.0; 2]).then_some(Self { range, shares })
    }
}

impl Specks for Impulses {
    fn replacement_for(&self, pixel: Neighbourhood) -> Option<f64> {
        let (level, (low, high)) = (pixel.level(), self.range);
        let share = self.shares[[low, high].iter().position(|&end| end == level)?];
        let equal_neighbours = pixel.equal_neighbours(level);
        if share == 0.0 || equal_neighbours > 4 {
            return None;
        }
        // If more neighbours are at this end than chance explains, the scene is clipped. The count is Poisson, and
        // about half of all impulses are outliers. A highlight has a fringe, so a cluster without one needs more to be
        // believed.
        let replacement = pixel.mean_beside(&|other| other != low && other != high);
        let is_abrupt =
            replacement.is_some_and(|replacement| (replacement - level).abs() > (high - low) / 4.0);
        let chance = 24.0 * 2.0 * share;
        let most = chance + if is_abrupt { 6.0 } else { 3.0 } * chance.sqrt() + 0.8;
        if equal_neighbours > 0 && pixel.around().filter(|&other| other == level).count() as f64 > most {
            return None;
        }
        let middle = || pixel.median_and_scale().0;
        let is_sure = if share > DENSE {
            replacement.is_some() || !pixel.is_dot_of_an_i()
        } else {
            pixel.is_isolated(middle())
        };
        is_sure.then(|| replacement.unwrap_or_else(middle)).filter(|&replacement| replacement != level)
    }
}

impl Outliers {
    /// `None` if there are none, unless they are `certain`.
    pub(super) fn of(
        planes: &[ChannelPatch],
        level_function: &NoiseLevelFunction,
        contrast: f64,
        certain: bool,
    ) -> Option<Self> {
        let strict = Self {
            noise: level_function.stabilised_sigma.max(2.0 * contrast),
            threshold: OUTLIER_SIGMAS,
            only_bright: level_function.kind == Kind::Speckle,
            share: 0.0,
        };
        let share = scattered_share(planes, &|pixel| {
            strict.replacement_for(pixel).is_some() && pixel.is_clear_of_strokes(pixel.median_and_scale().0)
        });
        // Once they are known to be there, fainter ones are more likely specks than noise.
        let threshold = if share.is_some_and(|share| share > DENSE) { 3.5 } else { 4.5 };
        (share.is_some() || certain).then_some(Self { threshold, share: share.unwrap_or(0.0), ..strict })
    }

    /// Lone photons on a dark background are commoner.
    pub(super) fn are_rare(&self) -> bool {
        self.share < 3.0 * DENSE
    }
}

impl Specks for Outliers {
    fn replacement_for(&self, pixel: Neighbourhood) -> Option<f64> {
        // Nearly every sample fails this at its first neighbour.
        let step = |offset| pixel.plane.beside(pixel.y, pixel.x, offset).map(|other| pixel.level() - other);
        if SIDES.into_iter().filter_map(step).any(|step| step.abs() < 0.5 * self.threshold * self.noise) {
            return None;
        }
        let (middle, deviation) = pixel.median_and_scale();
        let excess = if self.only_bright { pixel.level() - middle } else { (pixel.level() - middle).abs() };
        let is_speck = excess > self.threshold * deviation.max(self.noise) && pixel.is_isolated(middle);
        is_speck.then(|| pixel.mean_beside(&|_| true)).flatten()
    }
}

/// The rows and columns of the samples that pass. Those near a patch's edge have too little around them.
fn passing(plane: &ChannelPatch, passes: &dyn Fn(Neighbourhood) -> bool) -> Vec<(usize, usize)> {
    let inner = plane.corners(2 * HALO + 1, 1).map(|(y, x)| (y + HALO, x + HALO));
    inner.filter(|&(y, x)| passes(Neighbourhood { plane, y, x })).collect()
}

/// As a share of the samples that were tried, unless they are too few.
fn as_share(count: usize, planes: &[ChannelPatch]) -> Option<f64> {
    let all: usize = planes.iter().map(|plane| plane.corners(2 * HALO + 1, 1).count()).sum();
    Some(count as f64 / all as f64).filter(|&share| count >= MIN_OUTLIERS.0 && share >= MIN_OUTLIERS.1)
}

fn share_of(planes: &[ChannelPatch], passes: &dyn Fn(Neighbourhood) -> bool) -> Option<f64> {
    as_share(planes.iter().map(|plane| passing(plane, passes).len()).sum(), planes)
}

/// The same for those that lie at random. Full stops and dotted lines share rows or columns far more than by chance.
fn scattered_share(planes: &[ChannelPatch], passes: &dyn Fn(Neighbourhood) -> bool) -> Option<f64> {
    let (mut count, mut aligned, mut by_chance) = (0, 0.0, 0.0);
    for plane in planes {
        let places = passing(plane, passes);
        for (index, &(y, x)) in places.iter().enumerate() {
            let apart = places[..index].iter().map(|other| (y - other.0, x.abs_diff(other.1)));
            aligned += apart.filter(|(down, across)| down * across == 0 && down + across <= MAX_PITCH).count()
                as f64;
            by_chance += 2.0 * index as f64 / (plane.width.min(plane.height()) - 2 * HALO) as f64;
        }
        count += places.len();
    }
    let is_scattered = aligned <= MAX_ALIGNED_OVER_CHANCE * by_chance + 3.0;
    as_share(count, planes).filter(|_| is_scattered)
}

/// A sample among its neighbours.
#[derive(Clone, Copy)]
pub(crate) struct Neighbourhood<'a> {
    plane: &'a ChannelPatch,
    y: usize,
    x: usize,
}

impl Neighbourhood<'_> {
    fn level(self) -> f64 {
        self.plane.at(self.y, self.x)
    }

    fn at(self, offsets: [(isize, isize); 4]) -> impl Iterator<Item = f64> {
        offsets.into_iter().filter_map(move |offset| self.plane.beside(self.y, self.x, offset))
    }

    /// The others in the 5 × 5 square.
    fn around(self) -> impl Iterator<Item = f64> {
        let offsets = (0..25).filter(|&index| index != 12).map(|index| (index / 5 - 2, index % 5 - 2));
        offsets.filter_map(move |offset| self.plane.beside(self.y, self.x, offset))
    }

    /// How many of its eight neighbours are at this level.
    fn equal_neighbours(self, level: f64) -> usize {
        self.at(SIDES).chain(self.at(CORNERS)).filter(|&other| other == level).count()
    }

    /// Their median, and their deviation. That comes from the upper quartile of their distances, so that it passes
    /// over a few other specks and not over an edge.
    fn median_and_scale(self) -> (f64, f64) {
        const UPPER_QUARTILE: f64 = 1.15;
        let (mut levels, mut count) = ([self.level(); 24], 0);
        for other in self.around() {
            levels[count] = other;
            count += 1;
        }
        let levels = &mut levels[..count.max(1)];
        let middle = order_statistic(levels, count / 2);
        levels.iter_mut().for_each(|level| *level = (*level - middle).abs());
        (middle, order_statistic(levels, 3 * count / 4) / UPPER_QUARTILE)
    }

    /// Whether its neighbours share next to none of its excess over `middle`, as those of a star or a stroke do.
    fn is_isolated(self, middle: f64) -> bool {
        let share = |other: f64| (other - middle) / (self.level() - middle);
        let sides: f64 = self.at(SIDES).map(share).map(|share| share.max(-0.2)).sum();
        sides < 4.0 * 0.15
            && self.at(SIDES).chain(self.at(CORNERS)).all(|other| share(other) < 0.5)
            && !self.is_dot_of_an_i()
    }

    /// Whether it stands alone, with no stroke near. Print has lone dots too, but only beside its strokes.
    fn is_clear_of_strokes(self, middle: f64) -> bool {
        let is_like = |y, x| {
            self.plane
                .beside(self.y, self.x, (y, x))
                .is_some_and(|other| (other - middle) / (self.level() - middle) > 0.5)
        };
        let mut places = (-3..=3).flat_map(|y| (-3..=3).map(move |x| (y, x)));
        let starts_a_stroke = |(y, x)| {
            is_like(y, x)
                && [(0, 1), (1, -1), (1, 0), (1, 1)]
                    .into_iter()
                    .any(|(down, across)| is_like(y + down, x + across))
        };
        self.is_isolated(middle) && !places.any(starts_a_stroke)
    }

    /// In small print, the dot of an i is one pixel, with one of paper between it and its stem.
    fn is_dot_of_an_i(self) -> bool {
        let step =
            |offset| self.plane.beside(self.y, self.x, offset).map(|other| (other - self.level()).abs());
        let is_ink =
            |offset| step(offset).zip(step((1, 0))).is_some_and(|(other, paper)| other < paper / 2.0);
        is_ink((2, 0)) && is_ink((3, 0)) && !(is_ink((2, -1)) && is_ink((2, 1)))
    }

    /// The weighted mean of those of its eight neighbours that `count`.
    fn mean_beside(self, counts: &dyn Fn(f64) -> bool) -> Option<f64> {
        let weighted =
            self.at(SIDES).map(|level| (level, 1.0)).chain(self.at(CORNERS).map(|level| (level, 0.1)));
        let (sum, total) = weighted
            .filter(|&(level, _)| counts(level))
            .fold((0.0, 0.0), |(sum, total), (level, weight)| (sum + weight * level, total + weight));
        (total > 0.0).then(|| sum / total)
    }
}
