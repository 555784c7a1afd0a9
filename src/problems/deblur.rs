//! Deblurring: the inverse problem whose A is a convolution.

use super::Blur;
use super::inverse::{Inverse, InverseParameters, Observation};
use crate::Error;
use crate::kernels::{Border, Convolution, FieldId, Workspace};

struct Blurred {
    convolution: Convolution,
    /// Whether A = Aᵀ. Only a slanted blur in a mirror is not.
    symmetric: bool,
    data: FieldId,
    residual: FieldId,
}

impl Inverse {
    /// Starts from the blurred picture. `row` is as for [`Workspace::fill`], and the blur must fit.
    pub(crate) fn deblurring(
        mut workspace: Workspace,
        (blur, border): (Blur, Border),
        parameters: InverseParameters,
        row: &(dyn Fn(usize, &mut [f64]) + Sync),
    ) -> Result<Self, Error> {
        let (data, start) = (workspace.field()?, workspace.field()?);
        workspace.fill(data, row);
        workspace.copy(start, data);
        let blurred = Blurred {
            convolution: Convolution::new(&workspace, blur.stencils(), border)?,
            symmetric: border == Border::Periodic || !blur.is_slanted(),
            data,
            residual: workspace.field()?,
        };
        Self::new(workspace, Box::new(blurred), parameters, start)
    }
}

impl Observation for Blurred {
    /// The picture and its three mirror images make a periodic one, whose blur shrinks it. Two of the four
    /// show Au, so |Au|² is at most 2|u|², and at most |u|² if all four do.
    fn norm_squared(&self) -> f64 {
        if self.symmetric { 1.0 } else { 2.0 }
    }

    fn pull_back(&mut self, workspace: &mut Workspace, field: FieldId, against_data: bool) -> f64 {
        self.convolution.apply(workspace, self.residual, field, false);
        if against_data {
            workspace.combine(self.residual, [(1.0, self.residual), (-1.0, self.data)]);
        }
        self.convolution.apply(workspace, field, self.residual, !self.symmetric);
        workspace.squared_norm(self.residual)
    }
}
