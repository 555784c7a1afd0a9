//! What the lessons on three blocks and on MRI show. `www/engine/inverse-lessons.ts` describes the data.

use serde::Serialize;
use wasm_bindgen::prelude::*;

use super::{Crew, Failure, to_js};
use crate::kernels::Complex;
use crate::problems::{Sampling, Scan, ThreeBlocks};
use crate::run::{ScanRace, Standing};
use crate::solvers::substitution::{BackSubstitution, iterate};

/// x₂, x₃ and the distance to the solution, at the start and after each iteration.
///
/// `share` is the back substitution's α. Without it, this is direct ADMM.
#[wasm_bindgen(js_name = threeBlocksPath)]
pub fn three_blocks_path(second: f64, third: f64, share: Option<f64>, iterations: u32) -> Vec<f64> {
    let (mut toy, mut path) = (ThreeBlocks::new([second, third]), Vec::new());
    for _ in 0..=iterations {
        path.extend([toy.point[1], toy.point[2], toy.distance()]);
        iterate(&mut toy, share.map(|share| BackSubstitution { share }));
    }
    path
}

#[wasm_bindgen(js_name = threeBlocksRadius)]
pub fn three_blocks_radius(share: Option<f64>) -> f64 {
    ThreeBlocks::spectral_radius(&mut |toy| iterate(toy, share.map(|share| BackSubstitution { share })))
}

#[wasm_bindgen]
pub struct Scanning(ScanRace);

#[derive(Serialize)]
struct Scored {
    standing: Standing,
    psnr: f64,
}

fn magnitudes(picture: &[Complex]) -> Vec<f32> {
    picture.iter().map(|value| value.norm_sqr().sqrt()).collect()
}

#[wasm_bindgen]
impl Scanning {
    #[wasm_bindgen(constructor)]
    pub fn new(side: usize, radial: bool, crew: &Crew) -> Result<Scanning, Failure> {
        let scan = Scan::simulate(side, if radial { Sampling::Radial } else { Sampling::Poisson })?;
        Ok(Self(ScanRace::new(scan, &crew.0)?))
    }

    pub fn lanes(&self) -> usize {
        self.0.lanes.len()
    }

    /// The share of the frequencies that are sampled.
    pub fn share(&self) -> f64 {
        self.0.scan.share()
    }

    pub fn truth(&self) -> Vec<f32> {
        magnitudes(&self.0.scan.truth)
    }

    pub fn spectrum(&self) -> Vec<f32> {
        self.0.scan.spectrum()
    }

    pub fn advance(&mut self, lane: usize, gradients: u32) -> JsValue {
        let lane = &mut self.0.lanes[lane];
        to_js(&Scored { standing: lane.advance(gradients), psnr: self.0.scan.psnr(&lane.picture()) })
    }

    pub fn picture(&mut self, lane: usize) -> Vec<f32> {
        magnitudes(&self.0.lanes[lane].picture())
    }
}
