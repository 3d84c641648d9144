//! The `heatbem` command.

fn main() {}
