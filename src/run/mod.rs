//! Planning a run, and the driver that steps, measures and stops it.

mod budget;
mod clock;
mod driver;
mod iterate;
mod layer;
mod plan;
mod record;
mod schedule;
pub(crate) mod settings;

#[cfg(test)]
mod tests;

pub(crate) use budget::StageCost;
pub(crate) use clock::now_ms;
pub(crate) use driver::{Driver, Pace, TileCount, TileOutput};
pub(crate) use plan::{DefaultSolver, Plan};
pub(crate) use record::IterationRecord;
pub use record::Status;
