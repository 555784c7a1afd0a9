//! An empirical Wiener filter on overlapping cosine blocks.
//!
//! A pilot's coefficient and those beside it in frequency give the signal's covariance V between the channels. The
//! noisy picture's coefficients are then multiplied by V(V + Σ)⁻¹, where Σ holds the noise's variances. So along an
//! edge, noise that has not the edge's colour goes too. The blocks are added back under a window, each weighted by how
//! little noise it keeps.
//!
//! The transforms down the columns are shared by a whole row of blocks. Every loop runs across the lanes of a block's
//! row, and sums across lanes have a fixed order, so any vector width gives the same bits.

use std::array;
use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::block_cosines::{Block, BlockCosines, transpose};

/// Bands of rows start at multiples of this.
pub(crate) const ALIGNMENT: usize = 8;
/// The halo: how many rows a band must be given above and below its own.
pub(crate) const HALO: usize = 16;
/// The weight in V of the mean of the eight neighbours in frequency.
const NEIGHBOURS: f32 = 0.7;
/// V is nearly singular. With less on its diagonal, the elimination would be lost in the rounding of floats.
const MIN_NOISE_OVER_SIGNAL: f32 = 1e-5;
/// V's correlations are believed this far, which keeps it well conditioned.
const CORRELATION: f32 = 0.98;
/// The Kaiser window's β.
const TAPER: f64 = 2.0;
/// The pairs of channels in V.
const PAIRS: [(usize, usize); 6] = [(0, 0), (1, 1), (2, 2), (0, 1), (0, 2), (1, 2)];

/// A band of a picture on its way through the filter, in blocks of side `N`. It takes rows from the top down, and
/// gives them back later.
pub(crate) struct Wiener<const N: usize> {
    cosines: BlockCosines,
    /// The noise's variance at each frequency, in the first channel and in the others.
    noise: [Block<N>; 2],
    /// The squares of the factors that make the transform orthonormal.
    norms: Block<N>,
    window: [f32; N],
    width: usize,
    /// Between one block and the next. The first reaches `N − step` out of the picture, which is mirrored there.
    step: usize,
    /// Of a row with its margins, in whole blocks.
    length: usize,
    channels: Vec<Channel<N>>,
    /// The last `N` rows of the sum of the blocks' weights, each at its number modulo `N`.
    weights: Vec<f32>,
    /// Those of one row of blocks.
    column_weights: Vec<f32>,
    /// The last `N` rows of the factors on the noise's deviation, without margins. Empty while all are 1.
    factors: Vec<f32>,
}

/// Each array has three parts: the noisy picture, the pilot, and the weighted sum of the filtered blocks.
struct Channel<const N: usize> {
    /// The last `N` rows.
    rings: [Vec<f32>; 3],
    /// For each column, the frequencies down one row of blocks.
    columns: [Vec<[f32; N]>; 3],
}

/// The place inside a length that a place outside it mirrors.
pub(crate) fn mirrored(place: isize, length: usize) -> usize {
    let folded = place.rem_euclid(2 * length as isize) as usize;
    folded.min(2 * length - 1 - folded)
}

impl<const N: usize> Wiener<N> {
    /// `variance` takes whether it is for the channels after the first, and a frequency in half cycles per pixel.
    pub(crate) fn new(width: usize, channels: usize, variance: &dyn Fn(bool, f64) -> f64) -> Self {
        let norm = |frequency: usize| if frequency == 0 { 1.0 } else { 2.0 } / N as f32;
        let bessel = |x: f64| (1..20).rev().fold(1.0, |sum, k| 1.0 + sum * (x / f64::from(2 * k)).powi(2));
        let from_middle = |index: usize| 2.0 * index as f64 / (N - 1) as f64 - 1.0;
        let (mut noise, mut norms) = ([[[0.0; N]; N]; 2], [[0.0; N]; N]);
        for (u, v) in (0..N * N).map(|index| (index / N, index % N)) {
            norms[u][v] = norm(u) * norm(v);
            for (index, noise) in noise.iter_mut().enumerate() {
                // The least variance spares an empty block from 0/0.
                noise[u][v] =
                    variance(index > 0, ((u * u + v * v) as f64).sqrt() / N as f64).max(1e-12) as f32;
            }
        }
        // A grey picture has a third of the work, and spends the rest on more overlap.
        let step = if channels == 1 { N / 4 } else { N / 2 };
        let length = (width + 2 * N).next_multiple_of(N);
        let channel = |_| Channel {
            rings: [(); 3].map(|()| vec![0.0; N * length]),
            columns: [(); 3].map(|()| vec![[0.0; N]; length]),
        };
        Self {
            cosines: BlockCosines::new(),
            noise,
            norms,
            window: array::from_fn(|index| bessel(TAPER * (1.0 - from_middle(index).powi(2)).sqrt()) as f32),
            width,
            step,
            length,
            channels: (0..channels).map(channel).collect(),
            weights: vec![0.0; N * length],
            column_weights: vec![0.0; length],
            factors: Vec::new(),
        }
    }

    /// Takes row `y` of both pictures, one channel after another. Gives the rows that are complete with it, which are
    /// right from [`HALO`] rows after the first on.
    ///
    /// It stays out of line, since a browser optimises a function only for its next call.
    #[inline(never)]
    pub(crate) fn push(&mut self, y: isize, noisy: &[f64], pilot: &[f64]) -> Range<isize> {
        let (place, width, margin) = (self.place(y), self.width, N - self.step);
        for (index, Channel { rings, .. }) in self.channels.iter_mut().enumerate() {
            for (ring, row) in rings.iter_mut().zip([noisy, pilot]) {
                let line = &mut ring[place.clone()];
                line[margin..]
                    .iter_mut()
                    .zip(&row[index * width..][..width])
                    .for_each(|(out, &level)| *out = level as f32);
                for x in (0..margin).chain(margin + width..line.len()) {
                    line[x] = line[margin + mirrored(x as isize - margin as isize, width)];
                }
            }
            rings[2][place.clone()].fill(0.0);
        }
        self.weights[place].fill(0.0);
        let top = y + 1 - N as isize;
        if top.rem_euclid(self.step as isize) != 0 {
            return 0..0;
        }
        dispatch!(Level::new(), _ => self.filter_blocks(top));
        top..top + self.step as isize
    }

    /// Before [`Self::push`], for every row or none: the factor on the noise's deviation at each pixel.
    pub(crate) fn scale_noise(&mut self, y: isize, factors: &[f64]) {
        self.factors.resize(N * self.width, 1.0);
        let row = &mut self.factors[y.rem_euclid(N as isize) as usize * self.width..];
        row.iter_mut().zip(factors).for_each(|(out, &factor)| *out = factor as f32);
    }

    /// That of the variance, in the middle of a block.
    #[inline(always)]
    fn factor_of(&self, top: isize, left: usize) -> f32 {
        let (row, column) = (
            (top + N as isize / 2).rem_euclid(N as isize) as usize,
            (left + self.step).saturating_sub(N / 2),
        );
        // A variance of 0 would leave an empty block at 0/0.
        self.factors
            .get(row * self.width + column.min(self.width - 1))
            .map_or(1.0, |factor| (factor * factor).max(1e-6))
    }

    /// Writes what the filter adds to the pilot, in a row that has just been completed.
    #[inline(never)]
    pub(crate) fn read_change(&self, y: isize, out: &mut [f64]) {
        let columns = self.place(y).start + N - self.step..self.place(y).end;
        for (out, Channel { rings: [_, pilot, sums], .. }) in
            out.chunks_exact_mut(self.width).zip(&self.channels)
        {
            let parts =
                pilot[columns.clone()].iter().zip(&sums[columns.clone()]).zip(&self.weights[columns.clone()]);
            out.iter_mut()
                .zip(parts)
                .for_each(|(out, ((pilot, sum), weight))| *out = (sum / weight - pilot).into());
        }
    }

    #[inline(always)]
    fn place(&self, y: isize) -> Range<usize> {
        let start = y.rem_euclid(N as isize) as usize * self.length;
        start..start + self.length
    }

    #[inline(always)]
    fn filter_blocks(&mut self, top: isize) {
        let starts: [usize; N] = array::from_fn(|row| self.place(top + row as isize).start);
        let [mut block, mut other] = [[[0.0; N]; N]; 2];
        for Channel { rings, columns } in &mut self.channels {
            for (ring, columns) in rings.iter().zip(columns.iter_mut()).take(2) {
                for (index, columns) in columns.as_chunks_mut().0.iter_mut().enumerate() {
                    for row in 0..N {
                        block[row].copy_from_slice(&ring[starts[row] + index * N..][..N]);
                    }
                    self.cosines.apply::<N, true>(&block, &mut other);
                    transpose(&other, columns);
                }
            }
            columns[2].fill([0.0; N]);
        }

        self.column_weights.fill(0.0);
        let mut spectra = [[block; 3]; 2];
        for left in (0..self.width + N - self.step).step_by(self.step) {
            for (index, Channel { columns, .. }) in self.channels.iter().enumerate() {
                for (columns, spectra) in columns.iter().zip(&mut spectra) {
                    let columns = columns[left..].first_chunk().expect("the margin holds a block");
                    self.cosines.apply::<N, true>(columns, &mut spectra[index]);
                }
            }
            let [noisy, pilot] = &mut spectra;
            let weight = self.shrink(noisy, pilot, self.factor_of(top, left));
            for x in 0..N {
                self.column_weights[left + x] += weight * self.window[x];
            }
            for (Channel { columns: [.., sums], .. }, spectrum) in self.channels.iter_mut().zip(&*noisy) {
                self.cosines.apply::<N, false>(spectrum, &mut block);
                let sums: &mut Block<N> = sums[left..].first_chunk_mut().expect("the margin holds a block");
                for x in 0..N {
                    add(&mut sums[x], weight * self.window[x], &block[x]);
                }
            }
        }

        for Channel { rings: [.., ring], columns: [.., sums] } in &mut self.channels {
            for (index, columns) in sums.as_chunks().0.iter().enumerate() {
                transpose(columns, &mut other);
                self.cosines.apply::<N, false>(&other, &mut block);
                for row in 0..N {
                    add(&mut ring[starts[row] + index * N..][..N], self.window[row], &block[row]);
                }
            }
        }
        for row in 0..N {
            add(&mut self.weights[starts[row]..], self.window[row], &self.column_weights);
        }
    }

    /// Applies the gains, and the norms of both transforms. Gives the block's weight.
    #[inline(always)]
    fn shrink(&self, noisy: &mut [Block<N>; 3], pilot: &[Block<N>; 3], factor: f32) -> f32 {
        let is_grey = self.channels.len() == 1;
        let mut signal = [[[0.0; N]; N]; PAIRS.len()];
        for (signal, (first, second)) in
            signal.iter_mut().zip(PAIRS).take(if is_grey { 1 } else { PAIRS.len() })
        {
            self.covariance(
                &pilot[first],
                &pilot[second],
                if first == second { 1.0 } else { CORRELATION },
                signal,
            );
        }
        let constants = [noisy[0][0][0], noisy[1][0][0], noisy[2][0][0]];
        let [first, second, third] = noisy;
        let mut kept = [0.0; N];
        for u in 0..N {
            if is_grey {
                for v in 0..N {
                    let gain = signal[0][u][v] / (signal[0][u][v] + factor * self.noise[0][u][v]);
                    kept[v] += gain * gain;
                    first[u][v] *= gain * self.norms[u][v];
                }
                continue;
            }
            for v in 0..N {
                // x = (V + Σ)⁻¹y by elimination, and then V(V + Σ)⁻¹y = y − Σx.
                let least = MIN_NOISE_OVER_SIGNAL * (signal[0][u][v] + signal[1][u][v] + signal[2][u][v]);
                let [luma, chroma] = [0, 1].map(|layer| (factor * self.noise[layer][u][v]).max(least));
                let (y0, y1, y2) = (first[u][v], second[u][v], third[u][v]);
                let pivot0 = 1.0 / (signal[0][u][v] + luma);
                let (l10, l20) = (signal[3][u][v] * pivot0, signal[4][u][v] * pivot0);
                let pivot1 = 1.0 / (signal[1][u][v] + chroma - l10 * signal[3][u][v]);
                let rest = signal[5][u][v] - l10 * signal[4][u][v];
                let (l21, z1) = (rest * pivot1, y1 - l10 * y0);
                let x2 = (y2 - l20 * y0 - l21 * z1)
                    / (signal[2][u][v] + chroma - l20 * signal[4][u][v] - l21 * rest);
                let x1 = z1 * pivot1 - l21 * x2;
                let x0 = y0 * pivot0 - l10 * x1 - l20 * x2;
                first[u][v] = (y0 - luma * x0) * self.norms[u][v];
                second[u][v] = (y1 - chroma * x1) * self.norms[u][v];
                third[u][v] = (y2 - chroma * x2) * self.norms[u][v];
                kept[v] += (signal[0][u][v] * pivot0) * (signal[0][u][v] * pivot0);
            }
        }
        noisy
            .iter_mut()
            .zip(constants)
            .for_each(|(noisy, constant)| noisy[0][0] = constant * self.norms[0][0]);
        1.0 / (1.0 + kept.iter().sum::<f32>())
    }

    /// One entry of V, at every frequency. The constant is no texture, and is left out.
    #[inline(always)]
    fn covariance(&self, first: &Block<N>, second: &Block<N>, scale: f32, out: &mut Block<N>) {
        for u in 0..N {
            for v in 0..N {
                out[u][v] = first[u][v] * second[u][v] * self.norms[u][v];
            }
        }
        out[0][0] = 0.0;
        // With a zero at either end, so that every frequency has a neighbour on each side.
        let mut threes = [[0.0; 18]; N];
        for u in 0..N {
            let (above, below) =
                (if u > 0 { out[u - 1] } else { [0.0; N] }, out.get(u + 1).copied().unwrap_or([0.0; N]));
            for v in 0..N {
                threes[u][v + 1] = above[v] + out[u][v] + below[v];
            }
        }
        let (own, others) = (scale * (1.0 - NEIGHBOURS * 9.0 / 8.0), scale * NEIGHBOURS / 8.0);
        for u in 0..N {
            for v in 0..N {
                out[u][v] = own * out[u][v] + others * (threes[u][v] + threes[u][v + 1] + threes[u][v + 2]);
            }
        }
    }
}

#[inline(always)]
fn add(sums: &mut [f32], weight: f32, more: &[f32]) {
    sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += weight * more);
}
