//! The kinds of failure that the pipeline and its shells act on. Users of the crate get an [`Error`].

use crate::Error;
use crate::parameter::Refusal;

#[derive(Debug)]
pub(crate) enum PipelineError {
    /// Every sample is missing, for these reasons. As one plane of many, the picture can come back as it is.
    NoValidSample(String),
    Refused(Refusal),
    Other(Error),
}

impl From<Error> for PipelineError {
    fn from(error: Error) -> Self {
        Self::Other(error)
    }
}

impl From<Refusal> for PipelineError {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

impl From<PipelineError> for Error {
    fn from(error: PipelineError) -> Self {
        match error {
            PipelineError::NoValidSample(reasons) => Self::Picture(format!(
                "The picture has no valid sample: every one is missing, marked by {reasons}."
            )),
            PipelineError::Refused(refusal) => refusal.into(),
            PipelineError::Other(error) => error,
        }
    }
}
