//! The dual of denoising as two blocks of edges: min |f − λDᵀξ|²/2λ + ε|ξ|²/2 over feasible ξ.

use super::{Form, Posed, Tv};
use crate::Error;
use crate::forms::half_steps::{Alternating, Block, BlockConstants, HalfStep, Point, Relaxable, Solve};
use crate::kernels::{
    Averaging, DescentPass, Dual, ExactAction, ExactPass, FieldId, Pass, PixelPass, Regulariser, RunningMean,
    ScanPass,
};

/// Either block is a set of separate cycles or chains, whose D has a squared norm of at most 4.
fn constants(tv: &Tv) -> BlockConstants {
    let lipschitz = 4.0 * tv.parameters.lambda;
    let convexity = tv.parameters.epsilon / lipschitz;
    BlockConstants { first_convexity: convexity, second_convexity: convexity, lipschitz }
}

/// The even squares against the odd ones, each solved exactly.
pub(crate) struct ExactSquares {
    /// f − Dᵀ(the block that was solved last, extrapolated), which is all that the other block depends on.
    residual: FieldId,
}

impl Form for ExactSquares {}

impl ExactSquares {
    pub(crate) fn pose(mut tv: Tv) -> Result<Posed<Self>, Error> {
        let mut posed = Posed { form: Self { residual: tv.workspace.field()? }, tv };
        posed.reset_extrapolation();
        Ok(posed)
    }
}

impl Posed<ExactSquares> {
    fn push(&mut self, part: usize, action: ExactAction) {
        let Tv { data, dual, .. } = self.tv;
        let pass = ExactPass {
            regulariser: self.tv.regulariser(),
            part,
            data,
            dual,
            residual: self.form.residual,
            action,
        };
        self.tv.workspace.push(Pass::Exact(pass));
    }
}

impl Alternating for Posed<ExactSquares> {
    fn constants(&self) -> BlockConstants {
        constants(&self.tv)
    }

    fn update(&mut self, HalfStep { block, solve, momentum }: HalfStep) {
        assert!(matches!(solve, Solve::Exact));
        self.push(
            usize::from(block == Block::Second),
            momentum.map_or(ExactAction::Solve, ExactAction::Extrapolate),
        );
    }

    fn reset_extrapolation(&mut self) {
        self.push(1, ExactAction::UpdateResidual);
    }
}

/// The same, with u kept in place of the block residual. u overshoots, so the certificate's primal point is a running
/// mean of unrelaxed iterates.
pub(crate) struct RelaxedSquares {
    mean: FieldId,
    picture: FieldId,
}

impl Form for RelaxedSquares {}

impl RelaxedSquares {
    pub(crate) fn pose(mut tv: Tv) -> Result<Posed<Self>, Error> {
        Ok(Posed { form: Self { mean: tv.add_primal()?, picture: tv.picture_field()? }, tv })
    }
}

impl Relaxable for Posed<RelaxedSquares> {
    /// A slope meets the eigenvalue 2 of a square's DDᵀ.
    fn coupling(&self) -> f64 {
        2.0 / (2.0 + self.tv.regulariser().smoothing)
    }

    fn relax(&mut self, block: Block, relaxation: f64, weight: Option<f64>) {
        let (Tv { data, dual, .. }, regulariser) = (&self.tv, self.tv.regulariser());
        let along = 1.0 / relaxation.max(1.0);
        let mean = weight.map(|weight| RunningMean { field: self.form.mean, weight, along });
        self.tv.workspace.push(Pass::Exact(ExactPass {
            regulariser: Regulariser {
                smoothing: relaxation.max(0.0) * regulariser.smoothing,
                ..regulariser
            },
            part: usize::from(block == Block::Second),
            data: *data,
            dual: *dual,
            residual: self.form.picture,
            action: ExactAction::Relax { relaxation, mean },
        }));
    }

    fn refresh(&mut self) {
        let view = self.tv.view(self.tv.dual, None);
        self.tv.workspace.push(Pass::Pixels(PixelPass { view, out: self.form.picture, ahead: None }));
    }
}

/// Which points a method keeps, beside the current ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kept {
    SecondAhead,
    BothAhead,
    /// The second block's extrapolated point, and where each block's averaged steps start.
    Starts,
}

/// The same blocks, improved by descent steps.
pub(crate) struct EvenOdd {
    ahead: Dual,
    starts: Dual,
}

impl Form for EvenOdd {}

impl EvenOdd {
    pub(crate) fn pose(mut tv: Tv, kept: Kept) -> Result<Posed<Self>, Error> {
        let [even, odd] = tv.dual;
        let mut copy_if = |wanted: bool, field: FieldId| if wanted { tv.copy_of(field) } else { Ok(field) };
        let ahead = [copy_if(kept != Kept::SecondAhead, even)?, copy_if(true, odd)?];
        let starts = [ahead[0], copy_if(kept == Kept::Starts, ahead[1])?];
        Ok(Posed { tv, form: Self { ahead, starts } })
    }
}

impl Alternating for Posed<EvenOdd> {
    fn constants(&self) -> BlockConstants {
        constants(&self.tv)
    }

    fn update(&mut self, HalfStep { block, solve, momentum }: HalfStep) {
        let (EvenOdd { ahead, starts }, current) = (&self.form, self.tv.dual);
        let (part, given) = if block == Block::First { (0, ahead[1]) } else { (1, current[0]) };
        let (steps, from, averaging) = match solve {
            Solve::Exact => unreachable!("exact solves have a form of their own"),
            Solve::Descent { steps, from: Point::Ahead } => (steps, ahead[part], None),
            Solve::Descent { steps, from: Point::Current } => (steps, current[part], None),
            Solve::Averaged { steps, momentum, pull } => {
                (steps, starts[part], Some(Averaging { momentum, pull }))
            }
        };
        self.tv.workspace.push(Pass::Descent(DescentPass {
            regulariser: self.tv.regulariser(),
            part,
            data: self.tv.data,
            given,
            current: current[part],
            ahead: momentum.map(|momentum| (ahead[part], momentum)),
            steps,
            from,
            averaging,
        }));
    }

    fn reset_extrapolation(&mut self) {
        for part in 0..2 {
            self.tv.workspace.copy(self.form.ahead[part], self.tv.dual[part]);
            self.tv.workspace.copy(self.form.starts[part], self.tv.dual[part]);
        }
    }
}

/// The horizontal edges against the vertical ones. It has exact solves only.
pub(crate) struct RowsColumns {
    ahead: Dual,
}

impl Form for RowsColumns {}

impl RowsColumns {
    pub(crate) fn pose(mut tv: Tv) -> Result<Posed<Self>, Error> {
        tv.workspace.prepare_scans()?;
        Ok(Posed { form: Self { ahead: tv.copy_of_dual()? }, tv })
    }
}

impl Alternating for Posed<RowsColumns> {
    fn constants(&self) -> BlockConstants {
        constants(&self.tv)
    }

    fn update(&mut self, HalfStep { block, solve, momentum }: HalfStep) {
        assert!(matches!(solve, Solve::Exact));
        let vertical = block == Block::Second;
        self.tv.workspace.scan(&ScanPass {
            vertical,
            radius: self.tv.regulariser().radius,
            data: self.tv.data,
            given: if vertical { self.tv.dual } else { self.form.ahead },
            current: self.tv.dual,
            ahead: momentum.map(|momentum| (self.form.ahead, momentum)),
        });
    }

    fn reset_extrapolation(&mut self) {
        for part in 0..2 {
            self.tv.workspace.copy(self.form.ahead[part], self.tv.dual[part]);
        }
    }
}
