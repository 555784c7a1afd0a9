//! How a TIFF's bits become samples.

use super::{Directory, Failure, File};
use crate::picture::Depth;
use crate::picture::samples::Samples;
use crate::picture::tiff_tags::sample_format::{FLOAT, SIGNED, UNSIGNED};
use crate::picture::tiff_tags::{BITS_PER_SAMPLE, SAMPLE_FORMAT};

/// The sample format that says nothing, and is to be read as unsigned.
const UNDEFINED: u64 = 4;

#[derive(Clone, Copy)]
pub(super) struct Numbers {
    pub(super) bits: usize,
    format: u64,
}

impl Numbers {
    pub(super) fn read(file: &mut File, page: &Directory) -> Result<Self, Failure> {
        let mut common = |tag| match page.numbers(file, tag)?[..] {
            [] => Ok(1),
            [first, ref rest @ ..] if rest.iter().all(|&other| other == first) => Ok(first),
            _ => Err(Failure::Unsupported("channels of different depths".into())),
        };
        match (common(BITS_PER_SAMPLE)?, common(SAMPLE_FORMAT)?) {
            (bits @ (1..=32 | 64), format @ (UNSIGNED | UNDEFINED | SIGNED))
            | (bits @ (16 | 32 | 64), format @ FLOAT) => Ok(Self { bits: bits as usize, format }),
            (bits, UNSIGNED..=UNDEFINED) => Err(Failure::Unsupported(format!("{bits}-bit samples"))),
            _ => Err(Failure::Unsupported("complex samples".into())),
        }
    }

    pub(super) fn depth(self) -> Depth {
        match self.bits {
            _ if self.format == FLOAT => Depth::Float,
            ..=8 => Depth::Eight,
            9..=16 => Depth::Sixteen,
            _ => Depth::Float,
        }
    }

    /// Whether signed integers are moved up by half their range. Those stored as floats keep their sign.
    pub(super) fn is_offset(self) -> bool {
        self.format == SIGNED && self.depth() != Depth::Float
    }

    /// All the bits of a sample.
    pub(super) fn full_scale(self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }

    /// Writes every `step`-th sample from `start` on, and says whether that lost precision.
    pub(super) fn store(self, values: &[u64], samples: &mut Samples, start: usize, step: usize) -> bool {
        let mut rounded = false;
        match samples {
            Samples::Eight(samples) => {
                let places = samples[start..].iter_mut().step_by(step);
                places.zip(values).for_each(|(sample, &value)| *sample = self.widen(value, 0xff) as u8);
            }
            Samples::Sixteen(samples) => {
                let places = samples[start..].iter_mut().step_by(step);
                places.zip(values).for_each(|(sample, &value)| *sample = self.widen(value, 0xffff) as u16);
            }
            Samples::Float(samples) => {
                for (sample, &value) in samples[start..].iter_mut().step_by(step).zip(values) {
                    let exact = self.real(value);
                    *sample = exact as f32;
                    rounded |= f64::from(*sample) != exact;
                }
            }
        }
        rounded
    }

    /// The integer on a scale that ends at `top`.
    pub(super) fn widen(self, value: u64, top: u64) -> u64 {
        let full = self.full_scale();
        let value = if self.format == SIGNED { value ^ (full / 2 + 1) } else { value };
        if full == top { value } else { (value * top + full / 2) / full }
    }

    /// The value on a scale that ends at 1.
    fn real(self, value: u64) -> f64 {
        match (self.format, self.bits) {
            (FLOAT, 16) => half_float(value),
            (FLOAT, 32) => f32::from_bits(value as u32).into(),
            (FLOAT, _) => f64::from_bits(value),
            (SIGNED, bits) => {
                ((value << (64 - bits)) as i64 >> (64 - bits)) as f64 / self.full_scale() as f64
            }
            _ => value as f64 / self.full_scale() as f64,
        }
    }
}

fn half_float(bits: u64) -> f64 {
    let (exponent, fraction) = (bits >> 10 & 31, bits & 1023);
    let steps = match exponent {
        0 => fraction as f64,
        31 => f64::NAN,
        _ => ((1024 + fraction) << (exponent - 1)) as f64,
    };
    steps / f64::from(if bits >> 15 == 1 { -1 << 24 } else { 1 << 24 })
}
