//! What the user sees during a run: lines of text, and on a terminal the progress within a step.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// A handle on the console. Output that nobody reads any more is dropped, and the run goes on: its results
/// are the files.
#[derive(Clone)]
pub struct Console {
    /// The line of progress, while there is one.
    spinner: Arc<Mutex<Option<ProgressBar>>>,
    is_terminal: bool,
}

impl Console {
    pub fn new() -> Self {
        Self { spinner: Arc::default(), is_terminal: io::stderr().is_terminal() }
    }

    pub fn print(&self, text: &str) {
        self.clear();
        let _ = writeln!(io::stdout(), "{text}");
    }

    pub fn note(&self, text: &impl Display) {
        self.clear();
        let _ = writeln!(io::stderr(), "note: {text}");
    }

    pub fn warning(&self, text: &impl Display) {
        self.clear();
        let _ = writeln!(io::stderr(), "warning: {text}");
    }

    /// Shows what is being done, with a running clock, until something is printed.
    pub fn progress(&self, activity: String) {
        if self.is_terminal {
            let mut spinner = self.spinner.lock().unwrap_or_else(PoisonError::into_inner);
            spinner.get_or_insert_with(new_spinner).set_message(activity);
        }
    }

    pub fn clear(&self) {
        if let Some(spinner) = self.spinner.lock().unwrap_or_else(PoisonError::into_inner).take() {
            spinner.finish_and_clear();
        }
    }
}

fn new_spinner() -> ProgressBar {
    let style = ProgressStyle::with_template("{spinner} {elapsed:>3}  {wide_msg}");
    let spinner =
        ProgressBar::new_spinner().with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
    // Often enough to look alive, and seldom enough to cost nothing over a slow connection.
    spinner.enable_steady_tick(Duration::from_millis(200));
    spinner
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
