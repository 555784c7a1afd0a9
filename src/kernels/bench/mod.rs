//! Times the kernels on one thread, beside what the machine can do at best. `npm run bench` prints it.

mod machine;
mod stopwatch;

use std::hint::black_box;

use fearless_simd::Level;

use crate::kernels::layout::{Grid, Shape};
use crate::kernels::simd::{Precision, vectorised};
use crate::kernels::tv::{
    DescentPass, DynamicProgramme, ExactAction, ExactPass, GroupPass, Model, Pass, PixelPass, Regulariser,
    View, denoise_chain,
};
use crate::kernels::workspace::Workspace;
use crate::threads::{Team, wavefront};
use machine::{arithmetic, bandwidth};
use stopwatch::fastest;

const SHAPE: Shape = Shape { width: 512, height: 512, channels: 3 };

fn noise(y: usize, row: &mut [f64]) {
    for (x, value) in row.iter_mut().enumerate() {
        *value = ((x * 7919 + y * 104_729).wrapping_pow(2) % 61 + 40 * (x / 50 % 3)) as f64;
    }
}

/// Prints the tables, in Markdown.
pub fn print_kernel_timings() {
    let (cache, memory) = (bandwidth(12 << 20), bandwidth(512 << 20));
    println!("### The kernels, natively on one thread\n");
    println!(
        "Bandwidth: {cache:.0} GB/s over 12 MB, the size of a solver's arrays here, and {memory:.0} GB/s over 512 MB.\n"
    );
    println!(
        "| Vectors | Peak (Gflop/s) | Kernel | Time (ms) | Share of the arithmetic | Share of the bandwidth |"
    );
    println!("| --- | --- | --- | --- | --- | --- |");
    for (name, level) in [("128-bit", Level::baseline()), ("widest", Level::new())] {
        let peak =
            vectorised!(Grid { shape: SHAPE, precision: Precision::Single, level }, unit => arithmetic(unit));
        for (kernel, time, operations, fields) in time_kernels(level) {
            let samples = SHAPE.samples() as f64;
            let shares = [operations * samples / time / peak, 4.0 * fields * samples / time / cache]
                .map(|share| 100.0 * share);
            println!(
                "| {name} | {peak:.0} | {kernel} | {:.3} | {:.0}% | {:.0}% |",
                time / 1e6,
                shares[0],
                shares[1]
            );
        }
    }

    let (mut signal, mut out, mut programme) =
        (vec![0.0; 1 << 16], vec![0.0; 512], DynamicProgramme::default());
    noise(0, &mut signal);
    let condat = fastest(|| signal.chunks(512).for_each(|row| denoise_chain(row, 30.0, black_box(&mut out))));
    let johnson =
        fastest(|| signal.chunks(512).for_each(|row| programme.denoise(row, 30.0, black_box(&mut out))));
    println!("\nThe 1D solvers: Johnson's takes {:.2} times as long as Condat's.", johnson / condat);
}

/// For one iteration: its name, its time, and for each sample its arithmetic operations (a root or a division
/// counting as one) and the fields that it reads or writes.
fn time_kernels(level: Level) -> Vec<(&'static str, f64, f64, f64)> {
    const ITERATIONS: usize = wavefront::MAX_DEPTH / 2;
    let mut workspace = Workspace::on(level, SHAPE, Precision::Single, Team::new(1)).expect("it is small");
    let [data, even, odd, ahead, primal] = [(); 5].map(|()| workspace.field().expect("it is small"));
    workspace.fill(data, &noise);
    let (dual, regulariser) =
        ([even, odd], Regulariser { model: Model::Squares, radius: 42.0, smoothing: 0.0 });
    let view = View { data, dual, primal: None };
    let exact = [(0, ExactAction::Solve), (1, ExactAction::Extrapolate(0.9))].map(|(part, action)| {
        Pass::Exact(ExactPass { regulariser, part, data, dual, residual: primal, action })
    });
    let descent =
        [(0, ahead, even, None), (1, even, ahead, Some((ahead, 0.9)))].map(|(part, given, from, ahead)| {
            let current = dual[part];
            Pass::Descent(DescentPass {
                regulariser,
                part,
                data,
                given,
                current,
                ahead,
                steps: 3,
                from,
                averaging: None,
            })
        });
    let isotropic = Regulariser { model: Model::Isotropic, ..regulariser };
    let pdhg = [
        Pass::Groups(GroupPass {
            regulariser: isotropic,
            picture: ahead,
            gain: 3.0,
            dual,
            keep: 1.0,
            damping: None,
            companion: None,
        }),
        Pass::Pixels(PixelPass {
            view: View { primal: Some((primal, 0.9)), ..view },
            out: primal,
            ahead: Some((ahead, 0.9)),
        }),
    ];
    // A wavefront loads and stores each field once for all its iterations.
    let each = |fields: f64| fields / ITERATIONS as f64;
    let mut rows = Vec::new();
    for (name, passes, operations, fields) in [
        ("exact squares", exact, 24.0, each(7.0)),
        ("3 descent steps", descent, 56.0, each(7.0)),
        ("PDHG, isotropic", pdhg, 28.0, each(9.0)),
    ] {
        workspace.copy(primal, data);
        let time =
            fastest(|| passes.iter().cycle().take(2 * ITERATIONS).for_each(|pass| workspace.push(*pass)));
        rows.push((name, time / ITERATIONS as f64, operations, fields));
    }
    rows.push(("gap", fastest(|| _ = black_box(workspace.gap_sums(regulariser, view, false))), 22.0, 3.0));
    rows
}
