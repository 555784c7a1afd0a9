//! A small square picture after each half-step of plain alternating minimisation.

use super::Rows;
use super::signal::noisy;
use crate::Error;
use crate::forms::{
    Alternating, BlockConstants, ExactSquares, HalfStep, RowsColumns, State, Tv, TvParameters,
};
use crate::kernels::{Model, Precision, Shape, Workspace};
use crate::solvers::Method;
use crate::solvers::aamm::Aamm;
use crate::solvers::momentum::Rule;
use crate::threads::Team;

const ITERATIONS: usize = 20;
/// How much one pixel is brightened, to see how far a perturbation spreads.
const IMPULSE: f64 = 60.0;

trait Patch: Alternating + State {}

impl<P: Alternating + State> Patch for P {}

/// Wraps a problem, and records the picture after each half-step.
struct Recorded {
    patch: Box<dyn Patch>,
    side: usize,
    pictures: Vec<f64>,
    bounds: Vec<f64>,
}

impl Recorded {
    fn record_frame(&mut self) {
        self.patch.flush();
        self.bounds.push(self.patch.certify().squared_error.sqrt() / self.side as f64);
        let mut row = vec![0.0; self.side];
        for y in 0..self.side {
            self.patch.read_row(y, 0..self.side, &mut row);
            self.pictures.extend(&row);
        }
    }
}

impl Alternating for Recorded {
    fn constants(&self) -> BlockConstants {
        self.patch.constants()
    }

    fn update(&mut self, step: HalfStep) {
        self.patch.update(step);
        self.record_frame();
    }

    fn reset_extrapolation(&mut self) {
        self.patch.reset_extrapolation();
    }
}

/// The model is the anisotropic one, since both splits can solve it exactly.
fn record(pixels: &[f64], lambda: f64, by_lines: bool) -> Result<Recorded, Error> {
    let side = pixels.len().isqrt();
    let shape = Shape { width: side, height: side, channels: 1 };
    let parameters = TvParameters { model: Model::Anisotropic, lambda, epsilon: 0.0, contrast: 1.0 };
    let tv = Tv::new(Workspace::new(shape, Precision::Double, Team::new(1))?, parameters, &|y, row| {
        row[..side].copy_from_slice(&pixels[y * side..][..side]);
    })?;
    let patch: Box<dyn Patch> =
        if by_lines { Box::new(RowsColumns::pose(tv)?) } else { Box::new(ExactSquares::pose(tv)?) };
    let mut filmed = Recorded { patch, side, pictures: Vec::new(), bounds: Vec::new() };
    filmed.record_frame();
    let mut method = Aamm::new(&filmed, Rule::Off, None);
    (0..ITERATIONS).for_each(|_| method.step(&mut filmed));
    Ok(filmed)
}

pub(super) fn half_steps(
    drawn: &[f64],
    noise: f64,
    lambda: f64,
    by_lines: bool,
    poked: usize,
) -> Result<Rows, Error> {
    let mut pixels = noisy(drawn, noise)?;
    let calm = record(&pixels, lambda, by_lines)?;
    if let Some(pixel) = pixels.get_mut(poked) {
        *pixel += IMPULSE;
    }
    let Recorded { pictures, bounds, .. } = record(&pixels, lambda, by_lines)?;
    let echoes = pictures.iter().zip(&calm.pictures).map(|(poked, calm)| poked - calm).collect();
    Ok(vec![("echoes", echoes), ("pictures", pictures), ("bounds", bounds)])
}
