//! An [`Error`] as the page receives it: plain data, which can cross to another thread.

use serde::Serialize;
use tsify::Tsify;
use wasm_bindgen::JsValue;

use super::values::to_js;
use crate::Error;

#[derive(Serialize, Tsify)]
#[serde(rename_all = "kebab-case")]
enum FailureKind {
    Setting,
    Picture,
    Format,
    TooLarge,
    Memory,
}

#[derive(Serialize, Tsify)]
pub struct Failure {
    kind: FailureKind,
    message: String,
    /// Settings that would work instead.
    fix: Vec<(&'static str, String)>,
    /// The index of the run that they are for.
    run: usize,
}

impl Failure {
    pub fn with_fix(self, fix: Vec<(&'static str, String)>, run: usize) -> Self {
        Self { fix, run, ..self }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let kind = match error {
            Error::Setting(_) => FailureKind::Setting,
            Error::Picture(_) => FailureKind::Picture,
            Error::Format(_) => FailureKind::Format,
            Error::TooLarge(_) => FailureKind::TooLarge,
            Error::OutOfMemory => FailureKind::Memory,
        };
        Self { kind, message: error.to_string(), fix: Vec::new(), run: 0 }
    }
}

impl From<Failure> for JsValue {
    fn from(failure: Failure) -> Self {
        to_js(&failure).into()
    }
}
