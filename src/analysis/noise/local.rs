//! What one small window says of the noise in it, by statistics that a scene can hardly move.
//!
//! A regular pattern or a straight edge fills few frequencies, so a median over a band of them ignores it. Print and
//! points spoil few pixels, so a low quantile of the steps between neighbours ignores those. Each is thus an upper
//! bound on the noise, and one of them is nearly always tight.

use std::array;
use std::f64::consts::PI;
use std::sync::LazyLock;

use super::channel_patch::ChannelPatch;
use crate::analysis::levels::order_statistic;
use crate::analysis::strength::{SIDE, transform};
use crate::picture::Color;

/// Bands of cosine frequencies, by the radius at which each starts, and their middles.
const STARTS: [f64; BANDS] = [3.0, 6.0, 11.0];
pub(super) const MIDDLES: [f64; BANDS] = [4.6, 8.5, 14.5];
pub(super) const BANDS: usize = 3;

/// The median of the square of a standard normal number, and the lower quartile of its size.
const MEDIAN_SQUARE: f64 = 0.455;
const QUARTILE_SIZE: f64 = 0.3186;
/// Noise that is clipped at its mean leaves a quarter of the steps at 0. With many more, there is none.
const MAX_PLAIN_STEPS: f64 = 0.45;
/// A scene's spectrum falls with frequency. This share of the fall to the finest band is taken to go on in it.
const SCENE_IN_FINEST: f64 = 0.6;

type Window = [[f64; SIDE]; SIDE];

/// Variances, in units of the contrast squared.
#[derive(Clone, Copy, Default)]
pub(super) struct LocalNoise {
    pub(super) bands: [f64; BANDS],
    /// Of the steps between neighbours, halved, so that white noise has its own.
    pub(super) steps: f64,
}

impl LocalNoise {
    pub(super) fn of(window: &Window) -> Self {
        Self { bands: band_variances(window), steps: step_variance(window) }
    }

    pub(super) fn median(all: impl Iterator<Item = Self> + Clone) -> Option<Self> {
        Self::quantile(all, 0.5)
    }

    /// Of each part on its own.
    pub(super) fn quantile(all: impl Iterator<Item = Self> + Clone, share: f64) -> Option<Self> {
        let count = all.clone().count();
        let pool = |part: &dyn Fn(Self) -> f64| {
            order_statistic(&mut Vec::from_iter(all.clone().map(part)), (share * count as f64) as usize)
        };
        (count > 0).then(|| Self {
            bands: array::from_fn(|band| pool(&|local| local.bands[band])),
            steps: pool(&|local| local.steps),
        })
    }

    /// The variance of the white noise that is surely there.
    pub(super) fn white(self) -> f64 {
        let [_, middle, finest] = self.bands;
        (finest - SCENE_IN_FINEST * (middle - finest).max(0.0)).min(middle).min(self.steps).max(0.0)
    }

    /// A frame, a blown highlight or infill says nothing about the noise elsewhere.
    pub(super) fn is_blank(self) -> bool {
        self.bands[0] < 1e-12
    }
}

/// The window at a corner of a patch, in luma and chroma, in units of the contrast.
pub(super) fn layers(patch: &[ChannelPatch], (top, left): (usize, usize), contrast: f64) -> [Window; 3] {
    let mut layers = [Window::default(); 3];
    for (window, plane) in layers.iter_mut().zip(patch) {
        *window = array::from_fn(|y| array::from_fn(|x| plane.at(top + y, left + x) / contrast));
    }
    Color::LumaChroma.to_layers(layers[..patch.len()].as_flattened_mut().as_flattened_mut(), patch.len());
    layers
}

/// A sine of mean square 1. Without it, a strong wave would leak into every frequency.
static TAPER: LazyLock<[f64; SIDE]> =
    LazyLock::new(|| array::from_fn(|x| 2.0_f64.sqrt() * libm::sin(PI * (x as f64 + 0.5) / SIDE as f64)));

/// The frequencies of each band. Those on and beside the axes are left out, as shading and straight edges gather there.
static MEMBERS: LazyLock<[Vec<(usize, usize)>; BANDS]> = LazyLock::new(|| {
    let all = (2..SIDE).flat_map(|u| (2..SIDE).map(move |v| (u, v)));
    let band_of =
        |(u, v): (usize, usize)| STARTS.iter().rposition(|start| (u * u + v * v) as f64 >= start * start);
    array::from_fn(|band| all.clone().filter(|&frequency| band_of(frequency) == Some(band)).collect())
});

fn band_variances(window: &Window) -> [f64; BANDS] {
    let (taper, mean) = (&*TAPER, window.as_flattened().iter().sum::<f64>() / (SIDE * SIDE) as f64);
    let frequencies =
        transform(&array::from_fn(|y| array::from_fn(|x| (window[y][x] - mean) * taper[y] * taper[x])));
    MEMBERS.each_ref().map(|members| {
        let mut squares = [0.0; SIDE * SIDE];
        squares.iter_mut().zip(members).for_each(|(square, &(u, v))| *square = frequencies[u][v].powi(2));
        order_statistic(&mut squares[..members.len()], members.len() / 2) / MEDIAN_SQUARE
    })
}

fn step_variance(window: &Window) -> f64 {
    // Half of the steps across, and half of those down.
    let pairs = (0..SIDE * SIDE / 2).map(|index| (index / (SIDE / 2), 2 * (index % (SIDE / 2))));
    let steps = pairs.flat_map(|(y, x)| [window[y][x + 1] - window[y][x], window[x + 1][y] - window[x][y]]);
    let (mut sizes, mut count) = ([0.0; SIDE * SIDE], 0);
    for size in steps.map(f64::abs).filter(|&size| size > 1e-9) {
        (sizes[count], count) = (size, count + 1);
    }
    if (count as f64) < (1.0 - MAX_PLAIN_STEPS) * (SIDE * SIDE) as f64 {
        return 0.0;
    }
    (order_statistic(&mut sizes[..count], count / 4) / QUARTILE_SIZE).powi(2) / 2.0
}
