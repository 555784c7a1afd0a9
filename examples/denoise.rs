//! Denoises a small made-up picture, and prints one row of it before and after.

use ndarray::{Array3, s};
use overrelax::{Error, Settings, denoise};

fn main() -> Result<(), Error> {
    // A bright disc on a dark ground, under a rough pattern.
    let noisy = Array3::from_shape_fn((64, 64, 1), |(y, x, _)| {
        let inside = (x as f64 - 32.0).hypot(y as f64 - 32.0) < 20.0;
        (if inside { 170.0 } else { 50.0 }) + (((x * 79 + y * 1049) % 997).pow(2) % 41) as f64
    });

    let result = denoise(noisy.view(), &Settings::new().with("lambda", 25)?.with("tol", 0.05)?)?;

    println!("before: {:3.0}", noisy.slice(s![32, 8..17, 0]));
    println!("after:  {:3.0}", result.picture.slice(s![32, 8..17, 0]));
    println!(
        "{:?} in {} iterations, within {:.3} grey levels",
        result.status, result.iterations, result.bound
    );
    Ok(())
}
