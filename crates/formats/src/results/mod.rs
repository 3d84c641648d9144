//! The files of a run, with a writer and a reader for each.
//!
//! | file | one row for each | columns |
//! |---|---|---|
//! | `history.csv` | step | `step,n,eta,eta_x,eta_t,zeta,zeta_x,zeta_t,hh2,seconds,unknowns,error` |
//! | `elements.csv` | element | `side,s0,s1,t0,t1,phi,eta_x,eta_t,zeta_x,zeta_t,u` |
//! | `probes.csv` | probe | `t,x,y,u,u_x,u_y,error` |
//! | `heat_flow.csv` | side and time interval | `side,t0,t1,rate,total` |
//! | `matrix.mtx` | | Matrix Market, real general |
//! | `status.toml` | | see [`Status`] |
//!
//! Numbers are written with the fewest digits that read back as the same `f64`; a value that does not exist
//! is an empty cell. Writers buffer by themselves and fail only if `out` does; [`AtomicFile`](crate::AtomicFile)
//! puts their output on disk. Readers find columns by name and ignore those that they do not know. The columns
//! `unknowns`, `error` and the `u` of an element may be missing, and are left out when no row has a value for them.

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
pub use probes::{ProbeRow, probe, probe_with_errors, read_probes, write_probes};
pub use status::{State, Status};

/// Those of `history.csv`.
const MOST_COLUMNS: usize = 12;

/// The columns of a result file.
struct Columns<'a> {
    names: &'a [&'a str],
    /// The first so many are whole numbers.
    counts: usize,
    /// The first so many are in every file. The others were added to the format, and a file may lack them.
    required: usize,
    /// Those whose cells may be empty.
    optional: &'a [&'a str],
}

impl Columns<'_> {
    /// The header, with or without the added columns.
    fn header(&self, added: bool) -> String {
        self.names[..if added { self.names.len() } else { self.required }].join(",")
    }
}

/// Reads a result table. Empty cells and missing columns reach `convert` as NaN.
fn read_rows<T>(file: &Path, columns: &Columns<'_>, convert: impl Fn(&[f64]) -> T) -> Result<Vec<T>, Error> {
    let (text, &Columns { names, counts, required, optional }) =
        (Text::read(file, limits::TABLE_BYTES)?, columns);
    let read = |names| Table::read(&text, &Wanted { optional, ..Wanted::columns(names) });
    // A file from before a column was added may have one of its own by that name, with anything in it.
    let table = read(names).ok().filter(Table::is_named).map_or_else(|| read(&names[..required]), Ok)?;
    if !table.is_named() {
        return Err(text.error(None, format!("expected a header with the columns {}", columns.header(false))));
    }
    let checked = |(row, &line): (&[f64], &usize)| {
        (0..counts).try_for_each(|k| whole_number(&text, line, names[k], row[k]).map(drop))?;
        let mut all = [f64::NAN; MOST_COLUMNS];
        all[..row.len()].copy_from_slice(row);
        Ok(convert(&all))
    };
    table.rows().zip(table.lines()).map(checked).collect()
}

fn present(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}
