//! A linear system in which each unknown's best value is a multiple of the sum of its neighbours, which are all of
//! the other colour. The solution is 0, so the values are errors.

use std::f64::consts::PI;

use super::{Valley, grid_neighbours};
use crate::forms::{Block, Relaxable};

pub(crate) struct RedBlack {
    pub(crate) values: Vec<f64>,
    unknowns: Vec<(Block, Vec<usize>)>,
    weight: f64,
    coupling: f64,
}

impl RedBlack {
    pub(crate) fn valley(valley: Valley, start: [f64; 2]) -> Self {
        let unknowns = vec![(Block::First, vec![1]), (Block::Second, vec![0])];
        Self { values: start.to_vec(), unknowns, weight: valley.slope(), coupling: valley.slope() }
    }

    /// Laplace's equation on a square of pixels with a Dirichlet boundary. Every pixel starts wrong by 1.
    pub(crate) fn grid(side: usize) -> Self {
        let unknown = |pixel: usize| {
            let is_red = (pixel / side + pixel % side).is_multiple_of(2);
            (if is_red { Block::First } else { Block::Second }, grid_neighbours(side, pixel).collect())
        };
        let unknowns = (0..side * side).map(unknown).collect();
        Self { values: vec![1.0; side * side], unknowns, weight: 0.25, coupling: Self::wave(side, 1) }
    }

    /// What averaging two neighbours leaves of a sine with so many half-waves across the grid.
    pub(crate) fn wave(side: usize, half_waves: usize) -> f64 {
        (PI * half_waves as f64 / (side + 1) as f64).cos()
    }

    /// Jacobi's method: all unknowns move at once.
    pub(crate) fn move_together(&mut self) {
        self.values = (0..self.values.len()).map(|index| self.best(index)).collect();
    }

    fn best(&self, index: usize) -> f64 {
        self.weight * self.unknowns[index].1.iter().map(|&other| self.values[other]).sum::<f64>()
    }
}

impl Relaxable for RedBlack {
    fn coupling(&self) -> f64 {
        self.coupling
    }

    fn relax(&mut self, block: Block, relaxation: f64, _: Option<f64>) {
        for index in 0..self.values.len() {
            if self.unknowns[index].0 == block {
                self.values[index] += relaxation * (self.best(index) - self.values[index]);
            }
        }
    }
}
