//! Pictures as the screen wants them.

use serde::Deserialize;
use tsify::Tsify;

use crate::picture::samples::Sample;
use crate::picture::{Picture, Raster, Region};
use crate::pipeline::Prepared;
use crate::threads::Team;

/// What is drawn: 0 is black and 255 is white after value·gain + offset.
#[derive(Clone, Copy, Deserialize, Tsify)]
pub(super) struct Tone {
    gain: f64,
    offset: f64,
}

/// RGBA bytes, with the alpha and the polarity of `input`. Its holes are clear.
pub(super) fn render(
    team: &Team,
    picture: &dyn Raster,
    input: &Prepared<Picture>,
    region: Region,
    tone: Tone,
) -> Vec<u8> {
    let (Region { width, height, step, .. }, like) = (region, input.source());
    let tone =
        if like.white_is_zero() { Tone { gain: -tone.gain, offset: 255.0 - tone.offset } } else { tone };
    let (columns, channels, frame_width) = (region.columns(), picture.channels(), width.div_ceil(step));
    let mut frame = vec![[0; 4]; frame_width * height.div_ceil(step)];
    let draw = |first: usize, band: &mut [[u8; 4]]| {
        let (mut row, mut means) = (vec![0.0; width * channels], vec![0.0; frame_width * channels]);
        let (mut sums, mut alpha) = (row.clone(), vec![255.0; width]);
        for (index, out) in (first..).zip(band.chunks_exact_mut(frame_width)) {
            let rows = region.rows_of(index);
            if step == 1 {
                picture.read_row(rows.start, columns.clone(), &mut means);
            } else {
                picture.read_row(rows.start, columns.clone(), &mut sums);
                for y in rows.clone().skip(1) {
                    picture.read_row(y, columns.clone(), &mut row);
                    add_row(&mut sums, &row);
                }
                for (means, sums) in means.chunks_exact_mut(frame_width).zip(sums.chunks_exact(width)) {
                    block_means(means, sums, step, rows.len());
                }
            }
            let plane = |channel: usize| &means[channel % channels * frame_width..][..frame_width];
            let colours = plane(0).iter().zip(plane(1)).zip(plane(2));
            for (out, ((&red, &green), &blue)) in out.iter_mut().zip(colours) {
                *out = [tone.byte(red), tone.byte(green), tone.byte(blue), 255];
            }
            if like.read_alpha(rows.start, columns.clone(), &mut alpha) {
                out.iter_mut()
                    .zip(alpha.iter().step_by(step))
                    .for_each(|(out, &alpha)| out[3] = u8::from_level(alpha));
            }
            if let Some(missing) = input.missing() {
                let holes = out.iter_mut().zip(columns.clone().step_by(step));
                holes.filter(|(_, x)| missing.has_pixel(rows.start, *x)).for_each(|(out, _)| out[3] = 0);
            }
        }
    };
    team.awake(|| team.bands(&mut frame, frame_width, draw));
    frame.into_flattened()
}

/// These stay out of line, since a browser optimises a function only for its next call.
#[inline(never)]
fn add_row(sums: &mut [f64], row: &[f64]) {
    sums.iter_mut().zip(row).for_each(|(sum, level)| *sum += level);
}

#[inline(never)]
fn block_means(means: &mut [f64], sums: &[f64], step: usize, rows: usize) {
    for (mean, block) in means.iter_mut().zip(sums.chunks(step)) {
        *mean = block.iter().sum::<f64>() / (block.len() * rows) as f64;
    }
}

impl Tone {
    /// Adding 2⁵² leaves the rounded value in the low bits. A saturating cast is several times slower here.
    #[inline(always)]
    fn byte(self, value: f64) -> u8 {
        let level = value * self.gain + self.offset;
        let level = if level < 0.0 { 0.0 } else { level };
        let level = if 255.0 < level { 255.0 } else { level };
        (level + (1_u64 << 52) as f64).to_bits() as u8
    }
}
