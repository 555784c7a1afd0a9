//! The bindings that `www/engine/worker/gpu` uses to do a run's half-steps.

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::run::RunHandle;
use super::values::to_js;
use crate::forms::DualVariable;

/// Field 0 is the data, and fields 1 and 2 are the even and odd parts of the dual.
#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(super) struct LayerInfo {
    width: usize,
    height: usize,
    channels: usize,
    fields: usize,
    radius: f64,
    smoothing: f64,
    /// Whether field 3 is a picture that takes part in the certificate.
    has_primal: bool,
}

#[wasm_bindgen]
impl RunHandle {
    #[wasm_bindgen(js_name = whyNoGpu)]
    pub fn why_no_gpu(&self) -> Option<String> {
        self.0.driver.why_no_gpu().map(str::to_owned)
    }

    #[wasm_bindgen(js_name = moveToGpu)]
    pub fn move_to_gpu(&mut self) -> Vec<Ts<LayerInfo>> {
        let describe = |dual: DualVariable| {
            let (regulariser, has_primal, workspace) =
                (dual.regulariser(), dual.has_primal(), dual.workspace());
            let shape = workspace.shape();
            LayerInfo {
                width: shape.width,
                height: shape.height,
                channels: shape.channels,
                fields: workspace.record_for_gpu(),
                radius: regulariser.radius,
                smoothing: regulariser.smoothing,
                has_primal,
            }
        };
        self.0.driver.duals().map(|dual| to_js(&describe(dual))).collect()
    }

    #[wasm_bindgen(js_name = exportRows)]
    pub fn export_rows(&mut self, layer: usize, field: usize, first: usize, length: usize) -> Vec<f32> {
        let mut values = vec![0.0; length];
        self.layer(layer).workspace().export_rows(field, first, &mut values);
        values
    }

    #[wasm_bindgen(js_name = importRows)]
    pub fn import_rows(&mut self, layer: usize, part: usize, first: usize, values: &[f32]) {
        self.layer(layer).import_rows(part, first, values);
    }

    #[wasm_bindgen(js_name = recordPasses)]
    pub fn record_passes(&mut self, until: u32, continuous: bool) {
        self.0.driver.record_passes(until, continuous);
    }

    #[wasm_bindgen(js_name = takePasses)]
    pub fn take_passes(&mut self, layer: usize) -> Vec<f32> {
        self.layer(layer).workspace().take_passes().into_flattened()
    }

    #[wasm_bindgen(js_name = noteGpuGap)]
    pub fn note_gpu_gap(&mut self, squared_error: f64) -> bool {
        self.0.driver.note_gpu_gap(squared_error)
    }

    pub fn verify(&mut self) -> bool {
        self.0.driver.verify()
    }

    #[wasm_bindgen(js_name = returnToCpu)]
    pub fn return_to_cpu(&mut self) {
        self.0.driver.return_to_cpu();
    }
}

impl RunHandle {
    fn layer(&mut self, index: usize) -> DualVariable<'_> {
        self.0.driver.duals().nth(index).expect("the layer is on the GPU")
    }
}
