//! The settings that a user gave, by their public names.

use std::fmt::Display;

use super::blur_setting;
use crate::Error;
use crate::solvers::catalogue::SOLVERS;
use crate::solvers::parameter::{Grammar, Parameter, Values, between, quote, trim, whole};

pub(crate) const LAMBDA: Parameter = Parameter {
    name: "lambda",
    label: "Strength",
    symbol: "λ",
    help: "How hard to smooth, in grey levels out of 255. 0 returns the input. The default, auto, follows the noise.",
    words: &["auto"],
    numbers: between(0.0, 1e6),
    ..Parameter::NONE
};

pub(crate) const EPSILON: Parameter = Parameter {
    name: "epsilon",
    label: "Softness",
    symbol: "ε",
    help: "Slopes gentler than this are smoothed rather than flattened. 0 is exact total variation. The default \
           is 0.1, unless the solver needs another, and 0 with a blur.",
    numbers: between(0.0, 1e6),
    ..Parameter::NONE
};

pub(crate) const MODEL: Parameter = Parameter {
    name: "model",
    label: "Model",
    help: "Which edges are charged together: those of a 2×2 square (the default), those of a pixel, or each alone.",
    words: &["squares", "isotropic", "anisotropic"],
    ..Parameter::NONE
};

pub(crate) const COLOR: Parameter = Parameter {
    name: "color",
    label: "Colour",
    help: "Brightness and colour apart, with colour smoothed twice as hard (the default); all channels together; \
           or each channel alone.",
    words: &["luma-chroma", "coupled", "per-channel"],
    ..Parameter::NONE
};

const SOLVER_NAMES: [&str; SOLVERS.len()] = {
    let mut names = [""; SOLVERS.len()];
    let mut index = 0;
    while index < names.len() {
        names[index] = SOLVERS[index].name;
        index += 1;
    }
    names
};

pub(crate) const SOLVER: Parameter = Parameter {
    name: "solver",
    label: "Solver",
    help: "The method. The default is aamm, bosvs with a blur, or the quickest that fits the other settings.",
    words: &SOLVER_NAMES,
    ..Parameter::NONE
};

pub(crate) const TOL: Parameter = Parameter {
    name: "tol",
    label: "Tolerance",
    help: "Stop once the RMS distance to the exact answer is proven to be at most this many grey levels. The \
           default is 0.1. With a blur, it is the distance between the two once both are blurred again.",
    numbers: between(0.0, 1e6),
    ..Parameter::NONE
};

pub(crate) const ITERATIONS: Parameter = Parameter {
    name: "iterations",
    label: "Iteration limit",
    help: "The most iterations to run. The default is 10000, and 200 with a blur.",
    numbers: whole(0.0, 1e9),
    ..Parameter::NONE
};

pub(crate) const THREADS: Parameter = Parameter {
    name: "threads",
    label: "Threads",
    help: "How many threads to use. The result is the same for any count. The default is one per core.",
    words: &["auto"],
    numbers: whole(1.0, 256.0),
    ..Parameter::NONE
};

pub(crate) const BLUR: Parameter = Parameter {
    name: "blur",
    label: "Blur",
    help: "The blur to undo, with sizes in pixels and the angle in degrees anticlockwise from the horizontal.",
    words: &["none"],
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

pub(crate) const WAVELET: Parameter = Parameter {
    name: "wavelet",
    label: "Wavelet weight",
    symbol: "β",
    help: "With a blur, the weight of a second penalty, on the picture's Haar wavelet coefficients. The default is 0.",
    numbers: between(0.0, 1e6),
    ..Parameter::NONE
};

pub(crate) const BACKEND: Parameter = Parameter {
    name: "backend",
    label: "Processor",
    help: "Where the page solves. auto, the default, takes a GPU only for a large picture, and only if it wins a \
           trial. The command line and the crate always use the CPU.",
    words: &["auto", "cpu", "gpu"],
    ..Parameter::NONE
};

/// The settings that do not belong to one solver.
pub(crate) const GENERAL: &[&Parameter] = &[
    &LAMBDA,
    &EPSILON,
    &MODEL,
    &COLOR,
    &SOLVER,
    &TOL,
    &ITERATIONS,
    &THREADS,
    &BACKEND,
    &BLUR,
    &BORDER,
    &WAVELET,
];

/// Every setting, once.
pub(crate) fn parameters() -> Vec<&'static Parameter> {
    let mut all = GENERAL.to_vec();
    for parameter in SOLVERS.iter().flat_map(|entry| entry.parameters) {
        if all.iter().all(|listed| listed.name != parameter.name) {
            all.push(parameter);
        }
    }
    all
}

/// How to denoise. Whatever is left out takes a default that fits what is given.
///
/// Names and values are those of the command line and of links, as listed in `docs/settings.md`.
///
/// ```
/// let settings = overrelax::Settings::new().with("lambda", 30)?.with("model", "isotropic")?;
/// assert!(settings.with("lambda", -1).is_err());
/// # Ok::<(), overrelax::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    pub(crate) values: Values,
}

impl Settings {
    /// The defaults, which suit a photo.
    pub fn new() -> Self {
        Self::default()
    }

    /// These settings with one more.
    ///
    /// # Errors
    ///
    /// [`Error::Setting`] if the name is unknown, or the value is not one that it may hold.
    pub fn with(mut self, name: &str, value: impl Display) -> Result<Self, Error> {
        let parameter =
            parameters().into_iter().find(|parameter| parameter.name.eq_ignore_ascii_case(trim(name)));
        let parameter = parameter
            .ok_or_else(|| Error::Setting(format!("There is no setting called {}.", quote(name))))?;
        self.values.set(parameter.name, parameter.parse(&value.to_string())?);
        Ok(self)
    }
}
