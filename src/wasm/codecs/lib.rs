//! The readers for every format, which are too large to load up front, as a module of their own.
//!
//! It does not depend on the solver, so a change to the solver does not rebuild it.

use std::io::BufReader;

use js_sys::{Array, Uint8Array};
use overrelax_pictures::formats::{self, DecodedPlane, transfer};
use overrelax_pictures::web::bytes::OutsideBytes;
use overrelax_pictures::web::failure::Failure;
use overrelax_pictures::web::values::to_untyped;
use wasm_bindgen::prelude::*;

/// An open file.
#[wasm_bindgen]
pub struct Planes(formats::Planes<BufReader<OutsideBytes>>);

#[wasm_bindgen]
impl Planes {
    #[wasm_bindgen(constructor)]
    pub fn new(file: Uint8Array, most_pixels: u32) -> Result<Planes, Failure> {
        Ok(Self(formats::Planes::open(OutsideBytes::new(file).buffered(), most_pixels.into())?))
    }

    pub fn count(&self) -> usize {
        self.0.places().len()
    }

    /// What `Picture.unpack` takes.
    #[wasm_bindgen(unchecked_return_type = "[label: unknown, samples: Uint8Array]")]
    pub fn read(&mut self, index: usize) -> Result<Array, Failure> {
        Ok(packed(self.0.read(index)?))
    }

    /// Likewise, for the picture that stands for a channel of several planes.
    #[wasm_bindgen(unchecked_return_type = "[label: unknown, samples: Uint8Array] | undefined")]
    pub fn sample(&mut self, channel: u32) -> Result<Option<Array>, Failure> {
        Ok(self.0.sample(channel)?.map(packed))
    }

    pub fn channel(&self, index: usize) -> u32 {
        self.0.places()[index].channel
    }

    #[wasm_bindgen(js_name = isAlpha)]
    pub fn is_alpha(&self, index: usize) -> bool {
        self.0.places()[index].is_alpha
    }
}

fn packed(plane: DecodedPlane) -> Array {
    let mut samples = JsValue::UNDEFINED;
    let label = transfer::pack(plane, |bytes| samples = Uint8Array::from(bytes).into());
    Array::of2(&to_untyped(&label), &samples)
}
