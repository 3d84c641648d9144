//! The command, run as a user runs it.

mod cad;
mod case;
mod check;
mod curves;
mod defaults;
mod examples;
mod folder;
mod interruptions;
mod limits;
mod locks;
mod peaks;
mod physics;
mod pictures;
mod runs;
mod solids;
