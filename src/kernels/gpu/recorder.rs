//! Turns square passes into the numbers that the shaders take.

use crate::kernels::layout::FieldId;
use crate::kernels::tv::{DescentPass, ExactAction, ExactPass, Pass};

/// A pass as `www/engine/worker/gpu/squares.wgsl` takes it: part, given field, current field, extrapolated field
/// or −1, momentum, descent steps or 0, whether those start ahead, the relaxation, and how far along the step the
/// running mean looks. To relax, that mean and its weight take the place of the extrapolated field and the momentum.
pub(crate) type ShaderPass = [f32; 9];

/// The square passes that the GPU is to run.
#[derive(Default)]
pub(crate) struct PassRecorder {
    passes: Vec<ShaderPass>,
    /// On the GPU, an exact pass keeps its extrapolated edges in the field that holds the residual on the CPU.
    ahead: Option<(FieldId, f64)>,
}

impl PassRecorder {
    /// Records the pass, if it is of a kind that has a shader.
    pub(crate) fn records(&mut self, pass: &Pass) -> bool {
        let (mut stretch, mut along) = (1.0, 0.0);
        let (part, given, current, steps, starts_ahead) = match *pass {
            Pass::Exact(ExactPass {
                part, dual, action: ExactAction::Relax { relaxation, mean }, ..
            }) => {
                self.ahead = mean.map(|mean| (mean.field, mean.weight));
                (stretch, along) = (relaxation as f32, mean.map_or(0.0, |mean| mean.along as f32));
                (part, dual[1 - part], dual[part], 0, false)
            }
            Pass::Descent(DescentPass { part, given, current, ahead, steps, from, .. }) => {
                self.ahead = ahead;
                (part, given, current, steps, from != current)
            }
            Pass::Exact(ExactPass { part, dual, residual, action, .. })
                if action != ExactAction::UpdateResidual =>
            {
                let given = self.ahead.take().map_or(dual[1 - part], |(field, _)| field);
                if let ExactAction::Extrapolate(momentum) = action {
                    self.ahead = Some((residual, momentum));
                }
                (part, given, dual[part], 0, false)
            }
            _ => return false,
        };
        let (ahead, beta) = self.ahead.map_or((-1.0, 0.0), |(field, beta)| (field.0 as f32, beta as f32));
        let [part, given, current] = [part, given.0, current.0].map(|index| index as f32);
        self.passes.push([
            part,
            given,
            current,
            ahead,
            beta,
            steps as f32,
            f32::from(starts_ahead),
            stretch,
            along,
        ]);
        true
    }

    pub(crate) fn take(&mut self) -> Vec<ShaderPass> {
        std::mem::take(&mut self.passes)
    }
}
