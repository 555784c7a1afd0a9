//! Parallel imaging with no prior (SENSE). Measuring one row of k-space in every few folds the picture onto itself,
//! and least squares over the coils takes each stack of folded pixels apart.

use super::{COILS, Complex, NOISE, phantom, psnr};
use crate::picture::noise::Random;

/// The order in which coils join: those above and below first, since the fold is vertical.
pub(crate) const COIL_ORDER: [usize; COILS] = [2, 6, 0, 4, 1, 5, 3, 7];
/// Tikhonov regularisation, which picks the least-norm picture where there are too few equations.
const RIDGE: f32 = 1e-4;

pub(crate) struct Unfolding {
    /// What the first coil gives alone.
    pub(crate) folded: Vec<Complex>,
    pub(crate) unfolded: Vec<Complex>,
    pub(crate) psnr: f64,
}

/// `skip` must divide `side`.
pub(crate) fn unfold(side: usize, skip: usize, coils: usize) -> Unfolding {
    let (truth, sensitivities) = (phantom::head(side), phantom::sensitivities(side, COILS));
    let (stacks, mut random) = (truth.len() / skip, Random(1999));
    let (mut folded, mut unfolded) = (truth.clone(), truth.clone());
    // The normal equations of one stack, each with its right-hand side last.
    let mut rows = vec![vec![Complex::ZERO; skip + 1]; skip];
    for stack in 0..stacks {
        let pixel = |layer: usize| stack + layer * stacks;
        for (layer, row) in rows.iter_mut().enumerate() {
            row.fill(Complex::ZERO);
            row[layer].re = RIDGE;
        }
        for &coil in COIL_ORDER.iter().take(coils) {
            let (weight, [re, im]) = (|layer| sensitivities[coil][pixel(layer)], random.normal_pair());
            let heard = (0..skip).map(|layer| weight(layer) * truth[pixel(layer)]).sum::<Complex>()
                + NOISE * (skip as f32).sqrt() * Complex::new(re, im);
            for (layer, row) in rows.iter_mut().enumerate() {
                (0..skip).for_each(|other| row[other] += weight(layer).conj() * weight(other));
                row[skip] += weight(layer).conj() * heard;
                if coil == COIL_ORDER[0] {
                    folded[pixel(layer)] = heard;
                }
            }
        }
        eliminate(&mut rows);
        (0..skip).for_each(|layer| unfolded[pixel(layer)] = rows[layer][skip] / rows[layer][layer]);
    }
    Unfolding { psnr: psnr(&unfolded, &truth), folded, unfolded }
}

/// Gauss-Jordan, to a diagonal. The matrix is positive definite, so it needs no pivoting.
fn eliminate(rows: &mut [Vec<Complex>]) {
    for pivot in 0..rows.len() {
        for row in (0..rows.len()).filter(|&row| row != pivot) {
            let factor = rows[row][pivot] / rows[pivot][pivot];
            for column in pivot..=rows.len() {
                let above = rows[pivot][column];
                rows[row][column] -= factor * above;
            }
        }
    }
}
