//! The one error type of both crates.

/// Why a picture or a setting was refused. The message names the cause, and a fix where there is one.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A setting is unknown or has a bad value, or the settings cannot work together.
    #[error("{0}")]
    Setting(String),
    /// The picture is empty, damaged or not finite, or cannot be written as asked.
    #[error("{0}")]
    Picture(String),
    /// The file is not in a format that Overrelax reads.
    #[error("{0}")]
    Format(String),
    /// The file has more pixels than the limit.
    #[error("{0}")]
    TooLarge(String),
    /// The memory for the picture or the solver could not be had.
    #[error("There is not enough memory for a picture of this size.")]
    OutOfMemory,
}

impl Error {
    /// The same error, which says first what it is about.
    #[doc(hidden)]
    pub fn about(mut self, subject: impl std::fmt::Display) -> Self {
        if let Self::Setting(text) | Self::Picture(text) | Self::Format(text) | Self::TooLarge(text) =
            &mut self
        {
            *text = format!("{subject}: {text}");
        }
        self
    }
}

#[cfg(feature = "python")]
impl From<Error> for pyo3::PyErr {
    fn from(error: Error) -> Self {
        use pyo3::exceptions::{PyMemoryError, PyValueError};

        match error {
            Error::OutOfMemory => PyMemoryError::new_err(error.to_string()),
            _ => PyValueError::new_err(error.to_string()),
        }
    }
}
