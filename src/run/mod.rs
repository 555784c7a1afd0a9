//! Settings, their validation, and the driver that steps, measures and stops.

mod clock;
mod driver;
mod input;
mod plan;
mod schedule;
pub(crate) mod settings;

#[cfg(test)]
mod tests;

pub(crate) use clock::now_ms;
pub use driver::Status;
pub(crate) use driver::{Pace, Run, Sample};
pub(crate) use input::Input;
pub(crate) use plan::{Plan, Refusal};
pub use settings::Settings;
