//! Pixels in and out: codecs, metadata, colour and noise.

mod color;
mod raster;

pub(crate) use color::{Color, Layer};
pub(crate) use raster::Raster;
