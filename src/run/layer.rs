//! The channels of a picture that are solved together, and their solver.

use std::ops::Range;

use super::plan::Plan;
use crate::Error;
use crate::analysis::{Input, Weights};
use crate::forms::{InitialError, TvParameters, WarmStart, WeightMap};
use crate::kernels::{Shape, Workspace};
use crate::picture::{Area, Color, Crop, Layer, Raster};
use crate::problems::{self, Scaling};
use crate::solvers::Solver;
use crate::threads::Team;

pub(super) struct LayerRun {
    pub(super) channels: Range<usize>,
    pub(super) solver: Box<dyn Solver>,
    /// The latest bound on its sum of squared errors.
    pub(super) squared_error: f64,
    /// `None` once a theorem no longer applies: after a warm start or a restart.
    pub(super) start: Option<InitialError>,
    /// The objective, or the gap, that a restart is judged against.
    pub(super) restart_mark: f64,
}

/// What all the layers of a run are made from.
pub(super) struct Setup<'a> {
    pub(super) input: Input<'a>,
    /// The part of it that is solved.
    pub(super) area: &'a Area,
    pub(super) plan: &'a Plan,
    pub(super) team: &'a Team,
    pub(super) scaling: Scaling,
}

impl LayerRun {
    pub(super) fn new(setup: &Setup, layer: Layer, warm_start: Option<WarmStart>) -> Result<Self, Error> {
        let &Setup { input, area, plan, team, scaling } = setup;
        let Scaling { level, unit, precision, .. } = scaling;
        let (pixels, top, left) = (Crop(input.pixels, area.clone()), area.rows.start, area.columns.start);
        let (width, height, channels) = (pixels.width(), pixels.height(), pixels.channels());
        let Plan { model, epsilon, color, .. } = *plan;
        let largest = input.weights.map_or(1.0, |weights| weights.largest);
        let [lambda, epsilon, contrast] =
            [layer.strength * plan.lambda * largest, epsilon, input.contrast].map(|levels| levels / unit);
        let workspace = || {
            Workspace::new(Shape { width, height, channels: layer.channels.len() }, precision, team.clone())
        };
        let row = |y, row: &mut [f64]| {
            let row = &mut row[..width * channels];
            pixels.read_row(y, 0..width, row);
            row.iter_mut().for_each(|value| *value -= level);
            if unit != 1.0 {
                row.iter_mut().for_each(|value| *value /= unit);
            }
            color.to_layers(row, channels);
            if layer.channels.start > 0 {
                row.copy_within(layer.channels.start * width..layer.channels.end * width, 0);
            }
        };
        // A pixel that lacks only some of the channels that the layer is made from goes in with their infill.
        let sources = if color == Color::PerChannel { layer.channels.clone() } else { 0..channels };
        let is_hole = input.missing.filter(|missing| !missing.fills(sources.clone())).map(|missing| {
            move |y, x| sources.clone().all(|channel| missing.contains(top + y, left + x, channel))
        });
        let weight_row = input.weights.map(|Weights { raster, .. }| {
            let (is_hole, first) = (&is_hole, layer.channels.start);
            move |y, row: &mut [f64]| {
                read_channel(&Crop(raster, area.clone()), first, y, row);
                for (x, weight) in row.iter_mut().enumerate() {
                    let is_hole = is_hole.as_ref().is_some_and(|is_hole| is_hole(y, x));
                    *weight = if is_hole { f64::NAN } else { *weight / largest };
                }
            }
        });
        let posed = problems::Layer {
            team,
            workspace: &workspace,
            row: &row,
            is_hole: is_hole.as_ref().map(|is_hole| is_hole as _),
            weights: weight_row.as_ref().map(|row| WeightMap { row, largest }),
            parameters: TvParameters { model, lambda, epsilon, contrast },
            scaling,
            warm_start,
        };
        let solver = plan.problem.start(posed, plan.solver, &plan.objective(input))?;
        Ok(Self {
            channels: layer.channels,
            solver,
            squared_error: 0.0,
            start: None,
            restart_mark: f64::INFINITY,
        })
    }

    pub(super) fn restart(&mut self) {
        self.solver.restart();
        self.start = None;
    }

    pub(super) fn restart_if_gap_has_fallen(&mut self) {
        if self.squared_error <= self.restart_mark / 100.0 {
            if self.restart_mark.is_finite() {
                self.restart();
            }
            self.restart_mark = self.squared_error;
        }
    }

    pub(super) fn rate_bound(&self, iterations: u32) -> Option<f64> {
        let rate_bound =
            self.solver.theory().rate_bound(iterations.max(1), &self.start.filter(|_| iterations > 0)?)?;
        self.solver.state().implied_error(rate_bound)
    }
}

/// A row of this channel, or of the only one.
fn read_channel(raster: &dyn Raster, channel: usize, y: usize, out: &mut [f64]) {
    let width = raster.width();
    if raster.channels() == 1 {
        return raster.read_row(y, 0..width, out);
    }
    let mut row = vec![0.0; width * raster.channels()];
    raster.read_row(y, 0..width, &mut row);
    out.copy_from_slice(&row[channel * width..][..width]);
}
