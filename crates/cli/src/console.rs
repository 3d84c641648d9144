//! What the user sees during a run: the table of steps, and on a terminal the progress within a step.

use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use heatbem::{Degree, Operator, Record, Step};
use indicatif::{ProgressBar, ProgressStyle};

use crate::kind::{Kind, Solved};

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

    pub fn note(&self, text: &str) {
        self.clear();
        let _ = writeln!(io::stderr(), "note: {text}");
    }

    pub fn warning(&self, text: &str) {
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

    /// Prints a row of the table, and before the first one its head.
    pub fn print_step<P: Kind>(&self, step: &Step<P>, rate: Option<f64>) {
        let (Solved { degree, operator, iterations }, Record { elements, unknowns, .. }) =
            (P::solved(step), step.into());
        let (totals, mut columns) = (step.indicators().totals(), Vec::new());
        if degree != Degree::CONSTANT || !step.has_indicators() {
            columns.push(("unknowns", format!("{unknowns:>10}")));
        }
        if step.has_indicators() {
            let norms = [
                ("eta", totals.eta()),
                ("eta_x", totals.eta_x()),
                ("eta_t", totals.eta_t()),
                ("zeta", totals.zeta()),
            ];
            let norms = norms.into_iter().chain(step.hh2().map(|hh2| ("h-h/2", hh2)));
            columns.extend(norms.map(|(name, value)| (name, format!("{value:>10.3e}"))));
            columns
                .push(("rate", format!("{:>6}", rate.map(|rate| format!("{rate:.2}")).unwrap_or_default())));
        } else {
            let error = step.error().map(|error| format!("{error:.1e}")).unwrap_or_default();
            columns.extend([
                ("degree", format!("{:>7}", degree.to_string())),
                ("error", format!("{error:>10}")),
            ]);
        }
        if step.index() == 0 {
            let names: String =
                columns.iter().map(|(name, cell)| format!(" {name:>0$}", cell.len())).collect();
            self.print(&format!("step  elements{names}   seconds  solver"));
        }
        let values: String = columns.iter().map(|(_, cell)| format!(" {cell}")).collect();
        let solver = match (operator, iterations) {
            (Operator::Fast, Some(iterations)) => format!("fast, {iterations} it."),
            (Operator::Fast, None) => "fast".into(),
            _ => "dense".into(),
        };
        let (index, seconds) = (step.index(), step.seconds());
        self.print(&format!("{index:>4} {elements:>9}{values} {seconds:>9.2}  {solver}"));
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

/// A number to seven significant digits, without an exponent where that is short.
pub fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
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
