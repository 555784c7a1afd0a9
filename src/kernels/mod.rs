//! The hot loops. The only place with SIMD types.
//!
//! The rest of the crate sees a [`Workspace`], which owns picture-shaped arrays and runs [`Pass`]es over
//! them. Kernels work on the scaled dual η = λξ, so that the picture is u = f − Dᵀη.
//!
//! # Safety
//!
//! Every kernel is an `unsafe fn` under one contract:
//! - its fields all have the shape and precision of its grid;
//! - while it runs, no other thread writes what it reads or touches what it writes.
//!
//! A folder's entry points are safe: they take the arrays by `&mut` to write them, and share out the rows.
#![allow(unsafe_op_in_unsafe_fn, reason = "a kernel's whole body is under that contract")]

#[cfg(feature = "bench")]
mod bench;
mod fourier;
#[cfg_attr(not(feature = "web"), allow(dead_code, reason = "only the page uses it"))]
mod gpu;
mod layout;
mod operators;
mod simd;
mod tv;
#[cfg(any(test, feature = "python"))]
mod volume;
mod workspace;

#[cfg(test)]
mod tests;

#[cfg(feature = "bench")]
pub use bench::print_kernel_timings;
#[cfg(any(test, feature = "web"))]
pub(crate) use fourier::plan_fft;
pub(crate) use layout::{Dual, FieldId, MAX_CHANNELS, Shape, zeroed_by};
pub(crate) use operators::{Border, Convolution, Stencil, Taps, wiener};
pub(crate) use simd::Precision;
#[cfg(any(test, feature = "python"))]
pub(crate) use tv::denoise_chain;
pub(crate) use tv::{
    Averaging, Companion, DescentPass, ExactAction, ExactPass, GroupPass, LevelPass, Model, PartOperator,
    PartPass, Pass, PixelPass, Regulariser, RunningMean, ScanPass, Total, View,
};
#[cfg(any(test, feature = "python"))]
pub(crate) use volume::{MAX_DEPTH, Regulariser as VolumeRegulariser, Steps, Volume};
pub(crate) use workspace::Workspace;
