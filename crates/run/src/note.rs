//! What helps to read the results, and casts no doubt on them.

use std::path::PathBuf;
use std::sync::Arc;
use std::{fmt, io};

use crate::failure::Failure;

/// Takes the notes on the folder as they arise.
pub type Notify = Arc<dyn Fn(Note) + Send + Sync>;

/// A remark on a run. It displays as a sentence for the user.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Note {
    /// Something was changed in reading the problem, or has no effect.
    Input(heatbem_formats::Note),
    /// The problem has no probes, so a run to an accuracy has chosen some.
    ChosenProbes,
    /// The boundary temperature jumps from one place to the next.
    Jump {
        /// Whether the run gives heat flows, which are infinite next to the jump.
        has_heat_flows: bool,
        /// Whether it has indicators, which are weighted down there.
        has_indicators: bool,
    },
    /// A file cannot be replaced, so its content goes to another until it is free.
    Substituted {
        /// Why not.
        cause: Arc<heatbem_formats::Error>,
        /// The name of the other.
        substitute: String,
    },
    /// A file that is out of date cannot be moved or removed until it is free.
    NotCleared {
        /// The file.
        file: PathBuf,
        /// "move" or "remove".
        action: &'static str,
        /// Why not.
        cause: Arc<io::Error>,
    },
    /// A file is still locked at the end of the run, and so out of date.
    StillLocked {
        /// Its name in the folder.
        name: String,
        /// The name of the file that has the present content, if this run has any.
        substitute: Option<String>,
    },
    /// An earlier run is put aside without one of its files, for this reason.
    EarlierRunIncomplete(Failure),
    /// The run has failed, and the last one that succeeded is kept in this folder.
    EarlierRunKept(PathBuf),
    /// A failure besides the one that has ended the run.
    FurtherFailure(Failure),
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Input(note) => note.fmt(f),
            Self::ChosenProbes => {
                f.write_str("the problem has no probes, so the accuracy holds at the points that are listed.")
            }
            Self::Jump { has_heat_flows, has_indicators } => {
                f.write_str("the boundary temperature jumps from one place to the next")?;
                if *has_heat_flows {
                    f.write_str(
                        ", and the heat flow next to the jump is infinite: its figures grow with the mesh",
                    )?;
                }
                if *has_indicators {
                    f.write_str(". The indicators are weighted down there, so eta measures the error away from the jump")?;
                }
                f.write_str(".")
            }
            Self::Substituted { cause, substitute } => write!(
                f,
                "{cause}. Is it open in another program? Until it is free, its content goes to {substitute}."
            ),
            Self::NotCleared { file, action, cause } => write!(
                f,
                "cannot {action} {}: {cause}. Is it open in another program? It is out of date, and goes once it is free.",
                file.display()
            ),
            Self::StillLocked { name, substitute: Some(substitute) } => {
                write!(f, "{name} is locked and out of date: read {substitute} in its place")
            }
            Self::StillLocked { name, substitute: None } => {
                write!(f, "{name} is locked and out of date: it is no part of these results")
            }
            Self::EarlierRunIncomplete(failure) => {
                write!(f, "{failure}. The earlier run is kept without it.")
            }
            Self::EarlierRunKept(folder) => {
                write!(f, "the last run that succeeded is kept in {}", folder.display())
            }
            Self::FurtherFailure(failure) => failure.fmt(f),
        }
    }
}
