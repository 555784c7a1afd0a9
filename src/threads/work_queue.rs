//! The work queue: a team's caller posts a batch of tasks, and its members claim them one by one.
//!
//! An *epoch* is one call of `Team::awake`, and spawns its own helper threads. Those of an earlier epoch may be slow
//! to exit, so a batch is tagged with its epoch, and only that epoch's helpers can claim its tasks.
#![expect(unsafe_code, reason = "helpers run a closure that is borrowed from the caller's stack")]

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::PoisonError;
use std::sync::atomic::Ordering::SeqCst;

use super::platform::{AtomicBool, AtomicPtr, AtomicU32, AtomicU64, AtomicUsize, Condvar, Mutex, SPINS};

pub(super) type Task<'a> = dyn Fn(usize) + Sync + 'a;

#[derive(Default)]
pub(super) struct WorkQueue {
    threads: usize,
    in_use: AtomicBool,
    /// Points to the caller's `&Task` while a task is unfinished.
    task: AtomicPtr<()>,
    count: AtomicUsize,
    /// The batch's epoch in the high half, and its count of unclaimed tasks in the low. A claim checks both at once.
    unclaimed: AtomicU64,
    /// A bit for each task that has been picked, when there are few enough.
    picked: AtomicU64,
    unfinished: AtomicUsize,
    panicked: AtomicBool,
    /// Odd while the team is awake. A helper leaves when it changes.
    epoch: AtomicU32,
    /// The last epoch whose helpers have all been spawned.
    spawned: AtomicU32,
    helped: AtomicUsize,
    sleepers: AtomicUsize,
    mutex: Mutex<()>,
    condvar: Condvar,
}

/// Ends the epoch when it is dropped.
pub(super) struct Epoch<'a>(&'a WorkQueue);

impl Drop for Epoch<'_> {
    fn drop(&mut self) {
        self.0.epoch.fetch_add(1, SeqCst);
        self.0.notify();
    }
}

impl WorkQueue {
    pub(super) fn new(threads: usize) -> Self {
        Self { threads, ..Self::default() }
    }

    pub(super) fn threads(&self) -> usize {
        self.threads
    }

    #[cfg_attr(not(feature = "web"), allow(dead_code, reason = "only the page uses it"))]
    pub(super) fn helped(&self) -> usize {
        self.helped.load(SeqCst)
    }

    /// Begins an epoch, unless one is under way. `spawn(member, epoch)` starts a thread that calls [`Self::help`].
    pub(super) fn begin_epoch(&self, spawn: impl Fn(usize, u32)) -> Option<Epoch<'_>> {
        let previous = self.epoch.fetch_or(1, SeqCst);
        if previous % 2 == 1 {
            return None;
        }
        let epoch = Epoch(self);
        (1..self.threads).for_each(|member| spawn(member, previous + 1));
        self.spawned.store(previous + 1, SeqCst);
        Some(epoch)
    }

    /// Posts a batch, works on it as member 0, and returns when all its tasks are done.
    pub(super) fn run(&self, count: usize, task: &Task) {
        let shareable = self.threads > 1 && count > 1 && u32::try_from(count).is_ok();
        if !shareable || self.in_use.swap(true, SeqCst) {
            return (0..count).for_each(task);
        }
        let epoch = self.epoch.load(SeqCst);
        self.task.store((&raw const task).cast_mut().cast(), SeqCst);
        self.count.store(count, SeqCst);
        self.picked.store(0, SeqCst);
        self.unfinished.store(count, SeqCst);
        self.unclaimed.store(u64::from(epoch) << u32::BITS | count as u64, SeqCst);
        self.notify();
        while self.run_one(0, epoch) {}
        self.wait_until(|| self.unfinished.load(SeqCst) == 0);
        let panicked = self.panicked.swap(false, SeqCst);
        self.in_use.store(false, SeqCst);
        assert!(!panicked, "a task of the team panicked");
    }

    /// Works on every batch of an epoch.
    pub(super) fn help(&self, member: usize, epoch: u32) {
        let is_over = || self.epoch.load(SeqCst) != epoch;
        while !is_over() {
            if self.run_one(member, epoch) {
                self.helped.fetch_add(1, SeqCst);
            } else {
                self.wait_until(|| has_task_for(epoch, self.unclaimed.load(SeqCst)) || is_over());
            }
        }
        // The next slice often follows at once, and the pool would have put this thread to sleep.
        spin_until(|| self.spawned.load(SeqCst) > epoch);
    }

    fn run_one(&self, member: usize, epoch: u32) -> bool {
        let claim = |unclaimed| has_task_for(epoch, unclaimed).then(|| unclaimed - 1);
        let Ok(unclaimed) = self.unclaimed.fetch_update(SeqCst, SeqCst, claim) else {
            return false;
        };
        // SAFETY: the task just claimed is unfinished, and until it is finished `run` neither returns nor unwinds,
        // and nobody else posts a batch. The closure is `Sync`.
        let task = unsafe { self.task.load(SeqCst).cast::<&Task>().read() };
        if catch_unwind(AssertUnwindSafe(|| task(self.pick(member, unclaimed as u32)))).is_err() {
            self.panicked.store(true, SeqCst);
        }
        if self.unfinished.fetch_sub(1, SeqCst) == 1 {
            self.notify();
        }
        true
    }

    /// Which task a claim is for. A member takes its own share first, and then others' from their far ends. So it
    /// meets the same rows pass after pass, and they stay in its cache.
    fn pick(&self, member: usize, left: u32) -> usize {
        let count = self.count.load(SeqCst);
        if count > u64::BITS as usize {
            return left as usize - 1;
        }
        let own = member * count / self.threads..(member + 1) * count / self.threads;
        let is_free = |task: &usize| self.picked.fetch_or(1 << task, SeqCst) & 1 << task == 0;
        own.chain((0..count).rev()).find(is_free).expect("there is a task for every claim")
    }

    fn wait_until(&self, ready: impl Fn() -> bool) {
        if spin_until(&ready) {
            return;
        }
        let mut guard = self.mutex.lock().unwrap_or_else(PoisonError::into_inner);
        self.sleepers.fetch_add(1, SeqCst);
        while !ready() {
            guard = self.condvar.wait(guard).unwrap_or_else(PoisonError::into_inner);
        }
        drop(guard);
        self.sleepers.fetch_sub(1, SeqCst);
    }

    fn notify(&self) {
        // A plain load would do, but loom takes `SeqCst` as `AcqRel`, under which only an update sees every sleeper.
        if self.sleepers.fetch_add(0, SeqCst) > 0 {
            // Taking the lock means that a sleeper is either not yet checking or already waiting.
            drop(self.mutex.lock());
            self.condvar.notify_all();
        }
    }
}

fn has_task_for(epoch: u32, unclaimed: u64) -> bool {
    unclaimed >> u32::BITS == u64::from(epoch) && unclaimed as u32 > 0
}

/// Tells whether it became ready in time.
fn spin_until(ready: impl Fn() -> bool) -> bool {
    (0..SPINS).any(|_| {
        std::hint::spin_loop();
        ready()
    })
}
