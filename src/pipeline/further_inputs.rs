//! What a picture may bring beside its settings.

use std::sync::Arc;

use super::strength_map::StrengthMap;
use crate::Error;
use crate::note::Note;
use crate::picture::Raster;

/// They are the same for every plane. No stage examines them, so a change repeats only the solve.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FurtherInputs {
    pub(crate) strength_map: Option<Arc<StrengthMap>>,
}

impl FurtherInputs {
    pub(super) fn check_fit(&self, picture: &dyn Raster) -> Result<(), Error> {
        self.strength_map.iter().try_for_each(|map| map.check_fit(picture))
    }

    pub(super) fn warnings(&self) -> impl Iterator<Item = Note> {
        self.strength_map.iter().filter_map(|map| map.warning())
    }
}
