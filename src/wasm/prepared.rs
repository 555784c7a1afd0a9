//! A picture that has been opened, to be shown.

use std::sync::Arc;

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::Clamped;
use wasm_bindgen::prelude::*;

use super::failure::Failure;
use super::frames::{Tone, render};
use super::values::{from_js, to_js};
use crate::formats::{needs_preview, preview_png};
use crate::picture::{Depth, Format, Picture, Raster, Region, SampleSet};
use crate::pipeline;
use crate::threads::Team;

#[wasm_bindgen]
pub struct Prepared(pub(super) Arc<pipeline::Prepared<Picture>>, pub(super) Team);

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(super) struct PictureInfo {
    width: usize,
    height: usize,
    channels: usize,
    #[tsify(type = "'8' | '16' | 'float'")]
    depth: &'static str,
    /// That of the file's format, if it is one that can be written.
    extension: Option<&'static str>,
    has_alpha: bool,
    /// How many samples are.
    missing: usize,
    /// The range that the data fills, if that is far from the file's.
    stretch: Option<(f64, f64)>,
    contrast: f64,
    notes: Vec<String>,
}

/// By the names that the command line uses.
pub(super) const DEPTHS: [(&str, Depth); 3] =
    [("8", Depth::Eight), ("16", Depth::Sixteen), ("float", Depth::Float)];

pub(super) fn depth_named(name: Option<String>) -> Option<Depth> {
    DEPTHS.into_iter().find(|(known, _)| Some(*known) == name.as_deref()).map(|(_, depth)| depth)
}

#[wasm_bindgen]
impl Prepared {
    /// Whether both are handles on the same pixels.
    #[wasm_bindgen(js_name = isSameAs)]
    pub fn is_same_as(&self, other: &Prepared) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub fn info(&self) -> Ts<PictureInfo> {
        let picture = self.0.source();
        let depth = DEPTHS.iter().find(|(_, depth)| *depth == picture.depth().min(Depth::Float));
        to_js(&PictureInfo {
            width: picture.width(),
            height: picture.height(),
            channels: picture.channels(),
            depth: depth.map_or("8", |(name, _)| name),
            extension: picture.format().map(Format::extension),
            has_alpha: picture.has_alpha(),
            missing: self.0.missing().map_or(0, SampleSet::len),
            stretch: self.0.stretch(),
            contrast: self.0.input().contrast,
            notes: picture.notes().to_vec(),
        })
    }

    #[wasm_bindgen(unchecked_return_type = "Uint8ClampedArray<ArrayBuffer>")]
    pub fn render(&self, region: Ts<Region>, tone: Ts<Tone>) -> Result<Clamped<Vec<u8>>, Failure> {
        Ok(Clamped(render(&self.1, &*self.0, &self.0, from_js(region)?, from_js(tone)?)))
    }

    /// A frame as a PNG in this picture's colour space, which makes the browser show it through that.
    #[wasm_bindgen(js_name = withProfile, unchecked_return_type = "Uint8Array<ArrayBuffer>")]
    pub fn with_profile(&self, width: usize, height: usize, rgba: &[u8]) -> Vec<u8> {
        preview_png(width, height, rgba, self.0.source())
    }

    /// Whether it has a profile, or PNG's tags in place of one, for a colour space other than sRGB.
    #[wasm_bindgen(js_name = hasProfile)]
    pub fn has_profile(&self) -> bool {
        needs_preview(self.0.source())
    }
}
