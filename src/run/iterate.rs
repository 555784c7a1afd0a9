//! A run's picture as it stands, put together from its parts as it is read.

use std::ops::Range;

use super::part::Part;
use crate::picture::{Color, Raster};

pub(super) struct Iterate<'a> {
    pub(super) parts: &'a [Part],
    pub(super) color: Color,
    /// What was taken off the picture before it was solved.
    pub(super) level: f64,
    pub(super) diverged: bool,
    pub(super) input: &'a dyn Raster,
}

impl Raster for Iterate<'_> {
    fn width(&self) -> usize {
        self.input.width()
    }

    fn height(&self) -> usize {
        self.input.height()
    }

    fn channels(&self) -> usize {
        self.input.channels()
    }

    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        let Self { parts, color, level, diverged, .. } = *self;
        if parts.is_empty() {
            return self.input.read_row(y, columns, out);
        }
        for Part { layer, solver, .. } in parts {
            let planes = layer.channels.start * columns.len()..layer.channels.end * columns.len();
            solver.scene().read_row(y, columns.clone(), &mut out[planes]);
        }
        color.to_rgb(out, self.channels());
        out.iter_mut().for_each(|value| *value += level);
        // One step can only overflow with absurd parameters. The input is then the last finite picture.
        if diverged && !out.iter().all(|value| value.is_finite()) {
            self.input.read_row(y, columns, out);
        }
    }
}
