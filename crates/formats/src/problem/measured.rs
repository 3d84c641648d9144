//! From a `table` or a `file` to a series that covers the run.

use heatbem::TimeSeries;
use heatbem::assembly::Error::{SeriesBackwards, SeriesNotFinite};
use toml::Spanned;

use super::given::Given;
use super::series_keys::{Conversion, SeriesKeys};
use super::source::Source;
use super::values::Number;
use crate::series::{self, Options, Origin, Series};
use crate::text::Text;
use crate::units::Scale;
use crate::{Error, Note, limits};

/// The data of one key.
pub(super) struct Request<'a> {
    pub source: &'a Source<'a>,
    pub key: &'a str,
    pub given: &'a Spanned<Given>,
    pub keys: &'a SeriesKeys,
    pub end_time: f64,
    /// Why no value may be negative, if that is so.
    pub not_negative: Option<&'a str>,
}

/// A series, with what its file says of it.
pub(super) struct Measured {
    pub series: TimeSeries,
    pub origin: Option<Origin>,
    pub scale: Option<Scale>,
    pub notes: Vec<Note>,
}

/// What is wrong with a row, which is counted from 0.
struct Fault {
    row: usize,
    cause: String,
}

impl Request<'_> {
    pub fn read(&self) -> Result<Measured, Error> {
        let Self { source, key, given, keys, .. } = *self;
        let options = keys.options(self.end_time).map_err(|cause| source.error(given, cause))?;
        match (&keys.table, &keys.file, keys.key_of_file()) {
            (Some(table), None, None) => self.table(table, &options),
            (Some(_), None, Some(other)) => {
                Err(source.error(given, format!("`{other}` is for a `file`, not for a `table`")))
            }
            (None, Some(name), _) => {
                let text = source.file(name, |path| Text::read(&path, limits::SERIES_BYTES))?;
                self.file(&text, &options).map_err(|mut error| {
                    if let Error::Content { cause, .. } = &mut error {
                        let (file, line) = (source.0.file().display(), source.line(name));
                        *cause += &format!(" (read for `{key}` in {file}, line {line})");
                    }
                    error
                })
            }
            _ => Err(source
                .error(given, format!("`{key}` takes either `table`, or `file` with `time` and `value`"))),
        }
    }

    fn table(&self, table: &[Spanned<Vec<Number>>], options: &Options<'_>) -> Result<Measured, Error> {
        let source = self.source;
        let row = |row: &Spanned<Vec<Number>>| match row.get_ref()[..] {
            [time, value] => Ok((time.0, value.0)),
            _ => Err(source.error(row, "a row of `table` is [time, value]")),
        };
        let (times, values): (Vec<f64>, Vec<f64>) = table.iter().map(row).collect::<Result<_, _>>()?;
        let times = series::seconds(&times, options).map_err(|cause| source.error(self.given, cause))?;
        let rows: Vec<_> = times.into_iter().zip(values).map(|(time, value)| [time, value]).collect();
        let series = self.checked(&rows, options).map_err(|Fault { row, cause }| match table.get(row) {
            Some(row) => source.error(row, cause),
            None => source.error(self.given, cause),
        })?;
        Ok(Measured { series, origin: None, scale: None, notes: Vec::new() })
    }

    fn file(&self, text: &Text, options: &Options<'_>) -> Result<Measured, Error> {
        let Series { rows, lines, origin, scale, notes } = Series::read(text, options)?;
        let series = self.checked(&rows, options);
        let series = series.map_err(|Fault { row, cause }| text.error(lines.get(row).copied(), cause))?;
        Ok(Measured { series, origin, scale, notes })
    }

    /// The `rows`, converted and repeated as the keys say.
    fn checked(&self, rows: &[[f64; 2]], options: &Options<'_>) -> Result<TimeSeries, Fault> {
        let key = self.key;
        let last = rows.len().saturating_sub(1).min(TimeSeries::MAX_ROWS);
        let converted = rows.iter().map(|&[time, value]| match self.keys.convert {
            Some(Conversion::Between { from, to }) => [time, from.convert(value, to)],
            _ => [time, value],
        });
        let mut series = TimeSeries::new(converted).map_err(|error| match error {
            SeriesBackwards { row, .. } | SeriesNotFinite { row, .. } => {
                Fault { row, cause: error.to_string() }
            }
            _ => Fault { row: last, cause: error.to_string() },
        })?;
        if let Some(period) = options.period {
            let rows = series::repeated(&series, period, options);
            let repeated = rows.and_then(|rows| TimeSeries::new(rows).map_err(|error| error.to_string()));
            series = repeated.map_err(|cause| Fault { row: last, cause })?;
        }
        series.check_covers(self.end_time).map_err(|error| match rows[0][0] > 0.0 {
            true => Fault {
                row: 0,
                cause: format!("`{key}` starts late: {error}; {}", late_start_advice(options)),
            },
            false => Fault {
                row: last,
                cause: format!("`{key}` ends early: {error}; a series that repeats takes `period`"),
            },
        })?;
        match self.not_negative.zip(rows.iter().position(|row| row[1] < 0.0)) {
            Some((reason, row)) => {
                Err(Fault { row, cause: format!("`{key}` is {}, but {reason}", rows[row][1]) })
            }
            None => Ok(series),
        }
    }
}

fn late_start_advice(options: &Options<'_>) -> &'static str {
    match (options.start, options.missing) {
        (None, None) => "add `start = \"first\"` to count from the first row",
        _ => "give this row's time, or a later one, as `start`",
    }
}
