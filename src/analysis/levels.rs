//! Which grey levels a picture uses.

use crate::picture::{Raster, SampleSet};

/// Percentiles come from about this many samples.
const SAMPLES: usize = 1 << 18;
/// One sample in this many, at each end, may be a hot or a dead pixel.
const OUTLIERS: usize = 1000;
/// Data that spans fewer grey levels is stretched: anything up to 14 bits in a 16-bit file.
const NARROW: f64 = 64.0;

/// The levels to show as black and white, if 0 and 255 do not suit samples in this range.
pub(crate) fn stretch(
    picture: &dyn Raster,
    missing: Option<&SampleSet>,
    range: (f64, f64),
) -> Option<(f64, f64)> {
    let (width, channels) = (picture.width(), picture.channels());
    let samples = width * picture.height() * channels;
    // A step that shared a factor with the channels or a round width would miss channels or columns.
    let mut step = (samples - missing.map_or(0, SampleSet::len)).div_ceil(SAMPLES);
    while [2, 3, 5].iter().any(|&factor| step.is_multiple_of(factor)) {
        step += 1;
    }
    let places = (0..samples)
        .step_by(step)
        .map(|index| (index / channels / width, index / channels % width, index % channels));
    let valid =
        places.filter(|&(y, x, channel)| !missing.is_some_and(|missing| missing.contains(y, x, channel)));
    let mut pixel = vec![0.0; channels];
    let mut levels: Vec<f64> = valid
        .map(|(y, x, channel)| {
            picture.read_row(y, x..x + 1, &mut pixel);
            pixel[channel]
        })
        .collect();
    if levels.is_empty() {
        levels.push(range.0);
    }
    let (outliers, last) = (levels.len() / OUTLIERS, levels.len() - 1);
    let robust = (order_statistic(&mut levels, outliers), order_statistic(&mut levels, last - outliers));

    let (low, high) = if robust.0 < robust.1 { robust } else { range };
    let unsuited = high - low < NARROW || low < -255.0 || high > 510.0;
    (low < high && unsuited).then_some((low, high))
}

/// The value that sorting would put at `rank`.
pub(super) fn order_statistic(values: &mut [f64], rank: usize) -> f64 {
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}
