//! On real threads. `tests/interleavings` goes through the orders that a real scheduler seldom takes.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use super::{Team, wavefront};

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

#[test]
fn every_strip_sees_its_neighbours_at_the_right_pass() {
    for threads in [1, 2, 3, 8] {
        let team = Team::new(threads);
        for strips in [1, 2, 5, 16, 33, 100, 257] {
            for passes in 1..=wavefront::MAX_DEPTH {
                let done: Vec<AtomicUsize> = (0..strips).map(|_| AtomicUsize::new(0)).collect();
                team.awake(|| {
                    wavefront::run(&team, strips, passes, &|pass, strip| {
                        for neighbour in strip.saturating_sub(1)..strips.min(strip + 2) {
                            assert!((pass..=pass + 1).contains(&done[neighbour].load(SeqCst)));
                        }
                        assert_eq!(done[strip].fetch_add(1, SeqCst), pass);
                    });
                });
                assert!(done.iter().all(|count| count.load(SeqCst) == passes));
            }
        }
    }
}
