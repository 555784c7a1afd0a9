//! Why a reader gave up, and how that is told to the user.

use std::fmt::Display;
use std::io;

use crate::Error;

#[derive(Debug)]
pub(super) enum ReadError {
    Truncated,
    /// Holds a clause that says what is wrong.
    Damaged(String),
    /// Holds a noun phrase that names the feature.
    Unsupported(String),
    Other(Error),
}

impl ReadError {
    pub(super) fn damaged(cause: impl Display) -> Self {
        Self::Damaged(cause.to_string())
    }

    pub(super) fn in_file(self, format: &str) -> Error {
        match self {
            Self::Truncated => {
                Error::Picture(format!("The {format} file is truncated: it ends before the picture does."))
            }
            Self::Damaged(cause) => {
                Error::Picture(format!("The {format} file is damaged: {}.", cause.trim_end_matches('.')))
            }
            Self::Unsupported(feature) => {
                Error::Format(format!("The {format} file uses {feature}, which is not supported."))
            }
            Self::Other(error) => error,
        }
    }
}

impl From<Error> for ReadError {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::UnexpectedEof => Self::Truncated,
            io::ErrorKind::OutOfMemory => Error::OutOfMemory.into(),
            io::ErrorKind::InvalidData | io::ErrorKind::InvalidInput => Self::damaged(error),
            _ => Error::Picture(format!("The file could not be read: {error}.")).into(),
        }
    }
}
