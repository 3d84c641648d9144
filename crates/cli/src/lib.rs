//! The `heatbem` command: a thin shell over `heatbem-run`.
//!
//! It is a library only so that the Python package can install the command, and share its flags and its words. All of it may
//! change in any release.

mod arguments;
mod check;
mod console;
mod progress;
mod solve;
mod summary;
mod table;
mod threads;

use std::ffi::OsString;
use std::io::Write;

use clap::Parser;
use heatbem_run::Failure;

use arguments::Command;
pub use arguments::Flags;
use console::Console;
pub use progress::{Progress, TICK, activity};
pub use summary::{figures, size_and_error};

/// Runs the command, and gives its exit status. The first of the `arguments` is the program's name.
///
/// It builds rayon's global pool, so a process can call it once.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let console = Console::new();
    let result = run(&Command::parse_from(arguments), &console);
    console.end_progress();
    match result {
        Ok(()) => 0,
        Err(failure) => {
            // If nobody listens, the exit status still tells.
            let _ = writeln!(std::io::stderr(), "error: {failure}");
            if matches!(failure, Failure::BadInput(_)) { 2 } else { 1 }
        }
    }
}

fn run(command: &Command, console: &Console) -> Result<(), Failure> {
    let asked =
        if let Command::Solve(arguments) = command { arguments.threads.map(usize::from) } else { None };
    threads::start(asked, console)?;
    console.start_clock();
    console.progress("reading the problem".into());
    match command {
        Command::Solve(arguments) => solve::run(arguments, console),
        Command::Check { problem } => check::run(problem, console),
    }
}
