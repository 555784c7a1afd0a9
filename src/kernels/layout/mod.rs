//! Where pixels and edges lie in memory, and how a kernel reaches them.

mod arrays;
mod edges;
mod field;
mod grid;
mod line;
mod masks;
mod weights;
mod zeros;

pub(super) use arrays::Arrays;
pub(crate) use arrays::{Dual, FieldId};
pub(super) use edges::{Edge, corners};
pub(super) use field::Field;
pub(super) use grid::{At, Grid};
pub(crate) use grid::{MAX_CHANNELS, Shape};
pub(super) use line::{CHUNK, Line, Lines, Scratch, vectors};
pub(super) use masks::Masks;
pub(super) use weights::{Footprint, GroupWeights};
pub(crate) use zeros::zeroed_by;
