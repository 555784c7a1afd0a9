//! Gives back the texture that total variation took, and removes its stairs.
//!
//! The solver's picture says where there is structure, and at which frequencies. That is enough to pilot a Wiener
//! filter on the noisy picture.

use std::ops::Range;
use std::sync::Arc;

use super::noise::restores;
use super::stage::{Entry, Examination, Examined, Findings, Phase, Stage};
use crate::analysis::noise::Spectrum;
use crate::kernels::wiener::{ALIGNMENT, HALO, Wiener, mirrored};
use crate::parameter::{Parameter, Values, between};
use crate::picture::{Color, Raster, zeroed};
use crate::run::Plan;

pub(super) const TEXTURE_FILTER: Entry = Entry { phase: Phase::Solved, parameters: &[&TEXTURE], examine };

pub(crate) const TEXTURE: Parameter = Parameter {
    name: "texture",
    label: "Texture",
    help: "How much of the fine texture to give back after the solve, by a Wiener filter. The default is 1 in restore, \
           and otherwise 0.",
    numbers: between(0.0, 1.0),
    ..Parameter::NONE
};

/// The pilot has lost some of the signal, so the noise is scaled down to match.
const PILOT_SHARE: f64 = 0.8;
/// The σ that a λ stands for where no noise was found.
const SIGMA_PER_LAMBDA: f64 = 1.6;

pub(crate) fn texture_share(values: &Values) -> f64 {
    values.number(&TEXTURE).unwrap_or(if restores(values) { 1.0 } else { 0.0 })
}

/// What the filter adds to the solver's picture, row by row, in multiples of `unit`.
struct Texture {
    change: Vec<f32>,
    unit: f64,
}

fn examine(
    &Examination { input, values, team, solved, .. }: &Examination,
    findings: &mut Findings,
) -> Examined {
    let (Some(noise), Some((pilot, plan))) = (&findings.noise, solved) else { return Ok(None) };
    if texture_share(values) == 0.0 || plan.lambda == 0.0 || !plan.problem.is_pointwise {
        return Ok(None);
    }
    let (width, height, channels) = (pilot.width(), pilot.height(), pilot.channels());
    // Single precision holds any picture about its middle, in this unit.
    let (middle, unit) =
        ((input.range.0 + input.range.1) / 2.0, input.contrast.max((input.range.1 - input.range.0) / 1e6));
    let variance = |is_chroma, frequency| {
        let deviation = deviation(&noise.spectrum, plan, is_chroma, frequency) / unit;
        PILOT_SHARE * deviation * deviation
    };
    let length = width * channels;
    let mut change = zeroed(length * height.next_multiple_of(ALIGNMENT))?;
    team.bands(&mut change, ALIGNMENT * length, |first, out: &mut [f32]| {
        let rows = (first * ALIGNMENT) as isize..(first * ALIGNMENT + out.len() / length) as isize;
        // Small blocks follow edges, and large ones find faint patterns. Their mean is better than either.
        let (mut small, mut large) =
            (Wiener::<8>::new(width, channels, &variance), Wiener::<16>::new(width, channels, &variance));
        let [mut noisy, mut piloted, mut changed] = [(); 3].map(|()| vec![0.0; length]);
        let mut add = |complete: Range<isize>, read_change: &dyn Fn(isize, &mut [f64])| {
            for y in complete.filter(|y| rows.contains(y)) {
                read_change(y, &mut changed);
                for (channel, line) in changed.chunks_exact_mut(width).enumerate() {
                    let trust = noise.spectrum.trust(channel > 0);
                    line.iter_mut().for_each(|change| *change *= trust);
                }
                Color::LumaChroma.to_rgb(&mut changed, channels);
                let row = &mut out[(y - rows.start) as usize * length..][..length];
                row.iter_mut().zip(&changed).for_each(|(out, &level)| *out += level as f32 / 2.0);
            }
        };
        for y in rows.start - HALO as isize..rows.end + HALO as isize {
            for (picture, row) in [(input.pixels, &mut noisy), (pilot, &mut piloted)] {
                picture.read_row(mirrored(y, height), 0..width, row);
                row.iter_mut().for_each(|level| *level = (*level - middle) * (1.0 / unit));
                Color::LumaChroma.to_layers(row, channels);
            }
            add(small.push(y, &noisy, &piloted), &|y, out| small.read_change(y, out));
            add(large.push(y, &noisy, &piloted), &|y, out| large.read_change(y, out));
        }
    });
    Ok(Some(Arc::new(Texture { change, unit })))
}

/// The noise that the filter allows for. A strength that is set by hand says that it is that much stronger or weaker
/// than was found. Otherwise the filter would undo the setting.
fn deviation(spectrum: &Spectrum, plan: &Plan, is_chroma: bool, frequency: f64) -> f64 {
    let automatic = spectrum.lambda(plan.color);
    let per_lambda =
        if automatic > 0.0 { spectrum.deviation(is_chroma, frequency) / automatic } else { SIGMA_PER_LAMBDA };
    let has_own_strength = is_chroma && plan.color == Color::LumaChroma;
    per_lambda
        * plan.lambda
        * if has_own_strength { plan.color_strength / spectrum.color_strength() } else { 1.0 }
}

impl Stage for Texture {
    fn finish(&self, values: &Values, solved: &dyn Raster, y: usize, columns: Range<usize>, out: &mut [f64]) {
        solved.read_row(y, columns.clone(), out);
        let (gain, width) = (texture_share(values) * self.unit, solved.width());
        let lines = self.change[y * width * solved.channels()..].chunks(width);
        for (out, line) in out.chunks_exact_mut(columns.len()).zip(lines) {
            out.iter_mut()
                .zip(&line[columns.clone()])
                .for_each(|(level, &change)| *level += gain * f64::from(change));
        }
    }
}
