//! The `heatbem` command: a thin shell over the libraries.

mod arguments;
mod check;
mod console;
mod failure;
mod findings;
mod finish;
mod folder;
mod headline;
mod input;
mod journal;
mod kind;
mod locks;
mod pictures;
mod run;
mod solve;
mod summary;
mod table;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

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
            failure.exit_code()
        }
    }
}
