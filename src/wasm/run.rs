//! Driving a run, and reading it out.

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::Clamped;
use wasm_bindgen::prelude::*;

use super::failure::Failure;
use super::frames::{Tone, render};
use super::prepared::Prepared;
use super::values::{from_js, to_js};
use crate::Status;
use crate::analysis::distance::{difference, psnr, rms};
use crate::picture::{Picture, Raster, Region};
use crate::pipeline::{PlaneRun, Report};
use crate::run::{IterationRecord, Pace, TileCount};
use crate::solvers::Dial;

#[wasm_bindgen]
pub struct RunHandle(pub(super) PlaneRun<Picture>);

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(super) struct Progress {
    status: Option<Status>,
    progress: f64,
    is_post_processing: bool,
    samples: Vec<IterationRecord>,
    tiles: Option<TileCount>,
    /// For a run in tiles: the whole curve of a part of the picture.
    proxy_trace: Vec<IterationRecord>,
}

#[derive(Serialize, Tsify)]
pub(super) struct RunInfo {
    warm: bool,
    caveat: Option<String>,
    report: Report,
    /// The solver's own numbers, such as its steps.
    numbers: Vec<(&'static str, f64)>,
    dial: Option<Dial>,
}

#[wasm_bindgen]
impl RunHandle {
    /// Solves and then post-processes. Tells whether the run has ended.
    pub fn advance(&mut self, until: u32, budget_ms: f64) -> Result<bool, Failure> {
        self.0.advance(Pace { until, budget_ms, ..Pace::SILENT })?;
        Ok(self.ended())
    }

    /// The first half of that, for a caller that keeps several runs in step.
    pub fn solve(
        &mut self,
        until: u32,
        budget_ms: f64,
        watched: bool,
        continuous: bool,
    ) -> Result<(), Failure> {
        Ok(self.0.solve(Pace { until, budget_ms, watched, continuous })?)
    }

    #[wasm_bindgen(js_name = postProcess)]
    pub fn post_process(&mut self, budget_ms: f64) -> Result<(), Failure> {
        Ok(self.0.post_process(budget_ms)?)
    }

    /// Measures the latest iterate, without ending the run.
    #[wasm_bindgen(js_name = measureForChart)]
    pub fn measure_for_chart(&mut self) {
        self.0.driver.measure_for_chart();
    }

    #[wasm_bindgen(js_name = isSolved)]
    pub fn is_solved(&self) -> bool {
        self.0.driver.status().is_some()
    }

    pub fn ended(&self) -> bool {
        self.0.status().is_some()
    }

    pub fn iterations(&self) -> u32 {
        self.0.driver.iterations()
    }

    pub fn info(&self) -> Ts<RunInfo> {
        let numbers = self.0.driver.theory().map_or(Vec::new(), |theory| theory.numbers());
        to_js(&RunInfo {
            warm: self.0.driver.is_warm(),
            caveat: self.0.driver.caveat(),
            report: self.0.report(),
            numbers,
            dial: self.0.driver.dial(),
        })
    }

    /// Its state, and its measurements from this one on.
    pub fn progress(&self, first_sample: usize) -> Ts<Progress> {
        to_js(&Progress {
            status: self.0.status(),
            progress: self.0.progress(),
            is_post_processing: self.0.is_post_processing(),
            samples: self.0.driver.trace()[first_sample..].to_vec(),
            tiles: self.0.driver.tiles(),
            proxy_trace: self.0.driver.proxy_trace().to_vec(),
        })
    }

    /// The primal energy, and the dual one.
    pub fn energies(&mut self) -> Vec<f64> {
        let energies = self.0.driver.energies();
        vec![energies.primal, energies.dual]
    }

    /// Each pixel's share of the squared bound, row by row.
    #[wasm_bindgen(js_name = gapMap)]
    pub fn gap_map(&mut self) -> Result<Vec<f32>, Failure> {
        let mut total = vec![0.0; self.0.picture.width() * self.0.picture.height()];
        for map in self.0.driver.states().filter_map(|state| state.gap_map()) {
            total.iter_mut().zip(map?).for_each(|(total, share)| *total += share as f32);
        }
        Ok(total)
    }

    pub fn psnr(&self, truth: &Prepared) -> f64 {
        psnr(self.distance(&*truth.0))
    }

    #[wasm_bindgen(js_name = distanceTo)]
    pub fn distance_to(&self, other: &RunHandle) -> f64 {
        self.distance(&other.0.finished())
    }

    #[wasm_bindgen(unchecked_return_type = "Uint8ClampedArray<ArrayBuffer>")]
    pub fn render(&self, region: Ts<Region>, tone: Ts<Tone>) -> Result<Clamped<Vec<u8>>, Failure> {
        self.draw(&self.0.finished(), region, tone)
    }

    #[wasm_bindgen(js_name = renderRemoved, unchecked_return_type = "Uint8ClampedArray<ArrayBuffer>")]
    pub fn render_removed(&self, region: Ts<Region>, tone: Ts<Tone>) -> Result<Clamped<Vec<u8>>, Failure> {
        self.draw(&difference(&self.0.picture.as_opened(), &self.0.finished()), region, tone)
    }

    #[wasm_bindgen(js_name = renderError, unchecked_return_type = "Uint8ClampedArray<ArrayBuffer>")]
    pub fn render_error(
        &self,
        exact: &RunHandle,
        region: Ts<Region>,
        tone: Ts<Tone>,
    ) -> Result<Clamped<Vec<u8>>, Failure> {
        self.draw(&difference(&self.0.finished(), &exact.0.finished()), region, tone)
    }
}

impl RunHandle {
    fn distance(&self, other: &dyn Raster) -> f64 {
        rms(self.0.driver.team(), &difference(&self.0.finished(), other), self.0.picture.missing())
    }

    fn draw(
        &self,
        picture: &dyn Raster,
        region: Ts<Region>,
        tone: Ts<Tone>,
    ) -> Result<Clamped<Vec<u8>>, Failure> {
        Ok(Clamped(render(self.0.driver.team(), picture, &self.0.picture, from_js(region)?, from_js(tone)?)))
    }
}
