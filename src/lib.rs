//! Total-variation denoising with a certified error.

mod error;
mod picture;

pub use error::Error;
