//! The exact solve of the squares that the border cuts, which have one edge at most.
//!
//! The vector loops give these squares no edges, and overwrite what they see. So they are solved before those
//! loops, and written after them.

use super::edges::Edge;
use super::field::MAX_CHANNELS;
use super::line::CHUNK;
use super::pass::{ExactAction, ExactPass};
use super::unit::Real;
use super::workspace::Arrays;
use std::mem::MaybeUninit;

#[derive(Clone, Copy)]
struct LoneEdge {
    edge: Edge,
    new: [f64; MAX_CHANNELS],
    /// What the other part is to see of it.
    shown: [f64; MAX_CHANNELS],
}

/// The lone edges of one chunk.
pub(super) struct CutSquares {
    /// Left uninitialised, since most chunks have one or none.
    solved: [MaybeUninit<LoneEdge>; CHUNK],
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
        let grid = &arrays.grid;
        let rows_inside = grid.contains((first[0].owner.0, 0)) && grid.contains((first[2].owner.0, 0));
        self.count = 0;
        for lane in (0..count).step_by(if rows_inside { (count - 1).max(1) } else { 1 }) {
            let shift = 2 * lane as isize;
            let inside = four!(i => grid.contains(first[i].shifted(shift).owner));
            if inside != [true; 4]
                && let Some(i) = (0..4).find(|&i| inside[i] && inside[(i + 1) % 4])
            {
                self.solved[self.count].write(LoneEdge::solve::<T>(arrays, pass, first[i].shifted(shift)));
                self.count += 1;
            }
        }
    }

    #[inline(never)]
    pub(super) unsafe fn write<T: Real>(&self, arrays: &Arrays, pass: &ExactPass) {
        let (data, seen, current) = (&arrays[pass.data], &arrays[pass.seen], &arrays[pass.dual[pass.part]]);
        for lone in &self.solved[..self.count] {
            let LoneEdge { edge, new, shown } = lone.assume_init_ref();
            let (tail, head) = (edge.owner, edge.next());
            for channel in 0..arrays.grid.shape.channels {
                current.set::<T>(channel, tail, new[channel]);
                seen.set::<T>(channel, tail, data.get::<T>(channel, tail) + shown[channel]);
                seen.set::<T>(channel, head, data.get::<T>(channel, head) - shown[channel]);
            }
        }
    }
}

impl LoneEdge {
    #[inline(always)]
    unsafe fn solve<T: Real>(arrays: &Arrays, pass: &ExactPass, edge: Edge) -> Self {
        let (seen, current) = (&arrays[pass.seen], &arrays[pass.dual[pass.part]]);
        let momentum = if let ExactAction::Extrapolate(momentum) = pass.action { momentum } else { 0.0 };
        let (mut new, mut shown) = ([0.0; MAX_CHANNELS], [0.0; MAX_CHANNELS]);
        for channel in 0..arrays.grid.shape.channels {
            new[channel] = seen.get::<T>(channel, edge.next()) - seen.get::<T>(channel, edge.owner);
        }
        let norm = new.iter().map(|value| value * value).sum::<f64>().sqrt();
        let radius = pass.penalty.radius;
        let scale = radius / norm.max(radius * (2.0 + pass.penalty.smoothing));
        for channel in 0..arrays.grid.shape.channels {
            new[channel] *= scale;
            shown[channel] = new[channel] + momentum * (new[channel] - current.get::<T>(channel, edge.owner));
        }
        Self { edge, new, shown }
    }
}
