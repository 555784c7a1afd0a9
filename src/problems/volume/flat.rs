//! The strength from which the minimiser is a constant. Iterations are slowest there, and are not needed.

use std::borrow::Cow;

use crate::analysis::Axis;

/// A λ from which on the minimiser is the mean of `samples`, and that mean.
///
/// Running sums along the last axis give a dual variable that takes each row to its own mean. Those means are
/// treated likewise along the axis before, and so on. Once λ holds all of those sums, they prove the claim.
pub(crate) fn flattening_lambda(samples: &[f64], axes: &[Axis]) -> (f64, f64) {
    let (mut samples, mut lambda) = (Cow::from(samples), 0.0f64);
    for axis in axes.iter().rev() {
        let mut largest = 0.0f64;
        let means = samples.chunks_exact(axis.length).map(|row| {
            let (mean, mut sum) = (row.iter().sum::<f64>() / row.len() as f64, 0.0);
            for sample in row {
                sum += sample - mean;
                largest = largest.max(sum.abs());
            }
            mean
        });
        samples = means.collect();
        lambda = lambda.hypot(largest / axis.weight);
    }
    (lambda, samples[0])
}
