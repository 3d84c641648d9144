//! What the user sees during a run: lines of text, and the progress between them.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Instant;

use crate::progress::{Progress, TICK};

/// A handle on the console. Output that nobody reads any more is dropped, and the run goes on: its results
/// are the files.
#[derive(Clone)]
pub struct Console {
    progress: Arc<Mutex<Progress>>,
    start: Instant,
}

impl Console {
    pub fn new() -> Self {
        let progress = Progress::new(io::stderr().is_terminal());
        Self { progress: Arc::new(Mutex::new(progress)), start: Instant::now() }
    }

    /// Starts the thread that shows the [`progress`](Self::progress). If the system refuses it, the run does without.
    pub fn start_clock(&self) {
        let console = self.clone();
        let _ = thread::Builder::new().spawn(move || {
            loop {
                thread::sleep(TICK);
                console.lock().tick(console.start.elapsed());
            }
        });
    }

    pub fn print(&self, text: &str) {
        self.write(io::stdout(), format_args!("{text}"));
    }

    pub fn note(&self, text: &impl Display) {
        self.write(io::stderr(), format_args!("note: {text}"));
    }

    pub fn warning(&self, text: &impl Display) {
        self.write(io::stderr(), format_args!("warning: {text}"));
    }

    /// Says what is being done from now on.
    pub fn progress(&self, activity: String) {
        self.lock().activity = Some(activity);
    }

    /// Says that nothing is any more.
    pub fn end_progress(&self) {
        let mut progress = self.lock();
        progress.activity = None;
        progress.give_way(self.start.elapsed());
    }

    fn write(&self, mut out: impl Write, line: impl Display) {
        // The lock keeps the clock from writing into the line.
        let mut progress = self.lock();
        progress.give_way(self.start.elapsed());
        let _ = writeln!(out, "{line}");
    }

    fn lock(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Rows of cells as lines, with the columns aligned to the right.
pub fn aligned<Row: AsRef<[String]>>(rows: &[Row]) -> String {
    let width = |k: usize| rows.iter().map(|row| row.as_ref()[k].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, |row| row.as_ref().len())).map(width).collect();
    let line = |row: &Row| {
        let cells: String =
            row.as_ref().iter().zip(&widths).map(|(cell, width)| format!("  {cell:>width$}")).collect();
        cells.trim_end().replace(char::is_control, " ")
    };
    rows.iter().map(line).collect::<Vec<_>>().join("\n")
}
