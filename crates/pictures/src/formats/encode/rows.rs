//! The rows of the file to be, made on demand, and how far that moves them.

use super::Output;
use super::numbers::row_bytes;
use crate::Error;
use crate::picture::number_type::{Kind, NumberType};
use crate::picture::samples::{Sample, Samples, Size, at_any_depth};
use crate::picture::{Depth, Picture, Raster, SampleSet, zeroed};

pub(super) struct Rows<'a> {
    pub(super) like: &'a Picture,
    output: &'a Output<'a>,
    numbers: NumberType,
    levels: Vec<f64>,
    samples: Samples,
    /// Whether every valid sample so far was finite. A cast to an integer would hide it.
    finite: bool,
    /// A size near that of the samples, which keeps their squares from overflowing.
    unit: f64,
    sums: Sums,
}

/// Over the valid samples so far, in that unit.
#[derive(Default)]
struct Sums {
    squared_error: f64,
    error: f64,
    /// Above the least level.
    signal: f64,
}

impl<'a> Rows<'a> {
    pub(super) fn new(output: &'a Output<'a>, numbers: NumberType) -> Result<Self, Error> {
        let row = Size { height: 1, ..output.like.size() };
        let size = output.range.1.max(-output.range.0);
        Ok(Self {
            like: output.like,
            output,
            numbers,
            levels: zeroed(row.samples()?)?,
            samples: Samples::zeroed(numbers.depth(), row)?,
            finite: true,
            unit: if size.is_normal() { size } else { 1.0 },
            sums: Sums::default(),
        })
    }

    pub(super) fn depth(&self) -> Depth {
        self.samples.depth()
    }

    pub(super) fn numbers(&self) -> NumberType {
        self.numbers
    }

    /// Interleaved numbers of whole bytes, in the machine's order.
    pub(super) fn bytes(&mut self, y: usize) -> &[u8] {
        let (like, numbers) = (self.like, self.numbers);
        row_bytes(like, y, self.samples(y), numbers)
    }

    /// Grey levels, one band after another.
    pub(super) fn levels(&mut self, y: usize) -> &[f64] {
        let (width, channels) = (self.like.width(), self.like.channels());
        self.like.read_bands(self.output.pixels, y, 0..width, &mut self.levels);
        let color = &self.levels[..width * channels];
        if !color.iter().fold(true, |finite, level| finite & level.is_finite()) {
            let unfit = color.iter().filter(|level| !level.is_finite()).count();
            self.finite &= self.missing(y).filter(|&index| !color[index].is_finite()).count() == unfit;
        }
        &self.levels
    }

    /// Interleaved samples, which the caller may overwrite.
    pub(super) fn samples(&mut self, y: usize) -> &mut Samples {
        let (Size { width, bands, .. }, channels) = (self.like.size(), self.like.channels());
        self.levels(y);
        if self.output.markers.is_empty()
            && (self.numbers.kind == Kind::Float || matches!(self.numbers.bits, 8 | 16))
        {
            self.samples.interleave(0, bands, &self.levels);
        } else {
            self.samples.interleave(0, bands, &self.as_numbers(y));
        }
        // Missing samples are copied, and have no error.
        for index in self.missing(y) {
            let (channel, x) = (index / width, index % width);
            self.samples.copy_sample(
                x * bands + channel,
                &self.like.color,
                (y * width + x) * channels + channel,
            );
            self.levels[index] = f64::NAN;
        }
        for (band, levels) in self.levels.chunks_exact(width).take(channels).enumerate() {
            let range = self.output.range;
            at_any_depth!(&self.samples, samples => self.sums.add(&samples[band..], bands, levels, range, self.unit));
        }
        &mut self.samples
    }

    /// The RMS change to the valid samples, once all rows have been made.
    pub(super) fn error(&self) -> Result<f64, Error> {
        if !self.finite {
            return Err(Error::Picture("The result has non-finite samples (NaN or infinity).".into()));
        }
        let samples = self.like.width() * self.like.height() * self.like.channels();
        let valid = samples - self.output.missing.map_or(0, SampleSet::len);
        Ok(self.unit * (self.sums.squared_error / valid.max(1) as f64).sqrt())
    }

    /// Whether rounding moved the total signal by more than this share, as it does where most levels are under a half.
    pub(super) fn shifts_signal(&self, share: f64) -> bool {
        self.sums.signal > 0.0 && self.sums.error.abs() > share * self.sums.signal
    }

    fn missing(&self, y: usize) -> impl Iterator<Item = usize> + use<'a> {
        let width = self.like.width();
        self.output.missing.into_iter().flat_map(move |missing| missing.in_row(y, 0..width))
    }

    /// The row's levels, rounded to the file's numbers. A valid sample that would land on a marker, and so turn
    /// into a hole, takes the next number.
    fn as_numbers(&self, y: usize) -> Vec<f64> {
        let numbers = self.numbers;
        let markers: Vec<f64> = self.output.markers.iter().map(|&level| numbers.number_of(level)).collect();
        let mut levels = self.levels.clone();
        for level in &mut levels[..self.like.width() * self.like.channels()] {
            let number = numbers.number_of(*level);
            let is_marker = markers.contains(&number);
            if is_marker || numbers.kind != Kind::Float {
                let upwards = numbers.level_of(number).is_none_or(|marker| *level >= marker);
                let choices = if is_marker {
                    [upwards, !upwards].map(|up| numbers.next(number, up))
                } else {
                    [number; 2]
                };
                *level = choices.into_iter().find_map(|number| numbers.level_of(number)).unwrap_or(*level);
            }
        }
        self.missing(y).for_each(|index| levels[index] = self.levels[index]);
        levels
    }
}

impl Sums {
    /// Takes every `step`-th sample, against its level. A level of NaN counts for nothing.
    fn add<T: Sample>(
        &mut self,
        samples: &[T],
        step: usize,
        levels: &[f64],
        (least, greatest): (f64, f64),
        unit: f64,
    ) {
        let (gain, mut row) = (1.0 / unit, Self::default());
        for (sample, level) in samples.iter().step_by(step).zip(levels) {
            let error = (sample.level() - level) * gain;
            if !error.is_nan() {
                row.squared_error += error * error;
            }
            // What overshoots the input's range is clamped, which is not rounding.
            if (least..=greatest).contains(level) {
                row.error += error;
                row.signal += (level - least) * gain;
            }
        }
        self.squared_error += row.squared_error;
        self.error += row.error;
        self.signal += row.signal;
    }
}
