//! Tells the cells of a row from its comments. A `#` may start one, or belong to a name or a spreadsheet's error.

use super::cells::{Cell, Quotes, Separator};
use super::{number, timestamp};

const COMMENT_MARKS: [&str; 4] = ["#", "%", "//", "!"];

/// A line of a table that is not blank.
pub(crate) struct Row<'a> {
    pub line: usize,
    pub is_comment: bool,
    /// Without white space, quotes, comment marks and empty cells at the end.
    pub cells: Vec<&'a str>,
}

/// What the rows of a table look like.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub separator: Separator,
    /// How many cells most rows of data have.
    pub width: usize,
}

impl Shape {
    pub fn row<'a>(self, line: usize, mut cells: Vec<Cell<'a>>) -> Option<Row<'a>> {
        drop_empty_end(&mut cells);
        let opening = comment(cells.first()?.text).filter(|_| !self.starts_with_error(&cells));
        match opening {
            Some("") if self.has_column_of_mark(&cells) => {}
            Some("") => _ = cells.remove(0),
            Some(rest) => cells[0].text = rest,
            None => {
                let found = (0..cells.len()).find_map(|k| Some((k, self.before_remark(&cells, k)?)));
                if let Some((k, before)) = found {
                    cells.truncate(k + 1);
                    cells[k].text = before;
                }
            }
        }
        drop_empty_end(&mut cells);
        let cells: Vec<&str> = cells.into_iter().map(|cell| cell.text).collect();
        (!cells.is_empty()).then_some(Row { line, is_comment: opening.is_some(), cells })
    }

    /// Whether a spreadsheet has spoilt the first cell of a row of data. `#####` alone is a rule between comments.
    fn starts_with_error(self, cells: &[Cell<'_>]) -> bool {
        let mut others = cells[1..].iter().map(|cell| cell.text);
        is_sheet_error(cells[0].text)
            && match self.separator {
                Separator::Space => others.len() > 0 && others.all(is_value),
                Separator::Character(_) => others.any(|cell| is_value(cell) || is_sheet_error(cell)),
            }
    }

    /// Whether a mark alone in the first cell names a column, as loggers head the numbers of their rows by `#`.
    fn has_column_of_mark(self, cells: &[Cell<'_>]) -> bool {
        let fits = self.separator != Separator::Space && cells.len() <= self.width;
        cells.len() > 1 && (fits || cells[0].quotes == Quotes::Closed)
    }

    /// What is left of cell `k` if a remark starts in it: one that follows a value, or the row's last column.
    fn before_remark<'a>(self, cells: &[Cell<'a>], k: usize) -> Option<&'a str> {
        let Cell { text, quotes } = cells[k];
        let (head, remark) = text.split_once('#').filter(|_| !is_sheet_error(text))?;
        let before = head.trim_end();
        let is_last = k + 1 == cells.len();
        let is_remark = if quotes == Quotes::Closed {
            is_last && is_value(before)
        } else if before.is_empty() {
            self.separator == Separator::Space || is_last || k >= self.width
        } else {
            // `Sensor #2` and `Scan #` are names.
            let is_prose =
                before != head && remark.trim_start().chars().nth(1).is_some_and(char::is_alphabetic);
            is_value(before) || is_prose && (is_last || k + 1 >= self.width)
        };
        is_remark.then_some(before)
    }
}

fn drop_empty_end(cells: &mut Vec<Cell<'_>>) {
    while cells.last().is_some_and(|cell| cell.text.is_empty()) {
        cells.pop();
    }
}

/// Whether `cell` is a number, a date or a clock time.
pub(crate) fn is_value(cell: &str) -> bool {
    number::parse(cell).is_some() || timestamp::parse(cell).is_some()
}

/// The text of a comment, if `text` is one.
pub(super) fn comment(text: &str) -> Option<&str> {
    COMMENT_MARKS.iter().find_map(|mark| text.trim_start().strip_prefix(mark)).map(str::trim_start)
}

/// What a spreadsheet writes in a column that is too narrow, `#####`, or for a failed formula. In every language that
/// is a word in capitals, such as `#DIV/0!`, `#¿NOMBRE?` or `#N/D`.
pub(crate) fn is_sheet_error(cell: &str) -> bool {
    let Some(name) = cell.strip_prefix('#').filter(|name| !name.is_empty()) else { return false };
    let is_capitals =
        name.contains(char::is_uppercase) && !name.contains(|c: char| c.is_lowercase() || c == ' ');
    let is_marked = name.ends_with(['!', '?']) || name.chars().count() == 3 && name.contains('/');
    name.bytes().all(|byte| byte == b'#')
        || is_capitals && is_marked
        || ["NV", "YOK", "GETTING_DATA"].contains(&name)
}

/// Why a `cell` that [is such an error](is_sheet_error) cannot be read.
pub(crate) fn sheet_error(cell: &str) -> String {
    let cause = match cell.ends_with('#') {
        true => "in a column that is too narrow; widen it, and save the file again",
        false => "for a formula that has failed; mend it, or remove the row",
    };
    format!("{} is what a spreadsheet writes {cause}", crate::error::quoted(cell))
}
