//! The MRI lesson's race. Unlike the other experiments, it is too long for one call.

use tsify::Ts;
use wasm_bindgen::prelude::*;

use super::failure::Failure;
use super::values::to_js;
use crate::lessons::scan::{ScanRace, Standing};
use crate::threads::Team;

#[wasm_bindgen]
pub struct Scanning(ScanRace);

#[wasm_bindgen]
impl Scanning {
    #[wasm_bindgen(constructor)]
    pub fn new(radial: bool, threads: usize) -> Result<Scanning, Failure> {
        Ok(Self(ScanRace::new(radial, &Team::new(threads))?))
    }

    pub fn advance(&mut self, index: usize, gradients: u32) -> Ts<Standing> {
        to_js(&self.0.advance(index, gradients))
    }

    pub fn magnitudes(&mut self, index: usize) -> Vec<f64> {
        self.0.magnitudes(index)
    }
}
