//! min ½|Au − f|² + λR(u) + β|Wu|₁, where the forward operator A convolves with a point-spread function (PSF).

pub(crate) mod blur_setting;
mod finding;

use super::description::{Bound, Description, Words};
use super::{Finding, Layer, Objective, Problem, Scaling};
use crate::analysis::Input;
use crate::forms::{Blur, Inverse, InverseParameters, TvParameters};
use crate::kernels::Border;
use crate::parameter::{Grammar, LEVELS, Parameter, Refusal, Value, Values};
use crate::picture::Color;
use crate::solvers::bosvs;
use crate::solvers::catalogue::{Build, Built, Entry};

pub(super) struct Deblurring;

const DESCRIPTION: Description = Description {
    name: "deblurring",
    parameters: &[&BLUR, &BORDER, &WAVELET],
    words: Words {
        doing: "Deblurring",
        done: "deblurred",
        unsupported: "cannot undo a blur",
        unasked: "is for deblurring, and needs a blur such as blur=gaussian:1.5",
        idle: "has no effect without a blur",
    },
    bound: Bound {
        column: "reblurred_bound",
        claim: ["re-blurred error at most", "grey levels (a loose bound)"],
        is_on_pixels: false,
    },
    measures_energy: true,
    shrinks: false,
    is_pointwise: false,
    strength_scale: 0.03,
    rivals: &["bos", "bosvs", "l-admm-g", "i-admm-g"],
    iterations: 200,
};

/// Tiles are sized for at least this many arrays, so that they are the same for every solver.
const MIN_ARRAYS: usize = 18;

impl Problem for Deblurring {
    fn description(&self) -> &'static Description {
        &DESCRIPTION
    }

    fn fits(&self, solver: &Entry) -> bool {
        matches!(solver.build, Build::Inverter(_))
    }

    fn favourites(&self) -> &'static [&'static Entry] {
        &[&bosvs::BOSVS]
    }

    fn check(&self, values: &Values, input: Input) -> Result<Vec<(&'static str, Value)>, Refusal> {
        if input.weights.is_some() && blur_of(values).is_some() {
            let reason = "Deblurring cannot take a strength map".to_owned();
            return Err(Refusal { reason, run: 0, fix: vec![(BLUR.name, Value::Word("none"))] });
        }
        blur_of(values).map_or(Ok(()), |(blur, _)| blur_setting::check_fit(blur, input.pixels))?;
        Ok(Vec::new())
    }

    fn find(&self, values: &Values, input: Input) -> Option<Finding> {
        finding::find(values, input)
    }

    fn default_epsilon(&self) -> Option<f64> {
        Some(0.0)
    }

    fn automatic_lambda(&self, input: Input, color: Color) -> f64 {
        automatic_lambda(input, color)
    }

    /// Without a regulariser, the minimiser is the noise, amplified without limit.
    fn unsolved(&self, lambda: f64) -> Option<&'static str> {
        (lambda == 0.0).then_some("At lambda=0 the blur is not undone: this is the input.")
    }

    fn scaling(&self, objective: &Objective) -> Scaling {
        // The wavelet term charges for brightness itself, so it must see the true levels.
        let level = if has_wavelets(objective.values) { 0.0 } else { objective.middle() };
        // The bound passes through a Poisson solve, which magnifies roundings.
        Scaling::of_picture(objective, level, 1e3)
    }

    fn energy_power(&self) -> i32 {
        2
    }

    /// The wavelet term has two variables and their predictions, and holes have a mask.
    fn arrays(&self, solver: &Entry, values: &Values, has_holes: bool) -> usize {
        MIN_ARRAYS
            .max((solver.arrays)(values) + 4 * usize::from(has_wavelets(values)) + usize::from(has_holes))
    }

    fn needs_whole_picture(&self, _: &Entry, values: &Values) -> Option<&'static str> {
        let wraps = blur_of(values).is_some_and(|(_, border)| border == Border::Periodic);
        wraps.then_some("joins opposite sides of the picture at border=periodic")
    }

    /// The wrong guess at what lies beyond a tile rings for a few widths of the blur.
    fn independent_tiles(&self, values: &Values) -> Option<usize> {
        let [width, height] = blur_of(values).map_or([0; 2], |(blur, _)| blur.extent());
        Some(24 + 4 * width.max(height))
    }

    /// The bound is too loose to aim at, so this only keeps the curve of the energy smooth.
    fn spacing(&self, iteration: u32, _: f64) -> Option<u32> {
        Some(((0.75 * f64::from(iteration).sqrt()) as u32).clamp(1, 32))
    }

    fn start(&self, layer: Layer, solver: &Entry, objective: &Objective) -> Built {
        start(layer, solver, objective.values)
    }
}

fn has_wavelets(values: &Values) -> bool {
    values.number(&WAVELET).is_some_and(|weight| weight > 0.0)
}

pub(crate) const BLUR: Parameter = Parameter {
    name: "blur",
    label: "Blur",
    help: "The blur to undo, with sizes in pixels and the angle in degrees anticlockwise from the horizontal. \
           auto finds it in the picture, and only denoises if there is none.",
    words: &["none", "auto"],
    grammar: Some(Grammar {
        patterns: &["box:WIDTH", "gaussian:DEVIATION", "disc:RADIUS", "motion:LENGTH:ANGLE"],
        read: blur_setting::read,
    }),
    ..Parameter::NONE
};

pub(crate) const BORDER: Parameter = Parameter {
    name: "border",
    label: "Border",
    help: "What the blur is taken to have seen beyond the frame: a mirror image (the default), or the opposite side.",
    words: &["reflect", "periodic"],
    ..Parameter::NONE
};

const WAVELET: Parameter = Parameter {
    name: "wavelet",
    label: "Wavelet weight",
    symbol: "β",
    help: "With a blur, the weight of a second penalty, on the picture's Haar wavelet coefficients. The default is 0.",
    numbers: LEVELS,
    ..Parameter::NONE
};

/// `None` if no blur is given.
pub(crate) fn blur_of(values: &Values) -> Option<(Blur, Border)> {
    let Some(Value::Blur(blur)) = values.get(&BLUR) else { return None };
    Some((blur, if values.word(&BORDER) == Some("periodic") { Border::Periodic } else { Border::Reflect }))
}

/// Fitted to the sample photos under box, Gaussian and motion blurs, with noise from 0.5 to 8 grey levels.
///
/// The constant stands for the residual that even a clean photo has, where its blur ran past the frame.
#[inline(never)]
fn automatic_lambda(input: Input, color: Color) -> f64 {
    let noise = input.noise_under_blur() / input.contrast;
    let coupled = if color == Color::Coupled { input.pixels.channels() as f64 } else { 1.0 };
    input.contrast * coupled.sqrt() * (0.02 + 0.055 * noise * noise.sqrt())
}

#[inline(never)]
fn start(layer: Layer, solver: &Entry, values: &Values) -> Built {
    let (Build::Inverter(build), Some(blur)) = (&solver.build, blur_of(values)) else {
        unreachable!("the solver fits, and there is a blur")
    };
    // The methods divide by λ. This little of it changes the energy by far less than its rounding.
    let lambda = layer.parameters.lambda.max(1e-40 * layer.parameters.contrast);
    let wavelet = values.number(&WAVELET).unwrap_or_default() / layer.scaling.unit;
    let parameters = InverseParameters { tv: TvParameters { lambda, ..layer.parameters }, wavelet };
    build(Inverse::deblurring((layer.workspace)()?, blur, parameters, layer.row, layer.is_hole)?, values)
}
