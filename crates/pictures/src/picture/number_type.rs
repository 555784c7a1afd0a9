//! The kinds of number that files hold, and the samples and grey levels that stand for them.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Depth;
use super::samples::Sample;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Kind {
    Unsigned,
    Signed,
    Float,
}

/// A *number* is what the file holds, in its own units. A *sample* is what [`super::samples::Samples`] holds for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NumberType {
    pub kind: Kind,
    pub bits: usize,
}

/// The greatest finite 16-bit float.
const HALF_MAX: f64 = 65504.0;

impl NumberType {
    /// The type whose numbers are the samples themselves.
    pub fn plain(depth: Depth) -> Self {
        Self {
            kind: if depth < Depth::Float { Kind::Unsigned } else { Kind::Float },
            bits: 8 * depth.bytes(),
        }
    }

    /// The least depth that tells all the numbers apart.
    pub fn depth(self) -> Depth {
        match (self.kind, self.bits) {
            (Kind::Float, ..=32) => Depth::Float,
            (_, ..=8) => Depth::Eight,
            (_, 9..=16) => Depth::Sixteen,
            _ => Depth::Double,
        }
    }

    /// The nearest type that most programs read.
    pub(crate) fn rounded_up(self) -> Self {
        Self {
            bits: self.bits.next_power_of_two().max(if self.kind == Kind::Float { 32 } else { 8 }),
            ..self
        }
    }

    /// Whether signed integers are moved up by half their range. Those held as floats keep their sign.
    pub(crate) fn is_offset(self) -> bool {
        self.kind == Kind::Signed && self.depth() < Depth::Float
    }

    /// Whether a number means the same grey level in both types.
    pub(crate) fn has_scale_of(self, other: Self) -> bool {
        self == other || (self.kind, other.kind) == (Kind::Float, Kind::Float)
    }

    /// All the bits of a number.
    pub(crate) fn full_scale(self) -> u64 {
        u64::MAX >> (64 - self.bits)
    }

    /// The least and the greatest integer.
    pub fn limits(self) -> (i128, i128) {
        let least = if self.kind == Kind::Signed { -1 << (self.bits - 1) } else { 0 };
        (least, least + i128::from(self.full_scale()))
    }

    /// The integer with these bits, on a scale from 0 to `top`.
    pub fn widen(self, bits: u64, top: u64) -> u64 {
        let full = self.full_scale();
        let value = if self.kind == Kind::Signed { bits ^ (full / 2 + 1) } else { bits };
        if full == top { value } else { (value * top + full / 2) / full }
    }

    /// The value of the sample that stands for `number`, if the type holds that. Floats round it.
    #[inline]
    pub fn sample_of(self, number: f64) -> Option<f64> {
        if self.kind == Kind::Float {
            let rounded = match self.bits {
                16 => nearest_half(number),
                32 => f64::from(number as f32),
                _ => number,
            };
            return (rounded.is_finite() == number.is_finite()).then_some(rounded);
        }
        let (least, greatest) = self.limits();
        if number.fract() != 0.0 || !(least as f64..=greatest as f64).contains(&number) {
            return None;
        }
        let widened = |top| self.widen(number as i64 as u64 & self.full_scale(), top) as f64;
        Some(match self.depth() {
            Depth::Eight => widened(0xff),
            Depth::Sixteen => widened(0xffff),
            _ => number / self.full_scale() as f64,
        })
    }

    /// Exactly [`Sample::level`] of the sample that stands for `number`.
    pub fn level_of(self, number: f64) -> Option<f64> {
        let sample = self.sample_of(number)?;
        Some(match self.depth() {
            Depth::Eight => (sample as u8).level(),
            Depth::Sixteen => (sample as u16).level(),
            Depth::Float | Depth::Double => sample.level(),
        })
    }

    /// The number at a grey level. Integers round and clamp, and take NaN as the level 0.
    pub fn number_of(self, level: f64) -> f64 {
        match (self.kind, self.depth()) {
            (Kind::Float, Depth::Float) => f32::from_level(level).into(),
            (Kind::Float, _) => f64::from_level(level),
            _ => self.integer_of(f64::from_level(level)) as f64,
        }
    }

    /// The next number up or down, which may lie outside the type. A 64-bit float takes a few steps, as its grey level
    /// can lose one.
    pub fn next(self, number: f64, upwards: bool) -> f64 {
        let step = match (self.kind, self.depth()) {
            (Kind::Float, Depth::Float) => f64::from((number as f32).abs().next_up()) - number.abs(),
            (Kind::Float, _) => 4.0 * (number.abs().next_up() - number.abs()),
            _ => 1.0,
        };
        if upwards { number + step } else { number - step }
    }

    /// The integer nearest to this share of the full scale.
    pub(crate) fn integer_of(self, share: f64) -> i128 {
        let (least, greatest) = self.limits();
        let offset = if self.is_offset() { least } else { 0 };
        ((share * self.full_scale() as f64).round() as i128).saturating_add(offset).clamp(least, greatest)
    }

    /// The shortest text that reads back as `number`, with all the digits of an integer.
    pub fn text(self, number: f64) -> String {
        if self.kind != Kind::Float && self.sample_of(number).is_some() {
            return (number as i128).min(self.limits().1).to_string();
        }
        format!("{number:?}").trim_end_matches(".0").to_ascii_lowercase()
    }
}

/// Rounds to the 11 significant bits of a 16-bit float.
fn nearest_half(number: f64) -> f64 {
    let step = libm::scalbn(1.0, libm::ilogb(number).clamp(-14, 15) - 10);
    let rounded = (number / step).round_ties_even() * step;
    if rounded.abs() > HALF_MAX { rounded * f64::INFINITY } else { rounded }
}

impl fmt::Display for NumberType {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let kind = match self.kind {
            Kind::Unsigned => "",
            Kind::Signed => " signed",
            Kind::Float => " float",
        };
        write!(formatter, "{}-bit{kind}", self.bits)
    }
}
