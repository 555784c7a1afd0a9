//! A sample of a picture, which bounds the cost of examining it.

use std::array;

use super::channel_patch::ChannelPatch;
use super::specks::Specks;
use super::stabilising::StabilisingTransform;
use crate::analysis::Input;
use crate::analysis::strength::{MissingMask, SIDE};

/// Two windows of the spectrum across.
const PATCH: usize = 2 * SIDE;

#[derive(Clone)]
pub(super) struct Patches {
    /// Patch by patch, each with all its channels.
    pub(super) planes: Vec<ChannelPatch>,
    pub(super) channels: usize,
    /// The picture's least and greatest level, at which it may be clipped.
    pub(super) range: (f64, f64),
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
        Self { planes, channels, range: input.range, contrast: input.contrast }
    }

    pub(super) fn repair(&mut self, specks: &dyn Specks) {
        for plane in &mut self.planes {
            for (y, x, level) in specks.repairs(plane, 0..plane.height()) {
                plane.levels[y * plane.width + x] = level;
            }
        }
    }

    pub(super) fn stabilise(&mut self, transform: &StabilisingTransform) {
        self.planes.iter_mut().for_each(|plane| transform.forward(&mut plane.levels));
    }
}

/// Adds noise to the infill of missing samples. Tells whether enough of the patch is valid to be of use.
fn add_noise_to_infill(patch: &mut [ChannelPatch], mask: MissingMask, (top, left): (usize, usize)) -> bool {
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
