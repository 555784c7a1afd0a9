//! Variance-stabilising transforms, which make the noise's variance independent of the signal, and their inverses.
//!
//! Denoising estimates the *mean* of the transformed samples, which a nonlinear transform biases. So the inverse is
//! the unbiased one: it inverts that mean as a function of the true level, and not the transform itself.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

/// Where Anscombe's transform puts a blank level, in deviations. Half of that still comes back as the level itself.
const BLANK: f64 = -4.0;

#[derive(Clone)]
pub(crate) struct StabilisingTransform {
    shape: Shape,
    /// The shape's values are stretched to fill the picture's own range, so that λ and the tolerance keep their size.
    gain: f64,
    offset: f64,
}

#[derive(Clone)]
pub(super) enum Shape {
    Identity,
    /// The identity too, but noise of this σ was clipped at the ends of the range, which biased the means there.
    Clipped {
        sigma: f64,
        range: (f64, f64),
    },
    /// The generalised Anscombe transform, for a variance of photon × (level − dark).
    Anscombe {
        photon: f64,
        dark: f64,
        /// The level of a frame or an empty channel, if that lies below any that the noise has.
        blank: Option<f64>,
    },
    /// `bias` is the logarithm of the mean less the mean of the logarithm.
    Logarithm {
        least: f64,
        bias: f64,
    },
}

impl StabilisingTransform {
    pub(super) fn new(shape: Shape, (low, high): (f64, f64)) -> Self {
        let [from, to] = [low, high].map(|level| shape.forward(level));
        let gain = if to > from { (high - low) / (to - from) } else { 1.0 };
        Self { shape, gain, offset: low - gain * from }
    }

    /// The grey levels that one unit of the shape becomes.
    pub(super) fn gain(&self) -> f64 {
        self.gain
    }

    /// For another picture with the same noise, none of whose levels may be cut off.
    pub(crate) fn widen(&mut self, (low, high): (f64, f64)) {
        if let Shape::Clipped { range, .. } = &mut self.shape {
            *range = (range.0.min(low), range.1.max(high));
        }
    }

    /// Whether noise about this transformed level has the common variance. That of under a few photons has less.
    pub(super) fn stabilises(&self, transformed: f64) -> bool {
        !matches!(self.shape, Shape::Anscombe { .. }) || transformed - self.offset > 4.0 * self.gain
    }

    pub(crate) fn is_identity(&self) -> bool {
        matches!(self.shape, Shape::Identity)
    }

    pub(crate) fn forward(&self, levels: &mut [f64]) {
        if !matches!(self.shape, Shape::Identity | Shape::Clipped { .. }) {
            levels.iter_mut().for_each(|level| *level = self.gain * self.shape.forward(*level) + self.offset);
        }
    }

    pub(crate) fn inverse(&self, levels: &mut [f64]) {
        let shrink = 1.0 / self.gain;
        levels.iter_mut().for_each(|level| *level = self.shape.inverse((*level - self.offset) * shrink));
    }
}

impl Shape {
    pub(super) fn forward(&self, level: f64) -> f64 {
        match *self {
            Self::Identity | Self::Clipped { .. } => level,
            Self::Anscombe { blank: Some(blank), .. } if level <= blank => BLANK,
            Self::Anscombe { photon, dark, .. } => 2.0 * ((level - dark) / photon + 0.375).max(0.0).sqrt(),
            Self::Logarithm { least, .. } => libm::log(level.max(least)),
        }
    }

    fn inverse(&self, mean: f64) -> f64 {
        match *self {
            Self::Identity => mean,
            Self::Clipped { sigma, range: (low, high) } => (mean
                - sigma * (clipping_bias((mean - low) / sigma) - clipping_bias((high - mean) / sigma)))
            .clamp(low, high),
            Self::Anscombe { dark, blank: Some(blank), .. } if mean < 0.0 => {
                blank + (dark - blank) * (1.0 - 2.0 * mean / BLANK).max(0.0)
            }
            // Mäkitalo and Foi's closed form (2011), which is 0 where no photon came.
            Self::Anscombe { photon, dark, .. } => {
                let root = 1.5_f64.sqrt();
                let d = mean.max(root);
                dark + photon
                    * (d * d / 4.0 + (root / 4.0 - (1.375 - 0.625 * root / d) / d) / d - 0.125).max(0.0)
            }
            Self::Logarithm { bias, .. } => libm::exp(mean + bias),
        }
    }
}

/// The mean and the variance of a standard normal number that is `clearance` above 0, once it is cut off there.
pub(super) fn clipped(clearance: f64) -> (f64, f64) {
    let kept = libm::erfc(-clearance * FRAC_1_SQRT_2) / 2.0;
    let mean = clearance * kept + libm::exp(-clearance * clearance / 2.0) / TAU.sqrt();
    (mean, clearance * mean + kept - mean * mean)
}

/// How far clipping has raised a mean that now lies this many σ inside the range. It is fitted to [`clipped`], from
/// a true level at the very end on.
pub(super) fn clipping_bias(distance: f64) -> f64 {
    const AT_THE_END: f64 = 0.398_942;
    if distance > 3.5 {
        return 0.0;
    }
    let beyond = (distance - AT_THE_END).max(0.0);
    AT_THE_END * libm::exp(-beyond * (2.357 - 0.059 * beyond))
}
