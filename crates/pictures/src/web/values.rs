//! Plain data to JavaScript and back. `Ts<T>` is a JavaScript value whose TypeScript type is that of `T`.

use serde::Serialize;
use serde::de::DeserializeOwned;
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use crate::Error;

pub fn to_js<T: Serialize + Tsify>(value: &T) -> Ts<T> {
    Ts::new_unchecked(to_untyped(value))
}

/// For what TypeScript only passes on.
pub fn to_untyped(value: &impl Serialize) -> JsValue {
    // A struct with a flattened field is a map to serde.
    value.serialize(&serde_wasm_bindgen::Serializer::new().serialize_maps_as_objects(true)).unwrap_throw()
}

pub fn from_js<T: DeserializeOwned + Tsify>(value: Ts<T>) -> Result<T, Error> {
    from_untyped(value.into())
}

pub fn from_untyped<T: DeserializeOwned>(value: JsValue) -> Result<T, Error> {
    serde_wasm_bindgen::from_value(value).map_err(|error| Error::Setting(error.to_string()))
}
