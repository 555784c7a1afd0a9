//! Where the tiles lie.

use std::ops::Range;

use crate::kernels::Shape;
use crate::picture::Area;

/// Tiles start at multiples of this, so that squares, the Wiener filter's blocks and wavelets lie as in the whole.
const ALIGNMENT: usize = 16;
/// The stages after the solve may read at least this far round a tile's result.
const MIN_CONTEXT: usize = 16;
/// A tile takes this many rows and columns from the tiles before it.
const HALO: usize = 8;
/// Larger tiles save little, unless their overlaps are wide.
const AMPLE_SIDE: usize = 1536;

pub(super) struct Tiling {
    /// Down and across: where each core starts, and where the last ends.
    cuts: [Vec<usize>; 2],
    pub(super) overlap: usize,
    context: usize,
}

/// Areas of the whole picture.
pub(super) struct Tile {
    /// The core with its overlaps.
    pub(super) solved: Area,
    /// What it certifies and delivers. That lies half a halo before the core, so all that it depends on is final.
    pub(super) kept: Area,
    /// That, with what the stages after the solve read round it.
    pub(super) context: Area,
    /// What it takes from the tile above and the one to its left, and what it leaves for those below and to its right.
    pub(super) taken: [Option<Area>; 2],
    pub(super) left: [Option<Area>; 2],
}

impl Tiling {
    /// Tiles no longer than `side`, if that can be. Their overlap is at most a third of it, but covers the stages' halo.
    pub(super) fn new(
        Shape { width, height, .. }: Shape,
        side: usize,
        overlap: usize,
        stage_halo: usize,
    ) -> Self {
        let context = stage_halo.max(MIN_CONTEXT).next_multiple_of(ALIGNMENT);
        let overlap = overlap
            .next_multiple_of(ALIGNMENT)
            .min(side / 3 / ALIGNMENT * ALIGNMENT)
            .max(context + ALIGNMENT);
        let side = side.min(AMPLE_SIDE.max(24 * overlap));
        let core = side.saturating_sub(2 * overlap + ALIGNMENT).max(2 * ALIGNMENT);
        let cuts = [height, width].map(|length| {
            let count = if length <= side { 1 } else { length.div_ceil(core) };
            let cut =
                |index: usize| (length as u64 * index as u64 / count as u64) as usize / ALIGNMENT * ALIGNMENT;
            (0..count).map(cut).chain([length]).collect()
        });
        Self { cuts, overlap, context }
    }

    pub(super) fn across(&self) -> usize {
        self.cuts[1].len() - 1
    }

    pub(super) fn count(&self) -> usize {
        (self.cuts[0].len() - 1) * self.across()
    }

    /// They come row by row.
    pub(super) fn tile(&self, index: usize) -> Tile {
        let place = [index / self.across(), index % self.across()];
        let core = [0, 1].map(|axis| self.cuts[axis][place[axis]]..self.cuts[axis][place[axis] + 1]);
        let length = [0, 1].map(|axis| self.cuts[axis][self.cuts[axis].len() - 1]);
        let area = |span: &dyn Fn(usize) -> Range<usize>| Area { rows: span(0), columns: span(1) };
        let widened = |before: usize, after: usize| {
            area(&|axis| core[axis].start.saturating_sub(before)..length[axis].min(core[axis].end + after))
        };
        let back = |axis: usize, at: usize| if at == length[axis] { at } else { at.saturating_sub(HALO / 2) };
        let halo = |axis: usize, end: usize| {
            let along = |other: usize| core[other].start.saturating_sub(HALO)..core[other].end;
            (0 < end && end < length[axis])
                .then(|| area(&|each| if each == axis { end - HALO..end } else { along(each) }))
        };
        Tile {
            solved: widened(self.overlap, self.overlap),
            kept: area(&|axis| back(axis, core[axis].start)..back(axis, core[axis].end)),
            context: widened(self.context + ALIGNMENT, self.context),
            taken: [0, 1].map(|axis| halo(axis, core[axis].start)),
            left: [0, 1].map(|axis| halo(axis, core[axis].end)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tile_s_context_is_solved_and_covers_the_halo_of_what_it_keeps() {
        for halo in [0, 16, 21, 33, 70] {
            let tiling = Tiling::new(Shape { width: 701, height: 650, channels: 1 }, 300, 5, halo);
            assert!(tiling.count() > 8);
            for Tile { solved, kept, context, .. } in (0..tiling.count()).map(|index| tiling.tile(index)) {
                let (rows, columns) =
                    ([solved.rows, context.rows, kept.rows], [solved.columns, context.columns, kept.columns]);
                for ([solved, context, kept], length) in [(rows, 650), (columns, 701)] {
                    assert!([solved.start, context.start, kept.start.saturating_sub(halo)].is_sorted());
                    assert!([length.min(kept.end + halo), context.end, solved.end].is_sorted());
                }
            }
        }
    }
}
