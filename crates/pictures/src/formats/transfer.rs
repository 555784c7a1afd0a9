//! A decoded file on its way from one WebAssembly module to another.
//!
//! The page loads the readers for formats other than PNG only when it needs them, as a module of their own.

use serde::{Deserialize, Serialize};

use super::decode::DecodedPlane;
use crate::Error;
use crate::picture::metadata::Metadata;
use crate::picture::samples::{Samples, Size, at_any_depth};
use crate::picture::{Depth, Picture};

/// Everything but the samples.
#[derive(Serialize, Deserialize)]
pub struct PlaneHeader {
    size: Size,
    depth: Depth,
    metadata: Metadata,
}

/// Passes a plane's samples to `take`.
pub fn pack((size, samples, metadata): DecodedPlane, take: impl FnOnce(&[u8])) -> PlaneHeader {
    at_any_depth!(&samples, samples => take(bytemuck::cast_slice(samples)));
    PlaneHeader { size, depth: samples.depth(), metadata }
}

/// The picture that reading the file here would give. `fill` writes the samples that `pack` passed on.
pub fn unpack(
    PlaneHeader { size, depth, metadata }: PlaneHeader,
    fill: impl FnOnce(&mut [u8]),
) -> Result<Picture, Error> {
    let mut samples = Samples::zeroed(depth, size)?;
    at_any_depth!(&mut samples, samples => fill(bytemuck::cast_slice_mut(samples)));
    Picture::new(size, samples, metadata)
}
