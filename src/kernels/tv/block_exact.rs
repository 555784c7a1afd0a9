//! The exact solve of every square of one part.
#![expect(unsafe_code)]

use fearless_simd::prelude::*;

use super::cut_squares::CutSquares;
use super::model::Model;
use super::pass::{ExactAction, ExactPass, Regulariser, RunningMean};
use crate::kernels::layout::{Arrays, Edge, Line, MAX_CHANNELS, Scratch, corners, vectors};
use crate::kernels::simd::{Precision, VectorUnit, four};

#[inline(always)]
pub(super) unsafe fn run<U: VectorUnit>(unit: U, arrays: &Arrays, pass: &ExactPass, strip: usize) {
    let first = Edge::around(pass.part, strip);
    let mut cut = CutSquares::new();
    for (offset, count) in arrays.grid.chunks() {
        let edges = four!(i => first[i].shifted(offset));
        if pass.action == ExactAction::UpdateResidual {
            update_residual(unit, arrays, pass, &edges, count);
            continue;
        }
        cut.solve::<U::Real>(arrays, pass, &edges, count);
        if pass.regulariser.model == Model::Squares {
            shrink_details(unit, arrays, pass, &edges, count);
        } else {
            sort_corners(unit, arrays, pass, &edges, count);
        }
        cut.write::<U::Real>(arrays, pass);
    }
}

/// Prefetches the strip's rows of the fields that the passes before this one in a wavefront have not used.
pub(super) unsafe fn prefetch(arrays: &Arrays, pass: &ExactPass, passes_before: usize, strip: usize) {
    let top = Edge::around(pass.part, strip)[0].owner.0;
    if let ExactAction::Relax { mean, .. } = pass.action {
        if passes_before < 2 {
            arrays[mean.map_or(pass.residual, |mean| mean.field)].prefetch(top..top + 2);
        }
    } else if passes_before == 0 {
        arrays[pass.data].prefetch(top..top + 2);
        arrays[pass.residual].prefetch(top..top + 2);
    }
    if pass.action == ExactAction::Solve
        || (passes_before < 2 && pass.action != ExactAction::SolveWithoutStore)
    {
        arrays[pass.dual[pass.part]].prefetch(top..top + 2);
    }
}

/// The lines that a run of squares reads and writes, in one channel.
struct Squares<U: VectorUnit> {
    /// To relax, the running mean takes the data's place.
    data: [Line<U>; 4],
    residual: [Line<U>; 4],
    current: [Line<U>; 4],
}

impl<U: VectorUnit> Squares<U> {
    #[inline(always)]
    fn new(unit: U, arrays: &Arrays, pass: &ExactPass, channel: usize, edges: &[Edge; 4]) -> Self {
        let data = match pass.action {
            ExactAction::Relax { mean: Some(mean), .. } => mean.field,
            _ => pass.data,
        };
        Self {
            data: corners(unit, &arrays[data], channel, edges),
            residual: corners(unit, &arrays[pass.residual], channel, edges),
            current: corners(unit, &arrays[pass.dual[pass.part]], channel, edges),
        }
    }

    /// residual ← data − Dᵀ(edges), which the other part is solved for next.
    #[inline(always)]
    unsafe fn update_residual(&self, lane: usize, edges: [U::Vector; 4]) {
        for i in 0..4 {
            self.residual[i].set(lane, self.data[i].get(lane) + (edges[i] - edges[(i + 3) % 4]));
        }
    }

    #[inline(always)]
    unsafe fn store(&self, lane: usize, edges: [U::Vector; 4]) {
        for i in 0..4 {
            self.current[i].set(lane, edges[i]);
        }
    }

    /// Stores the edges, and gives what that adds to u at each corner.
    #[inline(always)]
    unsafe fn replace(&self, lane: usize, edges: [U::Vector; 4]) -> [U::Vector; 4] {
        let steps = four!(i => edges[i] - self.current[i].get(lane));
        self.store(lane, edges);
        four!(i => steps[i] - steps[(i + 3) % 4])
    }
}

/// Evaluates `$body` at each `$lane`, with `$corners` bound to the picture that the square is to be solved for.
macro_rules! read_corners {
    ($unit:expr, $pass:expr, $squares:expr, $lane:ident < $count:expr, $corners:pat => $body:block) => {
        if let ExactAction::Relax { relaxation, .. } = $pass.action {
            let relaxation = $unit.splat(relaxation);
            for $lane in vectors($unit, $count) {
                let old = four!(i => $squares.current[i].get($lane));
                let $corners = four!(i => relaxation * $squares.residual[i].get($lane) + (old[(i + 3) % 4] - old[i]));
                $body
            }
        } else {
            for $lane in vectors($unit, $count) {
                let $corners = four!(i => $squares.residual[i].get($lane));
                $body
            }
        }
    };
}

/// Evaluates `$edges` at each `$lane`, and does with them what the pass says. Each case has a loop of its own,
/// since the compiler would leave the choice inside one.
macro_rules! write_edges {
    ($unit:expr, $pass:expr, $squares:expr, $lane:ident < $count:expr => $edges:expr) => {
        match $pass.action {
            ExactAction::Extrapolate(momentum) => {
                let momentum = $unit.splat(momentum);
                for $lane in vectors($unit, $count) {
                    let new: [U::Vector; 4] = $edges;
                    let ahead = four!(i => new[i] + momentum * (new[i] - $squares.current[i].get($lane)));
                    $squares.store($lane, new);
                    $squares.update_residual($lane, ahead);
                }
            }
            ExactAction::Relax { mean: None, .. } => {
                for $lane in vectors($unit, $count) {
                    let change = $squares.replace($lane, $edges);
                    for i in 0..4 {
                        $squares.residual[i].accumulate($lane, false, change[i]);
                    }
                }
            }
            ExactAction::Relax { mean: Some(RunningMean { weight, along, .. }), .. } => {
                let (weight, along) = ($unit.splat(weight), $unit.splat(along));
                for $lane in vectors($unit, $count) {
                    let change = $squares.replace($lane, $edges);
                    for i in 0..4 {
                        let (u, mean) = ($squares.residual[i].get($lane), $squares.data[i].get($lane));
                        $squares.residual[i].set($lane, u + change[i]);
                        $squares.data[i].set($lane, mean + weight * ((u - mean) + along * change[i]));
                    }
                }
            }
            ExactAction::SolveWithoutStore => {
                for $lane in vectors($unit, $count) {
                    $squares.update_residual($lane, $edges);
                }
            }
            ExactAction::Solve | ExactAction::UpdateResidual => {
                for $lane in vectors($unit, $count) {
                    let new = $edges;
                    $squares.store($lane, new);
                    $squares.update_residual($lane, new);
                }
            }
        }
    };
}

#[inline(always)]
unsafe fn update_residual<U: VectorUnit>(
    unit: U,
    arrays: &Arrays,
    pass: &ExactPass,
    edges: &[Edge; 4],
    count: usize,
) {
    for channel in 0..arrays.grid.shape.channels {
        let squares = Squares::new(unit, arrays, pass, channel, edges);
        for lane in vectors(unit, count) {
            squares.update_residual(lane, four!(i => squares.current[i].get(lane)));
        }
    }
}

/// `squares`: shrinks a square's three Haar details by two gains, shared by all channels.
///
/// With h, v and k the details, the edges are (hp − kq, vp + kq, −hp − kq, kq − vp), where p = 1/(2 + s),
/// q = 1/(4 + s), and s ≥ ε/λ is the smallest multiplier that keeps them in the ball. Short loops over a
/// chunk let the processor overlap the roots and divisions of many squares.
#[inline(always)]
unsafe fn shrink_details<U: VectorUnit>(
    unit: U,
    arrays: &Arrays,
    pass: &ExactPass,
    edges: &[Edge; 4],
    count: usize,
) {
    let mut scratch = Scratch::<U, { 2 + 3 * MAX_CHANNELS }>::new();
    let lines = scratch.lines(unit);
    let [sides, diagonals] = [lines.at(0), lines.at(1)];
    let channels = arrays.grid.shape.channels;

    // The details, doubled, and their squared norms over all channels.
    for channel in 0..channels {
        let squares = Squares::new(unit, arrays, pass, channel, edges);
        let [hs, vs, ks] = [lines.at(2 + 3 * channel), lines.at(3 + 3 * channel), lines.at(4 + 3 * channel)];
        read_corners!(unit, pass, squares, lane < count, [a, b, d, c] => {
            let (h, v, k) = ((d - a) + (b - c), (d - a) - (b - c), (a - b) + (d - c));
            hs.set(lane, h);
            vs.set(lane, v);
            ks.set(lane, k);
            sides.accumulate(lane, channel == 0, h * h + v * v);
            diagonals.accumulate(lane, channel == 0, k * k);
        });
    }

    let whole = arrays.masks.whole(unit, edges);
    match &arrays.weights {
        None => find_gains(unit, arrays, pass.regulariser, [sides, diagonals, whole], None, count),
        Some(weights) => {
            let weights = Some(weights.of(unit, edges[0]));
            find_gains(unit, arrays, pass.regulariser, [sides, diagonals, whole], weights, count);
        }
    }
    let [side_gain, diagonal_gain] = [sides, diagonals];

    for channel in 0..channels {
        let squares = Squares::new(unit, arrays, pass, channel, edges);
        let [hs, vs, ks] = [lines.at(2 + 3 * channel), lines.at(3 + 3 * channel), lines.at(4 + 3 * channel)];
        write_edges!(unit, pass, squares, lane < count => {
            let gain = side_gain.get(lane);
            let (h, v, k) = (hs.get(lane) * gain, vs.get(lane) * gain, ks.get(lane) * diagonal_gain.get(lane));
            [h - k, v + k, -(h + k), k - v]
        });
    }
}

/// Turns the squared norms of the details into their gains. Each call is inlined with `weights` known to be there or not.
///
/// With a weight w, the edges are w times those for P = 2w + s and Q = P + 2w. P may then be of any size, so each
/// square counts in units of its first guess at P, which keeps the powers of it in range.
#[inline(always)]
unsafe fn find_gains<U: VectorUnit>(
    unit: U,
    arrays: &Arrays,
    Regulariser { radius, smoothing, .. }: Regulariser,
    [sides, diagonals, whole]: [Line<U>; 3],
    weights: Option<Line<U>>,
    count: usize,
) {
    let mut scratch = Scratch::<U, 3>::new();
    let lines = scratch.lines(unit);
    let [multiplier, spreads, floors] = [lines.at(0), lines.at(1), lines.at(2)];

    // In units of the radius, the squared norm of the edges is Ap² + Bq². Start s below its root.
    let (two, floor) = (unit.splat(2.0), unit.splat(2.0 + smoothing));
    for lane in vectors(unit, count) {
        // The small constant spares a flat square from 0/0.
        let a = sides.get(lane) * unit.splat(0.5 / (radius * radius)) + unit.splat(1e-24);
        let b = diagonals.get(lane) * unit.splat(1.0 / (radius * radius));
        if let Some(weights) = weights {
            let spread = two * weights.get(lane);
            let floor = spread + unit.splat(smoothing);
            let scale = unit.splat(1.0) / unit.max((a + b).sqrt() - spread * b / (a + b), floor);
            sides.set(lane, a * scale * scale);
            diagonals.set(lane, b * scale * scale);
            multiplier.set(lane, unit.splat(1.0));
            spreads.set(lane, spread * scale);
            floors.set(lane, floor * scale);
        } else {
            sides.set(lane, a);
            diagonals.set(lane, b);
            multiplier.set(lane, unit.max((a + b).sqrt() - (b + b) / (a + b), floor));
        }
    }

    // Newton's method on 1/norm, which is nearly linear in s. From here on P = 1/p and Q = 1/q.
    let newton_steps = if arrays.grid.precision == Precision::Single { 1 } else { 4 };
    for _ in 0..newton_steps {
        for lane in vectors(unit, count) {
            let (spread, floor) =
                if weights.is_some() { (spreads.get(lane), floors.get(lane)) } else { (two, floor) };
            let p = multiplier.get(lane);
            let q = p + spread;
            let (a, b) = (sides.get(lane) * (q * q), diagonals.get(lane) * (p * p));
            let step = ((a + b).sqrt() - p * q) * ((a + b) / (a * q + b * p));
            multiplier.set(lane, unit.max(p + step, floor));
        }
    }

    // The gains, rescaled onto the ball. They are zero for a square that the border or a hole cuts.
    for lane in vectors(unit, count) {
        let (spread, share) = if weights.is_some() {
            (spreads.get(lane), whole.get(lane) * spreads.get(lane) * unit.splat(0.5))
        } else {
            (two, whole.get(lane))
        };
        let p = multiplier.get(lane);
        let q = p + spread;
        let norm = (sides.get(lane) * (q * q) + diagonals.get(lane) * (p * p)).sqrt();
        let scale = share / (two * unit.max(norm, p * q));
        sides.set(lane, q * scale);
        diagonals.set(lane, p * scale);
    }
}

/// `anisotropic`, one channel, ε = 0, no weights. The TV of a 4-cycle is that of the complete graph less its two
/// diagonals, and on a complete graph the answer is an isotonic fit of the sorted values.
#[inline(always)]
unsafe fn sort_corners<U: VectorUnit>(
    unit: U,
    arrays: &Arrays,
    pass: &ExactPass,
    edges: &[Edge; 4],
    count: usize,
) {
    const NETWORK: [(usize, usize); 5] = [(0, 2), (1, 3), (0, 1), (2, 3), (1, 2)];
    let squares = Squares::new(unit, arrays, pass, 0, edges);
    let mut scratch = Scratch::<U, 3>::new();
    let flows = scratch.lines(unit);
    let whole = arrays.masks.whole(unit, edges);
    let radius = unit.splat(pass.regulariser.radius);
    let [zero, half, third, quarter] = four!(i => unit.splat([0.0, 0.5, 1.0 / 3.0, 0.25][i]));

    read_corners!(unit, pass, squares, lane < count, corners => {
        let g = four!(i => corners[i] - corners[0]);

        // Sort downwards. The first two exchanges order the diagonals, whose ends then move apart.
        let mut z = g;
        let mut swapped = [zero.simd_lt(zero); 5];
        for (index, (i, j)) in NETWORK.into_iter().enumerate() {
            swapped[index] = z[i].simd_lt(z[j]);
            (z[i], z[j]) = (unit.max(z[i], z[j]), unit.min(z[j], z[i]));
            if index < 2 {
                (z[i], z[j]) = (z[i] + radius, z[j] - radius);
            }
        }
        let z = four!(i => z[i] - unit.splat(pass.regulariser.radius * (3.0 - 2.0 * i as f64)));

        // The non-increasing fit, by the min-max formula over the means of runs.
        let (front, back) = (z[0] + z[1], z[2] + z[3]);
        let mean = (front + back) * quarter;
        let from_first = unit.max(unit.max(front * half, (front + z[2]) * third), mean);
        let last_three = (z[1] + back) * third;
        let first = unit.max(z[0], from_first);
        let second = unit.min(from_first, unit.max(unit.max(z[1], (z[1] + z[2]) * half), last_three));
        let fourth = unit.min(unit.min(z[3], back * half), unit.min(last_three, mean));
        let mut u = [first, second, (front + back) - (first + second + fourth), fourth];
        for (index, (i, j)) in NETWORK.into_iter().enumerate().rev() {
            let exchange = swapped[index].select(u[j] - u[i], zero);
            (u[i], u[j]) = (u[i] + exchange, u[j] - exchange);
        }

        let mut flow = u[1] - g[1];
        flows.at(0).set(lane, flow);
        for i in 2..4 {
            flow += u[i] - g[i];
            flows.at(i - 1).set(lane, flow);
        }
    });

    // Edges that carry g to u are fixed up to a flow round the square. Centring makes them feasible.
    write_edges!(unit, pass, squares, lane < count => {
        let flow = [zero, flows.at(0).get(lane), flows.at(1).get(lane), flows.at(2).get(lane)];
        let highest = unit.max(unit.max(flow[0], flow[1]), unit.max(flow[2], flow[3]));
        let lowest = unit.min(unit.min(flow[0], flow[1]), unit.min(flow[2], flow[3]));
        let centre = (highest + lowest) * half;
        let limit = radius * whole.get(lane);
        four!(i => unit.min(unit.max(flow[i] - centre, -limit), limit))
    });
}
