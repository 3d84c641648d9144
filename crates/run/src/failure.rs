//! Why a run ends without success.

use std::fmt;

/// Why a run has not succeeded, with a sentence for the user.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// A file or an option has to be mended.
    BadInput(String),
    /// Nothing went wrong, but the run did not reach what was asked for.
    Unconverged(String),
    /// The computation or the machine failed.
    Other(String),
}

impl std::error::Error for Failure {}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::BadInput(message) | Self::Unconverged(message) | Self::Other(message)) = self;
        f.write_str(message)
    }
}

macro_rules! from_library_errors {
    ($($error:ty),*) => {$(
        impl From<$error> for Failure {
            fn from(error: $error) -> Self {
                if error.is_bad_input() { Self::BadInput(error.to_string()) } else { Self::Other(error.to_string()) }
            }
        }
    )*};
}

from_library_errors!(
    heatbem::adaptivity::Error,
    heatbem::assembly::Error,
    heatbem_formats::Error,
    heatbem_report::Error
);
