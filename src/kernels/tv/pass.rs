//! What a workspace can be asked to do. All dual variables are η = λξ.

use super::model::Model;
use crate::kernels::layout::{Dual, FieldId, MAX_CHANNELS};

/// The regulariser λR, in terms of η: each group contributes sup{⟨η, d⟩ − smoothing·|η|²/2 : |η| ≤ radius}.
///
/// Where the workspace has weights, that is multiplied by the group's w. Its radius is then w·radius, and its
/// smoothing is smoothing/w.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Regulariser {
    pub(crate) model: Model,
    /// λr.
    pub(crate) radius: f64,
    /// ε/λ.
    pub(crate) smoothing: f64,
}

/// A picture that is computed as it is read: u = data − Dᵀ(dual), moved a share of the way to `primal`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct View {
    pub(crate) data: FieldId,
    pub(crate) dual: Dual,
    pub(crate) primal: Option<(FieldId, f64)>,
}

impl View {
    /// A field as it is.
    pub(crate) fn of(field: FieldId) -> Self {
        Self { data: field, dual: [field; 2], primal: Some((field, 1.0)) }
    }
}

/// A sweep in which each strip reads only its neighbours' results from the sweep before.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Pass {
    Exact(ExactPass),
    Descent(DescentPass),
    Groups(GroupPass),
    Pixels(PixelPass),
    Levels(LevelPass),
    Part(PartPass),
    /// out ← the weighted sum of two fields, either of which may be `out`.
    Combine {
        out: FieldId,
        terms: [(f64, FieldId); 2],
    },
    /// out ← out·by, sample by sample.
    Multiply {
        out: FieldId,
        by: FieldId,
    },
}

impl Pass {
    /// D and Dᵀ each count 1, or ½ on one part of the edges. Solving one part's squares counts 1.
    pub(crate) fn work(&self) -> f64 {
        match *self {
            Self::Exact(ExactPass { action: ExactAction::UpdateResidual, .. }) | Self::Part(_) => 0.5,
            Self::Exact(_) => 1.5,
            Self::Descent(DescentPass { steps, .. }) => 0.5 + f64::from(steps),
            Self::Groups(GroupPass { gain, .. }) => f64::from(gain != 0.0),
            Self::Pixels(_) => 1.0,
            Self::Levels(_) | Self::Combine { .. } | Self::Multiply { .. } => 0.0,
        }
    }
}

/// out ← the weighted sum of `base`, which may be `out`, and of the operator's image of `from`, which may not.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PartPass {
    pub(crate) out: FieldId,
    pub(crate) base: (f64, FieldId),
    pub(crate) operator: PartOperator,
    pub(crate) from: (f64, FieldId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PartOperator {
    /// D, from a picture to this part of the edges.
    Differences(usize),
    /// Dᵀ, from this part to a picture.
    Adjoint(usize),
}

/// Solves every square of one part exactly, with the other part fixed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ExactPass {
    pub(crate) regulariser: Regulariser,
    pub(crate) part: usize,
    pub(crate) data: FieldId,
    pub(crate) dual: Dual,
    /// Holds data − Dᵀ(the other part), which is all that a square depends on, and receives data − Dᵀ(this part). To
    /// relax, it holds and receives u = data − Dᵀ(both).
    pub(crate) residual: FieldId,
    pub(crate) action: ExactAction,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ExactAction {
    /// Solves nothing, and only recomputes the residual from this part's current edges.
    UpdateResidual,
    /// Solves, and stores no edges, because a later pass will overwrite them unread.
    SolveWithoutStore,
    Solve,
    /// Solves, and computes the residual from new + β(new − previous).
    Extrapolate(f64),
    /// Solves for the picture ωu + Dᵀ(this part), where ω is the relaxation.
    Relax {
        relaxation: f64,
        mean: Option<RunningMean>,
    },
}

/// field ← field + weight·(u + along·(u⁺ − u) − field).
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RunningMean {
    pub(crate) field: FieldId,
    pub(crate) weight: f64,
    pub(crate) along: f64,
}

/// Takes descent steps on every square of one part, with the other part fixed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DescentPass {
    pub(crate) regulariser: Regulariser,
    pub(crate) part: usize,
    pub(crate) data: FieldId,
    /// The other part.
    pub(crate) given: FieldId,
    /// Holds the previous iterate, and receives the new one.
    pub(crate) current: FieldId,
    /// Receives new + β(new − previous).
    pub(crate) ahead: Option<(FieldId, f64)>,
    pub(crate) steps: u32,
    /// Where the steps start.
    pub(crate) from: FieldId,
    pub(crate) averaging: Option<Averaging>,
}

/// The new iterate is the mean of the descent steps, and `from` receives
/// new + momentum·(new − previous) + pull·(last step − new).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Averaging {
    pub(crate) momentum: f64,
    pub(crate) pull: f64,
}

/// dual ← Π(w), where w = gain·D(picture) + keep·dual + feed·companion.
#[derive(Clone, Copy, Debug)]
pub(crate) struct GroupPass {
    pub(crate) regulariser: Regulariser,
    pub(crate) picture: FieldId,
    pub(crate) gain: f64,
    pub(crate) dual: Dual,
    pub(crate) keep: f64,
    /// σε/(1 + σε), where the coefficients have been divided by 1 + σε. A weighted group has another ε, and needs
    /// this to make up the difference. `None` ignores the weights.
    pub(crate) damping: Option<f64>,
    pub(crate) companion: Option<Companion>,
}

impl GroupPass {
    /// edges ← keep·edges + gain·D(picture), with no projection.
    pub(crate) fn linear(edges: Dual, keep: f64, picture: FieldId, gain: f64) -> Self {
        // No finite f32 norm reaches this radius.
        let regulariser = Regulariser { model: Model::Squares, radius: 1e30, smoothing: 0.0 };
        Self { regulariser, picture, gain, dual: edges, keep, damping: None, companion: None }
    }
}

/// A second edge variable, such as an extrapolated dual. It becomes a weighted sum of the dual's new and
/// old values and of w.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Companion {
    pub(crate) fields: Dual,
    pub(crate) feed: f64,
    pub(crate) new: f64,
    pub(crate) old: f64,
    pub(crate) unprojected: f64,
}

impl Companion {
    /// new + β(new − old).
    pub(crate) fn extrapolation(fields: Dual, momentum: f64) -> Self {
        Self { fields, feed: 0.0, new: 1.0 + momentum, old: -momentum, unprojected: 0.0 }
    }
}

/// out ← view.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PixelPass {
    pub(crate) view: View,
    pub(crate) out: FieldId,
    /// Receives new + θ(new − previous).
    pub(crate) ahead: Option<(FieldId, f64)>,
}

/// out ← from + its channel's offset, clipped to ±limit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LevelPass {
    pub(crate) out: FieldId,
    pub(crate) from: FieldId,
    pub(crate) offsets: [f64; MAX_CHANNELS],
    pub(crate) limit: f64,
}

impl LevelPass {
    pub(crate) fn shift(out: FieldId, from: FieldId, offsets: [f64; MAX_CHANNELS]) -> Self {
        Self { out, from, offsets, limit: f64::INFINITY }
    }

    pub(crate) fn clip(out: FieldId, from: FieldId, limit: f64) -> Self {
        Self { out, from, offsets: [0.0; MAX_CHANNELS], limit }
    }
}

/// Solves for all horizontal edges, or for all vertical ones, exactly, with the others fixed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ScanPass {
    pub(crate) vertical: bool,
    pub(crate) radius: f64,
    pub(crate) data: FieldId,
    /// Only its edges that cross the scan lines are read.
    pub(crate) given: Dual,
    pub(crate) current: Dual,
    pub(crate) ahead: Option<(Dual, f64)>,
}
