//! Where threads come from, and the types that they share. The model checker replaces this file.

pub(super) use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, AtomicU64, AtomicUsize};
pub(super) use std::sync::{Condvar, Mutex};

const IN_BROWSER: bool = cfg!(all(target_family = "wasm", feature = "web"));

/// The largest team that a wavefront can give its full share of tasks.
pub(super) const MAX_THREADS: usize = 256;

/// How often a thread looks for work before it sleeps. About a millisecond in a browser, where waking a thread is
/// slow and a spin has no pause instruction. Natively it is a tenth of that, since more would hold up a crowded
/// machine. Miri interprets every spin.
pub(super) const SPINS: usize = match (IN_BROWSER, cfg!(miri)) {
    (true, _) => 2_000_000,
    (false, false) => 4_000,
    (false, true) => 4,
};

/// Native teams own their threads. In the browser they borrow the global pool, which may be larger than a team.
pub(super) struct Pool(Option<rayon::ThreadPool>);

impl Pool {
    /// Nothing if the threads cannot be had.
    pub(super) fn new(threads: usize) -> Option<Self> {
        if IN_BROWSER || cfg!(miri) {
            return Some(Self(None));
        }
        Some(Self(Some(rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok()?)))
    }

    pub(super) fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        match &self.0 {
            Some(pool) => pool.spawn(work),
            // Rayon's queues break Miri's aliasing rules.
            None if cfg!(miri) => drop(std::thread::spawn(work)),
            None => rayon::spawn(work),
        }
    }
}
