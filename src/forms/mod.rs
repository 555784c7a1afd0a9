//! Problems on pictures, in the forms that methods take: each turns half-steps into passes of the kernels, and
//! certifies its own progress.

mod blur;
mod half_steps;
pub(crate) mod inverse;
#[cfg(any(test, feature = "python"))]
mod signal;
mod state;
mod tv;
#[cfg(any(test, feature = "python"))]
mod volume;

pub(crate) use blur::{Blur, BlurKind};
pub(crate) use half_steps::*;
pub(crate) use inverse::{Inverse, InverseParameters};
#[cfg(any(test, feature = "python"))]
pub(crate) use signal::SolvedSignal;
pub(crate) use state::{Certificate, Energies, State};
pub(crate) use tv::algebra::Algebra;
pub(crate) use tv::blocks::{EvenOdd, ExactSquares, Kept, RelaxedSquares, RowsColumns};
#[cfg(any(test, feature = "web"))]
pub(crate) use tv::dual::DualVariable;
pub(crate) use tv::gradient::{DualGradient, PrimalGradient};
pub(crate) use tv::saddle::{Side, TvLagrangian, TvSaddle};
pub(crate) use tv::tile_iterate::TileIterate;
pub(crate) use tv::{Posed, Tv, TvParameters, WarmStart, WeightMap};
#[cfg(any(test, feature = "python"))]
pub(crate) use volume::VolumeSaddle;
