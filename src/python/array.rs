//! NumPy's samples as a source for the pipeline, and the way back.

use std::ops::Range;

use pyo3::FromPyObject;

use crate::analysis::Axis;
use crate::picture::number_type::{Kind, NumberType};
use crate::picture::{Raster, range_of};
use crate::pipeline::{Scale, Source};

/// What the numbers mean. They all come as floats, whatever the caller's array held.
#[derive(Clone, Copy, FromPyObject)]
pub(super) struct Units {
    /// The number at grey level 0, and how much greater that at level 255 is.
    zero: f64,
    data_range: f64,
    /// Of the caller's type.
    is_float: bool,
    bits: usize,
    /// Whether the defaults that suit 255 levels stand, however few of them the samples use.
    is_full: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Floats<'a> {
    Single(&'a [f32]),
    Double(&'a [f64]),
}

pub(super) enum FloatsMut<'a> {
    Single(&'a mut [f32]),
    Double(&'a mut [f64]),
}

/// One plane after another: the channels, and then the opacity if there is any.
#[derive(Clone, Copy)]
pub(super) struct Array<'a> {
    pub(super) numbers: Floats<'a>,
    pub(super) units: Units,
    pub(super) channels: usize,
    pub(super) has_alpha: bool,
    pub(super) height: usize,
    pub(super) width: usize,
    /// Those of a signal or a volume.
    pub(super) axes: &'a [Axis],
}

impl Units {
    /// Rounds as the reader of a file does, so that an array gives the same bits as its file.
    fn level(self, number: f64) -> f64 {
        if self.data_range <= 255.0 {
            (number - self.zero) * (255.0 / self.data_range)
        } else {
            (number - self.zero) / (self.data_range / 255.0)
        }
    }

    fn number(self, level: f64) -> f64 {
        if self.data_range <= 255.0 {
            level / (255.0 / self.data_range) + self.zero
        } else {
            level * (self.data_range / 255.0) + self.zero
        }
    }
}

impl Array<'_> {
    /// One of its planes, as a grey array of its own.
    pub(super) fn plane(self, index: usize) -> Self {
        let start = self.start(index, 0);
        let numbers = match self.numbers {
            Floats::Single(numbers) => Floats::Single(&numbers[start..]),
            Floats::Double(numbers) => Floats::Double(&numbers[start..]),
        };
        Self { numbers, channels: 1, has_alpha: false, ..self }
    }

    fn start(&self, plane: usize, y: usize) -> usize {
        (plane * self.height + y) * self.width
    }

    fn read(&self, start: usize, out: &mut [f64]) {
        fn read<T: Copy + Into<f64>>(numbers: &[T], units: Units, out: &mut [f64]) {
            out.iter_mut().zip(numbers).for_each(|(out, &number)| *out = units.level(number.into()));
        }
        match self.numbers {
            Floats::Single(numbers) => read(&numbers[start..], self.units, out),
            Floats::Double(numbers) => read(&numbers[start..], self.units, out),
        }
    }

    /// Stores levels in the place of a row. NaN, or the sample's own level, leaves its number bit for bit.
    pub(super) fn write(&self, channel: usize, y: usize, levels: &[f64], out: &mut FloatsMut) {
        fn write<T: Copy + Into<f64>>(
            numbers: &[T],
            levels: &[f64],
            units: Units,
            out: &mut [T],
            narrow: impl Fn(f64) -> T,
        ) {
            for ((out, &own), &level) in out.iter_mut().zip(numbers).zip(levels) {
                let is_kept = level.is_nan() | (level == units.level(own.into()));
                *out = if is_kept { own } else { narrow(units.number(level)) };
            }
        }
        let start = self.start(channel, y);
        match (self.numbers, out) {
            (Floats::Single(numbers), FloatsMut::Single(out)) => {
                write(&numbers[start..], levels, self.units, &mut out[start..], |number| number as f32);
            }
            (Floats::Double(numbers), FloatsMut::Double(out)) => {
                write(&numbers[start..], levels, self.units, &mut out[start..], |number| number);
            }
            _ => unreachable!("the result has the type of the samples"),
        }
    }
}

impl Raster for Array<'_> {
    fn width(&self) -> usize {
        self.width
    }

    fn height(&self) -> usize {
        self.height
    }

    fn channels(&self) -> usize {
        self.channels
    }

    fn read_row(&self, y: usize, columns: Range<usize>, out: &mut [f64]) {
        for (channel, out) in out.chunks_exact_mut(columns.len()).enumerate() {
            self.read(self.start(channel, y) + columns.start, out);
        }
    }
}

impl Source for Array<'_> {
    fn range(&self) -> (f64, f64) {
        range_of(self)
    }

    fn scale(&self) -> Scale {
        if self.units.is_full { Scale::Full } else { Scale::Unknown }
    }

    fn level_of(&self, number: f64) -> Option<f64> {
        let Units { is_float, bits, .. } = self.units;
        let held = if is_float {
            NumberType { kind: Kind::Float, bits }.sample_of(number)
        } else {
            (number.fract() == 0.0 && number.abs() < (bits as f64).exp2()).then_some(number)
        };
        held.map(|number| self.units.level(number))
    }

    fn number_of(&self, level: f64) -> f64 {
        let number = self.units.number(level);
        match self.units {
            Units { is_float: false, .. } => number.round(),
            Units { bits: ..=32, .. } => f64::from(number as f32),
            _ => number,
        }
    }

    fn nearest(&self, level: f64) -> f64 {
        self.units.level(self.number_of(level))
    }

    fn axes(&self) -> &[Axis] {
        self.axes
    }

    fn read_opacity(&self, y: usize, out: &mut [f64]) -> bool {
        if self.has_alpha {
            self.read(self.start(self.channels, y), &mut out[..self.width]);
        }
        self.has_alpha
    }
}
