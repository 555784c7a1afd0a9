//! The stages around the solve. One examines the picture, and may then change its rows on the way to the solver and
//! on the way back. Or it post-processes the solver's picture.
//!
//! To add a stage, write its file and list its [`Entry`] in [`STAGES`].

mod alpha;
mod correction;
mod entry;
mod infill;
mod missing;
mod noise;
mod noise_map;
mod specks;
mod stabilising;
mod stage;
mod texture;
mod unmarked;

pub(super) use entry::{CacheKey, Entry, Phase, Workload};
pub(crate) use stage::Suggestion;
pub(super) use stage::{Examination, Findings, PostProcessor, Solved, Stage};

use crate::parameter::Values;

/// In the order in which they prepare. They finish, and post-process, in the opposite one.
pub(super) const STAGES: &[&Entry] = &[
    &missing::MISSING_DATA,
    &alpha::ALPHA,
    &unmarked::UNMARKED_HOLES,
    &noise::NOISE,
    &specks::IMPULSES,
    &stabilising::VARIANCE_STABILISING,
    &specks::OUTLIERS,
    &noise_map::NOISE_MAP,
    &texture::TEXTURE_FILTER,
];

/// While this stays the same, so does the work of a phase.
pub(super) fn cache_key(phase: Phase, values: &Values) -> CacheKey {
    STAGES.iter().filter(|entry| entry.phase() == phase).flat_map(|entry| (entry.cache_key)(values)).collect()
}

/// In the order in which they work.
pub(super) fn after_solve() -> impl Iterator<Item = &'static Entry> {
    STAGES.iter().rev().copied().filter(|entry| entry.phase() == Phase::Solved)
}
