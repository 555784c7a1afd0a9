//! Lending a workspace's square passes to another processor, which keeps its own copy of the fields.

use super::edges::Edge;
use super::field::Shape;
use super::pass::{BlockPass, BlockSolve, FieldId};
use super::unit::Precision;
use super::workspace::Workspace;

impl Workspace {
    /// From now on, square passes are noted rather than run. Gives the number of fields.
    pub(crate) fn lend(&mut self) -> usize {
        assert_eq!(self.arrays.grid.precision, Precision::Single);
        self.flush();
        self.lent = Some(Vec::new());
        self.arrays.fields.len()
    }

    pub(crate) fn reclaim(&mut self) {
        self.lent = None;
    }

    /// The passes noted since the last call, as `www/engine/worker/gpu/squares.wgsl` takes them: part, given field,
    /// current field, extrapolated field or −1, momentum, descent steps or 0, and whether those start ahead.
    pub(crate) fn take_passes(&mut self) -> impl Iterator<Item = [f32; 7]> {
        let passes = self.lent.as_mut().map(std::mem::take).unwrap_or_default();
        passes.into_iter().map(|BlockPass { part, given, current, ahead, solve, .. }| {
            let (steps, from) = match solve {
                BlockSolve::Exact => (0, current),
                BlockSolve::Descent { steps, from, .. } => (steps, from),
            };
            let (ahead, momentum) =
                ahead.map_or((-1.0, 0.0), |(field, momentum)| (field.0 as f32, momentum as f32));
            [
                part as f32,
                given.0 as f32,
                current.0 as f32,
                ahead,
                momentum,
                steps as f32,
                f32::from(from != current),
            ]
        })
    }

    /// Some rows of a field, each holding one channel after another.
    pub(crate) fn export_rows(&self, field: usize, first: usize, out: &mut [f32]) {
        let field = &self.arrays[FieldId(field)];
        for ((channel, at), value) in self.places(first, out.len()).zip(out) {
            // SAFETY: `places` stays inside the picture, and writers need `&mut self`.
            *value = unsafe { field.get::<f32>(channel, at) } as f32;
        }
    }

    /// The reverse, for one part of a dual variable. Whatever the numbers are, the field stays finite, and
    /// zero on edges that would cross the border.
    pub(crate) fn import_dual_rows(&mut self, field: FieldId, part: usize, first: usize, values: &[f32]) {
        self.flush();
        for ((channel, owner), &value) in self.places(first, values.len()).zip(values) {
            let usable = value.abs() < 1e18 && self.arrays.grid.contains(Edge { part, owner }.next());
            // SAFETY: `places` stays inside the picture, and nothing else is running.
            unsafe { self.arrays[field].set::<f32>(channel, owner, if usable { value.into() } else { 0.0 }) };
        }
    }

    fn places(&self, first: usize, count: usize) -> impl Iterator<Item = (usize, (isize, isize))> + use<> {
        let Shape { width, height, channels } = self.shape();
        assert_eq!(self.arrays.grid.precision, Precision::Single);
        let rows = first..height.min(first + count / (width * channels));
        let lines = rows.flat_map(move |y| (0..channels).map(move |channel| (y as isize, channel)));
        lines.flat_map(move |(y, channel)| (0..width as isize).map(move |x| (channel, (y, x))))
    }
}
