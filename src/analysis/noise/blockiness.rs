//! The steps that JPEG leaves at its grid.

use std::array;

use super::channel_patch::ChannelPatch;
use super::patches::Patches;
use super::sorted_by;
use crate::analysis::strength::median;

const BLOCK: usize = 8;
/// The excess is believed up to this many times that of the median patch.
const MAX_OVER_TYPICAL: f64 = 4.0;
/// The grid is believed more and more between these scores of a sign test, in standard deviations.
const SIGNIFICANT: (f64, f64) = (3.0, 4.5);

/// How much larger the luma's squared steps are on one line in eight than on the next roughest.
///
/// A few long edges can do that too. But they are in few patches, and a grid is in most.
pub(super) fn blockiness(patches: &Patches) -> f64 {
    let (mut excess, mut lead, mut votes) = (0.0, 0.0, 0.0_f64);
    let square = |step: f64| (step / patches.contrast).powi(2) / patches.channels as f64;
    for direction in [(1, 0), (0, 1)] {
        let each: Vec<[f64; BLOCK]> =
            patches.planes.chunks(patches.channels).map(|patch| mean_steps(patch, direction)).collect();
        let squares: [(f64, usize); BLOCK] = array::from_fn(|line| {
            let mean = each.iter().map(|steps| steps[line]).sum::<f64>() / each.len().max(1) as f64;
            (square(mean), line)
        });
        let order = sorted_by(&squares, |(square, _)| *square);
        let (roughest, line) = *order[BLOCK - 1];
        let leads = each.iter().map(|steps| {
            let beside = (steps[(line + 1) % BLOCK] + steps[(line + BLOCK - 1) % BLOCK]) / 2.0;
            square(steps[line]) - square(beside)
        });
        let leads = leads.filter(|&lead| lead != 0.0);
        let typical = if leads.clone().count() > 0 { median(leads.clone()).max(0.0) } else { 0.0 };
        excess += (roughest - order[BLOCK - 2].0).min(MAX_OVER_TYPICAL * typical) / 2.0;
        leads.for_each(|each| (lead, votes) = (lead + each.signum(), votes + 1.0));
    }
    let score = lead / votes.max(1.0).sqrt();
    excess * ((score - SIGNIFICANT.0) / (SIGNIFICANT.1 - SIGNIFICANT.0)).clamp(0.0, 1.0)
}

/// The mean size of the steps in the sum of the channels, on each line of a block.
fn mean_steps(patch: &[ChannelPatch], (down, across): (usize, usize)) -> [f64; BLOCK] {
    let luma = |y, x| patch.iter().map(|plane| plane.at(y, x)).sum::<f64>();
    let mut steps = [(0.0, 0.0); BLOCK];
    for (y, x) in patch[0].corners(2, 1) {
        let (sum, count) = &mut steps[(down * y + across * x) % BLOCK];
        (*sum, *count) = (*sum + (luma(y + down, x + across) - luma(y, x)).abs(), *count + 1.0);
    }
    steps.map(|(sum, count)| sum / f64::max(count, 1.0))
}
