//! The parametric point-spread functions (PSFs), as separable stencils. Each sums to 1, and is point-symmetric.

use std::fmt;

use crate::kernels::{Convolution, Stencil, Taps};

/// A PSF. Sizes are in pixels, and need not be whole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Blur {
    pub(crate) kind: BlurKind,
    pub(crate) size: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum BlurKind {
    /// The size is the side of the square.
    Box,
    /// The size is the standard deviation.
    Gaussian,
    /// A lens out of focus. The size is the radius.
    Disc,
    /// The size is the length of the line, which points this many degrees anticlockwise from the right.
    Motion { angle: f64 },
}

impl BlurKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Box => "box",
            Self::Gaussian => "gaussian",
            Self::Disc => "disc",
            Self::Motion { .. } => "motion",
        }
    }
}

impl fmt::Display for Blur {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}", self.kind.name(), self.size)?;
        if let BlurKind::Motion { angle } = self.kind { write!(out, ":{angle}") } else { Ok(()) }
    }
}

impl Blur {
    pub(crate) fn stencils(self) -> Vec<Stencil> {
        let square = |taps: Taps| vec![Stencil { down: taps.clone(), across: taps }];
        let mut stencils = match self.kind {
            BlurKind::Box => square(interval(self.size)),
            BlurKind::Gaussian => square(gaussian(self.size)),
            BlurKind::Disc => disc(self.size),
            BlurKind::Motion { angle } => line(self.size, angle),
        };
        let total: f64 = stencils.iter().map(|stencil| sum(&stencil.down) * sum(&stencil.across)).sum();
        stencils.iter_mut().flat_map(|stencil| &mut stencil.down).for_each(|tap| tap.1 /= total);
        stencils
    }

    /// The width and height of the PSF's support.
    pub(crate) fn extent(self) -> [usize; 2] {
        Convolution::reach(&self.stencils()).map(|reach| 2 * reach + 1)
    }

    /// Whether the PSF differs from its mirror image.
    pub(crate) fn is_slanted(self) -> bool {
        matches!(self.kind, BlurKind::Motion { angle } if angle % 90.0 != 0.0)
    }
}

fn sum(taps: &Taps) -> f64 {
    taps.iter().map(|tap| tap.1).sum()
}

/// Weights below this are rounding errors, and would only widen the stencil.
const NEGLIGIBLE: f64 = 1e-9;

fn taps(reach: f64, weight: impl Fn(f64) -> f64) -> Taps {
    let offsets = -(reach as isize)..=reach as isize;
    offsets.map(|offset| (offset, weight(offset as f64))).filter(|tap| tap.1 > NEGLIGIBLE).collect()
}

/// How much of the pixel at this offset lies within `half` of the centre.
fn cover(half: f64, offset: f64) -> f64 {
    ((offset + 0.5).min(half) - (offset - 0.5).max(-half)).max(0.0)
}

fn interval(length: f64) -> Taps {
    taps(length / 2.0 + 0.5, |offset| cover(length / 2.0, offset))
}

/// Cut off at four deviations.
fn gaussian(deviation: f64) -> Taps {
    taps(4.0 * deviation + 0.5, |offset| libm::exp(-0.5 * (offset / deviation).powi(2)))
}

/// Each pixel is weighted by the area that the disc covers. A row shares its stencil with its mirror image.
fn disc(radius: f64) -> Vec<Stencil> {
    const SLICES: usize = 64;
    let row = |y: isize| {
        let half_chords: [f64; SLICES] = std::array::from_fn(|slice| {
            let height = y as f64 - 0.5 + (slice as f64 + 0.5) / SLICES as f64;
            (radius * radius - height * height).max(0.0).sqrt()
        });
        let across = taps(radius + 0.5, |x| half_chords.iter().map(|&half| cover(half, x)).sum());
        Stencil { down: if y == 0 { vec![(0, 1.0)] } else { vec![(-y, 1.0), (y, 1.0)] }, across }
    };
    (0..=(radius + 0.5) as isize).map(row).filter(|stencil| !stencil.across.is_empty()).collect()
}

/// Each step along the line's longer axis is shared between the two nearest pixels across it.
fn line(length: f64, angle: f64) -> Vec<Stencil> {
    let (rise, run) = libm::sincos((angle % 180.0).to_radians());
    let steep = rise.abs() > run.abs();
    // Rows count downwards.
    let (span, slope) = if steep { (rise.abs(), -run / rise) } else { (run.abs(), -rise / run) };
    let half = length * span / 2.0;
    let reach = ((half + 0.5) * slope.abs()) as isize + 1;
    let stencil = |side: isize| {
        let along = taps(half + 0.5, |step| cover(half, step) * (1.0 - (step * slope - side as f64).abs()));
        let beside = vec![(side, 1.0)];
        if steep { Stencil { down: along, across: beside } } else { Stencil { down: beside, across: along } }
    };
    (-reach..=reach)
        .map(stencil)
        .filter(|stencil| !stencil.down.is_empty() && !stencil.across.is_empty())
        .collect()
}
