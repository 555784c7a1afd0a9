//! File formats: bytes to a picture, and back.

mod decode;
mod encode;
mod fits;
mod orientation;
mod records;
mod tags;
mod tiff_tags;
#[cfg(feature = "web")]
pub mod transfer;

#[cfg(any(test, feature = "testing"))]
pub mod tests;

#[cfg(any(test, feature = "testing"))]
pub use decode::decode;
pub use decode::{DecodedPlane, Planes, Source as Bytes, decode_png};
pub use encode::{Options, Output, Quality, Store, Writer, needs_preview, preview_png, raw_rows};
pub use records::Keep;
