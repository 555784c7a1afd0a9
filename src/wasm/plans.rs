//! Runs that are planned on one picture.

use std::rc::Rc;
use std::sync::Arc;

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::failure::Failure;
use super::names::ProblemInfo;
use super::prepared::Prepared;
use super::run::RunHandle;
use super::values::{from_js, to_js};
use crate::analysis::distance::{difference, psnr, rms};
use crate::picture::{Picture, Raster};
use crate::pipeline::settings::decided;
use crate::pipeline::{self, Place, Planned, Start};

/// Grows the memory while no helper is at work. It stays free for whatever is allocated next.
#[wasm_bindgen]
pub fn reserve(for_arrays: usize, for_small_things: usize) {
    // Small pieces fill the gaps that earlier runs left. If something does not fit, the run will say so.
    let mut pieces: [Vec<u8>; 9] = Default::default();
    let small = for_small_things / (pieces.len() - 1);
    let sizes = std::iter::once(for_arrays).chain(std::iter::repeat(small));
    _ = pieces.iter_mut().zip(sizes).try_for_each(|(piece, size)| piece.try_reserve_exact(size));
    std::hint::black_box(pieces);
}

#[wasm_bindgen]
pub struct Plans(pub(super) Rc<Planned<Picture>>);

/// What the runs share.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(super) struct PlansInfo {
    problem: ProblemInfo,
    place: Place,
    threads: usize,
    /// Of the picture that is solved.
    width: usize,
    height: usize,
    channels: usize,
    /// About the memory that the picture holds, with its stages.
    picture_bytes: f64,
    reference_iterations: f64,
    note_on_plane: Option<String>,
}

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(super) struct PlanInfo {
    /// Every setting that was given or has been decided.
    settings: Vec<(&'static str, String)>,
    /// Why ε must stay at 0, if it must.
    why_no_epsilon: Option<&'static str>,
    /// About the most memory that it will hold.
    bytes: f64,
    /// Why it cannot keep to its budget of memory, if it cannot.
    over_budget: Option<String>,
}

#[wasm_bindgen]
impl Plans {
    pub fn shared(&self) -> Ts<PlansInfo> {
        let Planned { picture, plans, place, team, .. } = &*self.0;
        let (width, height, channels) = (picture.width(), picture.height(), picture.channels());
        let samples = width as f64 * height as f64 * channels as f64;
        to_js(&PlansInfo {
            problem: ProblemInfo::of(plans[0].problem),
            place: *place,
            threads: team.threads(),
            width,
            height,
            channels,
            picture_bytes: samples * picture.source().depth().bytes() as f64
                + picture.stage_bytes(&plans[0].values),
            reference_iterations: self.0.reference_iterations(),
            note_on_plane: self.0.note_on_plane(),
        })
    }

    /// Another handle on the same plans.
    pub fn share(&self) -> Plans {
        Plans(Rc::clone(&self.0))
    }

    pub fn count(&self) -> usize {
        self.0.plans.len()
    }

    pub fn info(&self, index: usize) -> Ts<PlanInfo> {
        let plan = &self.0.plans[index];
        to_js(&PlanInfo {
            settings: decided(plan),
            why_no_epsilon: plan.why_no_epsilon(),
            bytes: self.0.footprint(index),
            over_budget: plan.over_budget(self.0.picture.input()).map(|note| note.text),
        })
    }

    pub fn input(&self) -> Prepared {
        self.handle(&self.0.input)
    }

    /// The picture before any blur or noise was added, if some was.
    pub fn truth(&self) -> Option<Prepared> {
        self.0.truth.as_ref().map(|truth| self.handle(truth))
    }

    #[wasm_bindgen(js_name = inputPsnr)]
    pub fn input_psnr(&self) -> Option<f64> {
        let Planned { input, truth, team, .. } = &*self.0;
        Some(psnr(rms(team, &difference(&**input, &**truth.as_ref()?), input.missing())))
    }

    /// How many tasks the other threads have run.
    pub fn helped(&self) -> usize {
        self.0.team.helped()
    }

    /// Whether the first run would take over all of `earlier`'s solve.
    #[wasm_bindgen(js_name = keepsSolve)]
    pub fn keeps_solve(&self, start: Ts<Start>, earlier: &RunHandle) -> Result<bool, Failure> {
        Ok(self.0.keeps_solve(0, from_js(start)?, &earlier.0))
    }

    pub fn start(
        &self,
        index: usize,
        start: Ts<Start>,
        earlier: Option<RunHandle>,
    ) -> Result<RunHandle, Failure> {
        Ok(RunHandle(self.0.start(index, from_js(start)?, earlier.map(|earlier| earlier.0))?))
    }

    #[wasm_bindgen(js_name = startReference)]
    pub fn start_reference(&self, tol: Option<f64>) -> Result<RunHandle, Failure> {
        Ok(RunHandle(self.0.start_reference(tol)?))
    }
}

impl Plans {
    fn handle(&self, picture: &Arc<pipeline::Prepared<Picture>>) -> Prepared {
        Prepared(Arc::clone(picture), self.0.team.clone())
    }
}
