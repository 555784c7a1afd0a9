//! The bindings that the page's worker calls. What they take and give derives `Tsify`, which writes
//! its TypeScript type into the generated bindings. `codecs/` is a package of its own.

#![allow(unreachable_pub, reason = "wasm-bindgen exports only what is `pub`")]
#![allow(private_interfaces, reason = "only JavaScript calls these, and it gets plain data")]

mod arrays;
mod deferred;
mod experiments;
mod faults;
mod frames;
mod gpu;
mod names;
mod noisiest;
mod picture;
mod plans;
mod prepared;
mod rules;
mod run;
mod saving;
mod scanning;
mod session;
mod team;

use overrelax_pictures::web::{bytes, failure, values};
