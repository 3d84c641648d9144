//! What can go wrong in reading and writing.

use std::io;
use std::path::{Path, PathBuf};

/// A file that cannot be read, understood or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system did not let us read a file.
    #[error("cannot read {}: {source}", file.display())]
    #[non_exhaustive]
    Read {
        /// The file.
        file: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// A file's content is wrong, ambiguous or beyond the [limits](crate::limits).
    #[error("{}: {cause}", place(file, *line))]
    #[non_exhaustive]
    Content {
        /// The file.
        file: PathBuf,
        /// The line, counted from 1, unless the cause lies in the file as a whole.
        line: Option<usize>,
        /// What is wrong, and if possible how to mend it.
        cause: String,
    },
    /// A file is well formed, but what it describes is no domain, or no mesh of the domain.
    #[error("{}: {source}", place(file, *line))]
    #[non_exhaustive]
    Geometry {
        /// The file.
        file: PathBuf,
        /// The line, counted from 1, unless the cause lies in the file as a whole.
        line: Option<usize>,
        /// What is wrong with the geometry.
        source: heatbem::mesh::Error,
    },
    /// A formula given to [`Formula::parse`](crate::Formula::parse) is wrong. In a problem file this
    /// becomes [`Error::Content`].
    #[error("{cause} (character {position} of the formula)")]
    #[non_exhaustive]
    Formula {
        /// The character at which the fault shows, counted from 1.
        position: usize,
        /// What is wrong.
        cause: String,
    },
    /// The system did not let us write a file. An earlier version of the file is untouched.
    #[error("cannot write {}: {source}", file.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        file: PathBuf,
        /// The system's reason.
        source: io::Error,
    },
    /// A file is well formed, but its triangles bound no domain in space.
    #[error("{}: {source}", place(file, *line))]
    #[non_exhaustive]
    Surface {
        /// The file.
        file: PathBuf,
        /// The line, counted from 1, unless the cause lies in the file as a whole.
        line: Option<usize>,
        /// What is wrong with the surface.
        source: heatbem::mesh::solid::Error,
    },
}

impl Error {
    /// Whether the user has to mend an input, as opposed to a failure of the machine.
    pub fn is_bad_input(&self) -> bool {
        !matches!(self, Self::Write { .. })
    }

    /// The line of the input file that holds the cause, counted from 1.
    pub fn line(&self) -> Option<usize> {
        match self {
            Self::Content { line, .. } | Self::Geometry { line, .. } | Self::Surface { line, .. } => *line,
            _ => None,
        }
    }
}

pub(crate) fn place(file: &Path, line: Option<usize>) -> String {
    match line {
        Some(line) => format!("{}, line {line}", file.display()),
        None => file.display().to_string(),
    }
}

/// A user's text as it is quoted in a message: short, and without control characters for the terminal.
pub(crate) fn quoted(text: &str) -> String {
    // Most of a terminal's line.
    const SHOWN: usize = 70;
    let visible = |c: char| if c.is_control() { ' ' } else { c };
    let shown: String = text.trim().chars().take(SHOWN).map(visible).collect();
    let cut = if text.trim().chars().nth(SHOWN).is_some() { "…" } else { "" };
    format!("`{shown}{cut}`")
}

/// Names to choose from, each [`quoted`].
pub(crate) fn listed(names: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    // A few lines of a terminal.
    const SHOWN: usize = 30;
    names.into_iter().take(SHOWN).map(|name| quoted(name.as_ref())).collect::<Vec<_>>().join(", ")
}
