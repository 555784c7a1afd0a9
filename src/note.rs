//! Sentences for the user. Each has a kind, so that no code has to read its words.

use serde::Serialize;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[cfg_attr(feature = "web", derive(tsify::Tsify))]
pub(crate) struct Note {
    /// Notes of one kind differ at most in their figures and names.
    pub(crate) kind: String,
    pub(crate) text: String,
    /// The same for a reader who knows no settings or solvers, if it is of use to one.
    pub(crate) plain: Option<String>,
}

impl Note {
    /// One that every reader can follow.
    pub(crate) fn new(kind: impl Into<String>, text: impl Into<String>) -> Self {
        let text = text.into();
        Self { kind: kind.into(), plain: Some(text.clone()), text }
    }

    /// One that names settings or solvers.
    pub(crate) fn technical(kind: impl Into<String>, text: impl Into<String>) -> Self {
        Self { kind: kind.into(), text: text.into(), plain: None }
    }

    pub(crate) fn with_plain(self, plain: impl Into<String>) -> Self {
        Self { plain: Some(plain.into()), ..self }
    }
}

pub(crate) fn texts<'a>(notes: impl IntoIterator<Item = &'a Note>) -> Vec<String> {
    notes.into_iter().map(|note| note.text.clone()).collect()
}
