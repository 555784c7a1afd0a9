//! One penalty φ(Ku), with the variables that ADMM gives it.

use crate::Error;
use crate::kernels::{FieldId, GroupPass, LevelPass, Pass, Penalty, PixelPass, View, Workspace};

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// λR, on K = D.
    Edges(Penalty),
    /// β|·|₁, on K = W.
    Wavelets { weight: f64, scratch: FieldId },
}

/// A vector in the range of K. Edges need two fields, and wavelets name one twice.
pub(super) type Parts = [FieldId; 2];

#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) kind: Kind,
    /// w̃, which stands for Ku.
    pub(super) split: Parts,
    /// b.
    pub(super) multiplier: Parts,
    /// ρ(Ku − w̄), from when the block is minimised until the multiplier has moved. Scratch otherwise.
    pub(super) ascent: Parts,
}

impl Term {
    pub(super) fn new(workspace: &mut Workspace, kind: Kind, start: FieldId) -> Result<Self, Error> {
        let mut parts = || match kind {
            Kind::Edges(_) => workspace.dual(),
            Kind::Wavelets { .. } => Ok([workspace.field()?; 2]),
        };
        let term = Self { kind, split: parts()?, multiplier: parts()?, ascent: parts()? };
        term.add_image(workspace, term.split, 1.0, start);
        Ok(term)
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

    /// parts ← parts + gain·K·picture.
    pub(super) fn add_image(&self, workspace: &mut Workspace, parts: Parts, gain: f64, picture: FieldId) {
        match self.kind {
            Kind::Edges(_) => workspace.push(Pass::Groups(GroupPass::linear(parts, 1.0, picture, gain))),
            Kind::Wavelets { scratch, .. } => {
                workspace.copy(scratch, picture);
                workspace.haar(scratch, false);
                workspace.combine(parts[0], [(1.0, parts[0]), (gain, scratch)]);
            }
        }
    }

    /// picture ← picture − Kᵀ·parts.
    pub(super) fn subtract_adjoint(&self, workspace: &mut Workspace, picture: FieldId, parts: Parts) {
        match self.kind {
            Kind::Edges(_) => {
                let view = View { data: picture, dual: parts, primal: None };
                workspace.push(Pass::Pixels(PixelPass { view, out: picture, ahead: None }));
            }
            Kind::Wavelets { scratch, .. } => {
                workspace.copy(scratch, parts[0]);
                workspace.haar(scratch, true);
                workspace.combine(picture, [(1.0, picture), (-1.0, scratch)]);
            }
        }
    }

    /// ascent ← the proximal point of ρφ* at b + ρK·picture. At ρ = 0, that is b made feasible.
    pub(super) fn project(&self, workspace: &mut Workspace, rho: f64, picture: FieldId) {
        self.scale(workspace, self.ascent, 1.0, self.multiplier);
        match self.kind {
            Kind::Edges(penalty) => {
                let keep = 1.0 / (1.0 + rho * penalty.smoothing);
                let step = GroupPass::linear(self.ascent, keep, picture, keep * rho);
                workspace.push(Pass::Groups(GroupPass { penalty, ..step }));
            }
            Kind::Wavelets { weight, .. } => {
                if rho > 0.0 {
                    self.add_image(workspace, self.ascent, rho, picture);
                }
                workspace.push(Pass::Levels(LevelPass::clip(self.ascent[0], weight)));
            }
        }
    }
}
