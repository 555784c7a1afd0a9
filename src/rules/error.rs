//! What is wrong with a rule, and where.

use serde::Serialize;

use crate::Error;

/// A stretch of a rule's text, in UTF-16 units, as an editor counts them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub(crate) struct Span {
    pub(crate) from: usize,
    pub(crate) to: usize,
}

#[derive(Debug, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub(crate) struct RuleError {
    /// Includes a suggested fix, where one can be guessed.
    pub(crate) message: String,
    pub(crate) span: Span,
}

pub(super) type Checked<T> = Result<T, RuleError>;

impl Span {
    pub(super) fn through(self, last: Self) -> Self {
        Self { to: last.to, ..self }
    }

    pub(super) fn refuse<T>(self, message: impl Into<String>) -> Checked<T> {
        Err(RuleError { message: message.into(), span: self })
    }

    pub(crate) fn of(self, text: &str) -> String {
        let units: Vec<u16> = text.encode_utf16().take(self.to).skip(self.from).collect();
        String::from_utf16_lossy(&units)
    }
}

impl RuleError {
    /// As an [`Error`] that gives the position in words, for callers without an editor.
    pub(crate) fn located_in(&self, text: &str) -> Error {
        let before = Span { from: 0, to: self.span.from }.of(text);
        let line = before.split('\n').count();
        let column = before.chars().rev().take_while(|&c| c != '\n').count() + 1;
        Error::Setting(format!("rule, line {line}, column {column}: {}", self.message))
    }
}
