//! The cells of a file that hold a series, still as text.

use crate::Error;
use crate::error::quoted;
use crate::table::Separator;
use crate::table::number::DecimalMarks;
use crate::text::Text;

pub(super) struct Record {
    pub line: usize,
    /// A cell for each column of the time.
    pub time: Vec<String>,
    pub value: String,
}

impl Record {
    pub fn joined_time(&self) -> String {
        self.time.join(" ")
    }
}

/// At least one record, and what stands above them.
pub(super) struct Records<'a> {
    pub text: &'a Text,
    pub separator: Separator,
    pub rows: Vec<Record>,
    /// For each column of the time its name and unit, as far as there is a header.
    pub time_labels: Vec<Vec<String>>,
    pub value_labels: Vec<String>,
    /// The value's column as messages name it.
    pub value_column: String,
    /// The least value that stands for a missing one, if the format fixes that.
    pub missing_code: Option<f64>,
    /// What to add to a fault in the first row, which may be a title.
    pub first_row_advice: String,
}

impl Records<'_> {
    pub fn fault(&self, row: usize, cause: &str) -> Error {
        self.text.error(self.rows[row].line, cause)
    }

    /// The same for a cell that cannot be read.
    pub fn unreadable(&self, row: usize, cause: &str) -> Error {
        self.fault(row, &format!("{cause}{}", if row == 0 { &self.first_row_advice } else { "" }))
    }

    /// A fault whose sentence starts with the time of the row.
    pub fn time_fault(&self, row: usize, predicate: &str) -> Error {
        self.fault(row, &format!("{} {predicate}", self.shown_time(row)))
    }

    pub fn shown_time(&self, row: usize) -> String {
        quoted(&self.rows[row].joined_time())
    }

    /// Refuses marks that may group thousands, in the values and in times that `are_numbers`.
    pub fn check_decimal_marks(&self, are_numbers: bool) -> Result<(), Error> {
        let mut marks = DecimalMarks::default();
        for Record { line, time, value } in &self.rows {
            let cells = time.iter().filter(|_| are_numbers).chain([value]);
            cells.for_each(|cell| marks.see(*line, cell));
        }
        marks.check(self.text, self.separator == Separator::Character(b';'))
    }
}
