//! A monotonic clock, natively and in a worker.

#[cfg(not(all(target_family = "wasm", any(feature = "web", target_os = "unknown"))))]
pub(crate) fn now_ms() -> f64 {
    use std::sync::LazyLock;
    use std::time::Instant;
    static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);
    ORIGIN.elapsed().as_secs_f64() * 1e3
}

/// Each thread's clock has an origin of its own.
#[cfg(all(target_family = "wasm", feature = "web"))]
pub(crate) fn now_ms() -> f64 {
    use wasm_bindgen::JsCast;
    thread_local! {
        static CLOCK: Option<web_sys::Performance> =
            js_sys::global().unchecked_into::<web_sys::WorkerGlobalScope>().performance();
    }
    CLOCK.with(|clock| clock.as_ref().map_or_else(js_sys::Date::now, web_sys::Performance::now))
}

/// Bare WebAssembly has no clock, and `Instant` panics there. No result depends on the time.
#[cfg(all(target_family = "wasm", target_os = "unknown", not(feature = "web")))]
pub(crate) fn now_ms() -> f64 {
    0.0
}
