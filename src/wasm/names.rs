//! The names that the page can use: the catalogue, and the settings that only links have.

use serde::{Deserialize, Serialize};
use tsify::{Ts, Tsify};
use wasm_bindgen::prelude::*;

use super::failure::Failure;
use super::values::to_js;
use crate::parameter::{Grammar, Numbers, Parameter, Value, Values, between, quote, trim, whole};
use crate::pipeline::reference;
use crate::pipeline::settings::{general, parameters};
use crate::problems::deblurring::blur_setting;
use crate::problems::{Description, PROBLEMS, Problem};
use crate::solvers::catalogue::{Entry, SOLVERS};
use crate::{Error, Settings};

const fn number(name: &'static str, label: &'static str, numbers: Option<Numbers>) -> Parameter {
    Parameter { name, label, numbers, ..Parameter::NONE }
}

const fn choice(name: &'static str, label: &'static str, words: &'static [&'static str]) -> Parameter {
    Parameter { name, label, words, ..Parameter::NONE }
}

fn read_added_blur(text: &str) -> Result<Value, Error> {
    blur_setting::read(text).map_err(|_| {
        Error::Setting(format!("blur-first must be on, off or a blur such as disc:4, not {}.", quote(text)))
    })
}

/// `docs/links.md` says what each means.
const PAGE: &[&Parameter] = &[
    &choice("sample", "Sample", &["astronaut", "camera", "chelsea", "coffee"]),
    &choice("picture", "Picture", &["own"]),
    &Parameter { symbol: "σ", ..number("noise", "Added noise", between(0.0, 255.0)) },
    &number("seed", "Seed", whole(0.0, 4_294_967_295.0)),
    &number("shrink", "Shrink", whole(1.0, 16.0)),
    &Parameter {
        grammar: Some(Grammar { patterns: &[], read: read_added_blur }),
        ..choice("blur-first", "Blur first", &["on", "off"])
    },
    &choice("show", "Show", &["result", "removed", "error"]),
    &choice("stretch", "Stretch", &["on", "off"]),
    &number("wipe", "Wipe", between(0.0, 1.0)),
    &number("zoom", "Zoom", between(0.001, 64.0)),
    &number("x", "Centre", between(0.0, 1e9)),
    &number("y", "Centre", between(0.0, 1e9)),
    &choice("axis", "Axis", &["iterations", "time", "gradients", "work"]),
    &choice("speed", "Speed", &["full", "slow"]),
    &choice("embed", "Embed", &["on", "off"]),
];

#[derive(Serialize, Tsify)]
#[serde(rename_all = "camelCase")]
pub(super) struct Catalogue {
    solvers: &'static [&'static Entry],
    /// The first is solved unless a setting asks for another.
    #[tsify(type = "[ProblemInfo, ...ProblemInfo[]]")]
    problems: Vec<ProblemInfo>,
    general: Vec<&'static Parameter>,
    page: &'static [&'static Parameter],
    /// Where a bound is too loose to stop by, a run this many times as long stands in for the minimiser.
    reference_length: f64,
}

#[derive(Serialize, Tsify)]
pub(super) struct ProblemInfo {
    #[serde(flatten)]
    description: &'static Description,
    /// The names of the solvers that fit it.
    solvers: Vec<&'static str>,
    /// The name of the default one.
    favourite: &'static str,
}

impl ProblemInfo {
    pub(super) fn of(problem: &'static dyn Problem) -> Self {
        let solvers =
            SOLVERS.iter().filter(|solver| problem.fits(solver)).map(|solver| solver.name).collect();
        Self { description: problem.description(), solvers, favourite: problem.favourites()[0].name }
    }
}

/// Settings by their public names, with values as a link spells them.
#[derive(Deserialize, Tsify)]
#[serde(transparent)]
pub(super) struct Pairs(Vec<(String, String)>);

impl Pairs {
    pub(super) fn values(&self) -> Result<Values, Error> {
        Ok(self
            .0
            .iter()
            .try_fold(Settings::new(), |settings, (name, value)| settings.with(name, value))?
            .values)
    }
}

#[wasm_bindgen]
pub fn catalogue() -> Ts<Catalogue> {
    let problems = PROBLEMS.iter().copied().map(ProblemInfo::of).collect();
    to_js(&Catalogue {
        solvers: SOLVERS,
        problems,
        general: general(),
        page: PAGE,
        reference_length: reference::LENGTH,
    })
}

/// A setting's name and value, as a link spells them.
#[wasm_bindgen(js_name = checkSetting, unchecked_return_type = "[name: string, value: string]")]
pub fn check_setting(name: &str, text: &str) -> Result<Vec<String>, Failure> {
    let mut known = parameters().into_iter().chain(PAGE.iter().copied());
    let parameter = known.find(|parameter| parameter.name.eq_ignore_ascii_case(trim(name)));
    let parameter =
        parameter.ok_or_else(|| Error::Setting(format!("There is no setting called {}.", quote(name))))?;
    Ok(vec![parameter.name.to_owned(), parameter.parse(text)?.to_string()])
}
