//! Infill: levels in place of samples that the solver must not see.
//!
//! A hole's boundary is those of its pixels that touch a valid one. Each takes the mean of the valid pixels near it,
//! since copies of one noisy pixel would shield it from smoothing. The rest copy the nearest boundary pixel.

use std::ops::Range;
use std::sync::Arc;

use super::entry::Workload;
use super::stage::Stage;
use crate::Error;
use crate::picture::{Raster, SampleSet, zeroed};

/// How far from a boundary pixel its mean reaches.
const RADIUS: usize = 2;

pub(super) struct Infill {
    aside: Arc<SampleSet>,
    /// One for all channels if they are set aside together, and otherwise one for each.
    fills: Vec<Fill>,
}

struct Fill {
    channels: Range<usize>,
    /// For each pixel that is set aside, which entry of `boundary` it copies.
    nearest: Vec<u32>,
    /// The boundary's colours. The first entry serves where there is no boundary, as nothing is left.
    boundary: Vec<f64>,
}

impl Infill {
    /// A bit for each sample, and an index for each pixel of each fill. The boundary is taken to be short.
    pub(super) fn bytes(&Workload { pixels, samples, .. }: &Workload, has_whole_pixels: bool) -> f64 {
        samples / 8.0 + size_of::<u32>() as f64 * if has_whole_pixels { pixels } else { samples }
    }

    /// `nearest` rounds a level to one that the picture could hold.
    pub(super) fn new(
        picture: &dyn Raster,
        aside: Arc<SampleSet>,
        nearest: &dyn Fn(f64) -> f64,
    ) -> Result<Self, Error> {
        let together = if aside.has_whole_pixels() { picture.channels() } else { 1 };
        let fills = (0..picture.channels())
            .step_by(together)
            .map(|first| Fill::new(picture, &aside, first..first + together, nearest));
        let mut fills = fills.collect::<Result<Vec<_>, _>>()?;
        // A channel that is wholly set aside must not widen the range of the others.
        let inside = fills.iter().find_map(|fill| fill.boundary.get(together).copied());
        let inside = inside.or_else(|| first_kept(picture, &aside)).unwrap_or(0.0);
        fills.iter_mut().for_each(|fill| fill.boundary[..together].fill(inside));
        Ok(Self { aside, fills })
    }
}

fn first_kept(picture: &dyn Raster, aside: &SampleSet) -> Option<f64> {
    let mut pixel = vec![0.0; picture.channels()];
    picture.read_row(0, 0..1, &mut pixel);
    (0..pixel.len()).find(|&channel| !aside.contains(0, 0, channel)).map(|channel| pixel[channel])
}

impl Stage for Infill {
    fn prepare(&self, before: &dyn Raster, y: usize, columns: Range<usize>, out: &mut [f64]) {
        before.read_row(y, columns.clone(), out);
        for index in self.aside.in_row(y, columns.clone()) {
            let (channel, x) = (index / columns.len(), columns.start + index % columns.len());
            let Fill { channels, nearest, boundary } = &self.fills[channel.min(self.fills.len() - 1)];
            out[index] = boundary
                [nearest[y * before.width() + x] as usize * channels.len() + channel - channels.start];
        }
    }

    fn set_aside(&self) -> Option<&SampleSet> {
        Some(&self.aside)
    }
}

impl Fill {
    fn new(
        picture: &dyn Raster,
        aside: &SampleSet,
        channels: Range<usize>,
        round: &dyn Fn(f64) -> f64,
    ) -> Result<Self, Error> {
        let (width, height) = (picture.width(), picture.height());
        let is_kept = |y, x| !aside.contains(y, x, channels.start);
        let around = |centre: usize, reach: usize, end: usize| {
            centre.saturating_sub(reach)..end.min(centre + reach + 1)
        };
        let (mut nearest, mut distance) = (zeroed::<u32>(width * height)?, zeroed::<u32>(width * height)?);
        let mut boundary = vec![0.0; channels.len()];
        // The rows within reach, each at its number modulo their count.
        let mut rows = vec![vec![0.0; width * picture.channels()]; 2 * RADIUS + 1];
        let mut unread = 0;
        for (y, x) in
            (0..height).flat_map(|y| (0..width).map(move |x| (y, x))).filter(|&(y, x)| !is_kept(y, x))
        {
            distance[y * width + x] = u32::MAX;
            if !around(y, 1, height).any(|y| around(x, 1, width).any(|x| is_kept(y, x))) {
                continue;
            }
            for y in around(y, RADIUS, height).filter(move |&y| y >= unread) {
                picture.read_row(y, 0..width, &mut rows[y % (2 * RADIUS + 1)]);
                unread = y + 1;
            }
            let near = around(y, RADIUS, height).flat_map(|y| around(x, RADIUS, width).map(move |x| (y, x)));
            let near = near.filter(|&(y, x)| is_kept(y, x));
            let count = near.clone().count() as f64;
            (nearest[y * width + x], distance[y * width + x]) = ((boundary.len() / channels.len()) as u32, 1);
            boundary.try_reserve(channels.len()).map_err(|_| Error::OutOfMemory)?;
            for channel in channels.clone() {
                let sum: f64 =
                    near.clone().map(|(y, x)| rows[y % (2 * RADIUS + 1)][channel * width + x]).sum();
                boundary.push(round(sum / count));
            }
        }
        spread(width, &mut distance, &mut nearest);
        Ok(Self { channels, nearest, boundary })
    }
}

/// A two-pass city-block distance transform, which carries each boundary pixel's number along.
fn spread(width: usize, distance: &mut [u32], nearest: &mut [u32]) {
    let pixels = distance.len();
    let mut carry = |from: usize, to: usize| {
        let further = distance[from].saturating_add(1);
        if further < distance[to] {
            (distance[to], nearest[to]) = (further, nearest[from]);
        }
    };
    for start in (0..pixels).step_by(width) {
        if start > 0 {
            (start..start + width).for_each(|pixel| carry(pixel - width, pixel));
        }
        (start + 1..start + width).for_each(|pixel| carry(pixel - 1, pixel));
        (start + 1..start + width).rev().for_each(|pixel| carry(pixel, pixel - 1));
    }
    (width..pixels).rev().for_each(|pixel| carry(pixel, pixel - width));
}
