//! The `heatbem` command: a thin shell over `heatbem-run`.

mod arguments;
mod check;
mod console;
mod solve;
mod summary;
mod table;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use heatbem_run::Failure;

use arguments::Command;

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Solve(arguments) => solve::run(&arguments),
        Command::Check { problem } => check::run(&problem),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            // If nobody listens, the exit status still tells.
            let _ = writeln!(std::io::stderr(), "error: {failure}");
            ExitCode::from(if matches!(failure, Failure::BadInput(_)) { 2 } else { 1 })
        }
    }
}
