//! What a run reports of itself.

use serde::Serialize;

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// The certified bound met the tolerance.
    Converged,
    /// It ran out of iterations first. That is how a deblur normally ends, as its bound is loose.
    Stopped,
    /// Its iterates blew up, as they can with parameters outside the proven range.
    Diverged,
}

/// One measurement of a run.
#[derive(Clone, Copy, Debug, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
pub(crate) struct IterationRecord {
    pub(crate) iteration: u32,
    pub(crate) ms: f64,
    /// The certified RMS distance to the minimiser. In a deblur, it is the distance once both are blurred again.
    pub(crate) bound: f64,
    /// What the method's theorem guaranteed for that distance before the run began.
    pub(crate) rate_bound: Option<f64>,
    /// Where the problem gives it for free.
    pub(crate) energy: Option<f64>,
    /// In a deblur, the evaluations of the data term's gradient so far, averaged over the channels.
    pub(crate) gradients: Option<f64>,
    /// The applications of D and Dᵀ and the solves of squares so far, likewise, for a solver that does nothing else.
    pub(crate) work: Option<f64>,
}

impl IterationRecord {
    /// Nothing is known of a picture in tiles until the last one is solved.
    pub(super) const UNMEASURED: Self = Self {
        iteration: 0,
        ms: 0.0,
        bound: f64::INFINITY,
        rate_bound: None,
        energy: None,
        gradients: None,
        work: None,
    };
}
