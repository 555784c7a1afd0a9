//! The crate's own team and wavefront, in every order that their threads can take with a few pre-emptions.
//!
//! Loom also reports a deadlock, and lets a load see any old value that the memory model allows.

// The modules of `src/threads` find one another through `super`, so here they sit at the root.
mod platform;
#[path = "../../src/threads/team.rs"]
#[allow(dead_code, reason = "the model uses only some of it")]
mod team;
#[path = "../../src/threads/wavefront.rs"]
#[allow(dead_code, reason = "the model uses only some of it")]
mod wavefront;
#[path = "../../src/threads/work_queue.rs"]
mod work_queue;

use std::sync::atomic::Ordering::Relaxed;

use loom::sync::atomic::AtomicUsize;
use loom::sync::{Condvar, Mutex};

use team::Team;

/// A copy of those modules that `build.rs` has put a fault into.
macro_rules! faulty_copy {
    ($name:ident) => {
        #[allow(unused, reason = "the model uses only some of it")]
        mod $name {
            use super::platform;
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }
    };
}
faulty_copy!(claims_ignore_the_epoch);
faulty_copy!(margins_too_small);

type Task<'a> = &'a (dyn Fn(usize) + Sync);
type StripTask<'a> = &'a (dyn Fn(usize, usize) + Sync);

/// `LOOM_MAX_PREEMPTIONS` asks for another depth.
fn explore(preemptions: usize, scenario: impl Fn() + Send + Sync + 'static) {
    let mut model = loom::model::Builder::new();
    model.preemption_bound.get_or_insert(preemptions);
    model.check(scenario);
}

/// Numbers that tasks share as they share a field: a thread is sure to see a write only if the team orders it.
fn unordered(count: usize) -> Vec<AtomicUsize> {
    (0..count).map(|_| AtomicUsize::new(0)).collect()
}

/// Faults are kept outside the model and asserted afterwards, since loom cannot switch threads during a panic.
type Fault = std::sync::atomic::AtomicBool;

#[test]
fn each_task_runs_once_and_sees_the_batch_before() {
    for (threads, preemptions) in [(2, 3), (3, 1)] {
        explore(preemptions, move || {
            let (team, runs, stale) = (Team::new(threads), unordered(threads), Fault::new(false));
            team.awake(|| {
                for batch in 0..2 {
                    team.run(threads, &|task| {
                        // In reverse the second time, so that a number changes hands.
                        let runs = &runs[if batch == 0 { task } else { threads - 1 - task }];
                        stale.fetch_or(runs.load(Relaxed) != batch, Relaxed);
                        runs.store(batch + 1, Relaxed);
                    });
                }
            });
            assert!(!stale.into_inner() && runs.iter().all(|runs| runs.load(Relaxed) == 2));
        });
    }
}

#[test]
fn no_helper_sleeps_through_a_batch() {
    for (threads, preemptions) in [(2, 4), (3, 1)] {
        explore(preemptions, move || {
            let (team, arrived, condvar) = (Team::new(threads), Mutex::new(0), Condvar::new());
            let meet = |_| {
                let mut count = arrived.lock().unwrap();
                *count += 1;
                condvar.notify_all();
                while *count < threads {
                    count = condvar.wait(count).unwrap();
                }
            };
            team.awake(|| team.run(threads, &meet));
            assert_eq!(*arrived.lock().unwrap(), threads);
        });
    }
}

/// A team of two wakes twice, and the second time runs three tasks. The gap has a window for each member.
macro_rules! count_members_at_work {
    ($team:ty) => {
        explore(2, || {
            let (team, at_work, crowded) = (<$team>::new(2), AtomicUsize::new(0), Fault::new(false));
            let task: Task = &|_| {
                crowded.fetch_or(at_work.fetch_add(1, Relaxed) >= team.threads(), Relaxed);
                loom::thread::yield_now();
                at_work.fetch_sub(1, Relaxed);
            };
            team.awake(loom::thread::yield_now);
            team.awake(|| team.run(3, task));
            assert!(!crowded.into_inner(), "more tasks at work than the team has threads");
        })
    };
}

#[test]
fn a_delayed_helper_never_works_beside_its_successor() {
    count_members_at_work!(Team);
}

#[test]
#[should_panic(expected = "more tasks at work than the team has threads")]
fn the_model_finds_a_helper_that_claims_after_its_epoch() {
    count_members_at_work!(claims_ignore_the_epoch::team::Team);
}

/// Has `run` take the strips through the passes, and checks what each sees of itself and its neighbours.
fn check_strips(strips: usize, passes: usize, run: impl FnOnce(StripTask)) {
    let (done, out_of_step) = (unordered(strips), Fault::new(false));
    run(&|pass, strip| {
        for near in strip.saturating_sub(1)..strips.min(strip + 2) {
            let allowed = pass..=pass + usize::from(near != strip);
            out_of_step.fetch_or(!allowed.contains(&done[near].load(Relaxed)), Relaxed);
        }
        done[strip].store(pass + 1, Relaxed);
    });
    assert!(!out_of_step.into_inner(), "a strip saw a neighbour at the wrong pass");
    assert!(done.iter().all(|done| done.load(Relaxed) == passes));
}

#[test]
fn every_strip_sees_its_neighbours_at_the_right_pass() {
    // Two bands of unequal height, a band between two wedges, and a deeper wedge.
    for (threads, strips, passes, preemptions) in [(2, 9, 2, 3), (2, 12, 2, 3), (3, 12, 2, 1), (2, 12, 3, 3)]
    {
        explore(preemptions, move || {
            let team = Team::new(threads);
            check_strips(strips, passes, |work| team.awake(|| wavefront::run(&team, strips, passes, work)));
        });
    }
}

#[test]
#[should_panic(expected = "a strip saw a neighbour at the wrong pass")]
fn the_model_finds_margins_that_are_too_small() {
    explore(3, || {
        let team = margins_too_small::team::Team::new(2);
        check_strips(9, 2, |work| team.awake(|| margins_too_small::wavefront::run(&team, 9, 2, work)));
    });
}
