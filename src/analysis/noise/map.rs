//! The noise as a map: its deviation at each place, over the one that the model has for the whole picture.
//!
//! Local measurements are rough, and texture raises them. So they only bound the model, from above and from below.
//! Where it lies between the bounds the map is 1, and a picture that the model fits has no map at all.

use std::ops::Range;

use super::Noise;
use super::channel_patch::ChannelPatch;
use super::local::{self, BANDS, LocalNoise};
use super::patches::add_noise_to_infill;
use crate::analysis::Input;
use crate::analysis::levels::order_statistic;
use crate::analysis::strength::{MissingMask, SIDE};
use crate::picture::{Raster, Region};
use crate::threads::Team;

/// About the most windows that are measured. It bounds the cost, whatever the size of the picture.
const MAX_WINDOWS: f64 = 2500.0;
const MIN_SPACING: usize = SIDE / 2;
/// The bounds are widened by this factor on the variance, for their chance errors.
const SLACK: f64 = 1.25;
/// A map is kept if this share of it is further from 1 than this factor.
const UNEVEN: (f64, f64) = (0.04, 1.3);

#[derive(Clone)]
pub(crate) struct NoiseMap {
    /// The part of the picture that it is read over.
    region: Region,
    /// Between the middles of windows, down and across.
    spacing: [f64; 2],
    across: usize,
    factors: Vec<f64>,
}

impl NoiseMap {
    /// `input` has been through the model's transform. `None` if the model holds throughout.
    pub(crate) fn of(input: Input, noise: &Noise, team: &Team) -> Option<Self> {
        let (width, height) = (input.pixels.width(), input.pixels.height());
        let room = [height.checked_sub(SIDE)?, width.checked_sub(SIDE)?];
        let wanted = (width as f64 * height as f64 / MAX_WINDOWS).sqrt().max(MIN_SPACING as f64);
        let [down, across] = room.map(|room| ((room as f64 / wanted) as usize + 1).min(MAX_WINDOWS as usize));
        let spacing =
            [(room[0], down), (room[1], across)].map(|(room, count)| room as f64 / (count - 1).max(1) as f64);

        let mut windows = vec![None; down * across];
        team.bands(&mut windows, 1, |first, windows| {
            for (index, window) in (first..).zip(windows) {
                let [top, left] = [(index / across, spacing[0]), (index % across, spacing[1])]
                    .map(|(place, spacing)| (place as f64 * spacing) as usize);
                *window = measure(input, noise, (top, left));
            }
        });
        // Where most neighbours are equal all over the picture, as in a few photons, that is no sign of print.
        if LocalNoise::quantile(windows.iter().flatten().copied(), 0.8)
            .is_some_and(|local| local.steps == 0.0)
        {
            return None;
        }
        let near = |place: usize, count: usize| place.saturating_sub(1)..count.min(place + 2);
        let factor = |index: usize| {
            let around = near(index / across, down)
                .flat_map(|y| near(index % across, across).map(move |x| y * across + x));
            windows[index]
                .and(LocalNoise::median(around.filter_map(|index| windows[index])))
                .map(|local| noise.factor(local))
        };
        let factors: Vec<Option<f64>> = (0..windows.len()).map(factor).collect();

        let known = factors.iter().flatten();
        let uneven = known.clone().filter(|&&factor| !(1.0 / UNEVEN.1..UNEVEN.1).contains(&factor)).count();
        (uneven as f64 > UNEVEN.0 * known.count() as f64).then(|| {
            let factors = factors.into_iter().map(|factor| factor.unwrap_or(1.0)).collect();
            Self { region: Region { x: 0, y: 0, width, height, step: 1 }, spacing, across, factors }
        })
    }

    /// The map of a shrunk copy of a region.
    pub(crate) fn shrunk(&self, region: Region) -> Self {
        Self { region, ..self.clone() }
    }

    pub(crate) fn largest(&self) -> f64 {
        self.factors.iter().copied().fold(0.0, f64::max)
    }

    /// The factor that this share of the picture does not exceed.
    pub(crate) fn quantile(&self, share: f64) -> f64 {
        let rank = (share * (self.factors.len() - 1) as f64) as usize;
        order_statistic(&mut self.factors.clone(), rank)
    }

    /// The two windows round a row or a column, and the second one's share.
    fn between(&self, axis: usize, place: usize, count: usize) -> (usize, usize, f64) {
        let Region { x, y, step, .. } = self.region;
        let place = [y, x][axis] + place * step + step / 2;
        let along = ((place as f64 - (SIDE - 1) as f64 / 2.0) / self.spacing[axis].max(1.0)).max(0.0);
        let before = (along as usize).min(count - 1);
        (before, (before + 1).min(count - 1), (along - before as f64).min(1.0))
    }
}

/// `None` where the window has nothing to say.
fn measure(input: Input, noise: &Noise, (top, left): (usize, usize)) -> Option<LocalNoise> {
    let mut patch = ChannelPatch::read(input.pixels, top..top + SIDE, left..left + SIDE);
    let mask = MissingMask::new(input.missing, 1);
    let mean = patch[0].levels.iter().sum::<f64>() / (SIDE * SIDE) as f64;
    let is_usable = mask.is_none_or(|mask| add_noise_to_infill(&mut patch, mask, (top, left)));
    let local = LocalNoise::of(&local::layers(&patch, (0, 0), noise.spectrum.unit)[0]);
    (is_usable && !local.is_blank() && noise.level_function.transform.stabilises(mean)).then_some(local)
}

impl Noise {
    fn factor(&self, local: LocalNoise) -> f64 {
        let model = self.spectrum.expected_locally();
        let floor = local.white() / SLACK / model.bands[0];
        // Noise is in every band that the model gives it.
        let bands = (1..BANDS).filter(|&band| band == 1 || model.bands[band] > model.bands[1] / 4.0);
        let ceiling =
            bands.map(|band| local.bands[band] / model.bands[band]).fold(local.steps / model.steps, f64::min);
        // Compression has flattened some places, and their noise is the error that that made.
        let ceiling = if self.spectrum.is_compressed { 1.0 } else { SLACK * ceiling };
        ceiling.min(1.0).max(floor).sqrt()
    }
}

impl Raster for NoiseMap {
    fn width(&self) -> usize {
        self.region.width.div_ceil(self.region.step)
    }

    fn height(&self) -> usize {
        self.region.height.div_ceil(self.region.step)
    }

    fn channels(&self) -> usize {
        1
    }

    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        let mix = |first: f64, second: f64, share: f64| first + share * (second - first);
        let (above, below, down) = self.between(0, y, self.factors.len() / self.across);
        let at = |x: usize| {
            mix(self.factors[above * self.across + x], self.factors[below * self.across + x], down)
        };
        for (x, out) in columns.zip(out) {
            let (left, right, across) = self.between(1, x, self.across);
            *out = mix(at(left), at(right), across);
        }
    }
}
