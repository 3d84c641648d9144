//! What a run tells its caller while it is under way.

use heatbem::adaptivity::Progress;
use heatbem::{Domain, Record, Step};

use crate::note::Note;

/// Something that has happened in a run. Events may come from any of its threads.
///
/// A listener may give up the run by unwinding. Its folder is then left as after a kill.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a, D: Domain> {
    /// The folder is open, if the run has one, and the first step begins.
    Started {
        /// How the run refines, in words.
        strategy: &'a str,
    },
    /// A part of a step begins.
    Progress(Progress),
    /// A step is finished, and in a run with a folder it or a later one is on disk.
    Step {
        /// The step.
        step: &'a Step<D>,
        /// The steps up to and with it.
        history: &'a [Record],
    },
    /// The loop has ended, and the results are being evaluated and written.
    Writing,
    /// A note on the problem file or on the folder.
    Note(Note),
}
