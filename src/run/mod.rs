//! Settings, their validation, and the driver that steps, measures and stops.

mod blur_setting;
#[cfg(any(test, feature = "web"))]
mod blurred;
mod clock;
mod deblurring;
mod driver;
mod input;
mod iterate;
mod part;
mod plan;
mod precision;
mod sample;
mod schedule;
pub(crate) mod settings;

#[cfg(test)]
mod tests;

#[cfg(feature = "web")]
pub(crate) use blur_setting::check_fit;
#[cfg(any(test, feature = "web"))]
pub(crate) use blurred::Blurred;
#[cfg(any(test, feature = "web"))]
pub(crate) use clock::now_ms;
#[cfg(any(test, feature = "cli", feature = "web"))]
pub(crate) use deblurring::Deblurring;
pub(crate) use driver::{Pace, Run};
pub(crate) use input::Input;
pub(crate) use plan::{Plan, Refusal};
pub(crate) use sample::Sample;
pub use sample::Status;
pub use settings::Settings;
