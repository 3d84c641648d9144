//! Measured data: a column of numbers, dates or clock times, and a column of values.

use heatbem::TimeSeries;

use super::columns::{Choice, Places};
use super::dialect::{self, Row, Separator};
use super::header::{self, Heading, TITLE};
use super::number::{self, DecimalMarks};
use super::timestamp::{self, Timestamp};
use super::{MAX_HEADINGS, calendar};
use crate::Error;
use crate::error::{listed, quoted};
use crate::text::Text;

/// The `[time, value]` rows of a file, with their lines. Dates and clock times count in seconds from the first row.
#[derive(Default)]
pub(crate) struct Series {
    pub rows: Vec<[f64; 2]>,
    pub lines: Vec<usize>,
}

impl Series {
    pub fn read(text: &Text, choice: &Choice<'_>) -> Result<Self, Error> {
        let mut reader = Reader {
            text,
            choice,
            separator: Separator::of_series(text),
            headings: Vec::new(),
            header: None,
            places: choice.places(None).ok(),
            width: 0,
            marks: DecimalMarks::default(),
            times: Vec::new(),
            stamps: Vec::new(),
            series: Self::default(),
        };
        dialect::for_each_row(text, reader.separator, |row| reader.take(&row))?;
        reader.finish()
    }

    /// The row of a code such as −9999, by which loggers mark a missing value, if it is far from all other values.
    fn missing_code(&self) -> Option<usize> {
        const CODES: [f64; 7] = [999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 99_999.0];
        let is_code = |row: &[f64; 2]| CODES.contains(&row[1].abs());
        let largest =
            self.rows.iter().filter(|row| !is_code(row)).map(|row| row[1].abs()).fold(0.0, f64::max);
        self.rows.iter().position(|row| is_code(row) && largest > 0.0 && row[1].abs() > 3.0 * largest)
    }
}

struct Reader<'a> {
    text: &'a Text,
    choice: &'a Choice<'a>,
    separator: Separator,
    headings: Vec<Heading>,
    /// Which of them names the columns, if any are chosen by name.
    header: Option<usize>,
    places: Option<Places>,
    /// The number of columns, from the first row of data on.
    width: usize,
    marks: DecimalMarks,
    /// The times as they are written.
    times: Vec<String>,
    /// None if the times are numbers.
    stamps: Vec<Timestamp>,
    series: Series,
}

impl Reader<'_> {
    fn take(&mut self, row: &Row<'_>) -> Result<(), Error> {
        let cells = self.cells(row);
        let chosen = self.places.as_ref().map(|places| {
            let cell = |place: usize| cells.get(place).map_or("", String::as_str);
            (places.time.iter().map(|&place| cell(place)).collect::<Vec<_>>().join(" "), cell(places.value))
        });
        let has_started = !self.times.is_empty();
        match chosen {
            _ if row.is_comment && has_started => Ok(()),
            Some((time, value)) if !row.is_comment && (has_started || self.starts_data(&time, value)) => {
                self.take_data(row, &cells, time, value).map_err(|cause| self.text.error(row.line, cause))
            }
            _ if self.headings.len() == MAX_HEADINGS => Err(self.no_data()),
            _ => {
                let heading = Heading::new(row, self.separator);
                if let Some(places) =
                    self.choice.places(Some(&heading)).ok().filter(|_| self.choice.has_names())
                {
                    (self.header, self.places) = (Some(self.headings.len()), Some(places));
                }
                self.headings.push(heading);
                Ok(())
            }
        }
    }

    /// The cells of a row. Between spaces, a time takes in the cells that the header has no names for.
    fn cells(&self, row: &Row<'_>) -> Vec<String> {
        let mut cells: Vec<String> = row.cells.iter().map(|&cell| cell.into()).collect();
        if let (Separator::Space, Some(header), Some(places)) = (self.separator, self.header, &self.places) {
            let first = places.time[places.time.len() - 1];
            let last = first.saturating_add(cells.len().saturating_sub(self.headings[header].cells.len()));
            if let Some(time) = cells
                .get(first..=last)
                .map(|parts| parts.join(" "))
                .filter(|time| timestamp::parse(time).is_some())
            {
                cells.splice(first..=last, [time]);
            }
        }
        cells
    }

    /// A damaged first row starts the data too: dropping it as a title would shift all times.
    fn starts_data(&self, time: &str, value: &str) -> bool {
        let has_value = number::parse(value).is_some();
        let is_numeral = time.starts_with(char::is_numeric);
        let is_below_header = self.header.is_some_and(|header| !self.headings[header].is_comment);
        number::parse(time).is_some()
            || timestamp::parse(time).is_some()
            || has_value && (is_numeral || header::is_missing(time))
            || is_below_header && (is_numeral || has_value)
    }

    fn take_data(
        &mut self,
        row: &Row<'_>,
        cells: &[String],
        time: String,
        value: &str,
    ) -> Result<(), String> {
        let is_first = self.times.is_empty();
        if self.times.len() == TimeSeries::MAX_ROWS {
            return Err(format!("more rows than the limit of {}", TimeSeries::MAX_ROWS));
        } else if header::is_summary(row) {
            return Err("this row sums up the others; remove it".into());
        }
        let advice = if is_first && self.header.is_none() { format!("; {TITLE}") } else { String::new() };
        let stamp = (is_first || !self.stamps.is_empty()).then(|| timestamp::parse(&time)).flatten();
        let seconds = match (stamp, number::parse(&time)) {
            (Some(stamp), _) => {
                self.check_repeat(stamp, &time, cells)?;
                self.stamps.push(stamp);
                0.0
            }
            (None, Some(seconds)) if self.stamps.is_empty() => {
                self.marks.see(row.line, &time);
                seconds
            }
            _ if header::is_missing(time.trim()) => return Err(format!("the time is missing{advice}")),
            _ if is_first => {
                return Err(format!("{} is no number, date or clock time{advice}", quoted(&time)));
            }
            _ => {
                return Err(format!(
                    "{} is no time like the first, {}",
                    quoted(&time),
                    quoted(&self.times[0])
                ));
            }
        };
        let column = self.choice.value;
        let Some(measured) = number::parse(value) else {
            return Err(match header::is_missing(value) {
                true => format!(
                    "the value in {column} is missing; fill it in, or remove the row to interpolate{advice}"
                ),
                false => format!("{} in {column} is not a finite number{advice}", quoted(value)),
            });
        };
        self.check_width(cells)?;
        self.marks.see(row.line, value);
        self.series.rows.push([seconds, measured]);
        self.series.lines.push(row.line);
        self.times.push(time);
        Ok(())
    }

    /// A repeated time is a jump, unless it is plain that a part of the time has been left out.
    fn check_repeat(&self, stamp: Timestamp, time: &str, cells: &[String]) -> Result<(), String> {
        let repeats = self.stamps.iter().rev().take(2).take_while(|&&earlier| earlier == stamp).count();
        let has_clock = |cell: &String| timestamp::parse(cell).is_some_and(|own| own.clock.is_some());
        if repeats == 2 || repeats == 1 && stamp.clock.is_none() && cells.iter().any(has_clock) {
            let advice =
                "if date and clock time have a column each, list both, as in time = [\"date\", \"time\"]";
            return Err(format!("{} is the time of {} rows; {advice}", quoted(time), repeats + 1));
        }
        Ok(())
    }

    /// Refuses cells that have slipped, as when decimal commas meet separating ones.
    fn check_width(&mut self, cells: &[String]) -> Result<(), String> {
        if self.times.is_empty() {
            // A header that is not needed for its names still tells the width, unless the first row is wider.
            let header = self.header.map(|header| self.headings[header].cells.len());
            let above = self.headings.last().filter(|_| self.separator != Separator::Space);
            self.width = header.unwrap_or(cells.len().max(above.map_or(0, |above| above.cells.len())));
            if self.choice.is_open && cells.len() > 2 {
                return Err(format!(
                    "the table has {} columns; choose among them with `time` and `value`",
                    cells.len()
                ));
            }
        }
        let has_stray = cells.iter().skip(self.width).any(|cell| number::parse(cell).is_some());
        if has_stray || self.separator == Separator::Space && cells.len() != self.width {
            let hint = "with decimal commas, or spaces in a cell, separate the cells by semicolons";
            return Err(format!(
                "this row has {} cells, but the table has {} columns; {hint}",
                cells.len(),
                self.width
            ));
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Series, Error> {
        if self.times.is_empty() {
            return Err(self.no_data());
        }
        self.marks.check(self.text, self.separator == Separator::Character(b';'))?;
        let fault = |row: usize, cause: String| self.text.error(self.series.lines[row], cause);
        if let Some(row) = self.series.missing_code() {
            let cause =
                "looks like the code for a missing value; fill it in, or remove the row to interpolate";
            return Err(fault(row, format!("{} {cause}", self.series.rows[row][1])));
        }
        if !self.stamps.is_empty() {
            let seconds = calendar::seconds(&self.stamps, self.choice.order)
                .map_err(|(row, cause)| fault(row, format!("{} {cause}", quoted(&self.times[row]))))?;
            if let Some(row) = (1..seconds.len()).find(|&row| seconds[row] < seconds[row - 1]) {
                let [time, before] = [row, row - 1].map(|row| quoted(&self.times[row]));
                return Err(fault(row, format!("the table runs backwards: {time} follows {before}")));
            }
            self.series.rows.iter_mut().zip(seconds).for_each(|(row, seconds)| row[0] = seconds);
        }
        Ok(self.series)
    }

    fn no_data(&self) -> Error {
        // The header is among the rows above the first with two values: the one with the most names, or the last.
        let is_value = |cell: &&String| number::parse(cell).is_some() || timestamp::parse(cell).is_some();
        let above = self.headings.iter().take_while(|row| row.cells.iter().filter(is_value).count() < 2);
        let header = above.max_by_key(|row| (self.choice.found_in(row), !row.is_comment));
        match (self.choice.places(header), header) {
            _ if self.headings.is_empty() => self.text.error(None, "the file is empty"),
            (Err(cause), Some(header)) => {
                self.text.error(header.line, format!("{cause}; the header has {}", listed(&header.cells)))
            }
            (Err(cause), None) => {
                self.text.error(None, format!("{cause}; without a header, give columns by their numbers"))
            }
            (Ok(_), _) => self
                .text
                .error(None, format!("no row has a number, date or clock time in {}", self.choice.time[0])),
        }
    }
}
