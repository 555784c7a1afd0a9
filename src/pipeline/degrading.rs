//! Blur and noise that are added to a picture, so that a result can be scored against the truth.

use std::sync::Arc;

use super::error::PipelineError;
use super::prepared::Prepared;
use super::source::Source;
use crate::Error;
use crate::kernels::{Convolution, Precision, Shape, View, Workspace};
use crate::parameter::Values;
use crate::picture::{Depth, Picture, Raster, rows_like};
use crate::problems::deblurring::{blur_of, blur_setting::check_fit};
use crate::threads::Team;

/// The blur comes first.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Degradation {
    /// The settings that would undo it.
    pub(crate) blur: Option<Values>,
    /// Its σ and its seed.
    pub(crate) noise: Option<(f64, u64)>,
}

impl Degradation {
    pub(super) fn apply<S: Source>(
        &self,
        clean: &Arc<Prepared<S>>,
        team: &Team,
    ) -> Result<Arc<Prepared<S>>, PipelineError> {
        let mut picture = Arc::clone(clean);
        if let Some(blur) = &self.blur {
            picture = Arc::new(picture.blurred(blur, team)?);
        }
        if let Some((sigma, seed)) = self.noise {
            picture = Arc::new(picture.with_noise(sigma, seed)?);
        }
        Ok(picture)
    }
}

impl<S: Source> Prepared<S> {
    /// With white noise of `sigma` grey levels, unclipped.
    pub(crate) fn with_noise(&self, sigma: f64, seed: u64) -> Result<Self, Error> {
        Ok(self.replaced(Picture::with_noise(self, self.float_depth(), sigma, seed)?))
    }

    /// With exactly the blur and border that a run with these settings undoes.
    #[inline(never)]
    pub(crate) fn blurred(&self, values: &Values, team: &Team) -> Result<Self, PipelineError> {
        let (blur, border) = blur_of(values).ok_or_else(|| Error::Setting("No blur was given.".into()))?;
        check_fit(blur, self)?;
        let shape = Shape { width: self.width(), height: self.height(), channels: self.channels() };
        let precision =
            if self.float_depth() == Depth::Float { Precision::Single } else { Precision::Double };
        let mut workspace = Workspace::new(shape, precision, team.clone())?;
        let (blurred, sharp) = (workspace.field()?, workspace.field()?);
        let mut convolution = Convolution::new(&workspace, blur.stencils(), border)?;
        team.awake(|| {
            workspace.fill(sharp, &|y, row| {
                self.read_row(y, 0..shape.width, &mut row[..shape.width * shape.channels]);
            });
            convolution.apply(&mut workspace, blurred, sharp, false);
        });
        workspace.release_after(blurred);
        let rows = rows_like(self, |y, columns, out| workspace.read_row(&View::of(blurred), y, columns, out));
        Ok(self.replaced(Picture::from_raster(&rows, self.float_depth())?))
    }
}
