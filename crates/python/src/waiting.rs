//! How Python waits for a job: without the interpreter's lock, with the progress on show, and ready for Ctrl-C.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use heatbem_cli::{Progress, TICK};
use heatbem_run::{Event, Failure, Runnable};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::job::{Job, Watch, locked};

/// How the jobs of one problem run.
#[derive(Clone, Copy)]
pub struct Manner {
    pub threads: Option<usize>,
    pub shows_progress: bool,
}

/// The notes on the files that a job reads and writes.
pub type FileNotes = Arc<Mutex<Vec<String>>>;

impl Manner {
    /// Runs `work`, whose first `activity` is given. A panic becomes a `RuntimeError`. An exception from a signal handler
    /// gives the work up.
    pub fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        activity: &'static str,
        work: impl FnOnce(&Arc<Watch>) -> T + Send + 'static,
    ) -> PyResult<T> {
        let start = Instant::now();
        let mut job = Job::start(self.threads, work).map_err(PyRuntimeError::new_err)?;
        let mut progress = Progress::new(true);
        let ending = loop {
            if let Some(result) = py.detach(|| job.wait(TICK)) {
                break result.map_err(PyRuntimeError::new_err);
            }
            if let Err(interrupt) = py.check_signals() {
                break Err(interrupt);
            }
            if self.shows_progress {
                progress.activity = job.activity().or_else(|| Some(activity.into()));
                py.detach(|| progress.tick(start.elapsed()));
            }
        };
        progress.give_way(start.elapsed());
        ending
    }
}

/// Passes on what a run does, collects its notes, and ends it if it has been given up.
pub fn listener<D: Runnable>(
    watch: Arc<Watch>,
    notes: FileNotes,
) -> impl Fn(Event<'_, D>) + Clone + Send + Sync + 'static {
    move |event| match event {
        Event::Note(note) => locked(&notes).push(note.to_string()),
        other => heatbem_cli::activity(&other).into_iter().for_each(|activity| watch.begin(activity)),
    }
}

pub fn exception(failure: Failure) -> PyErr {
    match failure {
        Failure::BadInput(message) => PyValueError::new_err(message),
        other => PyRuntimeError::new_err(other.to_string()),
    }
}
