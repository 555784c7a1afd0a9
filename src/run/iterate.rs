//! A run's picture as it stands, put together from its layers as it is read.

use std::ops::Range;

use super::layer::LayerRun;
use crate::picture::{Color, Raster};
use crate::problems::Scaling;

pub(super) struct Iterate<'a> {
    pub(super) layers: &'a [LayerRun],
    pub(super) color: Color,
    pub(super) scaling: Scaling,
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
        let Self { layers, color, scaling: Scaling { level, unit, .. }, diverged, .. } = *self;
        if layers.is_empty() {
            return self.input.read_row(y, columns, out);
        }
        for LayerRun { channels, solver, .. } in layers {
            let planes = channels.start * columns.len()..channels.end * columns.len();
            solver.state().read_row(y, columns.clone(), &mut out[planes]);
        }
        color.to_rgb(out, self.channels());
        out.iter_mut().for_each(|value| *value = *value * unit + level);
        // One step can only overflow with absurd parameters. The input is then the last finite picture.
        if diverged && !out.iter().all(|value| value.is_finite()) {
            self.input.read_row(y, columns, out);
        }
    }
}
