//! The exact solve of every square of one part.

use fearless_simd::prelude::*;

use super::edges::{Edge, Model};
use super::field::{MAX_CHANNELS, Scratch, vectors};
use super::pass::{BlockPass, Penalty};
use super::square::{Destination, Surroundings};
use super::unit::{Precision, Real, Unit};
use super::workspace::Arrays;

#[inline(always)]
pub(super) unsafe fn run<U: Unit>(unit: U, arrays: &Arrays, pass: &BlockPass, strip: usize) {
    let first = Edge::around(pass.part, strip);
    for (offset, count) in arrays.grid.chunks() {
        let edges = four!(i => first[i].shifted(offset));
        if pass.penalty.model == Model::Squares {
            shrink_details(unit, arrays, pass, &edges, count);
        } else {
            sort_corners(unit, arrays, pass, &edges, count);
        }
    }
    add_cut_squares::<U::Real>(arrays, pass, first);
}

/// `squares`: shrinks a square's three Haar details by two gains, shared by all channels.
///
/// With h, v and k the details, the edges are (hp − kq, vp + kq, −hp − kq, kq − vp), where p = 1/(2 + s),
/// q = 1/(4 + s), and s ≥ ε/λ is the smallest multiplier that keeps them in the ball. Short loops over a
/// chunk let the processor overlap the roots and divisions of many squares.
#[inline(always)]
unsafe fn shrink_details<U: Unit>(
    unit: U,
    arrays: &Arrays,
    pass: &BlockPass,
    edges: &[Edge; 4],
    count: usize,
) {
    let mut scratch = Scratch::<U, { 3 + 3 * MAX_CHANNELS }>::new();
    let lines = scratch.lines(unit);
    let [sides, twists, multiplier] = [lines.at(0), lines.at(1), lines.at(2)];
    let channels = arrays.grid.shape.channels;

    // The details, doubled, and their squared norms over all channels.
    for channel in 0..channels {
        let surroundings = Surroundings::new(unit, arrays, pass, channel, edges);
        let [hs, vs, ks] = [lines.at(3 + 3 * channel), lines.at(4 + 3 * channel), lines.at(5 + 3 * channel)];
        for lane in vectors(unit, count) {
            let [a, b, d, c] = surroundings.get(lane);
            let (h, v, k) = ((d - a) + (b - c), (d - a) - (b - c), (a - b) + (d - c));
            hs.set(lane, h);
            vs.set(lane, v);
            ks.set(lane, k);
            sides.accumulate(lane, channel == 0, h * h + v * v);
            twists.accumulate(lane, channel == 0, k * k);
        }
    }

    // In units of the radius, the squared norm of the edges is Ap² + Bq². Start s below its root.
    let Penalty { radius, smoothing, .. } = pass.penalty;
    let (two, floor) = (unit.splat(2.0), unit.splat(2.0 + smoothing));
    for lane in vectors(unit, count) {
        // The small constant spares a flat square from 0/0.
        let a = sides.get(lane) * unit.splat(0.5 / (radius * radius)) + unit.splat(1e-24);
        let b = twists.get(lane) * unit.splat(1.0 / (radius * radius));
        sides.set(lane, a);
        twists.set(lane, b);
        multiplier.set(lane, unit.max((a + b).sqrt() - (b + b) / (a + b), floor));
    }

    // Newton's method on 1/norm, which is nearly linear in s. From here on P = 1/p and Q = 1/q.
    let newton_steps = if arrays.grid.precision == Precision::Single { 1 } else { 4 };
    for _ in 0..newton_steps {
        for lane in vectors(unit, count) {
            let p = multiplier.get(lane);
            let q = p + two;
            let (a, b) = (sides.get(lane) * (q * q), twists.get(lane) * (p * p));
            let step = ((a + b).sqrt() - p * q) * ((a + b) / (a * q + b * p));
            multiplier.set(lane, unit.max(p + step, floor));
        }
    }

    // The gains, rescaled onto the ball. They are zero for a square that the border cuts.
    let whole = arrays.masks.spanning(unit, edges[0].owner, edges[2].owner);
    let [side_gain, twist_gain] = [sides, twists];
    for lane in vectors(unit, count) {
        let p = multiplier.get(lane);
        let q = p + two;
        let norm = (sides.get(lane) * (q * q) + twists.get(lane) * (p * p)).sqrt();
        let scale = whole.get(lane) / (two * unit.max(norm, p * q));
        side_gain.set(lane, q * scale);
        twist_gain.set(lane, p * scale);
    }

    for channel in 0..channels {
        let destination = Destination::new(unit, arrays, pass, channel, edges);
        let [hs, vs, ks] = [lines.at(3 + 3 * channel), lines.at(4 + 3 * channel), lines.at(5 + 3 * channel)];
        for lane in vectors(unit, count) {
            let gain = side_gain.get(lane);
            let (h, v, k) = (hs.get(lane) * gain, vs.get(lane) * gain, ks.get(lane) * twist_gain.get(lane));
            destination.set(lane, [h - k, v + k, -(h + k), k - v]);
        }
    }
}

/// `anisotropic`, one channel, ε = 0. The TV of a 4-cycle is that of the complete graph less its two
/// diagonals, and on a complete graph the answer is an isotonic fit of the sorted values.
#[inline(always)]
unsafe fn sort_corners<U: Unit>(unit: U, arrays: &Arrays, pass: &BlockPass, edges: &[Edge; 4], count: usize) {
    const NETWORK: [(usize, usize); 5] = [(0, 2), (1, 3), (0, 1), (2, 3), (1, 2)];
    let surroundings = Surroundings::new(unit, arrays, pass, 0, edges);
    let destination = Destination::new(unit, arrays, pass, 0, edges);
    let whole = arrays.masks.spanning(unit, edges[0].owner, edges[2].owner);
    let radius = unit.splat(pass.penalty.radius);
    let [zero, half, third, quarter] = four!(i => unit.splat([0.0, 0.5, 1.0 / 3.0, 0.25][i]));

    for lane in vectors(unit, count) {
        let corners = surroundings.get(lane);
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
        let z = four!(i => z[i] - unit.splat(pass.penalty.radius * (3.0 - 2.0 * i as f64)));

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
            (u[i], u[j]) = (swapped[index].select(u[j], u[i]), swapped[index].select(u[i], u[j]));
        }

        // Edges that carry g to u are fixed up to a flow round the square. Centring makes them feasible.
        let mut flow = [zero; 4];
        for i in 1..4 {
            flow[i] = flow[i - 1] + (u[i] - g[i]);
        }
        let highest = unit.max(unit.max(flow[0], flow[1]), unit.max(flow[2], flow[3]));
        let lowest = unit.min(unit.min(flow[0], flow[1]), unit.min(flow[2], flow[3]));
        let centre = (highest + lowest) * half;
        let limit = radius * whole.get(lane);
        destination.set(lane, four!(i => unit.min(unit.max(flow[i] - centre, -limit), limit)));
    }
}

/// A square that the border cuts has at most one edge, which the vector loops left at zero.
#[inline(always)]
unsafe fn add_cut_squares<T: Real>(arrays: &Arrays, pass: &BlockPass, first: [Edge; 4]) {
    let grid = &arrays.grid;
    let rows_inside = grid.contains((first[0].owner.0, 0)) && grid.contains((first[2].owner.0, 0));
    let last = grid.lanes() - 1;
    let stride = if rows_inside { last.max(1) } else { 1 };
    for lane in (0..=last).step_by(stride) {
        let edges = first.map(|edge| edge.shifted(2 * lane as isize));
        let mut inside = edges.iter().filter(|edge| grid.contains(edge.owner) && grid.contains(edge.next()));
        if let (Some(&edge), None) = (inside.next(), inside.next()) {
            add_lone_edge::<T>(arrays, pass, edge);
        }
    }
}

unsafe fn add_lone_edge<T: Real>(arrays: &Arrays, pass: &BlockPass, edge: Edge) {
    let given = &arrays[pass.given];
    let seen = |channel, owner| {
        let entering = Edge { part: 1 - pass.part, owner }.previous();
        arrays[pass.data].get::<T>(channel, owner) + given.get::<T>(channel, owner)
            - given.get::<T>(channel, entering)
    };
    let mut values = [0.0; MAX_CHANNELS];
    let values = &mut values[..arrays.grid.shape.channels];
    for (channel, value) in values.iter_mut().enumerate() {
        *value = (seen(channel, edge.next()) - seen(channel, edge.owner)) / (2.0 + pass.penalty.smoothing);
    }
    let norm = values.iter().map(|value| value * value).sum::<f64>().sqrt();
    let scale = pass.penalty.radius / norm.max(pass.penalty.radius);
    for (channel, value) in values.iter().enumerate() {
        arrays[pass.current].set::<T>(channel, edge.owner, scale * value);
        if let Some((ahead, momentum)) = pass.ahead {
            let rest = arrays[ahead].get::<T>(channel, edge.owner);
            arrays[ahead].set::<T>(channel, edge.owner, rest + (1.0 + momentum) * scale * value);
        }
    }
}
