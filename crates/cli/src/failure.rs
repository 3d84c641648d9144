//! Why the command ends without success, and with which exit status.

use std::fmt;
use std::process::ExitCode;

#[derive(Clone, Debug)]
pub enum Failure {
    /// A file or a flag has to be mended.
    BadInput(String),
    /// Nothing went wrong, but the run did not reach what was asked for.
    Unconverged(String),
    /// The computation or the machine failed.
    Other(String),
}

impl Failure {
    pub fn exit_code(&self) -> ExitCode {
        ExitCode::from(if matches!(self, Self::BadInput(_)) { 2 } else { 1 })
    }
}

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
