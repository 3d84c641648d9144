//! Tables of numbers as people and spreadsheets save them: point lists, meshes, results and measured data.
//!
//! Cells are separated by commas, semicolons, tabs, bars or spaces. Above the data there may be titles and a
//! header; blank lines and comments may be anywhere. Below the first row of data nothing else is skipped.

mod cells;
pub(crate) mod dialect;
pub(crate) mod header;
pub(crate) mod number;
pub(crate) mod row;
pub(crate) mod timestamp;

use crate::Error;
use crate::error::quoted;
use crate::text::Text;
pub(crate) use cells::Separator;
use header::{Heading, Layout};
use number::DecimalMarks;
use row::Row;

/// The lines of text above the data, after which a file is taken for something else than a table.
pub(crate) const MAX_HEADINGS: usize = 10_000;

/// What to take from a table.
pub(crate) struct Wanted<'a> {
    /// The names of the columns, in the order in which they stand if there is no header.
    pub names: &'a [&'a str],
    /// Those of them whose cells may be empty. An empty cell is read as NaN, and nothing else is.
    pub optional: &'a [&'a str],
    /// Those whose cells may be `inf`.
    pub unbounded: &'a [&'a str],
    pub max_rows: usize,
}

impl<'a> Wanted<'a> {
    pub fn columns(names: &'a [&'a str]) -> Self {
        Self { names, optional: &[], unbounded: &[], max_rows: usize::MAX }
    }
}

/// The wanted columns if a header names them, and otherwise all numeric ones, of which there are no fewer.
#[derive(Default)]
pub(crate) struct Table {
    values: Vec<f64>,
    width: usize,
    lines: Vec<usize>,
    is_named: bool,
    /// For each column, its name and its unit as far as the headings give them.
    labels: Vec<Vec<String>>,
}

impl Table {
    pub fn read(text: &Text, wanted: &Wanted<'_>) -> Result<Self, Error> {
        let separator = Separator::of(text);
        let mut reader = Reader {
            text,
            wanted,
            separator,
            headings: Vec::new(),
            has_header: false,
            layout: None,
            marks: DecimalMarks::default(),
            table: Table { width: wanted.names.len(), ..Table::default() },
        };
        dialect::for_each_row(text, separator, |row| reader.take(&row))?;
        reader.finish()
    }

    /// Whether the columns were found by their names.
    pub fn is_named(&self) -> bool {
        self.is_named
    }

    pub fn width(&self) -> usize {
        self.width
    }

    /// The cells of the header and of any row of units that stand above a column.
    pub fn labels(&self, column: usize) -> &[String] {
        self.labels.get(column).map_or(&[], Vec::as_slice)
    }

    /// The line of each row.
    pub fn lines(&self) -> &[usize] {
        &self.lines
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.values.chunks_exact(self.width)
    }
}

/// A cell that counts something.
pub(crate) fn whole_number(text: &Text, line: usize, name: &str, value: f64) -> Result<usize, Error> {
    if value.fract() == 0.0 && (0.0..=f64::from(u32::MAX)).contains(&value) {
        Ok(value as usize)
    } else {
        Err(text.error(line, format!("`{name}` must be a whole number from 0 on, not {value:?}")))
    }
}

struct Reader<'a> {
    text: &'a Text,
    wanted: &'a Wanted<'a>,
    separator: Separator,
    headings: Vec<Heading>,
    has_header: bool,
    /// Known from the first row of data on.
    layout: Option<Layout>,
    marks: DecimalMarks,
    table: Table,
}

impl Reader<'_> {
    fn take(&mut self, row: &Row<'_>) -> Result<(), Error> {
        if self.layout.is_none() {
            if !header::starts_data(row, self.separator, self.has_header) {
                return self.take_heading(row);
            }
            let layout = Layout::find(self.text, self.separator, &self.headings, row, self.wanted.names)?;
            if layout.columns.len() < self.wanted.names.len() {
                let (names, found) = (self.wanted.names.join(", "), layout.columns.len());
                return Err(self
                    .text
                    .error(row.line, format!("expected {names}, but found {found} numbers")));
            }
            self.table.width = layout.columns.len();
            self.table.is_named = layout.header_width.is_some();
            let above = header::above_columns(&self.headings, self.separator, row.cells.len());
            self.table.labels = layout.columns.iter().map(|&column| header::labels(&above, column)).collect();
            self.layout = Some(layout);
        }
        if row.is_comment { Ok(()) } else { self.take_data(row) }
    }

    fn take_heading(&mut self, row: &Row<'_>) -> Result<(), Error> {
        if self.headings.len() == MAX_HEADINGS {
            return Err(self.no_data());
        }
        let heading = Heading::new(row, self.separator);
        self.has_header |= heading.has_all(self.wanted.names);
        self.headings.push(heading);
        Ok(())
    }

    fn take_data(&mut self, row: &Row<'_>) -> Result<(), Error> {
        let Some(layout) = &self.layout else { return Ok(()) };
        let fault = |cause: String| self.text.error(row.line, cause);
        if self.table.lines.len() == self.wanted.max_rows {
            return Err(fault(format!("more rows than the limit of {}", self.wanted.max_rows)));
        }
        if header::is_summary(row) {
            return Err(fault("this row sums up the others; remove it".into()));
        }
        for (k, &column) in layout.columns.iter().enumerate() {
            let cell = row.cells.get(column).copied().unwrap_or_default();
            let name = self.wanted.names.get(k).filter(|_| self.table.is_named);
            let value = match number::parse(cell) {
                Some(value) => value,
                None if cell.is_empty() && name.is_some_and(|name| self.wanted.optional.contains(name)) => {
                    f64::NAN
                }
                None if cell.eq_ignore_ascii_case("inf")
                    && name.is_some_and(|name| self.wanted.unbounded.contains(name)) =>
                {
                    f64::INFINITY
                }
                None => return Err(fault(not_a_number(cell, column, name))),
            };
            self.marks.see(row.line, cell);
            self.table.values.push(value);
        }
        // A stray number means that the cells have slipped, as when decimal commas meet separating ones.
        let is_stray = |k: usize| match layout.header_width {
            Some(width) => k >= width,
            None => layout.columns.binary_search(&k).is_err(),
        };
        if (0..row.cells.len()).any(|k| is_stray(k) && number::parse(row.cells[k]).is_some()) {
            let other = if self.table.is_named { "the header has columns" } else { "the first row" };
            let hint = "with decimal commas, separate the cells by semicolons";
            return Err(fault(format!("this row has more numbers than {other}; {hint}")));
        }
        self.table.lines.push(row.line);
        Ok(())
    }

    fn finish(mut self) -> Result<Table, Error> {
        if self.layout.is_none() {
            // A header alone is a table without rows.
            if !self.headings.last().is_some_and(|last| last.has_all(self.wanted.names)) {
                return Err(self.no_data());
            }
            self.table.is_named = true;
        }
        if !self.table.is_named {
            self.headings.iter().try_for_each(|row| row.check_count(self.text, self.table.lines.len()))?;
        }
        self.marks.check(self.text, self.separator == Separator::Character(b';'))?;
        Ok(self.table)
    }

    fn no_data(&self) -> Error {
        let names = self.wanted.names.join(", ");
        match self.text.lines().filter(|(_, line)| !line.trim().is_empty()).last() {
            None => self.text.error(None, "the file is empty"),
            Some((line, content)) => self
                .text
                .error(line, format!("expected rows of numbers {names}, but found {}", quoted(content))),
        }
    }
}

fn not_a_number(cell: &str, column: usize, name: Option<&&str>) -> String {
    let place = name.map_or_else(|| format!("column {}", column + 1), |name| format!("column `{name}`"));
    if cell.is_empty() {
        format!("{place} is empty")
    } else if row::is_sheet_error(cell) {
        format!("in {place}, {}", row::sheet_error(cell))
    } else {
        format!("{} in {place} is not a finite number", quoted(cell))
    }
}
