//! Why a job has no answer. Infeasible, unbounded and stopped are answers, and not errors.

use std::fmt::Display;

use or_core::input::InputError;
use or_core::{Invalid, Violation};
use report::WriteError;

/// Why a job has no answer, or its files could not be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An input cannot be read. It names the place.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The data do not make a well-formed problem. It names the item.
    #[error(transparent)]
    Invalid(#[from] Invalid),
    /// The request cannot be met as it stands, as when two of its fields do not go together.
    #[error("{0}")]
    Request(String),
    /// An answer failed its own check, which is a fault of Optimo.
    #[error("the answer failed its check: {0}")]
    Violation(Violation),
    /// A file could not be written. Earlier results are untouched.
    #[error(transparent)]
    Write(#[from] WriteError),
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn request(message: impl Display) -> Self {
        Self::Request(message.to_string())
    }

    pub(crate) fn unless(condition: bool, message: impl Display) -> Result<()> {
        if condition { Ok(()) } else { Err(Self::request(message)) }
    }
}

impl From<Violation> for Error {
    fn from(violation: Violation) -> Self {
        Self::Violation(violation)
    }
}
