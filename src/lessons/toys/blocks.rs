//! The book-keeping of the alternating form, for any toy with two blocks.

use super::extrapolated;
use crate::forms::{Alternating, Block, BlockConstants, HalfStep, Point, Solve};

pub(crate) trait TwoBlocks {
    fn constants(&self) -> BlockConstants;
    /// One step on a block, given the other. It is the exact solve, unless the toy says otherwise.
    fn improve(&self, block: Block, own: &[f64], other: &[f64]) -> Vec<f64>;
}

pub(crate) struct Blocks<T> {
    pub(crate) toy: T,
    pub(crate) current: [Vec<f64>; 2],
    pub(crate) ahead: [Vec<f64>; 2],
    /// Where averaged steps start.
    starts: [Vec<f64>; 2],
}

impl<T> Blocks<T> {
    pub(crate) fn new(toy: T, start: [Vec<f64>; 2]) -> Self {
        Self { toy, ahead: start.clone(), starts: start.clone(), current: start }
    }
}

impl<T: TwoBlocks> Alternating for Blocks<T> {
    fn constants(&self) -> BlockConstants {
        self.toy.constants()
    }

    fn update(&mut self, HalfStep { block, solve, momentum }: HalfStep) {
        let (part, given) = if block == Block::First { (0, &self.ahead[1]) } else { (1, &self.current[0]) };
        let previous = &self.current[part];
        let (steps, from) = match solve {
            Solve::Exact => (1, previous),
            Solve::Descent { steps, from: Point::Current } => (steps, previous),
            Solve::Descent { steps, from: Point::Ahead } => (steps, &self.ahead[part]),
            Solve::Averaged { steps, .. } => (steps, &self.starts[part]),
        };
        let (mut last, mut mean) = (from.clone(), vec![0.0; from.len()]);
        for _ in 0..steps {
            last = self.toy.improve(block, &last, given);
            mean.iter_mut().zip(&last).for_each(|(mean, last)| *mean += last / f64::from(steps));
        }
        let new = if let Solve::Averaged { momentum, pull, .. } = solve {
            self.starts[part] = extrapolated(&mean, previous, momentum);
            for (index, start) in self.starts[part].iter_mut().enumerate() {
                *start += pull * (last[index] - mean[index]);
            }
            mean
        } else {
            last
        };
        if let Some(momentum) = momentum {
            self.ahead[part] = extrapolated(&new, previous, momentum);
        }
        self.current[part] = new;
    }

    fn reset_extrapolation(&mut self) {
        self.ahead.clone_from(&self.current);
        self.starts.clone_from(&self.current);
    }
}
