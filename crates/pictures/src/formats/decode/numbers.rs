//! How a file's bits become samples.

use crate::picture::number_type::{Kind, NumberType};
use crate::picture::samples::Samples;

/// Takes the value of a sample, not its grey level.
pub(super) fn fill(samples: &mut Samples, value: f64) {
    match samples {
        Samples::Eight(samples) => samples.fill(value as u8),
        Samples::Sixteen(samples) => samples.fill(value as u16),
        Samples::Float(samples) => samples.fill(value as f32),
        Samples::Double(samples) => samples.fill(value),
    }
}

/// Writes every `step`-th sample from `start` on, and says whether that lost precision.
pub(super) fn store(
    numbers: NumberType,
    values: &[u64],
    samples: &mut Samples,
    start: usize,
    step: usize,
) -> bool {
    fn put<T>(samples: &mut [T], step: usize, values: &[u64], mut sample_of: impl FnMut(u64) -> T) {
        samples.iter_mut().step_by(step).zip(values).for_each(|(sample, &value)| *sample = sample_of(value));
    }
    let mut rounded = false;
    match samples {
        Samples::Eight(all) => put(&mut all[start..], step, values, |bits| numbers.widen(bits, 0xff) as u8),
        Samples::Sixteen(all) => {
            put(&mut all[start..], step, values, |bits| numbers.widen(bits, 0xffff) as u16);
        }
        Samples::Float(all) if numbers.bits == 16 => put(&mut all[start..], step, values, half_float),
        Samples::Float(all) => put(&mut all[start..], step, values, |bits| f32::from_bits(bits as u32)),
        Samples::Double(all) if numbers.kind == Kind::Float => {
            put(&mut all[start..], step, values, f64::from_bits);
        }
        Samples::Double(all) => put(&mut all[start..], step, values, |bits| {
            let unused = 64 - numbers.bits;
            let is_signed = numbers.kind == Kind::Signed;
            let number = if is_signed { ((bits << unused) as i64 >> unused) as f64 } else { bits as f64 };
            // The casts saturate, as they do in writing, so the greatest integers count as kept.
            rounded |= unused == 0 && bits != if is_signed { number as i64 as u64 } else { number as u64 };
            number / numbers.full_scale() as f64
        }),
    }
    rounded
}

fn half_float(bits: u64) -> f32 {
    let (exponent, fraction) = (bits >> 10 & 31, bits & 1023);
    let steps = match (exponent, fraction) {
        (0, _) => fraction as f32,
        (31, 0) => f32::INFINITY,
        // Arithmetic on a NaN gives different bits on different platforms.
        (31, _) => return f32::NAN,
        _ => ((1024 + fraction) << (exponent - 1)) as f32,
    };
    steps / (if bits >> 15 == 1 { -1 << 24 } else { 1 << 24 }) as f32
}
