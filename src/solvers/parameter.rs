//! Named settings: what each may hold, and how it is read from text.

use std::fmt;

use serde::Serialize;

use crate::Error;
use crate::problems::Blur;

/// One setting. Its name is the same in a link, on the command line and in Rust.
#[derive(Debug, Serialize)]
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

#[derive(Clone, Copy, Debug, Serialize)]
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

/// The range of a step size.
pub(crate) const STEP: Option<Numbers> = between(1e-9, 1e9);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Value {
    Number(f64),
    Word(&'static str),
    Blur(Blur),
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
            format!("a {kind} from {} to {}", Value::Number(least), Value::Number(most))
        });
        let patterns = self.grammar.iter().flat_map(|grammar| grammar.patterns);
        let mut choices: Vec<String> =
            self.words.iter().chain(patterns).map(ToString::to_string).chain(numbers).collect();
        let last = choices.pop().unwrap_or_default();
        if choices.is_empty() { last } else { format!("{} or {last}", choices.join(", ")) }
    }
}

/// Pasted text brings odd spaces and invisible marks with it.
pub(crate) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{200e}' | '\u{200f}')
    })
}

/// The ASCII that was meant, where a keyboard or a word processor gave something else.
pub(crate) fn plain(text: &str) -> String {
    let moved = |c: char, from: char, to: u8| char::from(to + (c as u32 - from as u32) as u8);
    let ascii = trim(text).chars().map(|c| match c {
        // Hyphens, dashes and the minus sign.
        '\u{2010}'..='\u{2014}' | '−' => '-',
        // Full-width forms, as East Asian keyboards type them.
        '！'..='～' => moved(c, '！', b'!'),
        // Arabic and Persian digits, their decimal mark, and the ideographic full stop.
        '\u{660}'..='\u{669}' => moved(c, '\u{660}', b'0'),
        '\u{6f0}'..='\u{6f9}' => moved(c, '\u{6f0}', b'0'),
        '\u{66b}' | '。' => '.',
        _ => c,
    });
    ascii.collect()
}

/// A finite number, with a decimal point or comma. One that can be read in two ways is an error.
pub(crate) fn parse_number(name: &str, text: &str, whole: bool) -> Result<Option<f64>, Error> {
    let typed = plain(text);
    let decimal = typed.replace(',', ".");
    // "1,000" is a thousand to some and one to others. So is "10.000", which no count needs as a decimal.
    let (mark, mark_name) = if whole && typed.contains('.') { ('.', "point") } else { (',', "comma") };
    if let Some(before) = before_thousands(&typed, mark) {
        let grouped = typed.replace(mark, "");
        let choices = if whole { grouped } else { format!("{grouped} or {decimal}") };
        return Err(Error::Setting(format!(
            "{name} cannot be {}: the {mark_name} after {before} could mark thousands or decimals. Write {choices}.",
            quote(text)
        )));
    }
    Ok(decimal.parse().ok().filter(|number: &f64| number.is_finite()))
}

/// The digits before a mark that stands where one for thousands would.
fn before_thousands(text: &str, mark: char) -> Option<&str> {
    let (before, after) = text.trim_start_matches(['+', '-']).split_once(mark)?;
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let grouped = (1..=3).contains(&before.len()) && !before.starts_with('0') && after.len() == 3;
    (grouped && digits(before) && digits(after)).then_some(before)
}

/// Someone's text, shortened, for a message.
pub(crate) fn quote(text: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = text.chars().take(LONGEST).map(|c| if c.is_control() { '�' } else { c }).collect();
    match text.chars().count() {
        0 => "empty".to_owned(),
        1..=LONGEST => format!("“{shown}”"),
        _ => format!("“{shown}…”"),
    }
}

/// A number to three significant digits, for a message.
pub(crate) fn rounded(number: f64) -> Value {
    Value::Number(format!("{number:.2e}").parse().unwrap_or(number))
}

/// The values that were given. One that is absent takes its default.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Values(Vec<(&'static str, Value)>);

impl Values {
    pub(crate) fn set(&mut self, name: &'static str, value: Value) {
        self.remove(name);
        self.0.push((name, value));
    }

    pub(crate) fn remove(&mut self, name: &str) {
        self.0.retain(|(given, _)| *given != name);
    }

    pub(crate) fn names(&self) -> impl Iterator<Item = &'static str> {
        self.0.iter().map(|(name, _)| *name)
    }

    pub(crate) fn get(&self, parameter: &Parameter) -> Option<Value> {
        self.0.iter().find(|(name, _)| *name == parameter.name).map(|(_, value)| *value)
    }

    pub(crate) fn number(&self, parameter: &Parameter) -> Option<f64> {
        if let Some(Value::Number(number)) = self.get(parameter) { Some(number) } else { None }
    }

    pub(crate) fn word(&self, parameter: &Parameter) -> Option<&'static str> {
        if let Some(Value::Word(word)) = self.get(parameter) { Some(word) } else { None }
    }
}
