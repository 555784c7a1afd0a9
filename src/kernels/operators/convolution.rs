//! Convolution with a point-spread function that is a sum of separable kernels, and its adjoint.
//!
//! Each term sums some rows into a padded scratch row, and then sums shifted copies of that. A box or a
//! Gaussian is one term, so it costs its width plus its height, and no picture-sized array lies in between.
#![expect(unsafe_code)]

use crate::Error;
use crate::kernels::layout::{Arrays, Field, FieldId, Grid, Line, Shape, vectors};
use crate::kernels::simd::{VectorUnit, vectorised};
use crate::kernels::workspace::Workspace;

/// The boundary condition: what lies beyond the picture's frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Border {
    /// The picture's mirror image: … b a | a b ….
    Reflect,
    /// The opposite side of the picture.
    Periodic,
}

impl Border {
    /// The position inside that stands for one less than a `length` outside.
    #[inline(always)]
    fn inside(self, position: isize, length: isize) -> isize {
        match self {
            _ if (0..length).contains(&position) => position,
            Self::Reflect if position < 0 => -1 - position,
            Self::Reflect => 2 * length - 1 - position,
            Self::Periodic => position - position.signum() * length,
        }
    }

    /// Every position that [`Self::inside`] could take to this one.
    #[inline(always)]
    fn images(self, position: isize, length: isize) -> [isize; 3] {
        match self {
            Self::Reflect => [position, -1 - position, 2 * length - 1 - position],
            Self::Periodic => [position, position - length, position + length],
        }
    }
}

/// Offsets along one axis, and their weights.
pub(crate) type Taps = Vec<(isize, f64)>;

/// The product of a vertical and a horizontal kernel.
#[derive(Clone, Debug)]
pub(crate) struct Stencil {
    pub(crate) down: Taps,
    pub(crate) across: Taps,
}

pub(crate) struct Convolution {
    stencils: Vec<Stencil>,
    border: Border,
    shape: Shape,
    /// An even number of columns on each side of a scratch row, which covers the widest stencil.
    padding: isize,
    tasks: usize,
    /// One row for each task.
    scratch: Field,
}

impl Convolution {
    /// No offset may be as large as the picture.
    pub(crate) fn new(workspace: &Workspace, stencils: Vec<Stencil>, border: Border) -> Result<Self, Error> {
        let grid = workspace.arrays.grid;
        let [across, down] = Self::reach(&stencils);
        assert!(across < grid.shape.width && down < grid.shape.height);
        let (padding, tasks) = (across.next_multiple_of(2), workspace.team.tasks().min(grid.shape.height));
        let shape = Shape { width: grid.shape.width + 2 * padding, height: tasks, channels: 1 };
        let scratch = Field::zeros(&Grid { shape, ..grid })?;
        Ok(Self { stencils, border, shape: grid.shape, padding: padding as isize, tasks, scratch })
    }

    /// The largest horizontal and vertical offsets.
    pub(crate) fn reach(stencils: &[Stencil]) -> [usize; 2] {
        let farthest = |taps: &Taps| taps.iter().map(|tap| tap.0.unsigned_abs()).max().unwrap_or(0);
        stencils.iter().fold([0, 0], |[across, down], stencil| {
            [across.max(farthest(&stencil.across)), down.max(farthest(&stencil.down))]
        })
    }

    /// out ← A·from, or Aᵀ·from. The workspace must be the one that this was made for.
    pub(crate) fn apply(&mut self, workspace: &mut Workspace, out: FieldId, from: FieldId, adjoint: bool) {
        workspace.flush();
        let (arrays, height) = (&workspace.arrays, self.shape.height);
        assert!(out != from && arrays.grid.shape == self.shape);
        workspace.team.run(self.tasks, &|task| {
            for y in task * height / self.tasks..(task + 1) * height / self.tasks {
                for channel in 0..self.shape.channels {
                    let row = Row { out, from, channel, y: y as isize, slot: task as isize, adjoint };
                    // SAFETY: a task writes its own rows of `out` and of the scratch, and only reads `from`.
                    vectorised!(arrays.grid, unit => unsafe { self.run(unit, arrays, row) });
                }
            }
        });
    }

    #[inline(always)]
    unsafe fn run<U: VectorUnit>(&self, unit: U, arrays: &Arrays, row: Row) {
        let Row { channel, y, slot, adjoint, .. } = row;
        let (out, from, lanes) = (&arrays[row.out], &arrays[row.from], arrays.grid.lanes());
        let (width, height) = (self.shape.width as isize, self.shape.height as isize);
        let padded = |x: isize| (slot, self.padding + x);

        for (index, stencil) in self.stencils.iter().enumerate() {
            for x in 0..2 {
                let mut sum = Sum::new(unit, self.scratch.line(unit, 0, padded(x)), lanes, true);
                for &(offset, weight) in &stencil.down {
                    if !adjoint {
                        sum.add(
                            weight,
                            from.line(unit, channel, (self.border.inside(y + offset, height), x)),
                        );
                        continue;
                    }
                    for image in self.border.images(y, height) {
                        if (0..height).contains(&(image - offset)) {
                            sum.add(weight, from.line(unit, channel, (image - offset, x)));
                        }
                    }
                }
                sum.finish();
            }

            // The adjoint pads with zeros, and then folds back what fell outside.
            let value = |x: isize| self.scratch.get::<U::Real>(0, padded(x));
            for step in 0..self.padding.min(width) {
                for x in [-1 - step, width + step] {
                    let outside = if adjoint { 0.0 } else { value(self.border.inside(x, width)) };
                    self.scratch.set::<U::Real>(0, padded(x), outside);
                }
            }
            for x in 0..2 {
                let mut sum = Sum::new(unit, out.line(unit, channel, (y, x)), lanes, index == 0);
                for &(offset, weight) in &stencil.across {
                    sum.add(
                        weight,
                        self.scratch.line(unit, 0, padded(if adjoint { x - offset } else { x + offset })),
                    );
                }
                sum.finish();
            }
            for &(offset, weight) in stencil.across.iter().filter(|_| adjoint) {
                for x in if offset < 0 { 0..-offset } else { width - offset..width } {
                    let at = (y, self.border.inside(x + offset, width));
                    out.set::<U::Real>(channel, at, out.get::<U::Real>(channel, at) + weight * value(x));
                }
            }
        }

        // The last vectors ran into the margin, which must hold zero.
        for x in 0..2 {
            let (line, inside) =
                (out.line(unit, channel, (y, x)), arrays.masks.spanning(unit, (y, x), (y, x)));
            for lane in vectors(unit, lanes).skip((lanes - 1) / U::LANES) {
                line.set(lane, line.get(lane) * inside.get(lane));
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Row {
    out: FieldId,
    from: FieldId,
    channel: usize,
    y: isize,
    /// Which scratch row to use.
    slot: isize,
    adjoint: bool,
}

/// A weighted sum of lines, which takes three terms to each load and store of the total.
struct Sum<U: VectorUnit> {
    unit: U,
    out: Line<U>,
    lanes: usize,
    /// Whether `out` is still to be overwritten.
    first: bool,
    terms: [(f64, Line<U>); 3],
    waiting: usize,
}

impl<U: VectorUnit> Sum<U> {
    #[inline(always)]
    fn new(unit: U, out: Line<U>, lanes: usize, first: bool) -> Self {
        Self { unit, out, lanes, first, terms: [(0.0, out); 3], waiting: 0 }
    }

    #[inline(always)]
    unsafe fn add(&mut self, weight: f64, line: Line<U>) {
        self.terms[self.waiting] = (weight, line);
        self.waiting += 1;
        if self.waiting == self.terms.len() {
            self.finish();
        }
    }

    #[inline(always)]
    unsafe fn finish(&mut self) {
        if self.waiting == 0 && !self.first {
            return;
        }
        let (unit, out, first) = (self.unit, self.out, self.first);
        let [(a, one), (b, two), (c, three)] = std::mem::replace(&mut self.terms, [(0.0, out); 3]);
        let [a, b, c] = [unit.splat(a), unit.splat(b), unit.splat(c)];
        for lane in vectors(unit, self.lanes) {
            out.accumulate(lane, first, a * one.get(lane) + b * two.get(lane) + c * three.get(lane));
        }
        (self.first, self.waiting) = (false, 0);
    }
}
