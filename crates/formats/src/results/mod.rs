//! The files of a run, with a writer and a reader for each.
//!
//! | file | one row for each | columns |
//! |---|---|---|
//! | `history.csv` | step | `step,n,eta,eta_x,eta_t,zeta,zeta_x,zeta_t,hh2,seconds,unknowns,error` |
//! | `elements.csv` | element | `side,s0,s1,t0,t1,phi,eta_x,eta_t,zeta_x,zeta_t,u`; with regions also `boundary_side,region,neighbour,x,y` |
//! | `probes.csv` | probe | `t,x,y,u,u_x,u_y,error`; in three dimensions `t,x,y,z,u,u_x,u_y,u_z,error` |
//! | `heat_flow.csv` | side and time interval | `side,t0,t1,rate,total,power,energy,energy_error,power_error` |
//! | `matrix.mtx` | | Matrix Market, real general |
//! | `status.toml` | | see [`Status`] |
//!
//! In three dimensions `elements.csv` has other columns: see [`solid`].
//!
//! Numbers are written with the fewest digits that read back as the same `f64`; a value that does not exist
//! is an empty cell, and the error of an infinite heat flow is `inf`.
//! Writers buffer by themselves and fail only if `out` does; [`AtomicFile`](crate::AtomicFile)
//! puts their output on disk. Readers find columns by name and ignore those that they do not know. The columns
//! `unknowns`, `error`, those of a heat flow from `power` on and those of an element from `u` on may be missing.

mod columns;
mod elements;
mod heat_flow;
mod history;
mod matrix;
mod printer;
mod probes;
pub mod solid;
mod status;

pub use elements::{ElementRow, read_elements, write_elements};
pub use heat_flow::{HeatFlowRow, heat_flows, heat_flows_with_errors, read_heat_flow, write_heat_flow};
pub use history::{read_history, write_history};
pub use matrix::{read_matrix, write_matrix};
pub use probes::{ProbeRow, peak_rows, probe, probe_with_errors, read_probes, write_probes};
pub use status::{State, Status};
