//! Windows spread over a picture, and what is typical of the quiet ones.

use std::array;

use super::missing::MissingMask;
use super::window::{COARSE, MIDDLE, RingVariances, SIDE, Window, mean, median};
use crate::picture::Raster;

/// The most windows along each axis. It bounds the cost, whatever the size of the picture.
const MAX_WINDOWS: usize = 24;
/// Noise varies with brightness, so windows are sorted into up to this many tones.
const MAX_TONES: usize = 5;
const MIN_WINDOWS_PER_TONE: usize = 20;

#[derive(Clone, Copy)]
struct Site {
    corner: (usize, usize),
    brightness: f64,
    spectrum: RingVariances,
}

pub(super) struct Summary {
    /// The median spectrum of all the windows.
    pub(super) typical: RingVariances,
    /// The median spectrum of the quiet ones.
    pub(super) quiet: RingVariances,
    /// Their median kurtosis.
    pub(super) kurtosis: f64,
    /// The standard deviation of the windows' brightness.
    pub(super) contrast: f64,
}

/// At least one window, none of them blank.
pub(super) struct WindowSet<'a> {
    picture: &'a dyn Raster,
    mask: Option<MissingMask<'a>>,
    sites: Vec<Site>,
}

impl<'a> WindowSet<'a> {
    /// `None` if the picture is smaller than a window, or blank.
    pub(super) fn of(picture: &'a dyn Raster, mask: Option<MissingMask<'a>>) -> Option<Self> {
        let sites = corners(picture, mask).into_iter().filter_map(|corner| {
            let window = Window::read(picture, mask, corner);
            (!window.is_blank()).then(|| Site {
                corner,
                brightness: window.brightness(),
                spectrum: window.spectrum(),
            })
        });
        let sites: Vec<_> = sites.collect();
        (!sites.is_empty()).then_some(Self { picture, mask, sites })
    }

    /// The share of the windows that have the least coarse detail, and so show the noise best.
    pub(super) fn quietest(&self, percent: usize) -> Self {
        let mut sites = self.sorted_by(|site| site.spectrum[COARSE] + site.spectrum[MIDDLE]);
        sites.truncate((sites.len() * percent).div_ceil(100));
        Self { sites, ..*self }
    }

    pub(super) fn quiet(&self) -> Self {
        self.quietest(15)
    }

    pub(super) fn summary(&self) -> Summary {
        let quiet = self.quiet();
        Summary {
            typical: self.spectrum(),
            quiet: quiet.spectrum(),
            kurtosis: quiet.typical(Window::kurtosis),
            contrast: self.contrast(),
        }
    }

    /// Equal parts, from dark to bright.
    pub(super) fn tones(&self) -> Vec<Self> {
        let count = (self.sites.len() / MIN_WINDOWS_PER_TONE).clamp(1, MAX_TONES);
        let sites = self.sorted_by(|site| site.brightness);
        sites
            .chunks(sites.len().div_ceil(count))
            .map(|sites| Self { sites: sites.to_vec(), ..*self })
            .collect()
    }

    fn contrast(&self) -> f64 {
        let brightness = self.sites.iter().map(|site| site.brightness);
        let middle = mean(brightness.clone());
        mean(brightness.map(|value| (value - middle) * (value - middle))).sqrt()
    }

    pub(super) fn spectrum(&self) -> RingVariances {
        array::from_fn(|ring| median(self.sites.iter().map(|site| site.spectrum[ring])))
    }

    pub(super) fn mean_variance(&self, ring: usize) -> f64 {
        mean(self.sites.iter().map(|site| site.spectrum[ring]))
    }

    pub(super) fn independent_chroma(&self) -> RingVariances {
        if self.picture.channels() == 1 {
            return RingVariances::default();
        }
        let spectra: Vec<_> = self.windows().map(|window| window.independent_chroma()).collect();
        array::from_fn(|ring| median(spectra.iter().map(|spectrum| spectrum[ring])))
    }

    pub(super) fn typical(&self, measure: fn(&Window) -> f64) -> f64 {
        median(self.windows().map(|window| measure(&window)))
    }

    fn windows(&self) -> impl Iterator<Item = Window> {
        self.sites.iter().map(|site| Window::read(self.picture, self.mask, site.corner))
    }

    fn sorted_by(&self, key: fn(&Site) -> f64) -> Vec<Site> {
        let mut sites = self.sites.clone();
        sites.sort_by(|a, b| key(a).total_cmp(&key(b)));
        sites
    }
}

/// Where the windows lie: clear of missing samples if enough are, and otherwise where a third or more is valid.
fn corners(picture: &dyn Raster, mask: Option<MissingMask>) -> Vec<(usize, usize)> {
    let (width, height, channels) = (picture.width(), picture.height(), picture.channels());
    let grid =
        |most| starts(height, most).flat_map(move |top| starts(width, most).map(move |left| (left, top)));
    let Some(mask) = mask else { return grid(MAX_WINDOWS).collect() };
    // A finer grid puts about as many windows on what is valid.
    let finer = 1.0 / mask.valid_share(width * height * channels).sqrt().max(0.1);
    let counted =
        grid((MAX_WINDOWS as f64 * finer) as usize).map(|corner| (corner, mask.count(corner, channels)));
    let usable: Vec<_> = counted.filter(|&(_, count)| MissingMask::is_usable(count)).collect();
    let clear = usable.iter().filter(|&&(_, count)| count == 0).count();
    let enough = (usable.len() / 2).max(MAX_TONES * MIN_WINDOWS_PER_TONE);
    let wanted = usable.iter().filter(|&&(_, count)| count == 0 || clear < enough);
    wanted.map(|&(corner, _)| corner).collect()
}

/// Evenly spread, and overlapping by half at most.
fn starts(length: usize, most: usize) -> impl Iterator<Item = usize> {
    let count = (2 * length / SIDE).saturating_sub(1).min(most);
    (0..count).map(move |index| ((length - SIDE) as u64 * index as u64 / (count as u64 - 1).max(1)) as usize)
}
