//! Chooses λ from the picture's own noise.

use super::levels::ranked;
use super::{Color, Raster};

/// The side of a block, in pixels.
const BLOCK: usize = 32;
/// At most this many blocks are read along each axis.
const MOST_BLOCKS: usize = 32;

/// `scale` is the size of one displayed grey level: 1 unless the picture is stretched.
pub(crate) fn automatic_lambda(picture: &dyn Raster, color: Color, scale: f64) -> f64 {
    let mut details = Details::measure(picture);
    let gain = if color == Color::Coupled && picture.channels() == 3 { 1.05 } else { 0.55 };
    let (luma, chroma) = (details.luma_noise(), percentile(&mut details.chroma, 50) / 0.6745);
    if chroma > (1.5 * scale).min(luma / 2.0) {
        return gain * chroma.min(luma);
    }
    let (fine, coarse) = (2.5 * percentile(&mut details.fine, 5), percentile(&mut details.coarse, 5));
    (gain * luma).max(1.5 * (coarse * coarse - fine * fine).max(0.0).sqrt() / 0.87)
}

/// The standard deviation of white noise, in grey levels.
pub(crate) fn noise_level(picture: &dyn Raster) -> f64 {
    Details::measure(picture).luma_noise()
}

/// Sizes of diagonal Haar details.
#[derive(Default)]
struct Details {
    fine: Vec<f64>,
    coarse: Vec<f64>,
    chroma: Vec<f64>,
}

impl Details {
    fn measure(picture: &dyn Raster) -> Self {
        let mut details = Self::default();
        let (width, height) = (picture.width().min(BLOCK), picture.height().min(BLOCK));
        let channels = picture.channels();
        let mut block = vec![0.0; width * height * channels];
        for top in starts(picture.height()) {
            for left in starts(picture.width()) {
                for (y, row) in block.chunks_exact_mut(width * channels).enumerate() {
                    picture.read_row(top + y, left..left + width, row);
                    Color::LumaChroma.to_layers(row, channels);
                }
                let at = |channel, x, y| block[(y * channels + channel) * width + x];
                details.fine.extend(root_mean_square(&diagonals(width, height, |x, y| at(0, x, y))));
                let halved =
                    |x, y| [0, 1, 2, 3].map(|i| at(0, 2 * x + i % 2, 2 * y + i / 2) / 2.0).iter().sum();
                details.coarse.extend(root_mean_square(&diagonals(width / 2, height / 2, halved)));
                for channel in 1..channels {
                    details.chroma.extend(diagonals(width, height, |x, y| at(channel, x, y)));
                }
            }
        }
        details
    }

    fn luma_noise(&mut self) -> f64 {
        percentile(&mut self.fine, 25) / 0.97
    }
}

fn starts(length: usize) -> impl Iterator<Item = usize> {
    let blocks = (length / BLOCK).max(1);
    let count = blocks.min(MOST_BLOCKS);
    (0..count).map(move |index| index * blocks / count * BLOCK)
}

fn diagonals(width: usize, height: usize, at: impl Fn(usize, usize) -> f64) -> Vec<f64> {
    let corners = (0..height / 2).flat_map(|y| (0..width / 2).map(move |x| (2 * x, 2 * y)));
    corners.map(|(x, y)| (at(x, y) + at(x + 1, y + 1) - at(x + 1, y) - at(x, y + 1)).abs() / 2.0).collect()
}

fn root_mean_square(values: &[f64]) -> Option<f64> {
    (!values.is_empty())
        .then(|| (values.iter().map(|value| value * value).sum::<f64>() / values.len() as f64).sqrt())
}

fn percentile(values: &mut [f64], percent: usize) -> f64 {
    if values.is_empty() { 0.0 } else { ranked(values, values.len() * percent / 100) }
}
