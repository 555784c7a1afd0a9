//! One picture's way from its source to its result: read, examine, prepare, solve, post-process, write.
//!
//! A shell puts a [`Request`] to a [`Session`], supplies the planes that it asks for, advances the [`PlaneRun`] that
//! it starts, and translates the [`Report`]. An [`Export`] does so for every plane of a file or an array.

mod cache;
mod channel;
mod degrading;
mod error;
mod export;
#[cfg(feature = "files")]
pub(crate) mod file;
mod further_inputs;
mod mode;
mod outcome;
mod plane_run;
mod planned;
mod post_processing;
mod prepared;
mod preview;
pub(crate) mod reference;
mod report;
mod request;
mod session;
pub(crate) mod settings;
mod source;
mod stages;
mod strength_map;
mod summary;
mod weight_maps;
#[cfg(feature = "formats")]
mod writing;

#[cfg(test)]
mod tests;

pub(crate) use degrading::Degradation;
pub(crate) use error::PipelineError;
pub(crate) use export::{Export, Sink, Step};
pub(crate) use further_inputs::FurtherInputs;
pub use outcome::NoiseFindings;
pub(crate) use outcome::Outcome;
pub(crate) use plane_run::PlaneRun;
pub(crate) use planned::{Planned, Start};
pub(crate) use prepared::Prepared;
pub(crate) use report::Report;
pub(crate) use request::{Need, Place, Request, Resizing, Shell};
pub(crate) use session::{Poll, Session};
pub use settings::Settings;
pub(crate) use source::{Scale, Source};
pub(crate) use strength_map::StrengthMap;
pub(crate) use summary::{Numbering, Rounding, Saved, Summary};
#[cfg(feature = "formats")]
pub(crate) use writing::FileSink;
