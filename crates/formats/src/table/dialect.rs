//! Finds what separates the cells of a table, and cuts the text into rows.

use csv::{ReaderBuilder, StringRecord};

use super::{number, timestamp};
use crate::Error;
use crate::text::Text;

const COMMA: Separator = Separator::Character(b',');
const COMMENT_MARKS: [&str; 4] = ["#", "%", "//", "!"];
/// The lines and the cells of each that decide the separator: enough to outvote any titles, and few enough to
/// take no time in a large file.
const SAMPLE_LINES: usize = 500;
const SAMPLE_CELLS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Separator {
    Character(u8),
    Space,
}

impl Separator {
    /// The separator under which most of the first lines are rows of numbers. In a tie the comma loses,
    /// since `0,5;1,5` and `0,5 1,5` are two numbers each.
    pub fn of(text: &Text) -> Self {
        Self::best(text, [COMMA, Self::Space], is_number)
    }

    /// The same for rows of numbers, dates and clock times. These may hold spaces, so in a tie the space loses.
    pub fn of_series(text: &Text) -> Self {
        Self::best(text, [Self::Space, COMMA], is_number_or_time)
    }

    /// In a tie the `weakest` lose, the first of them to the second.
    fn best(text: &Text, weakest: [Self; 2], is_value: fn(&str) -> bool) -> Self {
        let is_content = |line: &&str| !line.trim().is_empty() && comment(line).is_none();
        let sample: Vec<&str> = text.as_str().lines().filter(is_content).take(SAMPLE_LINES).collect();
        let score =
            |separator: &Self| sample.iter().map(|line| separator.score(line, is_value)).sum::<usize>();
        let candidates = weakest.into_iter().chain([b'|', b'\t', b';'].map(Self::Character));
        match candidates.clone().max_by_key(score) {
            Some(best) if score(&best) > 0 => best,
            // There is no more than a header.
            _ => candidates.max_by_key(|c| sample.last().map(|line| c.split(line).count())).unwrap_or(COMMA),
        }
    }

    /// 2 for a line of numbers only, 1 for one with at least two numbers, else 0.
    fn score(self, line: &str, is_value: fn(&str) -> bool) -> usize {
        let line = line.split('#').next().unwrap_or(line);
        let (mut numbers, mut others) = (0, 0);
        for cell in self.split(line).take(SAMPLE_CELLS) {
            *(if is_value(cell) { &mut numbers } else { &mut others }) += 1;
        }
        if numbers < 2 { 0 } else { 1 + usize::from(others == 0) }
    }

    /// The cells of a line in which no quotes hide a separator, without empty ones at its end.
    pub fn split(self, line: &str) -> impl Iterator<Item = &str> {
        let separates = move |c: char| match self {
            Self::Character(mark) => c == char::from(mark),
            Self::Space => c.is_whitespace(),
        };
        let cells = line.trim_end().trim_end_matches(separates).split(separates).map(bare);
        cells.filter(move |cell| self != Self::Space || !cell.is_empty())
    }
}

fn is_number(cell: &str) -> bool {
    number::parse(cell).is_some()
}

/// The comma in `2024-05-17 12:00:00,5` counts as a separator here, and not as a decimal mark.
fn is_number_or_time(cell: &str) -> bool {
    let has_decimal_comma = || cell.split_once(':').is_some_and(|(_, clock)| clock.contains(','));
    is_number(cell) || !has_decimal_comma() && timestamp::parse(cell).is_some()
}

/// A line of a table that is not blank.
pub(super) struct Row<'a> {
    pub line: usize,
    pub is_comment: bool,
    /// Without white space, quotes, comment marks and empty cells at the end.
    pub cells: Vec<&'a str>,
}

impl<'a> Row<'a> {
    fn new(line: usize, cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let mut cells: Vec<&str> = cells.collect();
        let opening = cells.first().and_then(|first| comment(first));
        if let Some(rest) = opening {
            cells[0] = rest;
            if rest.is_empty() {
                cells.remove(0);
            }
        } else if let Some(k) = cells.iter().position(|cell| cell.contains('#') && !is_sheet_error(cell)) {
            cells.truncate(k + 1);
            cells[k] = cells[k].split('#').next().unwrap_or_default().trim_end();
        }
        while cells.last() == Some(&"") {
            cells.pop();
        }
        (!cells.is_empty()).then_some(Self { line, is_comment: opening.is_some(), cells })
    }
}

/// Calls `visit` for each row, until it fails.
pub(super) fn for_each_row(
    text: &Text,
    separator: Separator,
    mut visit: impl FnMut(Row<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let has_quotes = || text.lines().any(|(_, line)| line.contains('"') && comment(line).is_none());
    match separator {
        Separator::Character(mark) if has_quotes() => for_each_quoted_row(text, mark, visit),
        _ => text.lines().filter_map(|(n, line)| Row::new(n, separator.split(line))).try_for_each(&mut visit),
    }
}

fn for_each_quoted_row(
    text: &Text,
    mark: u8,
    mut visit: impl FnMut(Row<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let bytes = text.as_str().as_bytes();
    let mut reader =
        ReaderBuilder::new().delimiter(mark).has_headers(false).flexible(true).from_reader(bytes);
    let mut record = StringRecord::new();
    while reader.read_record(&mut record).map_err(|error| text.error(None, error.to_string()))? {
        // The reader's position is that before any blank lines.
        let (line, byte) = record.position().map_or((1, 0), |p| (p.line() as usize, p.byte() as usize));
        let line = line + bytes[byte..].iter().take_while(|&&b| b == b'\n').count();
        let is_row = |inner: &str| Separator::Character(mark).score(inner, is_number_or_time) > 0;
        if record.iter().any(|cell| cell.lines().skip(1).any(is_row)) {
            return Err(text.error(line, "a quote opens here and is not closed before the next row"));
        }
        if let Some(row) = Row::new(line, record.iter().map(bare)) {
            visit(row)?;
        }
    }
    Ok(())
}

/// A cell without white space and quotes. Spreadsheets keep a number as text by `'1` or `="1"`.
fn bare(cell: &str) -> &str {
    let cell = cell.trim();
    let cell = if cell.starts_with("=\"") { &cell[1..] } else { cell };
    cell.trim_matches(['"', '\'']).trim()
}

/// The text of a comment, if `text` is one.
fn comment(text: &str) -> Option<&str> {
    let text = text.trim_start();
    let rest = COMMENT_MARKS.iter().find_map(|mark| text.strip_prefix(mark));
    rest.filter(|_| !is_sheet_error(text)).map(str::trim_start)
}

/// What a spreadsheet writes for a failed formula is a missing value, not a comment.
pub(super) fn is_sheet_error(cell: &str) -> bool {
    let Some(name) = cell.strip_prefix('#') else { return false };
    ["N/A", "NV", "DIV/0!", "VALUE!", "WERT!", "REF!", "NAME?", "NUM!", "NULL!"]
        .iter()
        .any(|e| name.starts_with(e))
}
