//! The model checker's replacement for `src/threads/platform.rs`.

pub(crate) use loom::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, AtomicU64, AtomicUsize};
pub(crate) use loom::sync::{Condvar, Mutex};

pub(crate) const MAX_THREADS: usize = 2;

/// The model tries both outcomes of one look, so more would add nothing.
pub(crate) const SPINS: usize = 1;

/// A thread for every helper, as in a browser whose pool is larger than the team.
pub(crate) struct Pool;

impl Pool {
    pub(crate) fn new(_threads: usize) -> Option<Self> {
        Some(Self)
    }

    pub(crate) fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        loom::thread::spawn(work);
    }
}
