//! Denoising as a smooth term plus a simple one, on the dual side and on the primal side.

use super::{Form, NORM_SQUARED, Posed, Tv, TvParameters};
use crate::Error;
use crate::forms::half_steps::{Composite, CompositeConstants};
use crate::kernels::{Companion, Dual, FieldId, GroupPass, Pass, PixelPass};

/// |f − λDᵀξ|²/2λ is the smooth term, and the ball with ε|ξ|²/2 is the simple one.
pub(crate) struct DualGradient {
    ahead: Dual,
    /// u(ξ̄).
    picture: FieldId,
}

impl Form for DualGradient {}

impl DualGradient {
    pub(crate) fn pose(mut tv: Tv) -> Result<Posed<Self>, Error> {
        Ok(Posed { form: Self { ahead: tv.copy_of_dual()?, picture: tv.workspace.field()? }, tv })
    }
}

impl Composite for Posed<DualGradient> {
    fn constants(&self) -> CompositeConstants {
        let TvParameters { lambda, epsilon, .. } = self.tv.parameters;
        CompositeConstants { lipschitz: NORM_SQUARED * lambda, convexity: epsilon, is_dual: true }
    }

    /// ξ ← Π((ξ̄ + τDu(ξ̄))/(1 + τε)).
    fn descend(&mut self, step: f64, momentum: f64) {
        let (DualGradient { ahead, picture }, tv) = (&self.form, &mut self.tv);
        let shrink = 1.0 / (1.0 + step * tv.parameters.epsilon);
        tv.workspace.push(Pass::Pixels(PixelPass {
            view: tv.view(*ahead, None),
            out: *picture,
            ahead: None,
        }));
        tv.workspace.push(Pass::Groups(GroupPass {
            gain: shrink * step * tv.parameters.lambda,
            damping: Some(shrink * step * tv.parameters.epsilon),
            companion: Some(Companion { feed: shrink, ..Companion::extrapolation(*ahead, momentum) }),
            ..tv.group_pass(*picture)
        }));
    }

    fn reset_extrapolation(&mut self) {
        for part in 0..2 {
            self.tv.workspace.copy(self.form.ahead[part], self.tv.dual[part]);
        }
    }
}

/// R(u) is the smooth term, which needs ε > 0, and |u − f|²/2λ is the simple one.
pub(crate) struct PrimalGradient {
    current: FieldId,
    ahead: FieldId,
}

impl Form for PrimalGradient {
    const DESCENDS_PRIMAL: bool = true;
}

impl PrimalGradient {
    pub(crate) fn pose(mut tv: Tv) -> Result<Posed<Self>, Error> {
        Ok(Posed { form: Self { current: tv.add_primal()?, ahead: tv.picture_field()? }, tv })
    }
}

impl Composite for Posed<PrimalGradient> {
    fn constants(&self) -> CompositeConstants {
        let TvParameters { lambda, epsilon, .. } = self.tv.parameters;
        CompositeConstants { lipschitz: NORM_SQUARED / epsilon, convexity: 1.0 / lambda, is_dual: false }
    }

    /// ξ ← Π(Dū/ε), then u ← (λū + τu(ξ))/(λ + τ).
    fn descend(&mut self, step: f64, momentum: f64) {
        let (PrimalGradient { current, ahead }, tv) = (&self.form, &mut self.tv);
        let TvParameters { lambda, epsilon, .. } = tv.parameters;
        // The gradient is a dual step of infinite length.
        tv.workspace.push(Pass::Groups(GroupPass {
            gain: lambda / epsilon,
            damping: Some(1.0),
            ..tv.group_pass(*ahead)
        }));
        let view = tv.view(tv.dual, Some((*ahead, lambda / (lambda + step))));
        tv.workspace.push(Pass::Pixels(PixelPass { view, out: *current, ahead: Some((*ahead, momentum)) }));
    }

    fn reset_extrapolation(&mut self) {
        self.tv.workspace.copy(self.form.ahead, self.form.current);
    }
}
