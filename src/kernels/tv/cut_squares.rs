//! The exact solve of the squares that the border or a hole cuts. They have one edge, or two in a row, or none.
//!
//! The vector loops give these squares no edges, and overwrite their residual. So they are solved before those
//! loops, and written after them.
#![expect(unsafe_code)]

use std::array;
use std::mem::MaybeUninit;

use super::model::Model;
use super::pass::{ExactAction, ExactPass, Regulariser, RunningMean};
use crate::kernels::layout::{Arrays, At, CHUNK, Edge, MAX_CHANNELS};
use crate::kernels::simd::{Real, four};

type Channels = [f64; MAX_CHANNELS];

/// What is left of a square: `length` edges, each from one of these pixels to the next.
#[derive(Clone, Copy)]
struct Path {
    pixels: [At; 3],
    length: usize,
    new: [Channels; 2],
    /// The edges that the residual is computed from.
    extrapolated: [Channels; 2],
}

/// The paths of one chunk.
pub(super) struct CutSquares {
    /// Left uninitialised, since most chunks have one or none.
    solved: [MaybeUninit<Path>; CHUNK],
    count: usize,
}

impl CutSquares {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self { solved: [const { MaybeUninit::uninit() }; CHUNK], count: 0 }
    }

    /// `first` is the first of the chunk's `count` squares.
    #[inline(never)]
    pub(super) unsafe fn solve<T: Real>(
        &mut self,
        arrays: &Arrays,
        pass: &ExactPass,
        first: &[Edge; 4],
        count: usize,
    ) {
        let Arrays { grid, masks, .. } = arrays;
        let rows_inside = grid.contains((first[0].owner.0, 0)) && grid.contains((first[2].owner.0, 0));
        let has_holes = masks.has_holes();
        self.count = 0;
        for lane in (0..count).step_by(if rows_inside && !has_holes { (count - 1).max(1) } else { 1 }) {
            let edges = four!(i => first[i].shifted(2 * lane as isize));
            let exists = if has_holes {
                four!(i => masks.has::<T>(grid, edges[i]))
            } else {
                let inside = four!(i => grid.contains(edges[i].owner));
                four!(i => inside[i] && inside[(i + 1) % 4])
            };
            if exists != [true; 4]
                && let Some(i) = (0..4).find(|&i| exists[i] && !exists[(i + 3) % 4])
            {
                let pixels = [edges[i].owner, edges[(i + 1) % 4].owner, edges[(i + 2) % 4].owner];
                let mut regulariser = pass.regulariser;
                if let Some(weights) = &arrays.weights {
                    let weight = weights.get::<T>(edges[0]);
                    // Its edges are 0, as the vector loops leave them.
                    if weight == 0.0 {
                        continue;
                    }
                    regulariser.radius *= weight;
                    regulariser.smoothing /= weight;
                }
                self.solved[self.count].write(if exists[(i + 1) % 4] {
                    Path::solve::<T, 2>(arrays, pass, regulariser, pixels)
                } else {
                    Path::solve::<T, 1>(arrays, pass, regulariser, pixels)
                });
                self.count += 1;
            }
        }
    }

    #[inline(never)]
    pub(super) unsafe fn write<T: Real>(&self, arrays: &Arrays, pass: &ExactPass) {
        let (residual, current) = (&arrays[pass.residual], &arrays[pass.dual[pass.part]]);
        // To relax, the vector loops have taken the old edges out of u and its mean, and the new ones are added.
        let (base, mean) = match pass.action {
            ExactAction::Relax { mean, .. } => (residual, mean),
            _ => (&arrays[pass.data], None),
        };
        for path in &self.solved[..self.count] {
            let Path { pixels, length, new, extrapolated } = path.assume_init_ref();
            for channel in 0..arrays.grid.shape.channels {
                let update_residual = |pixel, outflow: f64| {
                    residual.set::<T>(channel, pixel, base.get::<T>(channel, pixel) + outflow);
                    if let Some(RunningMean { field, weight, along }) = mean {
                        let before = arrays[field].get::<T>(channel, pixel);
                        arrays[field].set::<T>(channel, pixel, before + weight * along * outflow);
                    }
                };
                current.set::<T>(channel, pixels[0], new[0][channel]);
                update_residual(pixels[0], extrapolated[0][channel]);
                update_residual(pixels[1], extrapolated[1][channel] - extrapolated[0][channel]);
                if *length == 2 {
                    current.set::<T>(channel, pixels[1], new[1][channel]);
                    update_residual(pixels[2], -extrapolated[1][channel]);
                }
            }
        }
    }
}

impl Path {
    #[inline(always)]
    unsafe fn solve<T: Real, const LENGTH: usize>(
        arrays: &Arrays,
        pass: &ExactPass,
        regulariser: Regulariser,
        pixels: [At; 3],
    ) -> Self {
        let (residual, current) = (&arrays[pass.residual], &arrays[pass.dual[pass.part]]);
        let mut differences = [Channels::default(); 2];
        for edge in 0..LENGTH {
            for channel in 0..arrays.grid.shape.channels {
                differences[edge][channel] =
                    residual.get::<T>(channel, pixels[edge + 1]) - residual.get::<T>(channel, pixels[edge]);
            }
        }
        if let ExactAction::Relax { relaxation, .. } = pass.action {
            for channel in 0..arrays.grid.shape.channels {
                let old = [0, 1]
                    .map(|edge| if edge < LENGTH { current.get::<T>(channel, pixels[edge]) } else { 0.0 });
                for edge in 0..LENGTH {
                    differences[edge][channel] =
                        relaxation * differences[edge][channel] + (2.0 * old[edge] - old[1 - edge]);
                }
            }
        }
        let new = match (LENGTH, regulariser.model) {
            (1, _) => [lone_edge(regulariser, differences[0]), Channels::default()],
            (_, Model::Squares) => corner_in_ball(regulariser, differences),
            _ => corner_in_box(regulariser.radius, differences),
        };
        let mut extrapolated = new;
        if let ExactAction::Extrapolate(momentum) = pass.action {
            for edge in 0..LENGTH {
                for channel in 0..arrays.grid.shape.channels {
                    extrapolated[edge][channel] +=
                        momentum * (new[edge][channel] - current.get::<T>(channel, pixels[edge]));
                }
            }
        }
        Self { pixels, length: LENGTH, new, extrapolated }
    }
}

fn squared_norm(values: Channels) -> f64 {
    values.iter().map(|value| value * value).sum()
}

fn lone_edge(Regulariser { radius, smoothing, .. }: Regulariser, difference: Channels) -> Channels {
    let scale = radius / squared_norm(difference).sqrt().max(radius * (2.0 + smoothing));
    difference.map(|value| value * scale)
}

/// `squares`. On two edges in a row DDᵀ has the eigenvalue 1 for their mean, and 3 for half their difference. So
/// those shrink by 1/(1 + s) and 1/(3 + s), and s is found as for a whole square.
fn corner_in_ball(
    Regulariser { radius, smoothing, .. }: Regulariser,
    [first, second]: [Channels; 2],
) -> [Channels; 2] {
    const NEWTON_STEPS: usize = 4;
    let slope: Channels = array::from_fn(|channel| (first[channel] + second[channel]) / 2.0);
    let curvature: Channels = array::from_fn(|channel| (first[channel] - second[channel]) / 2.0);
    let [a, b] = [slope, curvature].map(|part| 2.0 * squared_norm(part) / (radius * radius));

    let mut s = smoothing.max((a + b).sqrt() - 3.0);
    let mut steps = 0;
    loop {
        let (p, q) = (1.0 / (1.0 + s), 1.0 / (3.0 + s));
        let (along, across) = (a * p * p, b * q * q);
        let norm = (along + across).sqrt();
        if norm <= 1.0 || steps == NEWTON_STEPS {
            let (p, q) = (p / norm.max(1.0), q / norm.max(1.0));
            return [q, -q].map(|q| array::from_fn(|channel| p * slope[channel] + q * curvature[channel]));
        }
        s += (norm - 1.0) * (along + across) / (along * p + across * q);
        steps += 1;
    }
}

/// `anisotropic`, one channel, ε = 0. From the free minimum, clamped, one round of coordinate steps is exact.
fn corner_in_box(radius: f64, [[first, ..], [second, ..]]: [Channels; 2]) -> [Channels; 2] {
    let clamp = |value: f64| value.clamp(-radius, radius);
    let later = clamp((second + clamp((2.0 * first + second) / 3.0)) / 2.0);
    [clamp((first + later) / 2.0), later].map(|value| [value, 0.0, 0.0])
}
