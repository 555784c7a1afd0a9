//! The dual of denoising as two blocks of edges: min |f − λDᵀξ|²/2λ + ε|ξ|²/2 over feasible ξ.

use super::tv::{Form, Posed, Tv};
use super::{Alternating, Block, BlockConstants, HalfStep, Point, Solve};
use crate::Error;
use crate::kernels::{Averaging, BlockPass, BlockSolve, Dual, FieldId, Pass, ScanPass};

/// Either block is a set of separate cycles or chains, whose D has a squared norm of at most 4.
fn constants(tv: &Tv) -> BlockConstants {
    let lipschitz = 4.0 * tv.parameters.lambda;
    let convexity = tv.parameters.epsilon / lipschitz;
    BlockConstants { first_convexity: convexity, second_convexity: convexity, lipschitz }
}

/// Which points a method keeps, beside the current ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kept {
    SecondAhead,
    BothAhead,
    /// The second block's extrapolated point, and where each block's averaged steps start.
    Starts,
}

/// The even squares against the odd ones.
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
        let solve = match solve {
            Solve::Exact => BlockSolve::Exact,
            Solve::Descent { steps, from } => {
                let from = if from == Point::Ahead { ahead[part] } else { current[part] };
                BlockSolve::Descent { steps, from, averaging: None }
            }
            Solve::Averaged { steps, momentum, pull } => BlockSolve::Descent {
                steps,
                from: starts[part],
                averaging: Some(Averaging { momentum, pull }),
            },
        };
        self.tv.workspace.push(Pass::Block(BlockPass {
            penalty: self.tv.penalty(),
            part,
            data: self.tv.data,
            given,
            current: current[part],
            ahead: momentum.map(|momentum| (ahead[part], momentum)),
            solve,
        }));
    }

    fn settle(&mut self) {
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
            radius: self.tv.penalty().radius,
            data: self.tv.data,
            given: if vertical { self.tv.dual } else { self.form.ahead },
            current: self.tv.dual,
            ahead: momentum.map(|momentum| (self.form.ahead, momentum)),
        });
    }

    fn settle(&mut self) {
        for part in 0..2 {
            self.tv.workspace.copy(self.form.ahead[part], self.tv.dual[part]);
        }
    }
}
