//! Finds the header and the rows of a table, and takes the chosen cells from each.

use heatbem::TimeSeries;

use super::columns::{Choice, Column, Places};
use super::first_column;
use super::options::Options;
use super::record::{Record, Records};
use super::times::is_time;
use crate::Error;
use crate::error::{listed, quoted};
use crate::table::header::{self, Heading, TITLE};
use crate::table::row::{Row, is_value};
use crate::table::{MAX_HEADINGS, Separator, dialect, number, timestamp};
use crate::text::Text;
use crate::units::words;

pub(super) fn read<'a>(text: &'a Text, options: &Options<'_>) -> Result<Records<'a>, Error> {
    let choice = Choice::new(options.time, options.value);
    let separator = Separator::of_series(text, &|cell| is_time(cell, options));
    let mut reader = Reader {
        text,
        options,
        separator,
        headings: Vec::new(),
        header: None,
        places: choice.places(None).ok(),
        choice,
        first_width: 0,
        has_clock_column: false,
        rows: Vec::new(),
    };
    dialect::for_each_row(text, separator, |row| reader.take(&row))?;
    reader.finish()
}

/// Refuses the row that comes after so many `earlier` ones, if that is too many.
pub(super) fn check_count(text: &Text, row: &Row<'_>, earlier: usize) -> Result<(), Error> {
    let cause = || format!("more rows than the limit of {}", TimeSeries::MAX_ROWS);
    if earlier == TimeSeries::MAX_ROWS { Err(text.error(row.line, cause())) } else { Ok(()) }
}

/// The text of a title or a comment such as `time in minutes`.
fn stated_unit_of_time(heading: &Heading) -> Option<String> {
    let text = heading.cells.join(" ");
    let words = words(&text);
    let is_stated =
        |three: &&[String]| ["time", "times", "t"].contains(&three[0].as_str()) && three[1] == "in";
    words.windows(3).find(is_stated).map(|three| three.join(" "))
}

struct Reader<'a, 'o> {
    text: &'a Text,
    options: &'o Options<'o>,
    choice: Choice<'o>,
    separator: Separator,
    headings: Vec<Heading>,
    /// Which of them names the columns, if any are chosen by name.
    header: Option<usize>,
    places: Option<Places>,
    /// The number of cells in the first row of data.
    first_width: usize,
    /// Whether that row has a clock time in a column that is not chosen.
    has_clock_column: bool,
    rows: Vec<Record>,
}

impl<'a> Reader<'a, '_> {
    fn take(&mut self, row: &Row<'_>) -> Result<(), Error> {
        if self.follows_title(row) {
            self.rows.clear();
        }
        let cells = self.cells(row);
        let cell = |place: &usize| cells.get(*place).cloned().unwrap_or_default();
        let record = self.places.as_ref().map(|places| Record {
            line: row.line,
            time: places.time.iter().map(cell).collect(),
            value: cell(&places.value),
        });
        let has_started = !self.rows.is_empty();
        match record {
            _ if row.is_comment && has_started => Ok(()),
            Some(record) if !row.is_comment && (has_started || self.starts_data(&record)) => {
                self.take_data(row, &cells, record)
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

    /// Whether `row` is a header, and so shows the one row before it to be a title, such as a station and its height.
    fn follows_title(&self, row: &Row<'_>) -> bool {
        let is_name = |cell: &&str| !is_value(cell) && !header::is_missing(cell);
        self.header.is_none()
            && self.rows.len() == 1
            && !row.is_comment
            && row.cells.len() > self.first_width
            && row.cells.iter().all(is_name)
    }

    /// The cells of a row. Between spaces, a time takes in the cells that the header has no names for.
    fn cells(&self, row: &Row<'_>) -> Vec<String> {
        let mut cells: Vec<String> = row.cells.iter().map(|&cell| cell.into()).collect();
        if let (Separator::Space, Some(header), Some(places)) = (self.separator, self.header, &self.places) {
            let first = places.time[places.time.len() - 1];
            let last = first.saturating_add(cells.len().saturating_sub(self.headings[header].cells.len()));
            let time = cells.get(first..=last).map(|parts| parts.join(" "));
            if let Some(time) = time.filter(|time| is_time(time, self.options)) {
                cells.splice(first..=last, [time]);
            }
        }
        cells
    }

    /// A damaged first row starts the data too: dropping it as a title would shift all times.
    fn starts_data(&self, record: &Record) -> bool {
        let time = record.joined_time();
        let has_value = number::parse(&record.value).is_some();
        let is_numeral = time.starts_with(char::is_numeric);
        let is_below_header = self.header.is_some_and(|header| !self.headings[header].is_comment);
        number::parse(&time).is_some()
            || is_time(&time, self.options)
            || record.time.len() > 1 && record.time.iter().all(|cell| is_value(cell))
            || has_value && (is_numeral || record.time.iter().any(|cell| header::is_missing(cell)))
            || is_below_header && (is_numeral || has_value)
    }

    fn take_data(&mut self, row: &Row<'_>, cells: &[String], record: Record) -> Result<(), Error> {
        check_count(self.text, row, self.rows.len())?;
        if header::is_summary(row) {
            return Err(self.text.error(row.line, "this row sums up the others; remove it"));
        }
        if self.rows.is_empty() {
            let is_clock = |cell: &String| timestamp::parse(cell).is_some_and(|own| own.clock.is_some());
            self.first_width = cells.len();
            self.has_clock_column = !record.time.iter().any(is_clock) && cells.iter().any(is_clock);
        }
        // Cells slip when decimal commas meet separating ones.
        let width = self.width();
        let has_stray = cells.iter().skip(width).any(|cell| number::parse(cell).is_some());
        if has_stray || self.separator == Separator::Space && cells.len() != width {
            let hint = "with decimal commas, or spaces in a cell, separate the cells by semicolons";
            let cause =
                format!("this row has {} cells, but the table has {width} columns; {hint}", cells.len());
            return Err(self.text.error(row.line, cause));
        }
        self.rows.push(record);
        Ok(())
    }

    /// The number of columns. A header that is not needed for its names still tells it, unless the first row is wider.
    fn width(&self) -> usize {
        let above = self.headings.last().filter(|_| self.separator != Separator::Space);
        match self.header {
            Some(header) => self.headings[header].cells.len(),
            None => self.first_width.max(above.map_or(0, |above| above.cells.len())),
        }
    }

    fn finish(self) -> Result<Records<'a>, Error> {
        let Some(places) = self.places.as_ref().filter(|_| !self.rows.is_empty()) else {
            return Err(self.no_data());
        };
        let headings = &self.headings[self.header.unwrap_or(0)..];
        let mut above = header::above_columns(headings, self.separator, self.first_width);
        if let Some(named) = self.header.map(|header| &self.headings[header]) {
            above.retain(|row| row.line != named.line);
            above.insert(0, named);
        }
        self.check_columns(places, &above).map_err(|cause| self.text.error(self.rows[0].line, cause))?;
        self.check_last_heading(places)?;
        self.check_repeats()?;
        let labels = |column: usize| match headings.last() {
            // Names with spaces in them, between spaces: the whole line has to serve.
            Some(last) if above.is_empty() && self.separator == Separator::Space && self.first_width == 2 => {
                vec![last.cells.join(" ")]
            }
            _ => header::labels(&above, column),
        };
        let mut time_labels: Vec<_> = places.time.iter().map(|&column| labels(column)).collect();
        if let [labels] = &mut time_labels[..] {
            labels.splice(0..0, self.headings.iter().find_map(stated_unit_of_time));
        }
        Ok(Records {
            text: self.text,
            separator: self.separator,
            time_labels,
            value_labels: labels(places.value),
            value_column: self.choice.value.unwrap_or(&Column::Index(places.value)).to_string(),
            missing_code: None,
            first_row_advice: if self.header.is_none() { format!("; {TITLE}") } else { String::new() },
            rows: self.rows,
        })
    }

    /// Refuses columns that are not there, or that were not chosen and are not the only ones that can be meant.
    fn check_columns(&self, places: &Places, above: &[&Heading]) -> Result<(), String> {
        let is_clock = |record: &Record| self.separator == Separator::Space && record.value.contains(':');
        if self.rows.iter().all(|record| record.value.is_empty() || is_clock(record) && self.first_width == 2)
        {
            let column = self.choice.value.unwrap_or(&Column::Index(places.value)).to_string();
            return Err(format!("the values are missing: no row has one in {column}"));
        }
        let short = self
            .headings
            .last()
            .filter(|row| !row.is_comment && row.cells.len() > 1 && row.cells.len() + 1 == self.first_width);
        let header = above.first().copied().or(short).filter(|_| self.options.time.is_none());
        let is_dated = is_time(&self.rows[0].time[0], self.options);
        if let Some(doubt) = header
            .filter(|_| !is_dated)
            .and_then(|header| first_column::doubt(header, &self.rows, self.first_width))
        {
            return Err(format!(
                "{doubt}; add `time` with the name or number of the time's column, or `time = 1` to take the first all \
                 the same"
            ));
        }
        if self.choice.value.is_none() && self.first_width > places.time.len() + 1 {
            let width = self.first_width;
            return Err(format!("the table has {width} columns; choose among them with `time` and `value`"));
        }
        Ok(())
    }

    /// Refuses a last heading that has a value and a digit in its time, as in `about 0,21.5`.
    fn check_last_heading(&self, places: &Places) -> Result<(), Error> {
        let [.., _, last] = &self.headings[..] else { return Ok(()) };
        let cell = |place: usize| last.cells.get(place).map_or("", String::as_str);
        let time = cell(places.time[0]);
        let is_row =
            !last.is_comment && last.cells.len() == self.first_width && self.separator != Separator::Space;
        if is_row && number::parse(cell(places.value)).is_some() && time.contains(char::is_numeric) {
            return Err(self
                .text
                .error(last.line, format!("{} is no number, date or clock time; {TITLE}", quoted(time))));
        }
        Ok(())
    }

    /// A repeated time is a jump, unless it is plain that a part of the time has been left out.
    fn check_repeats(&self) -> Result<(), Error> {
        let most = if self.has_clock_column { 1 } else { 2 };
        let is_dated = |record: &Record| record.time.len() > 1 || is_time(&record.time[0], self.options);
        match self
            .rows
            .chunk_by(|a, b| a.time == b.time)
            .find(|alike| alike.len() > most && is_dated(&alike[0]))
        {
            Some(alike) => {
                let advice =
                    "if date and clock time have a column each, list both, as in time = [\"date\", \"time\"]";
                let time = quoted(&alike[0].joined_time());
                Err(self
                    .text
                    .error(alike[most].line, format!("{time} is the time of {} rows; {advice}", alike.len())))
            }
            None => Ok(()),
        }
    }

    fn no_data(&self) -> Error {
        // The header is the row without values that has the most names, or the last such.
        let names = self.headings.iter().filter(|row| !row.cells.iter().any(|cell| is_value(cell)));
        let header =
            names.max_by_key(|row| (self.choice.found_in(row), row.cells.len() > 1, !row.is_comment));
        match (self.choice.places(header), header) {
            _ if self.headings.is_empty() => self.text.error(None, "the file is empty"),
            (Err(cause), Some(header)) => {
                self.text.error(header.line, format!("{cause}; the header has {}", listed(&header.cells)))
            }
            (Err(cause), None) => {
                self.text.error(None, format!("{cause}; without a header, give columns by their numbers"))
            }
            (Ok(_), _) => {
                let column = &self.choice.time[0];
                self.text.error(None, format!("no row has a number, date or clock time in {column}"))
            }
        }
    }
}
