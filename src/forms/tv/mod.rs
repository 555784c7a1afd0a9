//! The Rudin-Osher-Fatemi (ROF) problem on coupled channels: min R(u) + |u − f|²/2λ, where the regulariser R is
//! total variation.

pub(super) mod algebra;
pub(super) mod blocks;
#[cfg(any(test, feature = "web"))]
pub(super) mod dual;
pub(super) mod gradient;
pub(super) mod saddle;
pub(super) mod tile_iterate;

use std::ops::Range;

use super::{Certificate, Energies, InitialError, RateBound, SaddleConstants, State};
use crate::Error;
use crate::kernels::{Dual, FieldId, GroupPass, Model, Pass, PixelPass, Regulariser, View, Workspace};
use crate::picture::Area;
use crate::threads::Team;

/// A bound on |D|².
pub(super) const NORM_SQUARED: f64 = 8.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct TvParameters {
    pub(crate) model: Model,
    pub(crate) lambda: f64,
    pub(crate) epsilon: f64,
    /// The picture's range of values, relative to the usual 255.
    pub(crate) contrast: f64,
}

impl TvParameters {
    pub(super) fn regulariser(self) -> Regulariser {
        let Self { model, lambda, epsilon, .. } = self;
        Regulariser { model, radius: lambda * model.radius(), smoothing: epsilon / lambda }
    }

    pub(crate) fn saddle_constants(self) -> SaddleConstants {
        SaddleConstants {
            primal_convexity: 1.0 / self.lambda,
            dual_convexity: self.epsilon,
            norm_squared: NORM_SQUARED,
            least_step: 2.0 * self.contrast,
        }
    }
}

/// Factors on λ, over the largest of them. [`TvParameters::lambda`] has been multiplied by that.
///
/// With no weight above 1, every ball lies within the plain one, and every ε/w is at least ε. So the step rules and the
/// theorems of the plain problem hold as they are.
#[derive(Clone, Copy)]
pub(crate) struct WeightMap<'a> {
    /// Writes one row, with NaN at holes.
    pub(crate) row: &'a (dyn Fn(usize, &mut [f64]) + Sync),
    pub(crate) largest: f64,
}

/// The data and the dual variable, which every method has.
pub(crate) struct Tv {
    workspace: Workspace,
    parameters: TvParameters,
    data: FieldId,
    /// λξ. It is always feasible.
    dual: Dual,
    /// The method's own picture, if it keeps one.
    primal: Option<FieldId>,
    /// Moving this factor from the weights to λ keeps the minimiser, and divides the energy by it.
    largest_weight: f64,
}

/// The data and the dual variable of a run that is over.
pub(crate) struct WarmStart {
    workspace: Workspace,
    data: FieldId,
    dual: Dual,
}

impl Tv {
    /// Starts from ξ = 0. `row` is as for [`Workspace::fill`].
    pub(crate) fn new(
        mut workspace: Workspace,
        parameters: TvParameters,
        row: &(dyn Fn(usize, &mut [f64]) + Sync),
    ) -> Result<Self, Error> {
        let (data, dual) = (workspace.field()?, workspace.dual()?);
        workspace.fill(data, row);
        Ok(Self { workspace, parameters, data, dual, primal: None, largest_weight: 1.0 })
    }

    /// With these weights in place of any that it had.
    pub(crate) fn weighted(mut self, weights: Option<WeightMap>) -> Result<Self, Error> {
        self.workspace.weigh(self.parameters.model, weights.map(|weights| weights.row))?;
        Ok(Self { largest_weight: weights.map_or(1.0, |weights| weights.largest), ..self })
    }

    /// The same data under new parameters. λξ stays as it is where it is still feasible, so the picture moves
    /// no more than it must.
    pub(crate) fn resume(
        start: WarmStart,
        parameters: TvParameters,
        weights: Option<WeightMap>,
        team: &Team,
    ) -> Result<Self, Error> {
        let WarmStart { mut workspace, data, dual } = start;
        workspace.use_team(team);
        let mut tv = Self { workspace, parameters, data, dual, primal: None, largest_weight: 1.0 }
            .weighted(weights)?;
        tv.project();
        Ok(tv)
    }

    /// Makes the dual variable feasible.
    fn project(&mut self) {
        self.workspace.push(Pass::Groups(GroupPass { gain: 0.0, keep: 1.0, ..self.group_pass(self.data) }));
    }

    pub(crate) fn saddle_constants(&self) -> SaddleConstants {
        self.parameters.saddle_constants()
    }

    fn regulariser(&self) -> Regulariser {
        self.parameters.regulariser()
    }

    /// A step on the dual along this picture's differences, with its coefficients still to be set.
    fn group_pass(&self, picture: FieldId) -> GroupPass {
        GroupPass {
            regulariser: self.regulariser(),
            picture,
            gain: 0.0,
            dual: self.dual,
            keep: 0.0,
            damping: Some(0.0),
            companion: None,
        }
    }

    /// f − Dᵀ(dual), moved a share of the way to a picture.
    fn view(&self, dual: Dual, primal: Option<(FieldId, f64)>) -> View {
        View { data: self.data, dual, primal }
    }

    /// A new field that holds u(ξ).
    fn picture_field(&mut self) -> Result<FieldId, Error> {
        let out = self.workspace.field()?;
        self.workspace.push(Pass::Pixels(PixelPass { view: self.view(self.dual, None), out, ahead: None }));
        Ok(out)
    }

    /// Gives the method a picture of its own, which takes part in the certificate.
    fn add_primal(&mut self) -> Result<FieldId, Error> {
        let primal = self.picture_field()?;
        self.primal = Some(primal);
        Ok(primal)
    }

    fn copy_of(&mut self, field: FieldId) -> Result<FieldId, Error> {
        let copy = self.workspace.field()?;
        self.workspace.copy(copy, field);
        Ok(copy)
    }

    fn copy_of_dual(&mut self) -> Result<Dual, Error> {
        Ok([self.copy_of(self.dual[0])?, self.copy_of(self.dual[1])?])
    }

    /// u(ξ), moved a share of the way to the method's own picture v, if there is one.
    fn blend(&self, share: f64) -> View {
        self.view(self.dual, self.primal.map(|primal| (primal, share)))
    }

    /// A bound on |m − u*|², where m is u(ξ), or the midpoint of u(ξ) and v.
    ///
    /// Strong convexity gives |v − u*|² + |u(ξ) − u*|² ≤ 2λ·gap, and the parallelogram law does the rest.
    fn squared_error(&mut self, area: Option<&Area>) -> f64 {
        let sums = self.workspace.gap_sums_in(area, self.regulariser(), self.blend(1.0), false);
        sums.fenchel_residual + sums.primal_distance / 4.0
    }

    fn energies_at(&mut self, share: f64, area: Option<&Area>) -> Energies {
        let sums = self.workspace.gap_sums_in(area, self.regulariser(), self.blend(share), true);
        let lambda = self.parameters.lambda / self.largest_weight;
        let primal = (sums.regulariser + sums.data_term / 2.0) / lambda;
        Energies { primal, dual: primal - (sums.fenchel_residual + sums.primal_distance / 2.0) / lambda }
    }
}

/// A denoising problem, with the extra variables that one form of it needs.
pub(crate) struct Posed<F> {
    tv: Tv,
    form: F,
}

pub(crate) trait Form: Send + Sync {
    /// Whether methods on this form lower the primal energy, rather than raise the dual one.
    const DESCENDS_PRIMAL: bool = false;
    /// The squared error is raised by this many of its own roundings.
    const EXTRA_ROUNDINGS: f64 = 0.0;

    /// Brings the variables that are certified up to date, if the method works on others.
    fn publish(&mut self, _tv: &mut Tv) {}

    fn has_overflowed(&self) -> bool {
        false
    }
}

impl<F: Form> State for Posed<F> {
    fn flush(&mut self) {
        self.tv.workspace.flush();
    }

    fn certify(&mut self) -> Certificate {
        self.form.publish(&mut self.tv);
        let margin = 1.0 + F::EXTRA_ROUNDINGS * self.tv.workspace.precision().rounding();
        Certificate { squared_error: margin * self.tv.squared_error(None), energy: None }
    }

    fn work(&self) -> Option<f64> {
        self.tv.workspace.work()
    }

    fn has_overflowed(&self) -> bool {
        self.form.has_overflowed()
    }

    fn energies(&mut self) -> Energies {
        self.tv.energies_at(0.5, None)
    }

    fn objective(&mut self) -> f64 {
        let energies = self.tv.energies_at(1.0, None);
        if F::DESCENDS_PRIMAL { energies.primal } else { -energies.dual }
    }

    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        self.tv.workspace.read_row(&self.tv.blend(0.5), y, columns, out);
    }

    fn initial_error(&self, squared_error: f64) -> Option<InitialError> {
        let TvParameters { model, lambda, .. } = self.tv.parameters;
        let dual = model.radius().powi(2) * model.groups(self.tv.workspace.shape()) as f64;
        Some(InitialError {
            objective: squared_error / lambda,
            primal: 2.0 * squared_error,
            dual: [dual / 2.0; 2],
        })
    }

    fn implied_error(&self, rate_bound: RateBound) -> Option<f64> {
        let lambda = self.tv.parameters.lambda;
        Some(match rate_bound {
            RateBound::Objective(excess) => 2.0 * lambda * excess,
            RateBound::Primal(distance) => distance,
            RateBound::Dual(distance) => NORM_SQUARED * lambda * lambda * distance,
        })
    }

    #[cfg(feature = "web")]
    fn gap_map(&mut self) -> Option<Result<Vec<f64>, Error>> {
        Some(self.tv.workspace.map_gap(self.tv.regulariser(), self.tv.blend(1.0)))
    }

    #[cfg(any(test, feature = "web"))]
    fn dual_variable(&mut self) -> Option<dual::DualVariable<'_>> {
        Some(dual::DualVariable(&mut self.tv))
    }

    fn tile_iterate(&mut self) -> Option<tile_iterate::TileIterate<'_>> {
        Some(tile_iterate::TileIterate(&mut self.tv))
    }

    fn into_warm_start(self: Box<Self>) -> Option<WarmStart> {
        let Tv { mut workspace, data, dual, .. } = self.tv;
        workspace.release_after(dual[1]);
        Some(WarmStart { workspace, data, dual })
    }

    #[cfg(test)]
    fn own_picture(&mut self, share: f64) -> Option<Vec<f64>> {
        Some(self.tv.workspace.read_all(&self.tv.blend(share)))
    }
}
