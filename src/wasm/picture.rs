//! A picture in the worker's memory, as it was read.

use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;

use super::bytes::OutsideBytes;
use super::failure::Failure;
use super::values::from_untyped;
use crate::Error;
use crate::formats::{decode_png, transfer};
use crate::picture;

#[wasm_bindgen]
pub struct Picture(pub(super) picture::Picture);

fn wrap(picture: Result<picture::Picture, Error>) -> Result<Picture, Failure> {
    Ok(Picture(picture?))
}

#[wasm_bindgen]
impl Picture {
    #[wasm_bindgen(js_name = decodePng)]
    pub fn decode_png(file: Uint8Array, most_pixels: u32) -> Result<Picture, Failure> {
        wrap(decode_png(OutsideBytes::new(file).buffered(), most_pixels.into()))
    }

    /// Takes what the codecs' module has read.
    pub fn unpack(
        #[wasm_bindgen(unchecked_param_type = "unknown")] label: JsValue,
        samples: &Uint8Array,
    ) -> Result<Picture, Failure> {
        wrap(transfer::unpack(from_untyped(label)?, |out| samples.copy_to(out)))
    }

    /// `notes` are sentences about how it was read.
    #[wasm_bindgen(js_name = fromRgba)]
    pub fn from_rgba(
        width: usize,
        height: usize,
        rgba: Vec<u8>,
        notes: Vec<String>,
    ) -> Result<Picture, Failure> {
        let mut picture = picture::Picture::from_rgba8(width, height, rgba)?;
        picture.metadata.notes = notes;
        Ok(Picture(picture))
    }
}
