//! Deblurring: the inverse problem whose forward operator A is convolution with a point-spread function.

use super::{ForwardOperator, Inverse, InverseParameters};
use crate::Error;
use crate::forms::Blur;
use crate::kernels::{Border, Convolution, FieldId, Pass, Workspace};

struct Blurred {
    convolution: Convolution,
    /// Whether A = Aᵀ. Only a slanted blur in a mirror is not.
    symmetric: bool,
    data: FieldId,
    residual: FieldId,
    /// Ones where there are data, if some are missing. A then includes this mask.
    observed: Option<FieldId>,
}

impl Inverse {
    /// Starts from the blurred picture. `row` is as for [`Workspace::fill`], and the blur must fit.
    ///
    /// A hole has no data term, so what `row` gives there is only the starting value.
    pub(crate) fn deblurring(
        mut workspace: Workspace,
        (blur, border): (Blur, Border),
        parameters: InverseParameters,
        row: &(dyn Fn(usize, &mut [f64]) + Sync),
        is_hole: Option<&(dyn Fn(usize, usize) -> bool + Sync)>,
    ) -> Result<Self, Error> {
        let (data, start) = (workspace.field()?, workspace.field()?);
        workspace.fill(data, row);
        workspace.copy(start, data);
        let mut observed = None;
        if let Some(is_hole) = is_hole {
            let (field, width) = (*observed.insert(workspace.field()?), workspace.shape().width);
            workspace.fill(field, &|y, row| {
                (0..).zip(row).for_each(|(index, mask)| *mask = u8::from(!is_hole(y, index % width)).into());
            });
        }
        let blurred = Blurred {
            convolution: Convolution::new(&workspace, blur.stencils(), border)?,
            symmetric: border == Border::Periodic || !blur.is_slanted(),
            data,
            residual: workspace.field()?,
            observed,
        };
        Self::new(workspace, Box::new(blurred), parameters, start)
    }
}

impl ForwardOperator for Blurred {
    /// The picture and its three mirror images make a periodic one, whose blur shrinks it. Two of the four
    /// show Au, so |Au|² is at most 2|u|², and at most |u|² if all four do.
    fn norm_squared(&self) -> f64 {
        if self.symmetric { 1.0 } else { 2.0 }
    }

    fn apply_normal(&mut self, workspace: &mut Workspace, field: FieldId, against_data: bool) -> f64 {
        self.convolution.apply(workspace, self.residual, field, false);
        if against_data {
            workspace.combine(self.residual, [(1.0, self.residual), (-1.0, self.data)]);
        }
        if let Some(observed) = self.observed {
            workspace.push(Pass::Multiply { out: self.residual, by: observed });
        }
        self.convolution.apply(workspace, field, self.residual, !self.symmetric);
        workspace.squared_norm(self.residual)
    }
}
