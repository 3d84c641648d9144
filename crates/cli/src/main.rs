//! The `heatbem` command: a thin shell over `heatbem-run`.

mod arguments;
mod check;
mod console;
mod progress;
mod solve;
mod summary;
mod table;
mod threads;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;
use heatbem_run::Failure;

use arguments::Command;
use console::Console;

fn main() -> ExitCode {
    let console = Console::new();
    let result = run(&Command::parse(), &console);
    console.end_progress();
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            // If nobody listens, the exit status still tells.
            let _ = writeln!(std::io::stderr(), "error: {failure}");
            ExitCode::from(if matches!(failure, Failure::BadInput(_)) { 2 } else { 1 })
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
