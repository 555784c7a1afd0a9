//! The crate on `wasm32-unknown-unknown` without the feature `web`, where there are no threads and no clock.

use ndarray::Array3;
use overrelax::{Error, Settings, Status, restore};

fn error_left(megabytes: f64) -> Result<f64, Error> {
    let truth = Array3::from_shape_fn((96, 96, 1), |(_, x, _)| if x < 48 { 50.0 } else { 200.0 });
    let mut state = 1_u32;
    let noisy = truth.mapv(|level| {
        state = state.wrapping_mul(1_103_515_245).wrapping_add(12_345);
        level + f64::from(state >> 27) - 15.5
    });
    let result = restore(noisy.view(), &Settings::new().with("threads", 2)?.with("memory", megabytes)?)?;
    assert_eq!(result.status, Status::Converged);
    Ok(((result.picture - &truth).pow2().sum() / (noisy - &truth).pow2().sum()).sqrt())
}

/// The share of the noise that `restore` leaves under this budget, or NaN after an error.
#[unsafe(no_mangle)]
pub extern "C" fn noise_left(megabytes: f64) -> f64 {
    error_left(megabytes).unwrap_or(f64::NAN)
}
