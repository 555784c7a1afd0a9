//! Pictures in memory: their samples, what those mean, and reading them as rows of grey levels.

#[cfg(feature = "ndarray")]
mod array_view;
mod color;
mod format;
pub mod mask;
pub mod metadata;
pub mod noise;
pub mod number_type;
mod raster;
mod resize;
mod sample_set;
pub mod samples;
mod stored;

pub use color::{Color, Layer};
pub use format::{Depth, Format};
pub use mask::Mask;
pub use raster::{Area, Crop, Raster, for_each_row, range_of, rows_like, uncropped};
pub use resize::Region;
pub use sample_set::SampleSet;
pub use samples::zeroed;
pub use stored::Picture;

#[cfg(test)]
#[cfg(feature = "formats")]
mod tests;
