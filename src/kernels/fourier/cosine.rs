//! Solves the screened Poisson equation (shift·I + DᵀD)u = shift·b in place.
//!
//! A DCT-II along the rows diagonalises their part of DᵀD. Each frequency is then a tridiagonal system down
//! one column, and a vector solves several of those at once, so no transpose is needed. Two real rows share
//! one complex FFT (Makhoul 1980), which takes O(n log n) at any length, primes included.
#![expect(unsafe_code)]

use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use rustfft::Fft;
use rustfft::num_complex::Complex;
use rustfft::num_traits::Zero;

use super::plan::plan_fft;
use crate::Error;
use crate::kernels::layout::{Arrays, Field, FieldId, Grid, Scratch, vectors};
use crate::kernels::simd::{Precision, Real, VectorUnit, vectorised};
use crate::threads::Team;

/// A task takes this many lanes down all rows.
const COLUMN_LANES: usize = 64;

pub(crate) struct CosineSolver {
    grid: Grid,
    rows: Box<dyn RowTransform>,
    /// One row: 4sin²(πk/2W), the eigenvalues along a row.
    eigenvalues: Field,
    /// One channel: the reciprocal pivots of the tridiagonal systems.
    pivots: Field,
}

impl CosineSolver {
    pub(crate) fn new(grid: &Grid, tasks: usize) -> Result<Self, Error> {
        let eigenvalues = Field::zeros(&grid.resized(1, 1))?;
        let rows: Box<dyn RowTransform> = match grid.precision {
            Precision::Single => Box::new(Plan::<f32>::new(grid.shape.width, tasks, &eigenvalues)),
            Precision::Double => Box::new(Plan::<f64>::new(grid.shape.width, tasks, &eigenvalues)),
        };
        Ok(Self {
            grid: *grid,
            rows,
            eigenvalues,
            pivots: Field::zeros(&grid.resized(grid.shape.height, 1))?,
        })
    }

    pub(crate) fn solve(&self, team: &Team, arrays: &mut Arrays, field: FieldId, shift: f64) {
        let (grid, field) = (&arrays.grid, &arrays[field]);
        assert!(self.grid.has_layout_of(grid));
        let pairs = grid.shape.height.div_ceil(2);
        let tasks = team.tasks().min(pairs);
        let transform = |inverse| {
            team.run(tasks, &|task| {
                let pairs = task * pairs / tasks..(task + 1) * pairs / tasks;
                // SAFETY: each task takes its own rows.
                unsafe { self.rows.apply(grid, field, task, pairs, inverse) };
            });
        };
        transform(false);
        let blocks = grid.lanes().div_ceil(COLUMN_LANES);
        team.run(2 * blocks, &|task| {
            let first = task / 2 * COLUMN_LANES;
            let (x, count) = ((2 * first + task % 2) as isize, COLUMN_LANES.min(grid.lanes() - first));
            // SAFETY: each task takes its own columns.
            vectorised!(grid, unit => unsafe { self.solve_columns(unit, grid, field, shift, x, count) });
        });
        transform(true);
    }

    /// The Thomas algorithm. It tracks each pivot's excess over 1, which keeps its digits at a small shift.
    #[inline(always)]
    unsafe fn solve_columns<U: VectorUnit>(
        &self,
        unit: U,
        grid: &Grid,
        field: &Field,
        shift: f64,
        x: isize,
        count: usize,
    ) {
        let last = grid.shape.height as isize - 1;
        let mut scratch = Scratch::<U, 1>::new();
        let carried = scratch.lines(unit).at(0);
        let eigenvalues = self.eigenvalues.line(unit, 0, (0, x));
        // The inverse transform leaves a factor of the width.
        let (one, scale) = (unit.splat(1.0), unit.splat(shift / grid.shape.width as f64));
        for y in 0..=last {
            let pivots = self.pivots.line(unit, 0, (y, x));
            for lane in vectors(unit, count) {
                let mut excess = eigenvalues.get(lane) + unit.splat(shift);
                if y > 0 {
                    excess += carried.get(lane);
                }
                let pivot = one / if y == last { excess } else { one + excess };
                carried.set(lane, excess * pivot);
                pivots.set(lane, pivot);
            }
            for channel in 0..grid.shape.channels {
                let (above, row) = (field.line(unit, channel, (y - 1, x)), field.line(unit, channel, (y, x)));
                for lane in vectors(unit, count) {
                    row.set(lane, (scale * row.get(lane) + above.get(lane)) * pivots.get(lane));
                }
            }
        }
        for y in (0..last).rev() {
            let pivots = self.pivots.line(unit, 0, (y, x));
            for channel in 0..grid.shape.channels {
                let (row, below) = (field.line(unit, channel, (y, x)), field.line(unit, channel, (y + 1, x)));
                for lane in vectors(unit, count) {
                    row.set(lane, row.get(lane) + pivots.get(lane) * below.get(lane));
                }
            }
        }
    }
}

trait RowTransform: Send + Sync {
    /// Transforms rows 2p and 2p + 1 for each pair p. Frequencies fill the even line, and then the odd one.
    unsafe fn apply(&self, grid: &Grid, field: &Field, task: usize, pairs: Range<usize>, inverse: bool);
}

struct Plan<T> {
    fft: Arc<dyn Fft<T>>,
    /// exp(−iπk/2W).
    twiddles: Vec<Complex<T>>,
    /// For each task: a signal, a spectrum and the FFT's own scratch.
    buffers: Vec<Mutex<Vec<Complex<T>>>>,
}

impl<T: Real> Plan<T> {
    fn new(width: usize, tasks: usize, eigenvalues: &Field) -> Self {
        let fft = plan_fft(width);
        let angle = |k: usize| std::f64::consts::PI * k as f64 / (2 * width) as f64;
        let evens = width.div_ceil(2);
        for k in 0..width {
            let column = if k < evens { 2 * k } else { 2 * (k - evens) + 1 };
            // SAFETY: the field is new, has this precision, and has this column.
            unsafe { eigenvalues.set::<T>(0, (0, column as isize), 4.0 * angle(k).sin().powi(2)) };
        }
        let buffer = vec![Complex::zero(); 2 * width + fft.get_inplace_scratch_len()];
        Self {
            fft,
            twiddles: (0..width)
                .map(|k| Complex::new(T::of(angle(k).cos()), T::of(-angle(k).sin())))
                .collect(),
            buffers: (0..tasks).map(|_| Mutex::new(buffer.clone())).collect(),
        }
    }
}

impl<T: Real> RowTransform for Plan<T> {
    unsafe fn apply(&self, grid: &Grid, field: &Field, task: usize, pairs: Range<usize>, inverse: bool) {
        let width = grid.shape.width;
        let evens = width.div_ceil(2);
        let mut buffer = self.buffers[task].lock().unwrap_or_else(PoisonError::into_inner);
        let (signal, rest) = buffer.split_at_mut(width);
        let (spectrum, scratch) = rest.split_at_mut(width);
        let half = T::of(0.5);

        for (pair, channel) in
            pairs.flat_map(|pair| (0..grid.shape.channels).map(move |channel| (pair, channel)))
        {
            let line = |row: usize, x: isize, length| {
                std::slice::from_raw_parts_mut(
                    field.address::<T>(channel, ((2 * pair + row) as isize, x)),
                    length,
                )
            };
            let [top_even, bottom_even] = [0, 1].map(|row| line(row, 0, evens));
            let [top_odd, bottom_odd] = [0, 1].map(|row| line(row, 1, width - evens));
            pack(top_even, bottom_even, &mut signal[..evens]);
            pack(top_odd, bottom_odd, &mut signal[evens..]);

            // The DCT is linear, so it acts on top + i·bottom as on one real row.
            let mirrored = |values: &[Complex<T>], k: usize| (values[k], values[width - k], self.twiddles[k]);
            if inverse {
                // A forward FFT of the spectrum in reverse is its inverse FFT.
                spectrum[0] = signal[0];
                for k in 1..width {
                    let (near, far, twiddle) = mirrored(signal, k);
                    spectrum[width - k] = twiddle.conj() * Complex::new(near.re + far.im, near.im - far.re);
                }
                self.fft.process_with_scratch(spectrum, scratch);
                spectrum[evens..].reverse();
            } else {
                signal[evens..].reverse();
                self.fft.process_with_scratch(signal, scratch);
                spectrum[0] = signal[0];
                for k in 1..width {
                    let (near, far, twiddle) = mirrored(signal, k);
                    let (sum, difference) = (near + far, near - far);
                    let turned = Complex::new(-difference.im, difference.re);
                    spectrum[k] = sum * (half * twiddle.re) + turned * (half * twiddle.im);
                }
            }

            unpack(&spectrum[..evens], top_even, bottom_even);
            unpack(&spectrum[evens..], top_odd, bottom_odd);
            if 2 * pair + 1 == grid.shape.height {
                // That row is margin, and rounding has leaked into it.
                bottom_even.fill(T::zero());
                bottom_odd.fill(T::zero());
            }
        }
    }
}

fn pack<T: Real>(top: &[T], bottom: &[T], out: &mut [Complex<T>]) {
    for ((out, &re), &im) in out.iter_mut().zip(top).zip(bottom) {
        *out = Complex::new(re, im);
    }
}

fn unpack<T: Real>(values: &[Complex<T>], top: &mut [T], bottom: &mut [T]) {
    for ((value, top), bottom) in values.iter().zip(top).zip(bottom) {
        (*top, *bottom) = (value.re, value.im);
    }
}
