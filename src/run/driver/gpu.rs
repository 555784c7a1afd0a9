//! A run whose half-steps are done by another processor, the GPU.
//!
//! The methods still step here, so their rules are written once. What comes back is not trusted: a bound
//! from there only draws the curve, and the run ends only on a gap that is measured here.

use super::{Driver, IterationRecord};
use crate::forms::{DualVariable, State};
use crate::kernels::Model;
use crate::kernels::Precision;
use crate::run::clock::now_ms;
use crate::solvers::catalogue::RESTART;

impl Driver {
    /// Why the shaders cannot do this run, if they cannot.
    pub(crate) fn why_no_gpu(&self) -> Option<&'static str> {
        if self.tiled.is_some() {
            Some("tiles have no shader")
        } else if !self.plan.solver.has_shader {
            Some("this solver has no shader")
        } else if self.plan.model != Model::Squares {
            Some("only the squares model has shaders")
        } else if self.plan.is_weighted {
            Some("a strength map has no shader")
        } else if self.samples < self.shape.samples() {
            Some("missing samples have no shader")
        } else if self.plan.values.word(&RESTART).is_some_and(|rule| rule != "off") {
            Some("restarts have no shader")
        } else {
            (self.scaling.precision == Precision::Double).then_some("these settings need double precision")
        }
    }

    pub(crate) fn duals(&mut self) -> impl Iterator<Item = DualVariable<'_>> {
        self.states().filter_map(State::dual_variable)
    }

    /// Steps the methods up to the next measurement at most. The layers note the passes.
    pub(crate) fn record_passes(&mut self, until: u32, continuous: bool) {
        if !continuous {
            self.tick = now_ms();
        }
        while self.status.is_none() && self.iterations < until.min(self.next_check) {
            self.iterations += 1;
            self.layers.iter_mut().for_each(|layer| layer.solver.step());
        }
    }

    /// Takes note of the GPU's λG. Tells whether it is time to fetch the dual and `verify`.
    pub(crate) fn note_gpu_gap(&mut self, squared_error: f64) -> bool {
        self.count_time();
        let guaranteed: Option<f64> = self.layers.iter().map(|layer| layer.rate_bound(self.iterations)).sum();
        let bound = self.bound(squared_error);
        let rate_bound = guaranteed.map(|sum| self.rms(sum));
        let record = IterationRecord {
            iteration: self.iterations,
            ms: self.ms,
            bound,
            rate_bound,
            work: self.work(),
            ..self.latest()
        };
        self.trace.push(record);
        if self.iterations >= self.next_check {
            let previous = self.last_check.replace(record);
            let spacing = self.spacing(previous, record);
            self.next_check = (self.iterations + spacing).min(self.plan.iterations);
        }
        bound <= self.plan.tol || bound.is_infinite() || self.iterations >= self.plan.iterations
    }

    /// Measures the dual that was fetched, in place of what the GPU said of it. Tells whether the two agree.
    pub(crate) fn verify(&mut self) -> bool {
        let claimed = self.latest();
        if self.status.is_some() || claimed.iteration == 0 {
            return true;
        }
        self.duals().for_each(DualVariable::project);
        let mut record = self.team.clone().awake(|| self.measure());
        self.count_time();
        record.ms = self.ms;
        self.trace.pop();
        self.push_record(record);
        (claimed.bound - record.bound).abs() <= 0.2 * record.bound
    }

    /// Goes on here, from the dual that was fetched last, with the momentum dropped.
    pub(crate) fn return_to_cpu(&mut self) {
        self.duals().for_each(|dual| dual.workspace().stop_recording());
        self.duals().for_each(DualVariable::project);
        self.layers.iter_mut().for_each(super::LayerRun::restart);
        if self.status.is_none() {
            self.last_check = None;
            self.team.clone().awake(|| self.check());
        }
    }
}
