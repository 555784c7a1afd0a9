//! What a picture's samples say about it: the levels that it uses, its noise, the λ that suits that, and its blur.

pub(crate) mod blur;
mod compression;
#[cfg(feature = "web")]
pub(crate) mod distance;
mod flat_areas;
mod input;
mod levels;
mod luma;
pub(crate) mod noise;
#[cfg(any(test, feature = "web"))]
pub(crate) mod noisiest;
mod strength;

pub(crate) use flat_areas::looks_like_holes;
pub(crate) use input::{AnalysisCache, Axis, Input, Weights};
pub(crate) use levels::stretch;
