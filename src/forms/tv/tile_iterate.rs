//! The iterate of one tile, as part of that of a whole picture.

use super::Tv;
use crate::picture::Area;

/// Areas are counted from the tile's corner, and their sides are even or on its border.
pub(crate) struct TileIterate<'a>(pub(super) &'a mut Tv);

impl TileIterate<'_> {
    /// The halo for a neighbouring tile: the dual variable in the area, and the method's primal iterate.
    pub(crate) fn read_halo(&mut self, area: &Area) -> Vec<f64> {
        let view = self.0.blend(1.0);
        self.0.workspace.read_halo(self.0.parameters.model, &view, area)
    }

    /// Overwrites the area with a neighbouring tile's halo. The method cannot go on afterwards.
    pub(crate) fn write_halo(&mut self, area: &Area, values: &[f64]) {
        let view = self.0.blend(1.0);
        self.0.workspace.write_halo(self.0.parameters.model, &view, area, values);
    }

    /// The area's share of the certificate.
    pub(crate) fn squared_error(&mut self, area: &Area) -> f64 {
        self.0.squared_error(Some(area))
    }

    pub(crate) fn energy(&mut self, area: &Area) -> f64 {
        self.0.energies_at(0.5, Some(area)).primal
    }
}
