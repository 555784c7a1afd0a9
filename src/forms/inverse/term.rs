//! One regulariser φ(Ku), with the variables that ADMM gives it.

use crate::Error;
use crate::kernels::{
    Companion, FieldId, GroupPass, LevelPass, Pass, PixelPass, Regulariser, View, Workspace,
};

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// λR, on K = D.
    Edges(Regulariser),
    /// β|·|₁, on K = W.
    Wavelets(f64),
}

/// A vector in the range of K. Edges need two fields, and wavelets name one twice.
pub(super) type Parts = [FieldId; 2];

/// A variable, and the value that the sweep predicts for it. The prediction is scratch once it has been used.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub(super) now: Parts,
    pub(super) predicted: Parts,
}

#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) kind: Kind,
    /// ρw̃ and ρw̄, where w stands for Ku.
    pub(super) split: Variable,
    /// b, and b + ρ(Ku − w̄).
    pub(super) multiplier: Variable,
}

impl Term {
    pub(super) fn new(workspace: &mut Workspace, kind: Kind) -> Result<Self, Error> {
        let mut parts = || match kind {
            Kind::Edges(_) => workspace.dual(),
            Kind::Wavelets(_) => Ok([workspace.field()?; 2]),
        };
        let mut variable = || Ok::<_, Error>(Variable { now: parts()?, predicted: parts()? });
        Ok(Self { kind, split: variable()?, multiplier: variable()? })
    }

    fn fields(&self) -> usize {
        if matches!(self.kind, Kind::Edges(_)) { 2 } else { 1 }
    }

    /// out ← the weighted sum of two vectors.
    pub(super) fn combine(&self, workspace: &mut Workspace, out: Parts, terms: [(f64, Parts); 2]) {
        for part in 0..self.fields() {
            workspace.combine(out[part], terms.map(|(weight, parts)| (weight, parts[part])));
        }
    }

    pub(super) fn scale(&self, workspace: &mut Workspace, out: Parts, factor: f64, from: Parts) {
        self.combine(workspace, out, [(factor, from), (0.0, from)]);
    }

    pub(super) fn squared_norm(&self, workspace: &mut Workspace, parts: Parts) -> f64 {
        parts[..self.fields()].iter().map(|&part| workspace.squared_norm(part)).sum()
    }

    /// The variable, moved a share of the way to its prediction.
    pub(super) fn moved(&self, workspace: &mut Workspace, variable: Variable, share: f64) -> Variable {
        let Variable { now, predicted } = variable;
        if share == 1.0 {
            return Variable { now: predicted, predicted: now };
        }
        self.combine(workspace, now, [(1.0 - share, now), (share, predicted)]);
        variable
    }

    /// out ← gain·K·picture + weight·other, where `other` is not `out`.
    pub(super) fn image(
        &self,
        workspace: &mut Workspace,
        out: Parts,
        (gain, picture): (f64, FieldId),
        (weight, other): (f64, Parts),
    ) {
        if let Kind::Edges(_) = self.kind {
            self.scale(workspace, out, weight, other);
            workspace.push(Pass::Groups(GroupPass::linear(out, 1.0, picture, gain)));
        } else {
            workspace.copy(out[0], picture);
            workspace.haar(out[0], false);
            self.combine(workspace, out, [(gain, out), (weight, other)]);
        }
    }

    /// picture ← picture − Kᵀ·parts. It overwrites `parts`.
    pub(super) fn subtract_adjoint(&self, workspace: &mut Workspace, picture: FieldId, parts: Parts) {
        if let Kind::Edges(_) = self.kind {
            let view = View { data: picture, dual: parts, primal: None };
            workspace.push(Pass::Pixels(PixelPass { view, out: picture, ahead: None }));
        } else {
            workspace.haar(parts[0], true);
            workspace.combine(picture, [(1.0, picture), (-1.0, parts[0])]);
        }
    }

    /// w̄ = shrink(Ku + b/ρ). By Moreau's identity, b + ρKu splits into its projection, which is the predicted
    /// multiplier, and ρw̄. At ρ = 0, that makes b feasible.
    pub(super) fn predict(&self, workspace: &mut Workspace, rho: f64, picture: FieldId) {
        let (split, multiplier) = (self.split.predicted, self.multiplier.predicted);
        match self.kind {
            Kind::Edges(regulariser) => {
                let keep = 1.0 / (1.0 + rho * regulariser.smoothing);
                let rest =
                    Companion { fields: split, feed: 0.0, new: -1.0, old: 0.0, unprojected: 1.0 / keep };
                let step = GroupPass::linear(multiplier, keep, picture, keep * rho);
                self.scale(workspace, multiplier, 1.0, self.multiplier.now);
                workspace.push(Pass::Groups(GroupPass { regulariser, companion: Some(rest), ..step }));
            }
            Kind::Wavelets(weight) => {
                self.image(workspace, split, (rho, picture), (1.0, self.multiplier.now));
                workspace.push(Pass::Levels(LevelPass::clip(multiplier[0], split[0], weight)));
                self.combine(workspace, split, [(1.0, split), (-1.0, multiplier)]);
            }
        }
    }
}
