//! Where the page zooms to, to show what a run has done.

use wasm_bindgen::prelude::*;

use super::run::RunHandle;
use crate::analysis::distance::difference;
use crate::analysis::noisiest::noisiest;

/// The x and y at which the run has removed the most.
#[wasm_bindgen(js_name = noisiestPoint)]
pub fn noisiest_point(run: &RunHandle) -> Vec<usize> {
    noisiest(&difference(&run.0.picture.as_opened(), &run.0.finished())).to_vec()
}
