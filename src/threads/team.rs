//! A team of threads that stays awake for a slice of work.
//!
//! A pass takes a fraction of a millisecond, about what it costs to wake a sleeping thread. So helpers spin
//! between passes, and sleep only when nothing comes. They claim tasks one by one, and the calling thread
//! works too: it never waits for a helper that has not started, so a busy core costs little.

use std::sync::Arc;
use std::sync::atomic::{AtomicPtr, Ordering::SeqCst};

use super::platform::Pool;
use super::work_queue::{Epoch, Task, WorkQueue};

pub(super) const TASKS_PER_THREAD: usize = 3;

#[derive(Clone)]
pub(crate) struct Team(Arc<Shared>);

struct Shared {
    /// A team of one has none.
    pool: Option<Pool>,
    queue: Arc<WorkQueue>,
}

impl Team {
    /// A team of up to `threads`, the caller included. It is smaller where threads cannot be had.
    pub(crate) fn new(threads: usize) -> Self {
        let pool = (threads > 1).then(|| Pool::new(threads - 1)).flatten();
        let queue = Arc::new(WorkQueue::new(if pool.is_some() { threads } else { 1 }));
        Self(Arc::new(Shared { pool, queue }))
    }

    pub(crate) fn cores() -> usize {
        std::thread::available_parallelism().map_or(1, usize::from)
    }

    pub(crate) fn threads(&self) -> usize {
        self.0.queue.threads()
    }

    /// How many tasks to split a batch into: a few each, so that a slow thread can be left behind.
    pub(crate) fn tasks(&self) -> usize {
        if self.threads() == 1 { 1 } else { TASKS_PER_THREAD * self.threads() }
    }

    /// How many tasks the helpers, rather than the caller, have run.
    #[cfg_attr(not(feature = "web"), allow(dead_code, reason = "only the page uses it"))]
    pub(crate) fn helped(&self) -> usize {
        self.0.queue.helped()
    }

    /// Runs `work` with the helpers standing by. Outside it, the caller does every task itself.
    pub(crate) fn awake<R>(&self, work: impl FnOnce() -> R) -> R {
        let _epoch = self.begin_epoch();
        work()
    }

    fn begin_epoch(&self) -> Option<Epoch<'_>> {
        let (pool, queue) = (self.0.pool.as_ref()?, &self.0.queue);
        queue.begin_epoch(|member, epoch| {
            let queue = Arc::clone(queue);
            pool.spawn(move || queue.help(member, epoch));
        })
    }

    /// Runs `task(0)` to `task(count − 1)`, in any order, and returns when all are done. No more than
    /// [`Self::threads`] of them run at once.
    pub(crate) fn run(&self, count: usize, task: &Task) {
        self.0.queue.run(count, task);
    }

    /// Splits `items` into bands of whole rows, and calls `work(first row, band)` on each.
    #[expect(unsafe_code, reason = "the bands are handed out without a lock or an allocation")]
    pub(crate) fn bands<T: Send>(
        &self,
        items: &mut [T],
        row_length: usize,
        work: impl Fn(usize, &mut [T]) + Sync,
    ) {
        let rows = (items.len() / row_length).div_ceil(self.tasks()).max(1);
        let (length, band_length) = (items.len(), rows * row_length);
        let start = AtomicPtr::new(items.as_mut_ptr());
        self.run(length.div_ceil(band_length), &|band| {
            let first = band * band_length;
            // SAFETY: each task runs once and takes its own part of `items`, which stays borrowed until all end.
            let items = unsafe {
                std::slice::from_raw_parts_mut(start.load(SeqCst).add(first), band_length.min(length - first))
            };
            work(band * rows, items);
        });
    }
}
