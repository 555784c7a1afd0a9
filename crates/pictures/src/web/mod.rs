//! What the bindings of both WebAssembly modules use: files, errors and plain data, as JavaScript holds them.

pub mod bytes;
pub mod failure;
pub mod values;
