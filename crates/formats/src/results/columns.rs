//! The columns of a result table, and its rows as numbers.

use std::path::Path;

use crate::table::{Table, Wanted, whole_number};
use crate::text::Text;
use crate::{Error, limits};

/// Those of `elements.csv` in three dimensions.
const MOST_COLUMNS: usize = 18;

/// The columns that [`Printer::error`](super::printer::Printer::error) writes.
const UNBOUNDED: &[&str] = &["energy_error", "power_error"];

/// The columns of a result file.
pub(super) struct Columns<'a> {
    pub names: &'a [&'a str],
    /// The first so many are whole numbers.
    pub counts: usize,
    /// The first so many are in every file. The others were added to the format, and a file may lack them.
    pub required: usize,
    /// Those whose cells may be empty.
    pub optional: &'a [&'a str],
}

impl Columns<'_> {
    pub fn header(&self) -> String {
        self.names.join(",")
    }
}

/// Reads a result table. Empty cells and missing columns reach `convert` as NaN.
pub(super) fn read_rows<T>(
    file: &Path,
    columns: &Columns<'_>,
    convert: impl Fn(&[f64]) -> T,
) -> Result<Vec<T>, Error> {
    let (text, &Columns { names, counts, required, optional }) =
        (Text::read(file, limits::TABLE_BYTES)?, columns);
    let read =
        |names| Table::read(&text, &Wanted { optional, unbounded: UNBOUNDED, ..Wanted::columns(names) });
    // A file from before a column was added may have one of its own by that name, with anything in it.
    let widest = (required + 1..=names.len())
        .rev()
        .find_map(|count| read(&names[..count]).ok().filter(Table::is_named));
    let table = widest.map_or_else(|| read(&names[..required]), Ok)?;
    if !table.is_named() {
        let header = names[..required].join(",");
        return Err(text.error(None, format!("expected a header with the columns {header}")));
    }
    let checked = |(row, &line): (&[f64], &usize)| {
        (0..counts).try_for_each(|k| whole_number(&text, line, names[k], row[k]).map(drop))?;
        let mut all = [f64::NAN; MOST_COLUMNS];
        all[..row.len()].copy_from_slice(row);
        Ok(convert(&all))
    };
    table.rows().zip(table.lines()).map(checked).collect()
}

pub(super) fn present(value: f64) -> Option<f64> {
    (!value.is_nan()).then_some(value)
}
