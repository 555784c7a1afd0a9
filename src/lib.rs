//! Total-variation denoising with a certified error.
//!
//! [`denoise`] minimises TV(u) + |u − f|²/2λ on threads and SIMD. It stops when the duality gap proves that
//! the result is within `tol` grey levels of the exact minimiser. [`restore`] makes the best picture that it can, with
//! nothing to set. A [`Run`] does either a step at a time. The feature `files` adds the module of that name.
//!
//! ```
//! use ndarray::Array3;
//! use overrelax::{Settings, Status, denoise};
//!
//! // A step from 50 to 200, with a ripple on it.
//! let noisy = Array3::from_shape_fn((32, 32, 1), |(y, x, _)| {
//!     (if x < 16 { 50.0 } else { 200.0 }) + (if (x + y) % 2 == 0 { 10.0 } else { -10.0 })
//! });
//! let result = denoise(noisy.view(), &Settings::new().with("lambda", 20)?)?;
//!
//! assert_eq!(result.status, Status::Converged);
//! assert!(result.bound <= 0.1);
//! assert!((result.picture[[8, 4, 0]] - result.picture[[8, 5, 0]]).abs() < 0.1);
//! # Ok::<(), overrelax::Error>(())
//! ```

/// Runs the manual's examples.
#[cfg(all(doctest, feature = "files"))]
#[doc = include_str!("../docs/rust.md")]
struct Manual;

#[cfg(any(test, feature = "formats"))]
use overrelax_pictures::formats;
use overrelax_pictures::picture;

// A module imports only from those above it.
mod threads;

mod analysis;

mod kernels;

mod forms;

mod note;

mod parameter;

mod rules;

mod solvers;

mod problems;

#[cfg_attr(
    not(all(feature = "cli", feature = "web", feature = "python")),
    allow(dead_code, reason = "each shell uses a part, and the build with all of them checks it")
)]
mod run;

#[cfg_attr(
    not(all(feature = "cli", feature = "web", feature = "python")),
    allow(
        dead_code,
        unused_imports,
        reason = "each shell uses a part, and the build with all of them checks it"
    )
)]
mod pipeline;

#[cfg(any(test, feature = "web"))]
mod lessons;

mod library;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;

#[cfg(feature = "web")]
mod wasm;

#[cfg(feature = "python")]
mod python;

#[cfg(test)]
mod testing;

#[cfg(feature = "bench")]
#[doc(hidden)]
pub use kernels::print_kernel_timings;
#[cfg(feature = "files")]
pub use library::files;
pub use library::{Denoised, Measurement, Run, denoise, restore};
#[doc(inline)]
pub use overrelax_pictures::Error;
pub use pipeline::{NoiseFindings, Settings};
pub use run::Status;
