//! Detects unmarked missing data: constant areas that end abruptly in noisy surroundings.

use std::ops::Range;

use crate::picture::Raster;

/// This many rows are looked at, and as many columns.
const LINES: usize = 64;
/// A stretch of this many pixels is flat, and the same number beside it show the noise.
const RUN: usize = 4;
/// The least share of the picture that is worth a warning.
const LARGE: f64 = 0.01;
/// A boundary is steep if its difference is this many times those beside it.
const STEEP: f64 = 6.0;

/// Whether large areas are exactly at `level`, and end steeply in noisy surroundings. Clipped shadows and
/// highlights fade into theirs, and a drawing's have no noise.
pub(crate) fn looks_like_holes(picture: &dyn Raster, level: f64) -> bool {
    let (width, height) = (picture.width(), picture.height());
    let spread = |length: usize| {
        (0..LINES.min(length)).map(move |index| (2 * index + 1) * length / (2 * LINES.min(length)))
    };
    let mut tally = Tally::default();
    spread(height).for_each(|y| tally.add(&distances(picture, y, 0..width, level)));
    if (tally.flat as f64) < LARGE * tally.pixels as f64 {
        return false;
    }
    for x in spread(width) {
        tally.add(&(0..height).flat_map(|y| distances(picture, y, x..x + 1, level)).collect::<Vec<_>>());
    }
    tally.steep_boundaries >= 2 * RUN && 10 * tally.steep_boundaries >= 9 * tally.boundaries
}

/// How far each pixel's furthest channel is from `level`.
fn distances(picture: &dyn Raster, y: usize, columns: Range<usize>, level: f64) -> Vec<f64> {
    let mut row = vec![0.0; columns.len() * picture.channels()];
    picture.read_row(y, columns.clone(), &mut row);
    let furthest = |x: usize| {
        row[x..].iter().step_by(columns.len()).fold(0.0, |most, sample| (sample - level).abs().max(most))
    };
    (0..columns.len()).map(furthest).collect()
}

#[derive(Default)]
struct Tally {
    pixels: usize,
    flat: usize,
    /// The ends of flat stretches, and those among them that are steep.
    boundaries: usize,
    steep_boundaries: usize,
}

impl Tally {
    fn add(&mut self, line: &[f64]) {
        self.pixels += line.len();
        let runs = line.chunk_by(|a, b| (*a == 0.0) == (*b == 0.0));
        self.flat += runs.filter(|run| run[0] == 0.0 && run.len() >= RUN).map(<[f64]>::len).sum::<usize>();
        for window in line.windows(2 * RUN) {
            let (first, second) = window.split_at(RUN);
            for (flat, beside, nearest) in [(first, second, second[0]), (second, first, first[RUN - 1])] {
                if nearest > 0.0 && flat.iter().all(|&distance| distance == 0.0) {
                    let noise = beside.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>()
                        / (RUN - 1) as f64;
                    self.boundaries += 1;
                    self.steep_boundaries += usize::from(noise > 0.0 && nearest > STEEP * noise);
                }
            }
        }
    }
}
