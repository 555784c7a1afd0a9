//! The ROF model (Rudin, Osher and Fatemi 1992): min R(u) + |u − f|²/2λ, where the regulariser R is total variation.

use super::description::{Bound, Description, Words};
use super::{Layer, Objective, Problem, Scaling};
use crate::analysis::Input;
use crate::forms::Tv;
use crate::parameter::Values;
use crate::picture::Color;
use crate::solvers::catalogue::{Build, Built, Entry, RESTART};
use crate::solvers::{aadm, aamm, pdhg, pdhg_long, sor};

pub(super) struct Denoising;

pub(super) const DESCRIPTION: Description = Description {
    name: "denoising",
    parameters: &[],
    words: Words { doing: "Solving", done: "denoised", unsupported: "cannot denoise", unasked: "", idle: "" },
    bound: Bound {
        column: "bound",
        claim: ["within", "grey levels of the exact answer"],
        is_on_pixels: true,
    },
    measures_energy: false,
    shrinks: true,
    is_pointwise: true,
    strength_scale: 1.0,
    rivals: &["dual-fista", "pdhg", "admm-relaxed", "admm"],
    iterations: 10_000,
};

impl Problem for Denoising {
    fn description(&self) -> &'static Description {
        &DESCRIPTION
    }

    fn fits(&self, solver: &Entry) -> bool {
        matches!(solver.build, Build::Denoiser(_))
    }

    fn favourites(&self) -> &'static [&'static Entry] {
        &[&aamm::AAMM, &aadm::AADM, &pdhg::PDHG]
    }

    fn quickest(&self) -> &'static [&'static Entry] {
        &[&sor::SOR, &pdhg_long::PDHG_LONG]
    }

    fn automatic_lambda(&self, input: Input, color: Color) -> f64 {
        input.automatic_lambda(color)
    }

    /// The minimiser is f − λDᵀξ. A layer's λ is at most doubled, |D|² ≤ 8, and a sample has two edges, so |ξ| ≤ 1
    /// and |ξ| ≤ |Du|/ε each bound how far that is from f.
    fn negligible(&self, objective: &Objective) -> Option<f64> {
        let (lambda, epsilon, span) = (objective.covering_lambda, objective.epsilon, objective.span());
        // 1/λ or ε/λ would overflow further on.
        (lambda <= 1e-20 * span || lambda <= 1e-40 * epsilon)
            .then(|| 16.0 * lambda * (span / epsilon).min(1.0))
    }

    fn scaling(&self, objective: &Objective) -> Scaling {
        Scaling::of_picture(objective, objective.middle(), 8.0)
    }

    fn needs_whole_picture(&self, solver: &Entry, values: &Values) -> Option<&'static str> {
        if !solver.is_local {
            return Some("reaches across the whole picture in one step");
        }
        values
            .word(&RESTART)
            .filter(|&rule| rule != "off")
            .map(|_| "judges its restarts by the whole picture")
    }

    fn starts_warm(&self) -> bool {
        true
    }

    fn start(&self, layer: Layer, solver: &Entry, &Objective { values, .. }: &Objective) -> Built {
        let Build::Denoiser(build) = solver.build else { unreachable!("the solver fits") };
        if let Some(warm_start) = layer.warm_start {
            return build(Tv::resume(warm_start, layer.parameters, layer.weights, layer.team)?, values);
        }
        let mut workspace = (layer.workspace)()?;
        if let Some(is_hole) = layer.is_hole {
            workspace.cut_holes(is_hole)?;
        }
        build(Tv::new(workspace, layer.parameters, layer.row)?.weighted(layer.weights)?, values)
    }
}
