//! Pictures in memory, their file formats, and the error type of `overrelax`.
//!
//! The page's readers are a WebAssembly module that depends on this crate alone, so they hold none of the solver.
//! Only [`Error`] is public, as `overrelax::Error`. The rest may change in any release.
//!
//! Native builds have no link-time optimisation. So a function that `overrelax` calls for each sample is `#[inline]`.

// A module imports only from those above it.
mod error;

#[doc(hidden)]
#[cfg_attr(not(feature = "formats"), allow(dead_code, reason = "the readers and writers use the rest"))]
pub mod picture;

#[cfg(feature = "formats")]
#[doc(hidden)]
pub mod formats;

#[cfg(feature = "web")]
#[doc(hidden)]
pub mod web;

pub use error::Error;
