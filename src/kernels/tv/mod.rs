//! The kernels of total variation: its passes, its exact scans, its duality gap and its totals.

mod block_descent;
mod block_exact;
mod chain;
mod cut_squares;
mod gap;
mod groups;
mod halo;
mod levels;
mod model;
mod parts;
mod pass;
mod pixels;
mod run_passes;
mod scanlines;
mod totals;

#[cfg(any(test, feature = "bench"))]
pub(crate) use chain::DynamicProgramme;
#[cfg(any(test, feature = "bench", feature = "python"))]
pub(crate) use chain::denoise_chain;
pub(super) use gap::{GapMeter, GapRequest, GapSums};
pub(super) use halo::{read_halo, write_halo};
pub(crate) use model::Model;
pub(crate) use pass::{
    Averaging, Companion, DescentPass, ExactAction, ExactPass, GroupPass, LevelPass, PartOperator, PartPass,
    Pass, PixelPass, Regulariser, RunningMean, ScanPass, View,
};
pub(super) use pixels::read_row;
pub(super) use run_passes::run_passes;
pub(super) use scanlines::Scanner;
pub(super) use totals::StripTotals;
pub(crate) use totals::Total;
