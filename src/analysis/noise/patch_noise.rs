//! The robust measure of each patch, which checks the spectrum of the quiet ones.

use super::channel_patch::ChannelPatch;
use super::local::{self, LocalNoise};
use super::patches::Patches;
use super::sorted_by;
use crate::analysis::strength::SIDE;

/// Variances that differ by more than this factor are of different noise.
const FAR: f64 = 3.0;

/// In luma and in chroma. A patch that is too small is blank.
pub(super) struct PatchNoise(Vec<[LocalNoise; 2]>);

impl PatchNoise {
    pub(super) fn of(patches: &Patches) -> Self {
        // A large picture has enough patches for one window of each to do.
        let step = if patches.planes.len() < 100 * patches.channels { SIDE / 2 } else { 2 * SIDE };
        let of_patch = |patch: &[ChannelPatch]| {
            let of_window = |corner| {
                let [luma, chroma @ ..] = local::layers(patch, corner, patches.contrast);
                let chroma = Vec::from_iter(chroma[..patch.len() - 1].iter().map(LocalNoise::of));
                [LocalNoise::of(&luma), LocalNoise::median(chroma.into_iter()).unwrap_or_default()]
            };
            let windows: Vec<_> = patch[0].corners(SIDE, step).map(of_window).collect();
            [0, 1].map(|layer| {
                LocalNoise::median(windows.iter().map(|window| window[layer])).unwrap_or_default()
            })
        };
        Self(patches.planes.chunks(patches.channels).map(of_patch).collect())
    }

    /// Of the patches that are not blank.
    pub(super) fn median(&self) -> [Option<LocalNoise>; 2] {
        let telling = self.0.iter().filter(|[luma, _]| !luma.is_blank());
        [0, 1].map(|layer| LocalNoise::median(telling.clone().map(|local| local[layer])))
    }

    /// If most of the white noise lies in patches that have far more of it than these variances of luma and chroma,
    /// keeps only those, and says which they were.
    pub(super) fn keep_noisier_than(&mut self, [luma, chroma]: [f64; 2]) -> Option<Vec<bool>> {
        let white: Vec<[f64; 2]> = self.0.iter().map(|local| local.map(LocalNoise::white)).collect();
        // The patch that half of the noise's energy lies above.
        let (half, mut below) = (white.iter().map(|white| white[0]).sum::<f64>() / 2.0, 0.0);
        let typical = sorted_by(&white, |white| white[0]).into_iter().find(|white| {
            below += white[0];
            below > half
        })?;
        // Texture can raise the measure of luma. It has little fine colour, so chroma tells if it has as much.
        let is_noisier = typical[0] > FAR * luma || typical[1] > (FAR * chroma).max(typical[0] / 2.0);
        let is_kept: Vec<bool> = white.iter().map(|white| white[0] > typical[0] / FAR).collect();
        let is_enough = is_kept.iter().filter(|&&kept| kept).count() >= (white.len() / 20).max(2);
        (is_noisier && is_enough).then(|| {
            let mut kept = is_kept.iter();
            self.0.retain(|_| kept.next() == Some(&true));
            is_kept
        })
    }
}
