//! What the editor asks of a rule.

use serde::Serialize;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::values::to_js;
use crate::rules::{RuleError, Slider, compile};

#[derive(Serialize, Tsify)]
pub(super) struct RuleCheck {
    mistake: Option<RuleError>,
    sliders: Vec<Slider>,
}

#[inline(never)]
#[wasm_bindgen(js_name = checkRule)]
pub fn check_rule(text: &str) -> Ts<RuleCheck> {
    to_js(&match compile(text) {
        Ok(program) => RuleCheck { mistake: None, sliders: program.sliders },
        Err(mistake) => RuleCheck { mistake: Some(mistake), sliders: Vec::new() },
    })
}
