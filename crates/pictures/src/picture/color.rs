//! How a colour picture splits into problems that are solved apart.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::Range;

const FRAC_1_SQRT_3: f64 = 0.577_350_269_189_625_8;
const FRAC_1_SQRT_6: f64 = FRAC_1_SQRT_2 * FRAC_1_SQRT_3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Color {
    /// A group of edges spans the channels.
    Coupled,
    PerChannel,
    /// Brightness by itself, and the two colour differences coupled, at a strength of their own.
    LumaChroma,
}

/// Channels that are solved together, and the factor on their λ.
#[derive(Clone, Debug)]
pub struct Layer {
    pub channels: Range<usize>,
    pub strength: f64,
}

impl Color {
    pub fn layers(self, channels: usize, chroma_strength: f64) -> Vec<Layer> {
        let layer = |channels, strength| Layer { channels, strength };
        match self {
            Self::LumaChroma if channels == 3 => vec![layer(0..1, 1.0), layer(1..3, chroma_strength)],
            Self::PerChannel => (0..channels).map(|channel| layer(channel..channel + 1, 1.0)).collect(),
            Self::Coupled | Self::LumaChroma => vec![layer(0..channels, 1.0)],
        }
    }

    /// Turns a row of R, G and B planes into the layers' channels. The change of basis is orthonormal, so
    /// errors keep their size.
    pub fn to_layers(self, row: &mut [f64], channels: usize) {
        self.map(row, channels, |[r, g, b]| {
            [(r + g + b) * FRAC_1_SQRT_3, (r - b) * FRAC_1_SQRT_2, (r + b - 2.0 * g) * FRAC_1_SQRT_6]
        });
    }

    /// The inverse of [`Self::to_layers`].
    pub fn to_rgb(self, row: &mut [f64], channels: usize) {
        self.map(row, channels, |[luma, warm, purple]| {
            let (luma, warm, purple) = (luma * FRAC_1_SQRT_3, warm * FRAC_1_SQRT_2, purple * FRAC_1_SQRT_6);
            [luma + purple + warm, luma - 2.0 * purple, luma + purple - warm]
        });
    }

    fn map(self, row: &mut [f64], channels: usize, pixel: impl Fn([f64; 3]) -> [f64; 3]) {
        if self == Self::LumaChroma && channels == 3 {
            let (first, rest) = row.split_at_mut(row.len() / 3);
            let (second, third) = rest.split_at_mut(first.len());
            for ((a, b), c) in first.iter_mut().zip(second).zip(third) {
                [*a, *b, *c] = pixel([*a, *b, *c]);
            }
        }
    }
}
