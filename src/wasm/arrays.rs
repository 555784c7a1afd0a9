//! Plain samples in and out, for the JavaScript library. They have the meaning that they would have in a file.

use js_sys::Uint8Array;
use tsify::Ts;
use wasm_bindgen::prelude::*;

use super::failure::Failure;
use super::picture::Picture;
use super::run::RunHandle;
use super::values::to_js;
use crate::Error;
use crate::formats::raw_rows;
use crate::picture::metadata::Metadata;
use crate::picture::samples::{Samples, Size};
use crate::picture::{self, Depth};
use crate::pipeline::Outcome;

#[wasm_bindgen]
impl Picture {
    /// Takes interleaved samples of 1, 2, 4 or 8 bytes each. The last of two or four bands is alpha.
    #[wasm_bindgen(js_name = fromSamples)]
    pub fn from_samples(
        width: usize,
        height: usize,
        bands: usize,
        bytes: &Uint8Array,
    ) -> Result<Picture, Failure> {
        let size = Size { width, height, bands };
        let count = size.samples()?;
        let depth = [Depth::Eight, Depth::Sixteen, Depth::Float, Depth::Double]
            .into_iter()
            .find(|depth| count.checked_mul(depth.bytes()) == Some(bytes.length() as usize))
            .ok_or_else(|| Error::Picture("The samples do not fit the picture's size.".into()))?;
        let mut samples = Samples::zeroed(depth, size)?;
        bytes.copy_to(samples.bytes_mut());
        Ok(Picture(picture::Picture::new(size, samples, Metadata::default())?))
    }
}

#[wasm_bindgen]
impl RunHandle {
    /// Fills `out` with the picture as it stands, in the form that `fromSamples` took.
    #[wasm_bindgen(js_name = copySamples)]
    pub fn copy_samples(&self, out: &Uint8Array) -> Result<(), Failure> {
        Ok(raw_rows(&self.0.picture.output(&self.0.result()), |y, bytes| {
            out.subarray((y * bytes.len()) as u32, ((y + 1) * bytes.len()) as u32).copy_from(bytes);
        })?)
    }

    pub fn outcome(&mut self) -> Ts<Outcome> {
        to_js(&Outcome::from(&self.0.final_report()))
    }

    /// The iteration that it will next measure for itself.
    #[wasm_bindgen(js_name = nextCheck)]
    pub fn next_check(&self) -> u32 {
        self.0.driver.next_check()
    }
}
