//! What one small window of a picture says about noise.

use std::array;
use std::f64::consts::PI;
use std::sync::LazyLock;

use super::missing::MissingMask;
use crate::analysis::levels::order_statistic;
use crate::picture::{Color, Raster};

pub(crate) const SIDE: usize = 16;
/// Rings of cosine frequencies, from coarse to fine, by the radius at which each starts.
const RINGS: [usize; 4] = [3, 6, 10, 15];
pub(super) const COARSE: usize = 0;
pub(super) const MIDDLE: usize = 1;
pub(super) const FINEST: usize = RINGS.len() - 1;

/// The median of the square of a standard normal number.
const MEDIAN_SQUARE: f64 = 0.455;
/// The lower quartile of the size of the difference of two standard normal numbers.
const QUARTILE_STEP: f64 = 0.4506;

pub(super) type Block = [[f64; SIDE]; SIDE];
/// One variance per ring. White noise has its own variance in all of them.
pub(super) type RingVariances = [f64; RINGS.len()];

/// The orthonormal DCT-II, by frequency and then position.
static COSINES: LazyLock<Block> = LazyLock::new(|| {
    array::from_fn(|frequency| {
        let gain = (if frequency == 0 { 1.0 } else { 2.0 } / SIDE as f64).sqrt();
        array::from_fn(|x| gain * libm::cos(PI * frequency as f64 * (x as f64 + 0.5) / SIDE as f64))
    })
});

/// The frequencies in each ring. Those on the axes are left out, as shading and straight edges gather there.
static MEMBERS: LazyLock<[Vec<(usize, usize)>; RINGS.len()]> = LazyLock::new(|| {
    let all = (1..SIDE).flat_map(|u| (1..SIDE).map(move |v| (u, v)));
    let ring_of = |(u, v): (usize, usize)| RINGS.iter().rposition(|radius| u * u + v * v >= radius * radius);
    array::from_fn(|ring| all.clone().filter(|&frequency| ring_of(frequency) == Some(ring)).collect())
});

pub(super) struct Window {
    luma: Block,
    /// Zero in a grey picture.
    chroma: [Block; 2],
}

impl Window {
    pub(super) fn read(
        picture: &dyn Raster,
        mask: Option<MissingMask>,
        corner @ (left, top): (usize, usize),
    ) -> Self {
        let channels = picture.channels();
        let mut planes = [Block::default(); 3];
        for y in 0..SIDE {
            let mut rows = [[0.0; SIDE]; 3];
            picture.read_row(top + y, left..left + SIDE, rows[..channels].as_flattened_mut());
            planes.iter_mut().zip(rows).for_each(|(plane, row)| plane[y] = row);
        }
        if let Some(mask) = mask {
            (0..channels).for_each(|channel| mask.add_noise_to_infill(corner, channel, &mut planes[channel]));
        }
        Color::LumaChroma.to_layers(planes[..channels].as_flattened_mut().as_flattened_mut(), channels);
        let [luma, chroma @ ..] = planes;
        Self { luma, chroma }
    }

    /// Whether some patch of 6 × 6 pixels has no diagonal detail at all. A border, a blown highlight or the fill
    /// behind transparency says nothing about the noise elsewhere.
    pub(super) fn is_blank(&self) -> bool {
        // One bit for each plain 2 × 2 square in a pair of rows.
        let plain: [u8; SIDE / 2] = array::from_fn(|y| {
            let (upper, lower) = (&self.luma[2 * y], &self.luma[2 * y + 1]);
            (0..SIDE).step_by(2).fold(0, |bits, x| {
                let (falling, rising) = (upper[x] + lower[x + 1], upper[x + 1] + lower[x]);
                bits << 1 | u8::from((falling - rising).abs() <= 1e-12 * falling.abs())
            })
        });
        plain.windows(3).map(|rows| rows[0] & rows[1] & rows[2]).any(|bits| bits & bits >> 1 & bits >> 2 != 0)
    }

    pub(super) fn brightness(&self) -> f64 {
        mean(self.luma.as_flattened().iter().copied())
    }

    /// From medians, which a regular pattern's few strong frequencies do not move.
    pub(super) fn spectrum(&self) -> RingVariances {
        let frequencies = transform(&self.luma);
        array::from_fn(|ring| median(in_ring(&frequencies, ring).map(|value| value * value)) / MEDIAN_SQUARE)
    }

    /// The kurtosis of the steps between neighbours: 3 for Gaussian noise, more where there are edges.
    pub(super) fn kurtosis(&self) -> f64 {
        let mut steps = self.steps();
        // A slope of the light adds the same to every step in one direction.
        for direction in steps.chunks_exact_mut(SIDE * (SIDE - 1)) {
            let slope = mean(direction.iter().copied());
            direction.iter_mut().for_each(|step| *step -= slope);
        }
        let variance = mean(steps.iter().map(|step| step * step));
        mean(steps.iter().map(|step| step * step).map(|square| square * square))
            / (variance * variance).max(f64::MIN_POSITIVE)
    }

    /// The σ of white noise whose smallest steps are like these. Unlike print, noise has no flat areas.
    pub(super) fn floor(&self) -> f64 {
        let mut sizes: Vec<_> = self.steps().into_iter().map(f64::abs).collect();
        let quartile = sizes.len() / 4;
        order_statistic(&mut sizes, quartile) / QUARTILE_STEP
    }

    /// The variance of the chroma that does not follow the luma, in each ring. Light and shade on a coloured
    /// surface move both together, and a sensor's noise does not.
    pub(super) fn independent_chroma(&self) -> RingVariances {
        let (luma, chroma) = (transform(&self.luma), self.chroma.each_ref().map(transform));
        array::from_fn(|ring| {
            let moment =
                |a: &Block, b: &Block| mean(in_ring(a, ring).zip(in_ring(b, ring)).map(|(a, b)| a * b));
            mean(chroma.iter().map(|chroma| {
                let shared = moment(chroma, &luma);
                (moment(chroma, chroma) - shared * shared / moment(&luma, &luma)).max(0.0)
            }))
        })
    }

    /// The differences across and then down.
    fn steps(&self) -> Vec<f64> {
        let luma = &self.luma;
        let across = luma.iter().flat_map(|row| row.windows(2).map(|pair| pair[1] - pair[0]));
        let down = luma.windows(2).flat_map(|rows| (0..SIDE).map(|x| rows[1][x] - rows[0][x]));
        across.chain(down).collect()
    }
}

/// The orthonormal cosine transform.
pub(crate) fn transform(plane: &Block) -> Block {
    let columns = |plane: &Block| {
        let mut transposed = Block::default();
        for (frequency, cosines) in COSINES.iter().enumerate() {
            let mut sums = [0.0; SIDE];
            for (row, cosine) in plane.iter().zip(cosines) {
                sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += cosine * value);
            }
            transposed.iter_mut().zip(sums).for_each(|(row, sum)| row[frequency] = sum);
        }
        transposed
    };
    columns(&columns(plane))
}

fn in_ring(frequencies: &Block, ring: usize) -> impl Iterator<Item = f64> {
    MEMBERS[ring].iter().map(|&(u, v)| frequencies[u][v])
}

pub(crate) fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

/// Of at least one value.
pub(crate) fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    let middle = values.len() / 2;
    order_statistic(&mut values, middle)
}
