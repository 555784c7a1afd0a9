//! Named settings: what each may hold, and how it is read from text.

mod refusal;
mod text;

use std::fmt;
use std::sync::Arc;

use serde::Serialize;

use crate::Error;
use crate::forms::Blur;
pub(crate) use refusal::Refusal;
pub(crate) use text::{counted, listed, parse_number, plain, quote, trim};

/// One setting. Its name is the same in a link, on the command line and in Rust.
#[derive(Debug, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub(crate) struct Parameter {
    pub(crate) name: &'static str,
    /// A plain name and the paper's symbol, for a control.
    pub(crate) label: &'static str,
    pub(crate) symbol: &'static str,
    pub(crate) help: &'static str,
    pub(crate) words: &'static [&'static str],
    pub(crate) numbers: Option<Numbers>,
    #[serde(skip)]
    pub(crate) grammar: Option<Grammar>,
}

/// For values that are more than a word or a number.
#[derive(Debug)]
pub(crate) struct Grammar {
    pub(crate) patterns: &'static [&'static str],
    pub(crate) read: fn(&str) -> Result<Value, Error>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub(crate) struct Numbers {
    pub(crate) least: f64,
    pub(crate) most: f64,
    pub(crate) whole: bool,
}

pub(crate) const fn between(least: f64, most: f64) -> Option<Numbers> {
    Some(Numbers { least, most, whole: false })
}

pub(crate) const fn whole(least: f64, most: f64) -> Option<Numbers> {
    Some(Numbers { least, most, whole: true })
}

/// The range of an amount in grey levels. A picture of floats may be of any size, and these scale with it.
pub(crate) const LEVELS: Option<Numbers> = between(0.0, 1e300);

/// The range of a step size.
pub(crate) const STEP: Option<Numbers> = between(1e-9, 1e9);

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    Word(&'static str),
    Blur(Blur),
    Text(Arc<str>),
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Self::Number(number) if number != 0.0 && !(1e-5..1e10).contains(&number.abs()) => {
                write!(out, "{number:e}")
            }
            Self::Number(number) => write!(out, "{number}"),
            Self::Word(word) => out.write_str(word),
            Self::Blur(blur) => blur.fmt(out),
            Self::Text(ref text) => out.write_str(text),
        }
    }
}

impl Parameter {
    /// A setting with nothing filled in, for `..Parameter::NONE`.
    pub(crate) const NONE: Self =
        Self { name: "", label: "", symbol: "", help: "", words: &[], numbers: None, grammar: None };

    pub(crate) fn parse(&self, text: &str) -> Result<Value, Error> {
        let text = trim(text);
        if let Some(word) = self.words.iter().find(|word| word.eq_ignore_ascii_case(&plain(text))) {
            return Ok(Value::Word(word));
        }
        if let Some(grammar) = &self.grammar {
            return (grammar.read)(text);
        }
        if let Some(Numbers { least, most, whole }) = self.numbers
            && let Some(number) = parse_number(self.name, text, whole)?
            && (least..=most).contains(&number)
            && (!whole || number.fract() == 0.0)
        {
            return Ok(Value::Number(number + 0.0));
        }
        Err(Error::Setting(format!("{} must be {}, not {}.", self.name, self.allowed(), quote(text))))
    }

    /// What it may hold, in words.
    pub(crate) fn allowed(&self) -> String {
        let numbers = self.numbers.map(|Numbers { least, most, whole }| {
            let kind = if whole { "whole number" } else { "number" };
            if least.is_finite() {
                format!("a {kind} from {} to {}", Value::Number(least), Value::Number(most))
            } else {
                format!("a {kind}")
            }
        });
        let patterns = self.grammar.iter().flat_map(|grammar| grammar.patterns);
        listed(self.words.iter().chain(patterns).map(ToString::to_string).chain(numbers).collect(), "or")
    }
}

/// A number to three significant digits, for a message.
pub(crate) fn rounded(number: f64) -> Value {
    Value::Number(three_digits(number))
}

/// The same, rounded up, so that a bound stays a bound.
pub(crate) fn at_most(bound: f64) -> Value {
    let nearest = three_digits(bound);
    rounded(if nearest < bound { nearest + libm::exp10(libm::log10(bound).floor() - 2.0) } else { nearest })
}

pub(crate) fn three_digits(number: f64) -> f64 {
    format!("{number:.2e}").parse().unwrap_or(number)
}

/// The values that were given. One that is absent takes its default.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Values(Vec<(&'static str, Value)>);

impl Values {
    pub(crate) fn set(&mut self, name: &'static str, value: Value) {
        self.remove(name);
        self.0.push((name, value));
    }

    pub(crate) fn with(&self, more: &[(&'static str, Value)]) -> Self {
        let mut values = self.clone();
        more.iter().for_each(|(name, value)| values.set(name, value.clone()));
        values
    }

    /// The settings whose names pass a test.
    pub(crate) fn filtered(&self, keeps: impl Fn(&str) -> bool) -> Self {
        Self(self.iter().filter(|(name, _)| keeps(name)).cloned().collect())
    }

    pub(crate) fn remove(&mut self, name: &str) {
        self.0.retain(|(given, _)| *given != name);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &(&'static str, Value)> {
        self.0.iter()
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &'static str> {
        self.iter().map(|(name, _)| *name)
    }

    /// The names of the settings that one has and the other lacks, or has with another value. Some come twice.
    pub(crate) fn differences<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = &'static str> + use<'a> {
        let is_shared = |pair| self.0.contains(pair) && other.0.contains(pair);
        self.0.iter().chain(&other.0).filter(move |pair| !is_shared(pair)).map(|(name, _)| *name)
    }

    pub(crate) fn get(&self, parameter: &Parameter) -> Option<Value> {
        self.named(parameter.name).cloned()
    }

    pub(crate) fn named(&self, name: &str) -> Option<&Value> {
        self.iter().find(|(given, _)| *given == name).map(|(_, value)| value)
    }

    pub(crate) fn text(&self, parameter: &Parameter) -> Option<&str> {
        if let Some(Value::Text(text)) = self.named(parameter.name) { Some(text) } else { None }
    }

    pub(crate) fn number(&self, parameter: &Parameter) -> Option<f64> {
        if let Some(Value::Number(number)) = self.get(parameter) { Some(number) } else { None }
    }

    pub(crate) fn word(&self, parameter: &Parameter) -> Option<&'static str> {
        if let Some(Value::Word(word)) = self.get(parameter) { Some(word) } else { None }
    }
}
