//! Whether a picture has been through JPEG, and how much error that left. It goes by the pixels, so it also knows
//! a JPEG that was turned, cropped, saved again without loss or passed in as an array.

use super::luma::luma_row;
use crate::picture::Raster;

/// The side of JPEG's blocks.
const BLOCK: usize = 8;
/// A patch holds a whole block and a whole block boundary, wherever the grid lies.
const PATCH: usize = 2 * BLOCK;
/// The most patches along each axis. It bounds the cost.
const MAX_PATCHES: usize = 32;
/// The quantisation step of a block's mean at a quality of about 12.
const COARSEST_STEP: usize = 64;

type Patch = Vec<Vec<f64>>;

/// The RMS error in grey levels that compression left, or `None` if there is no sign of any. `noise` is
/// the σ of the white noise that is still to be seen.
pub(super) fn jpeg_error(picture: &dyn Raster, noise: f64) -> Option<f64> {
    let starts = |length: usize| {
        let places = (length / BLOCK).saturating_sub(1);
        let count = places.min(MAX_PATCHES);
        (0..count).map(move |index| index * places / count * BLOCK)
    };
    let mut patches: Vec<Patch> = Vec::new();
    for top in starts(picture.height()) {
        for left in starts(picture.width()) {
            patches.push((top..top + PATCH).map(|y| luma_row(picture, y, left, PATCH)).collect());
        }
    }
    // The mean of an even area is whole in any 8-bit picture, so only blocks with more in them are evidence.
    let flat = 1.5 + 5.0 * noise;
    let corners = (0..BLOCK * BLOCK).map(|offset| [offset % BLOCK, offset / BLOCK]);
    let scored = corners.map(|corner| (corner, quantisation(&patches, corner, flat)));
    let passing: Vec<_> = scored.filter(|(_, evidence)| *evidence > 0.0).collect();
    let &(grid, _) = passing.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
    // A drawing's regular levels can pass too, but then they also do so off both of the grid's axes.
    let is_one_grid = passing.iter().all(|([left, top], _)| *left == grid[0] || *top == grid[1]);
    is_one_grid.then(|| blocking_error(&patches, grid))
}

/// The share of the blocks with this corner that have their constant coefficient on a multiple of one step, less
/// the most that chance would give.
fn quantisation(patches: &[Patch], [left, top]: [usize; 2], flat: f64) -> f64 {
    let mut constants = Vec::new();
    for patch in patches {
        let (mut sum, mut is_flat) = (0.0, true);
        for level in patch[top..][..BLOCK].iter().flat_map(|row| &row[left..][..BLOCK]) {
            sum += level;
            is_flat &= (level - patch[top][left]).abs() < flat;
        }
        if !is_flat {
            constants.push(sum / BLOCK as f64 - 128.0 * BLOCK as f64);
        }
    }
    let count = constants.len() as f64;
    let mut best = 0.0;
    for step in 2..=COARSEST_STEP {
        let mut votes = [0.0_f64; 32];
        for constant in &constants {
            let multiple = constant / step as f64 + 1024.0;
            let nearest = (multiple + 0.5) as usize;
            votes[nearest % votes.len()] += (1.0 - 4.0 * (multiple - nearest as f64).abs()).max(-1.0);
        }
        // No one multiple may decide it: the few levels of a chequerboard fit some step by themselves.
        best = votes.iter().map(|votes| votes.min(count / 12.0)).sum::<f64>().max(best);
    }
    (best - 2.0 * count.sqrt() - 4.0) / count.max(1.0) - 0.25
}

/// Blocks err independently, so the picture is rougher at their boundaries than through their middles. A third
/// difference shows that and little of a blurred scene, and white noise of σ gives it a variance of 20σ².
fn blocking_error(patches: &[Patch], [left, top]: [usize; 2]) -> f64 {
    let mut excess = 0.0;
    for (shift, sign) in [(0, 1.0), (BLOCK / 2, -1.0)] {
        let [x, y] = [left, top].map(|corner| (corner + shift + BLOCK - 2) % BLOCK);
        for patch in patches {
            for line in 0..BLOCK {
                let across = [0, 1, 2, 3].map(|along| patch[line][x + along]);
                let down = [0, 1, 2, 3].map(|along| patch[y + along][line]);
                for [a, b, c, d] in [across, down] {
                    excess += sign * (a - d + 3.0 * (c - b)) * (a - d + 3.0 * (c - b));
                }
            }
        }
    }
    (excess.max(0.0) / (20 * BLOCK * patches.len()) as f64).sqrt()
}
