//! The memory that is planned, against what the allocator gives out.
#![expect(unsafe_code, reason = "an allocator is unsafe to implement")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use super::*;
use crate::problems::PROBLEMS;
use crate::solvers::catalogue::SOLVERS;
use crate::testing::uniform;

thread_local! {
    /// The bytes that this thread holds, and the most that it has. Other tests run beside these.
    static HELD: Cell<(isize, isize)> = const { Cell::new((0, 0)) };
}

struct Counting;

fn count(change: isize) {
    let (held, peak) = HELD.get();
    HELD.set((held + change, peak.max(held + change)));
}

// SAFETY: it passes every call on.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller's promises are the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: as above.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const WIDTH: usize = 990;
const HEIGHT: usize = 500;
/// A plan leaves out the padding of rows, and buffers of a few of them.
const PADDING: f64 = 1.12;

/// With specks, and with a hole or a transparent part if that is asked for.
fn input(bands: usize, has_hole: bool) -> Picture {
    let samples = uniform(1, WIDTH * HEIGHT * bands).into_iter().enumerate().map(|(index, draw)| {
        match (index / bands % WIDTH < 100, index % bands) {
            (true, 3) => 0.0,
            (true, _) if has_hole => f32::NAN,
            _ if draw > 0.99 => 1.0,
            _ => 0.2 + (index / bands % WIDTH / 200) as f32 * 0.1 + draw as f32 * 0.1,
        }
    });
    picture(WIDTH, bands, samples.collect())
}

/// The real bytes over the planned ones: of the stages before the solve, and of the run.
fn assert_planned(input: Picture, text: &str) {
    assert_planned_with(input, text, FurtherInputs::default());
}

fn assert_planned_with(input: Picture, text: &str, further: FurtherInputs) {
    let values = settings(&format!("threads=1&lambda=5&iterations=2&{text}")).values;
    let mut session = Session::of(input, Shell::NATIVE);
    HELD.set((0, 0));
    let planned = session.plan_in_hand(&Request { further, ..Request::new(&values) }).unwrap();
    let (held, declared) = (HELD.get().0 as f64, planned.picture.stage_bytes(&values));
    assert!(
        held <= PADDING * declared + 1e5 && declared <= 2.0 * held,
        "{text}: stages hold {held}, not {declared}"
    );

    HELD.set((0, 0));
    let mut run = planned.start(0, Start::Cold, None).unwrap();
    run.advance(Pace::SILENT).unwrap();
    let share = HELD.get().1 as f64 / planned.footprint(0);
    assert!((0.6..PADDING).contains(&share), "{text}: it takes {share} of what was planned");
}

#[test]
fn every_solver_holds_what_it_declares() {
    for solver in SOLVERS {
        let blur = if PROBLEMS[0].fits(solver) { "none" } else { "box:3" };
        // Each of its words may change what it keeps.
        let words = solver
            .parameters
            .iter()
            .flat_map(|setting| setting.words.iter().map(|word| format!("{}={word}", setting.name)));
        let own = words.filter(|word| !word.starts_with("momentum") && !word.starts_with("restart"));
        for (more, has_hole) in
            own.map(|word| (word, false)).chain([false, true].map(|has_hole| (String::new(), has_hole)))
        {
            assert_planned(input(1, has_hole), &format!("solver={}&blur={blur}&{more}", solver.name));
        }
    }
}

#[test]
fn so_do_colour_double_precision_wavelets_and_tiles() {
    for text in
        ["", "color=per-channel", "tol=1e-6", "blur=box:3&wavelet=1&solver=i-admm-g", "memory=16", "memory=8"]
    {
        assert_planned(input(3, false), text);
        assert_planned(input(3, true), text);
    }
}

#[test]
fn so_do_the_weights_of_a_strength_map() {
    let strength_map = Some(Arc::new(StrengthMap::new(input(1, false)).unwrap()));
    for text in ["", "model=anisotropic&color=per-channel", "solver=auto&memory=16"] {
        assert_planned_with(input(3, false), text, FurtherInputs { strength_map: strength_map.clone() });
    }
}

#[test]
fn a_rule_is_planned_for_by_its_own_arrays() {
    let names = || (0..20).map(|index| format!("a{index}"));
    let start: String = names().map(|name| format!("\n{name} = f")).collect();
    let each: String = names().map(|name| format!("\n{name} = 0.5 * {name} + 0.5 * u")).collect();
    let sum = names().collect::<Vec<_>>().join(" + ");
    let rule = format!("start: u = f{start}\neach:{each}\nu = 0.05 * ({sum})\nxi = project(xi + D(u) / 100)");
    let values = settings("solver=custom").with("rule", &rule).unwrap().values;
    assert!((SOLVERS.iter().find(|solver| solver.is_rule()).unwrap().arrays)(&values) > 24);
    assert_planned(input(1, false), &format!("rule={rule}"));
}

#[test]
fn every_stage_holds_what_it_declares() {
    for text in stage_settings() {
        assert_planned(input(3, false), &text);
    }
    assert_planned(input(4, false), "");
    assert_planned(input(3, false), "mode=restore&memory=16");
    assert_planned(input(3, false), "mode=restore&memory=8");
}
