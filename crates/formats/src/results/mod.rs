//! The files of a run, with a writer and a reader for each.
//!
//! | file | one row for each | columns |
//! |---|---|---|
//! | `history.csv` | step | `step,n,eta,eta_x,eta_t,zeta,zeta_x,zeta_t,hh2,seconds` |
//! | `elements.csv` | element | `side,s0,s1,t0,t1,phi,eta_x,eta_t,zeta_x,zeta_t` |
//! | `probes.csv` | probe | `t,x,y,u,u_x,u_y` |
//! | `heat_flow.csv` | side and time interval | `side,t0,t1,rate,total` |
//! | `matrix.mtx` | | Matrix Market, real general |
//! | `status.toml` | | see [`Status`] |
//!
//! Numbers are written with the fewest digits that read back as the same `f64`; a value that does not exist
//! is an empty cell. Writers buffer by themselves and fail only if `out` does; [`AtomicFile`](crate::AtomicFile)
//! puts their output on disk. Readers find columns by name and ignore those that they do not know.

mod elements;
mod heat_flow;
mod history;
mod matrix;
mod printer;
mod probes;
mod status;

use std::path::Path;

use crate::table::{Table, Wanted, whole_number};
use crate::text::Text;
use crate::{Error, limits};
pub use elements::{ElementRow, read_elements, write_elements};
pub use heat_flow::{HeatFlowRow, heat_flows, read_heat_flow, write_heat_flow};
pub use history::{read_history, write_history};
pub use matrix::{read_matrix, write_matrix};
pub use probes::{ProbeRow, probe, read_probes, write_probes};
pub use status::{State, Status};

/// Reads a result table whose first `counts` columns are whole numbers. An empty cell, which only the
/// `optional` columns may have, reaches `convert` as NaN.
fn read_rows<T>(
    file: &Path,
    names: &[&str],
    counts: usize,
    optional: &[&str],
    convert: impl Fn(&[f64]) -> T,
) -> Result<Vec<T>, Error> {
    let text = Text::read(file, limits::TABLE_BYTES)?;
    let table = Table::read(&text, &Wanted { optional, ..Wanted::columns(names) })?;
    if !table.is_named() {
        return Err(text.error(None, format!("expected a header with the columns {}", names.join(","))));
    }
    let checked = |(row, &line): (&[f64], &usize)| {
        (0..counts).try_for_each(|k| whole_number(&text, line, names[k], row[k]).map(drop))?;
        Ok(convert(row))
    };
    table.rows().zip(table.lines()).map(checked).collect()
}

fn present(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}
