//! A team of threads that stays awake for a slice of work.
//!
//! A pass takes a fraction of a millisecond, about what it costs to wake a sleeping thread. So helpers spin
//! between passes, and sleep only when nothing comes. They claim tasks one by one, and the calling thread
//! works too: it never waits for a helper that has not started, so a busy core costs little.

use std::cell::UnsafeCell;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, AtomicPtr, AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Condvar, Mutex, PoisonError};

/// About a millisecond in a browser, where waking a thread is slow and a spin has no pause instruction. Natively
/// it is a tenth of that, since more would hold up a crowded machine.
const SPINS: usize = if cfg!(target_family = "wasm") { 2_000_000 } else { 4_000 };

type Task<'a> = dyn Fn(usize) + Sync + 'a;

#[derive(Clone)]
pub(crate) struct Team(Arc<Shared>);

struct Shared {
    /// Native teams own their threads. In the browser they borrow the global pool.
    pool: Option<rayon::ThreadPool>,
    board: Arc<Board>,
}

/// What the helpers watch.
#[derive(Default)]
struct Board {
    threads: usize,
    in_use: AtomicBool,
    task: UnsafeCell<Option<*const Task<'static>>>,
    count: AtomicUsize,
    unclaimed: AtomicUsize,
    /// A bit for each task that has been picked, when there are few enough.
    picked: AtomicU64,
    unfinished: AtomicUsize,
    panicked: AtomicBool,
    /// Odd while the team is awake. A helper leaves when it changes.
    shift: AtomicUsize,
    /// The last shift whose helpers have all been sent for.
    summoned: AtomicUsize,
    helped: AtomicUsize,
    sleepers: AtomicUsize,
    bed: Mutex<()>,
    bell: Condvar,
}

// SAFETY: `task` is written only by the thread that holds `in_use`, while no task is unfinished, and is read
// only by a thread that has claimed an unfinished task. The closure behind it is `Sync`.
unsafe impl Sync for Board {}
// SAFETY: as above.
unsafe impl Send for Board {}

impl Team {
    /// A team of up to `threads`, the caller included. It is smaller where threads cannot be had.
    pub(crate) fn new(threads: usize) -> Self {
        let pool = (threads > 1 && cfg!(not(target_family = "wasm")))
            .then(|| rayon::ThreadPoolBuilder::new().num_threads(threads - 1).build().ok())
            .flatten();
        let threads = if pool.is_some() || cfg!(target_family = "wasm") { threads.max(1) } else { 1 };
        Self(Arc::new(Shared { pool, board: Arc::new(Board { threads, ..Board::default() }) }))
    }

    pub(crate) fn cores() -> usize {
        std::thread::available_parallelism().map_or(1, usize::from)
    }

    pub(crate) fn threads(&self) -> usize {
        self.0.board.threads
    }

    /// How many tasks to split a job into: a few each, so that a slow thread can be left behind.
    pub(crate) fn tasks(&self) -> usize {
        if self.threads() == 1 { 1 } else { 3 * self.threads() }
    }

    /// How many tasks the helpers, rather than the caller, have run.
    pub(crate) fn helped(&self) -> usize {
        self.0.board.helped.load(SeqCst)
    }

    /// Runs `work` with the helpers standing by. Outside it, the caller does every task itself.
    pub(crate) fn awake<R>(&self, work: impl FnOnce() -> R) -> R {
        struct Dismiss<'a>(&'a Board);
        impl Drop for Dismiss<'_> {
            fn drop(&mut self) {
                self.0.shift.fetch_add(1, SeqCst);
                self.0.ring();
            }
        }

        let board = &self.0.board;
        let previous = board.shift.fetch_or(1, SeqCst);
        if previous % 2 == 1 {
            return work();
        }
        let _dismiss = Dismiss(board);
        for member in 1..self.threads() {
            let board = Arc::clone(board);
            let help = move || board.help(member, previous + 1);
            match &self.0.pool {
                Some(pool) => pool.spawn(help),
                None => rayon::spawn(help),
            }
        }
        board.summoned.store(previous + 1, SeqCst);
        work()
    }

    /// Runs `task(0)` to `task(count − 1)`, in any order, and returns when all are done.
    pub(crate) fn run(&self, count: usize, task: &Task) {
        let board = &self.0.board;
        if count < 2 || self.threads() == 1 || board.in_use.swap(true, SeqCst) {
            return (0..count).for_each(task);
        }
        // SAFETY: no task is unfinished, so nobody reads the slot. The lifetime may be erased because this
        // function does not return, or unwind, until every task has finished.
        unsafe { *board.task.get() = Some(std::mem::transmute::<*const Task, *const Task<'static>>(task)) };
        board.count.store(count, SeqCst);
        board.picked.store(0, SeqCst);
        board.unfinished.store(count, SeqCst);
        board.unclaimed.store(count, SeqCst);
        board.ring();
        while board.run_one(0) {}
        board.wait_until(|| board.unfinished.load(SeqCst) == 0);
        let panicked = board.panicked.swap(false, SeqCst);
        board.in_use.store(false, SeqCst);
        assert!(!panicked, "a task of the team panicked");
    }

    /// Splits `items` into bands of whole rows, and calls `work(first row, band)` on each.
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

impl Board {
    fn help(&self, member: usize, shift: usize) {
        while self.shift.load(SeqCst) == shift {
            if self.run_one(member) {
                self.helped.fetch_add(1, SeqCst);
            } else {
                self.wait_until(|| self.unclaimed.load(SeqCst) > 0 || self.shift.load(SeqCst) != shift);
            }
        }
        // The next slice often follows at once, and the pool would have put this thread to sleep.
        spin_until(|| self.summoned.load(SeqCst) > shift);
    }

    fn run_one(&self, member: usize) -> bool {
        let Ok(left) = self.unclaimed.fetch_update(SeqCst, SeqCst, |left| left.checked_sub(1)) else {
            return false;
        };
        // SAFETY: the task just claimed is unfinished, so `run` keeps the closure alive and the slot unchanged.
        let task = unsafe { &*(*self.task.get()).expect("a task was posted") };
        if catch_unwind(AssertUnwindSafe(|| task(self.pick(member, left)))).is_err() {
            self.panicked.store(true, SeqCst);
        }
        if self.unfinished.fetch_sub(1, SeqCst) == 1 {
            self.ring();
        }
        true
    }

    /// Which task a claim is for. A member takes its own share first, and then others' from their far ends. So it
    /// meets the same rows pass after pass, and they stay in its cache.
    fn pick(&self, member: usize, left: usize) -> usize {
        let count = self.count.load(SeqCst);
        if count > u64::BITS as usize {
            return left - 1;
        }
        let own = member * count / self.threads..(member + 1) * count / self.threads;
        let is_free = |task: &usize| self.picked.fetch_or(1 << task, SeqCst) & 1 << task == 0;
        own.chain((0..count).rev()).find(is_free).expect("there is a task for every claim")
    }

    fn wait_until(&self, ready: impl Fn() -> bool) {
        if spin_until(&ready) {
            return;
        }
        let bed = self.bed.lock().unwrap_or_else(PoisonError::into_inner);
        self.sleepers.fetch_add(1, SeqCst);
        drop(self.bell.wait_while(bed, |()| !ready()));
        self.sleepers.fetch_sub(1, SeqCst);
    }

    fn ring(&self) {
        if self.sleepers.load(SeqCst) > 0 {
            // Taking the lock means that a sleeper is either not yet checking or already waiting.
            drop(self.bed.lock());
            self.bell.notify_all();
        }
    }
}

/// Tells whether it became ready in time.
fn spin_until(ready: impl Fn() -> bool) -> bool {
    (0..SPINS).any(|_| {
        std::hint::spin_loop();
        ready()
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Barrier;

    use super::*;

    #[test]
    fn helpers_run_tasks_at_the_same_time_as_the_caller() {
        let team = Team::new(3);
        let meeting = Barrier::new(3);
        for _ in 0..20 {
            team.awake(|| team.run(3, &|_| _ = meeting.wait()));
        }
        assert!(team.helped() >= 38);
    }

    #[test]
    fn a_panic_reaches_the_caller_and_the_team_lives_on() {
        let team = Team::new(2);
        let failing = || team.awake(|| team.run(8, &|task| assert_ne!(task, 5)));
        assert!(catch_unwind(AssertUnwindSafe(failing)).is_err());
        let mut rows = [0; 30];
        team.awake(|| {
            team.bands(&mut rows, 3, |first, band| {
                band.iter_mut().zip(3 * first..).for_each(|(a, b)| *a = b);
            });
        });
        assert!(rows.into_iter().eq(0..30));
    }
}
