//! A model of a picture's noise: its impulses, its noise level function, and its power spectrum in luma and chroma.
//!
//! Each is measured on a sample of patches from which the ones before it have been taken out. `docs/restoring.md`
//! explains them.

mod blockiness;
mod channel_patch;
mod level_function;
mod local;
mod map;
mod patch_noise;
mod patches;
pub(crate) mod specks;
mod spectrum;
mod stabilising;

use super::Input;
pub(crate) use channel_patch::ChannelPatch;
pub(crate) use level_function::{Kind, NoiseLevelFunction};
pub(crate) use map::NoiseMap;
use patch_noise::PatchNoise;
use patches::Patches;
use specks::{Impulses, Outliers};
pub(crate) use spectrum::Spectrum;
pub(crate) use stabilising::StabilisingTransform;

/// What the settings fix. `None` is estimated from the picture.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct NoiseOverrides {
    pub(crate) specks: Option<bool>,
    pub(crate) kind: Option<Kind>,
}

/// Amounts are in grey levels. From `outliers` on, they are those after the variance-stabilising transform.
#[derive(Clone)]
pub(crate) struct Noise {
    pub(crate) impulses: Option<Impulses>,
    pub(crate) level_function: NoiseLevelFunction,
    pub(crate) outliers: Option<Outliers>,
    pub(crate) spectrum: Spectrum,
}

impl Noise {
    pub(crate) fn of(input: Input, overrides: NoiseOverrides) -> Self {
        let mut patches = Patches::read(input, 20);
        let is_two_level = patches.is_two_level() && overrides.kind.is_none_or(|kind| kind == Kind::Even);
        let overrides =
            NoiseOverrides { kind: overrides.kind.or(is_two_level.then_some(Kind::Even)), ..overrides };
        let (impulses, mut level_function, outliers) =
            specks_and_level_function(&mut patches, input, overrides);
        let mut patch_noise = PatchNoise::of(&patches);
        let mut spectrum = Spectrum::of(&patches, &patch_noise, &level_function);
        // The spectrum is that of the quiet places, which need not be where the noise is.
        if let Some(is_kept) = patch_noise.keep_noisier_than(spectrum.plateaus()) {
            patches.retain(&is_kept);
            spectrum = Spectrum::of(&patches, &patch_noise, &level_function);
        }
        if is_two_level {
            spectrum.silence();
        }
        // Whatever made the noise coarser came after any clipping that it had.
        if spectrum.grain < 1.1 && !(0.0..0.8).contains(&spectrum.color) {
            level_function.allow_for_clipping(&patches, spectrum.sigma);
        }
        Self { impulses, level_function, outliers, spectrum }
    }

    /// Its RMS over the picture, in the picture's own grey levels.
    pub(crate) fn sigma(&self) -> f64 {
        if self.level_function.kind == Kind::Even { self.spectrum.sigma } else { self.level_function.sigma }
    }

    pub(crate) fn is_noticeable(&self) -> bool {
        self.sigma() >= 0.7 * self.spectrum.unit
    }

    /// From fewer patches: whether there are specks, and the noise level function.
    pub(crate) fn quick_estimate(input: Input) -> (bool, NoiseLevelFunction) {
        let (impulses, level_function, outliers) =
            specks_and_level_function(&mut Patches::read(input, 8), input, NoiseOverrides::default());
        (impulses.is_some() || outliers.is_some(), level_function)
    }
}

fn specks_and_level_function(
    patches: &mut Patches,
    input: Input,
    overrides: NoiseOverrides,
) -> (Option<Impulses>, NoiseLevelFunction, Option<Outliers>) {
    let looks = overrides.specks.unwrap_or_else(|| !patches.is_halftone());
    let impulses =
        looks.then(|| Impulses::of(&patches.planes, input.range, overrides.specks.is_some())).flatten();
    if let Some(impulses) = &impulses {
        patches.repair(impulses);
    }
    let mut level_function = NoiseLevelFunction::of(patches, overrides.kind);
    // A hot pixel raises the mean and the variance of its block together, as photons do.
    if level_function.kind == Kind::Shot
        && let Some(hot) = Outliers::of(
            &patches.planes,
            &NoiseLevelFunction::of(patches, Some(Kind::Even)),
            input.contrast,
            false,
        )
        && hot.are_rare()
    {
        let mut without = patches.clone();
        without.repair(&hot);
        level_function = NoiseLevelFunction::of(&without, overrides.kind);
    }
    patches.stabilise(&level_function.transform);
    let outliers = looks
        .then(|| Outliers::of(&patches.planes, &level_function, input.contrast, overrides.specks.is_some()))
        .flatten();
    if let Some(outliers) = &outliers {
        patches.repair(outliers);
    }
    (impulses, level_function, outliers)
}

/// Sorts, smallest first.
fn sorted_by<T>(items: &[T], key: impl Fn(&T) -> f64) -> Vec<&T> {
    let mut order: Vec<(f64, usize)> = items.iter().map(key).zip(0..).collect();
    sort_keys(&mut order);
    order.into_iter().map(|(_, index)| &items[index]).collect()
}

/// One copy of the sort serves every kind of item.
fn sort_keys(order: &mut [(f64, usize)]) {
    order.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
}
