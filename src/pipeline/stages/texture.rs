//! Gives back the texture that total variation took, and removes its stairs.
//!
//! The solver's picture says where there is structure, and at which frequencies. That is enough to pilot a Wiener
//! filter on the noisy picture.

use std::ops::Range;

use super::correction::{self, BYTES_PER_SAMPLE, RowFilter};
use super::entry::{Begun, Entry, Work, Workload};
use super::stage::Solved;
use crate::analysis::noise::Spectrum;
use crate::kernels::wiener::{ALIGNMENT, HALO, Wiener, mirrored};
use crate::note::Note;
use crate::parameter::{Parameter, Value, Values, between};
use crate::picture::Color;
use crate::pipeline::mode::Mode;
use crate::problems::asked_for;
use crate::run::Plan;

pub(super) const TEXTURE_FILTER: Entry = Entry {
    parameters: &[&TEXTURE],
    decided: |values| vec![(TEXTURE.name, Value::Number(Texture::share(values)))],
    warning: |values| {
        let is_idle = values.number(&TEXTURE).is_some_and(|share| share > 0.0) && !applies(values);
        is_idle.then(|| Note::technical("idle-setting", "texture has no effect with a blur."))
    },
    needs_noise_model: |values| Texture::share(values) > 0.0,
    cache_key: |_| Vec::new(),
    halo: HALO,
    memory,
    alters_pixels: true,
    work: Work::Solved { applies, begin },
};

const TEXTURE: Parameter = Parameter {
    name: "texture",
    label: "Texture",
    help: "How much of the fine texture to give back after the solve, by a Wiener filter. The default is 1 in restore, \
           and otherwise 0.",
    numbers: between(0.0, 1.0),
    ..Parameter::NONE
};

/// The pilot has lost some of the signal, so the noise is scaled down to match.
const PILOT_SHARE: f64 = 0.8;
/// Neither of luma and chroma is taken to have less of the other's deviation. A layer that was believed exact would
/// dictate the other, through the faintest correlation in the pilot.
const MIN_BALANCE: f64 = 0.1;
/// The σ that a λ stands for where no noise was found.
const SIGMA_PER_LAMBDA: f64 = 1.6;

fn applies(values: &Values) -> bool {
    Texture::share(values) > 0.0 && asked_for(values).description().is_pointwise
}

/// In restore its slider can turn it on without another solve, so there is always room for it.
fn memory(&Workload { samples, values, .. }: &Workload) -> f64 {
    if Mode::of(values) == Mode::Restore || applies(values) { BYTES_PER_SAMPLE * samples } else { 0.0 }
}

fn begin(solved: &Solved) -> Begun {
    if solved.plan.lambda == 0.0 { Ok(None) } else { correction::begin::<Texture>(solved) }
}

fn spectrum<'a>(solved: &Solved<'a>) -> &'a Spectrum {
    &solved.findings.noise.as_ref().expect("the entry asks for the noise model").spectrum
}

/// Small blocks follow edges, and large ones find faint patterns. Their mean is better than either.
struct Texture {
    small: Wiener<8>,
    large: Wiener<16>,
    /// Of the noisy picture, the pilot, and the change.
    rows: [Vec<f64>; 3],
}

impl RowFilter for Texture {
    const ALIGNMENT: usize = ALIGNMENT;
    const HALO: usize = HALO;

    fn new(solved: &Solved) -> Self {
        let (width, channels) = (solved.picture.width(), solved.picture.channels());
        let variance = |is_chroma, frequency| {
            let of = |is_chroma| deviation(spectrum(solved), solved.plan, is_chroma, frequency);
            let deviation = of(is_chroma).max(MIN_BALANCE * of(!is_chroma)) / correction::unit(solved);
            PILOT_SHARE * deviation * deviation
        };
        Self {
            small: Wiener::new(width, channels, &variance),
            large: Wiener::new(width, channels, &variance),
            rows: [(); 3].map(|()| vec![0.0; width * channels]),
        }
    }

    fn push(
        &mut self,
        solved @ &Solved { input, picture: pilot, .. }: &Solved,
        y: isize,
        band: &Range<isize>,
        out: &mut [f32],
    ) {
        let Self { small, large, rows: [noisy, piloted, changed] } = self;
        let (width, height, channels) = (pilot.width(), pilot.height(), pilot.channels());
        let (middle, unit) = ((input.range.0 + input.range.1) / 2.0, correction::unit(solved));
        for (picture, row) in [(input.pixels, &mut *noisy), (pilot, &mut *piloted)] {
            picture.read_row(mirrored(y, height), 0..width, row);
            row.iter_mut().for_each(|level| *level = (*level - middle) * (1.0 / unit));
            Color::LumaChroma.to_layers(row, channels);
        }
        if let Some(weights) = input.weights {
            weights.raster.read_row(mirrored(y, height), 0..width, &mut changed[..width]);
            small.scale_noise(y, &changed[..width]);
            large.scale_noise(y, &changed[..width]);
        }
        let mut add = |complete: Range<isize>, read_change: &dyn Fn(isize, &mut [f64])| {
            for y in complete.filter(|y| band.contains(y)) {
                read_change(y, changed);
                for (channel, line) in changed.chunks_exact_mut(width).enumerate() {
                    let trust = spectrum(solved).trust(channel > 0);
                    line.iter_mut().for_each(|change| *change *= trust);
                }
                Color::LumaChroma.to_rgb(changed, channels);
                let row = &mut out[(y - band.start) as usize * changed.len()..];
                row.iter_mut().zip(&*changed).for_each(|(out, &level)| *out += level as f32 / 2.0);
            }
        };
        add(small.push(y, noisy, piloted), &|y, out| small.read_change(y, out));
        add(large.push(y, noisy, piloted), &|y, out| large.read_change(y, out));
    }

    fn share(values: &Values) -> f64 {
        values.number(&TEXTURE).unwrap_or(Mode::of(values).default_of(0.0, 1.0))
    }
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
