//! `status.toml`.

use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};
use toml::de::{DeTable, Deserializer};

use crate::problem::syntax::{check_version, toml_error};
use crate::text::Text;
use crate::{Error, FORMAT_VERSION, limits};

/// Where a run stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum State {
    /// It is under way, or was interrupted or killed.
    Running,
    /// It reached what was asked for, and all its files are written.
    Finished,
    /// It ended without that. The files of its last finished step, if it had one, are whole.
    Failed,
}

/// Whether the files beside it are those of a success.
///
/// ```
/// use heatbem_formats::results::{State, Status};
///
/// let mut text = Vec::new();
/// Status::new(State::Finished, "the tolerance is reached").write(&mut text)?;
/// assert_eq!(text, b"version = 1\nstate = \"finished\"\nreason = \"the tolerance is reached\"\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Status {
    version: u32,
    state: State,
    reason: String,
}

impl Status {
    /// A state, and its `reason` in words.
    pub fn new(state: State, reason: impl Into<String>) -> Self {
        Self { version: FORMAT_VERSION, state, reason: reason.into() }
    }

    /// Where the run stands.
    pub fn state(&self) -> State {
        self.state
    }

    /// Why, for people to read.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// Writes `status.toml`.
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        out.write_all(toml::to_string(self).map_err(io::Error::other)?.as_bytes())?;
        out.flush()
    }

    /// Reads `status.toml`. Its version is that of all files of the run.
    ///
    /// # Errors
    /// [`Error::Read`], or [`Error::Content`] for a malformed file or a later [version](FORMAT_VERSION).
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        let text = Text::read(file.as_ref(), limits::PROBLEM_BYTES)?;
        let table = DeTable::parse(text.as_str()).map_err(|error| toml_error(&text, &error))?;
        check_version(&text, table.get_ref())?;
        Self::deserialize(Deserializer::from(table)).map_err(|error| toml_error(&text, &error))
    }
}
