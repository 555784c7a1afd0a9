//! A session of the pipeline, and the requests that the page puts to it.

use std::sync::Arc;

use serde::Deserialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::failure::Failure;
use super::names::Pairs;
use super::picture::Picture;
use super::plans::Plans;
use super::prepared::depth_named;
use super::values::{from_js, to_untyped};
use crate::Error;
use crate::picture::{self, Region};
use crate::pipeline::{
    self, Degradation, FurtherInputs, PipelineError, Place, Poll, Request, Resizing, Shell, StrengthMap,
};

/// The page's worker, or the JavaScript library's.
#[derive(Deserialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(super) struct Host {
    /// In the pool, with the worker itself.
    threads: usize,
    has_gpu: bool,
    wants_energy: bool,
}

impl From<Host> for Shell {
    fn from(Host { threads, has_gpu, wants_energy }: Host) -> Self {
        Self { pool: Some(threads), has_gpu, wants_energy }
    }
}

#[derive(Deserialize, Tsify)]
pub(super) struct JobRequest {
    origin: String,
    runs: Vec<Pairs>,
    #[tsify(optional)]
    plane: Option<usize>,
    #[tsify(optional)]
    crop: Option<Region>,
    #[tsify(optional)]
    shrink: Option<usize>,
    #[tsify(optional)]
    blur: Option<Pairs>,
    /// Its σ and its seed.
    #[tsify(optional)]
    noise: Option<(f64, u32)>,
    #[tsify(optional)]
    depth: Option<String>,
}

impl JobRequest {
    pub(super) fn translated(self) -> Result<Request, Error> {
        let Self { origin, runs, plane, crop, shrink, blur, noise, depth } = self;
        let (blur, noise) =
            (blur.as_ref().map(Pairs::values).transpose()?, noise.map(|(sigma, seed)| (sigma, seed.into())));
        Ok(Request {
            origin,
            plane,
            resizing: Resizing { crop, shrink },
            degradation: Degradation { blur, noise },
            further: FurtherInputs::default(),
            runs: runs.iter().map(Pairs::values).collect::<Result<_, _>>()?,
            depth: depth_named(depth),
        })
    }
}

impl From<PipelineError> for Failure {
    fn from(error: PipelineError) -> Self {
        let PipelineError::Refused(refusal) = error else { return Error::from(error).into() };
        let fix = refusal.fix.iter().map(|(name, value)| (*name, value.to_string())).collect();
        Self::from(Error::Setting(refusal.message())).with_fix(fix, refusal.run)
    }
}

#[wasm_bindgen]
pub struct PipelineSession {
    session: pipeline::Session<picture::Picture>,
    /// The one that was last planned.
    request: Option<Request>,
}

#[wasm_bindgen]
impl PipelineSession {
    #[wasm_bindgen(constructor)]
    pub fn new(host: Ts<Host>) -> Result<PipelineSession, Failure> {
        Ok(Self { session: pipeline::Session::new(from_js(host)?.into()), request: None })
    }

    /// Once what it needs has been supplied, ask again.
    #[wasm_bindgen(unchecked_return_type = "Plans | Need")]
    pub fn plan(&mut self, request: Ts<JobRequest>) -> Result<JsValue, Failure> {
        Ok(match self.session.plan(self.request.insert(from_js(request)?.translated()?))? {
            Poll::Ready(planned) => Plans(planned.into()).into(),
            Poll::Needs(need) => to_untyped(&need),
        })
    }

    /// For a lone picture that is in hand.
    #[wasm_bindgen(js_name = planOnce)]
    pub fn plan_once(
        host: Ts<Host>,
        picture: Picture,
        request: Ts<JobRequest>,
        strength_map: Option<Picture>,
    ) -> Result<Plans, Failure> {
        let strength_map = strength_map.map(|map| StrengthMap::new(map.0)).transpose()?.map(Arc::new);
        let request = Request { further: FurtherInputs { strength_map }, ..from_js(request)?.translated()? };
        let mut session = pipeline::Session::of(picture.0, from_js(host)?.into());
        Ok(Plans(session.plan_in_hand(&request)?.into()))
    }

    #[wasm_bindgen(js_name = supplyPlane)]
    pub fn supply_plane(&mut self, picture: Picture, place: Ts<Place>) -> Result<(), Failure> {
        Ok(self.session.supply_plane(self.request.as_ref().unwrap_throw(), picture.0, from_js(place)?)?)
    }

    #[wasm_bindgen(js_name = supplySample)]
    pub fn supply_sample(&mut self, channel: u32, sample: Option<Picture>) -> Result<(), Failure> {
        Ok(self.session.supply_sample(
            self.request.as_ref().unwrap_throw(),
            channel,
            sample.map(|sample| sample.0),
        )?)
    }

    /// The same runs on a shrunk copy of a region.
    pub fn preview(&mut self, plans: &Plans, region: Ts<Region>) -> Result<Plans, Failure> {
        Ok(Plans(self.session.preview(&plans.0, from_js(region)?)?.into()))
    }
}
