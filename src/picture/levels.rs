//! Which grey levels a picture uses.

use super::samples::Sample;

/// Percentiles come from about this many samples.
const SAMPLES: usize = 1 << 18;
/// One sample in this many, at each end, may be a hot or a dead pixel.
const OUTLIERS: usize = 1000;
/// Data that spans fewer grey levels is stretched: anything up to 14 bits in a 16-bit file.
const NARROW: f64 = 64.0;

/// The least and the greatest sample.
pub(super) fn range<T: Sample>(samples: &[T]) -> (f64, f64) {
    let (least, greatest) = samples.iter().fold((samples[0], samples[0]), |(least, greatest), &sample| {
        (if sample < least { sample } else { least }, if sample > greatest { sample } else { greatest })
    });
    (least.level(), greatest.level())
}

/// The levels to show as black and white, if 0 and 255 do not suit samples in this range.
pub(super) fn stretch<T: Sample>(samples: &[T], range: (f64, f64)) -> Option<(f64, f64)> {
    // A step that shared a factor with the channels or a round width would miss channels or columns.
    let mut step = samples.len().div_ceil(SAMPLES);
    while [2, 3, 5].iter().any(|&factor| step.is_multiple_of(factor)) {
        step += 1;
    }
    let mut levels: Vec<f64> = samples.iter().step_by(step).map(|sample| sample.level()).collect();
    let (outliers, last) = (levels.len() / OUTLIERS, levels.len() - 1);
    let robust = (ranked(&mut levels, outliers), ranked(&mut levels, last - outliers));

    let (low, high) = if robust.0 < robust.1 { robust } else { range };
    let unsuited = high - low < NARROW || low < -255.0 || high > 510.0;
    (low < high && unsuited).then_some((low, high))
}

/// The value that sorting would put at `rank`.
pub(super) fn ranked(values: &mut [f64], rank: usize) -> f64 {
    *values.select_nth_unstable_by(rank, f64::total_cmp).1
}
