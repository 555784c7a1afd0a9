//! A sample of a picture, which bounds the cost of examining it.

use std::array;

use super::channel_patch::ChannelPatch;
use super::specks::Specks;
use super::stabilising::StabilisingTransform;
use crate::analysis::Input;
use crate::analysis::levels::order_statistic;
use crate::analysis::strength::{MissingMask, SIDE};

/// Two windows of the spectrum across.
const PATCH: usize = 2 * SIDE;
/// Levels that span more than this many times their bulk have highlights, which must not set the scale.
pub(super) const MAX_SPAN_OVER_BULK: f64 = 12.0;

#[derive(Clone)]
pub(super) struct Patches {
    /// Patch by patch, each with all its channels.
    pub(super) planes: Vec<ChannelPatch>,
    pub(super) channels: usize,
    /// The picture's least and greatest level, at which it may be clipped.
    pub(super) range: (f64, f64),
    /// The span of the middle four fifths of the levels.
    pub(super) bulk: f64,
    /// The size of one grey level.
    pub(super) contrast: f64,
}

impl Patches {
    /// About `across` × `across` of them. They start on JPEG's grid, wherever that lies, at the same phase.
    pub(super) fn read(input: Input, across: usize) -> Self {
        let (picture, mask) = (input.pixels, MissingMask::new(input.missing, 1));
        let (width, height, channels) = (picture.width(), picture.height(), picture.channels());
        let valid = mask.map_or(1.0, |mask| mask.valid_share(width * height * channels).max(0.01));
        let spacing = ((width * height) as f64 * valid).sqrt() / across as f64;
        let starts = |length: usize| {
            let count = ((length as f64 / spacing).ceil() as usize).min(length / PATCH).max(1);
            let room = length.saturating_sub(PATCH) as u64;
            (0..count as u64).map(move |index| (room * index / (count as u64 - 1).max(1)) as usize / 8 * 8)
        };
        let mut planes = Vec::new();
        for (top, left) in starts(height).flat_map(|top| starts(width).map(move |left| (top, left))) {
            let mut patch =
                ChannelPatch::read(picture, top..height.min(top + PATCH), left..width.min(left + PATCH));
            if mask.is_none_or(|mask| add_noise_to_infill(&mut patch, mask, (top, left))) {
                planes.extend(patch);
            }
        }
        let (bulk, contrast) = (bulk_span(&planes), input.contrast);
        // A lamp can stretch the contrast far beyond that of the scene.
        let contrast = if contrast != 1.0 && bulk > 0.0 {
            contrast.min(MAX_SPAN_OVER_BULK * bulk / 255.0)
        } else {
            contrast
        };
        Self { planes, channels, range: input.range, bulk, contrast }
    }

    /// Whether a whole row or column of some patch is at this level.
    pub(super) fn has_blank_at(&self, level: f64) -> bool {
        self.planes.iter().any(|plane| {
            let is_blank_column =
                |x| plane.levels[x..].iter().step_by(plane.width).all(|&other| other == level);
            plane.levels.chunks(plane.width).any(|row| row.iter().all(|&other| other == level))
                || (0..plane.width).any(is_blank_column)
        })
    }

    /// Whether every sample is at an end of the range, as in a fax. Such a picture has no noise but specks.
    pub(super) fn is_two_level(&self) -> bool {
        let (low, high) = self.range;
        self.planes.iter().flat_map(|plane| &plane.levels).all(|&level| level == low || level == high)
    }

    /// Whether its tones are made of dots. Somewhere the level then flips more often than dust or print can make it.
    pub(super) fn is_halftone(&self) -> bool {
        let is_dotted = |plane: &&ChannelPatch| {
            let flips = plane.levels.windows(2).filter(|pair| pair[0] != pair[1]).count();
            2 * flips > plane.levels.len()
        };
        self.is_two_level() && 20 * self.planes.iter().filter(is_dotted).count() > self.planes.len()
    }

    pub(super) fn repair(&mut self, specks: &dyn Specks) {
        for plane in &mut self.planes {
            for (y, x, level) in specks.repairs(plane, 0..plane.height()) {
                plane.levels[y * plane.width + x] = level;
            }
        }
    }

    pub(super) fn retain(&mut self, is_kept: &[bool]) {
        let mut kept = (0..).map(|plane| is_kept[plane / self.channels]);
        self.planes.retain(|_| kept.next() == Some(true));
    }

    pub(super) fn stabilise(&mut self, transform: &StabilisingTransform) {
        self.planes.iter_mut().for_each(|plane| transform.forward(&mut plane.levels));
    }
}

fn bulk_span(planes: &[ChannelPatch]) -> f64 {
    let mut levels: Vec<f64> =
        planes.iter().flat_map(|plane| plane.levels.iter().step_by(37)).copied().collect();
    let (tenth, Some(last)) = (levels.len() / 10, levels.len().checked_sub(1)) else { return 0.0 };
    order_statistic(&mut levels, last - tenth) - order_statistic(&mut levels, tenth)
}

/// Adds noise to the infill of missing samples. Tells whether enough of the patch is valid to be of use.
pub(super) fn add_noise_to_infill(
    patch: &mut [ChannelPatch],
    mask: MissingMask,
    (top, left): (usize, usize),
) -> bool {
    for (y, x) in patch[0].corners(SIDE, SIDE) {
        if !MissingMask::is_usable(mask.count((left + x, top + y), patch.len())) {
            return false;
        }
        for (channel, plane) in patch.iter_mut().enumerate() {
            let mut window = array::from_fn(|down| array::from_fn(|across| plane.at(y + down, x + across)));
            mask.add_noise_to_infill((left + x, top + y), channel, &mut window);
            for (down, row) in window.iter().enumerate() {
                plane.levels[(y + down) * plane.width + x..][..SIDE].copy_from_slice(row);
            }
        }
    }
    true
}
