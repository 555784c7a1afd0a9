//! The pool that teams take their threads from.

use wasm_bindgen::prelude::*;
#[allow(unused_imports, reason = "the import is what exports it")]
pub use wasm_bindgen_rayon::init_thread_pool;

/// Makes each thread of the pool throw its way out to JavaScript, where it can close. Some versions of WebKit cannot
/// terminate a thread that waits on an atomic, and it would hold on to the memory. The pool is of no use afterwards.
#[wasm_bindgen(js_name = dismissPool)]
pub fn dismiss_pool() {
    rayon::spawn_broadcast(|_| wasm_bindgen::throw_str("the pool was dismissed"));
}
