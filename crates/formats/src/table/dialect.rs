//! Finds what separates the cells of a table, and cuts the text into rows.

use super::cells::{Cell, Quotes, Separator};
use super::number;
use super::row::{Row, Shape, comment, is_value};
use crate::Error;
use crate::text::Text;

const COMMA: Separator = Separator::Character(b',');
/// The lines and the cells of each that decide the separator: enough to outvote any titles, and few enough to
/// take no time in a large file.
const SAMPLE_LINES: usize = 500;
const SAMPLE_CELLS: usize = 100;
/// The lines of a cell in quotes, beyond which a quote is taken to be missing. A wrapped header has two or three.
const CELL_LINES: usize = 50;

type Test<'a> = &'a dyn Fn(&str) -> bool;

impl Separator {
    /// The separator under which most of the first lines are rows of numbers. In a tie the comma loses,
    /// since `0,5;1,5` and `0,5 1,5` are two numbers each.
    pub(super) fn of(text: &Text) -> Self {
        Self::best(text, [COMMA, Self::Space], &|cell| number::parse(cell).is_some())
    }

    /// The same for rows of numbers and times. These may hold spaces, so in a tie the space loses. It also loses if
    /// only another separator gives a row of names above them.
    pub(crate) fn of_series(text: &Text, is_time: Test<'_>) -> Self {
        // The comma in `2024-05-17 12:00:00,5` counts as a separator here, and not as a decimal mark.
        let has_decimal_comma =
            |cell: &str| cell.split_once(':').is_some_and(|(_, clock)| clock.contains(','));
        let is_value =
            |cell: &str| number::parse(cell).is_some() || !has_decimal_comma(cell) && is_time(cell);
        match Self::best(text, [Self::Space, COMMA], &is_value) {
            Self::Space => Self::of_header(text, &is_value).unwrap_or(Self::Space),
            other => other,
        }
    }

    /// The separator of the header, if the first row between spaces is just one time, or has words that it cuts.
    fn of_header(text: &Text, is_value: Test<'_>) -> Option<Self> {
        let sample = sample(text);
        let first = sample.iter().position(|line| Self::Space.score(line, is_value) > 0)?;
        let (header, row) = (sample[first.checked_sub(1)?], sample[first].trim());
        let has_words = Self::Space.score(row, is_value) == 1;
        b";\t|,".map(Self::Character).into_iter().find(|own| {
            let width = own.sampled(header).len();
            width > 1 && (is_value(row) || has_words && own.sampled(row).len() == width)
        })
    }

    /// In a tie the `weakest` lose, the first of them to the second.
    fn best(text: &Text, weakest: [Self; 2], is_value: Test<'_>) -> Self {
        let sample = sample(text);
        let score =
            |separator: &Self| sample.iter().map(|line| separator.score(line, is_value)).sum::<usize>();
        let candidates = weakest.into_iter().chain([b'|', b'\t', b';'].map(Self::Character));
        // Without two values in any row: the one that gives a value at all, or else the most cells.
        let fallback = |separator: &Self| {
            let cells = sample.last().map_or_else(Vec::new, |line| separator.sampled(line));
            let is_cut = *separator != Self::Space && cells.len() > 1;
            (is_cut && cells.iter().any(|cell| is_value(cell.text)), cells.len())
        };
        match candidates.clone().max_by_key(score) {
            Some(best) if score(&best) > 0 => best,
            _ => candidates.max_by_key(fallback).unwrap_or(COMMA),
        }
    }

    fn sampled(self, line: &str) -> Vec<Cell<'_>> {
        self.split(line).take(SAMPLE_CELLS).collect()
    }

    /// 2 for a line of values only, 1 for one with at least two values, else 0.
    fn score(self, line: &str, is_value: Test<'_>) -> usize {
        let shape = Shape { separator: self, width: usize::MAX };
        let cells = shape.row(0, self.sampled(line)).map_or_else(Vec::new, |row| row.cells);
        let values = cells.iter().filter(|cell| is_value(cell)).count();
        if values < 2 { 0 } else { 1 + usize::from(values == cells.len()) }
    }

    /// The median number of cells in the first rows of data.
    fn width(self, text: &Text) -> usize {
        let has_value = |line: &&str| self.sampled(line).iter().any(|cell| is_value(cell.text));
        let count = |line: &str| {
            // The commas of a remark separate nothing.
            let ends_in_remark =
                |cell: &Cell<'_>| cell.text.split_once('#').is_some_and(|(head, _)| is_value(head.trim()));
            self.split(line)
                .position(|cell| ends_in_remark(&cell))
                .map_or(self.split(line).count(), |last| last + 1)
        };
        let mut widths: Vec<_> = sample(text).into_iter().filter(has_value).map(count).collect();
        widths.sort_unstable();
        widths.get(widths.len() / 2).copied().unwrap_or(usize::MAX)
    }
}

/// The first lines that are neither blank nor comments.
fn sample(text: &Text) -> Vec<&str> {
    let is_content = |line: &&str| !line.trim().is_empty() && comment(line).is_none();
    text.as_str().lines().filter(is_content).take(SAMPLE_LINES).collect()
}

/// Calls `visit` for each row, until it fails.
pub(crate) fn for_each_row(
    text: &Text,
    separator: Separator,
    mut visit: impl FnMut(Row<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    let shape = Shape { separator, width: separator.width(text) };
    let mut lines = text.lines();
    while let Some((number, line)) = lines.next() {
        let is_open = |row: &str| separator.split(row).any(|cell| cell.quotes == Quotes::Open);
        let may_go_on = separator != Separator::Space && line.contains('"') && comment(line).is_none();
        let mut content = std::borrow::Cow::from(line);
        while may_go_on && is_open(&content) {
            let is_part = |&(next, part): &(usize, &str)| {
                let quoted = part.split('"').next().unwrap_or(part);
                next < number + CELL_LINES && separator.score(quoted, &is_value) == 0
            };
            let Some((_, part)) = lines.next().filter(is_part) else {
                return Err(text.error(number, "a quote opens here and is not closed before the next row"));
            };
            content = format!("{content} {part}").into();
        }
        shape.row(number, separator.split(&content).collect()).map_or(Ok(()), &mut visit)?;
    }
    Ok(())
}
