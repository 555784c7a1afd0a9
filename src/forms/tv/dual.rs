//! The dual variable, as the GPU reads and overwrites it.

use super::Tv;
use crate::kernels::{Regulariser, Workspace};

pub(crate) struct DualVariable<'a>(pub(super) &'a mut Tv);

impl<'a> DualVariable<'a> {
    pub(crate) fn regulariser(&self) -> Regulariser {
        self.0.regulariser()
    }

    /// Its field 0 is the data, and fields 1 and 2 are the even and odd parts.
    pub(crate) fn workspace(self) -> &'a mut Workspace {
        &mut self.0.workspace
    }

    /// Whether field 3 is a picture that takes part in the certificate.
    #[cfg(feature = "web")]
    pub(crate) fn has_primal(&self) -> bool {
        self.0.primal.is_some()
    }

    /// Overwrites some rows of one part, which must then be projected, or as part 2, of that picture.
    pub(crate) fn import_rows(&mut self, part: usize, first: usize, values: &[f32]) {
        let Tv { workspace, dual, primal, .. } = self.0;
        match dual.get(part) {
            Some(&field) => workspace.import_rows(field, Some(part), first, values),
            None => workspace.import_rows(primal.expect("it has a picture"), None, first, values),
        }
    }

    /// Makes it feasible.
    pub(crate) fn project(self) {
        self.0.project();
    }
}
