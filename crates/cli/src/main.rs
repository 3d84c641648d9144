//! The `heatbem` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    ExitCode::from(heatbem_cli::main(std::env::args_os()))
}
