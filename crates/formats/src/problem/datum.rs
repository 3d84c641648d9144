//! Data that may vary in time: numbers, formulas, tables and files.

use heatbem::assembly::Error::{SeriesBackwards, SeriesNotFinite};
use heatbem::solid::Point;
use heatbem::{Datum, TimeSeries};
use toml::Spanned;

use super::source::{Data, Source};
use super::values::{Given, Number, SeriesKeys};
use crate::error::quoted;
use crate::table::{Choice, DateOrder, Series};
use crate::text::Text;
use crate::{Error, limits};

pub(super) const KELVIN: &str = "with radiation all temperatures are in kelvin, and none is below 0 K";
/// At so many times a formula is tried for its sign. The solver finds what lies between them.
const SAMPLE_TIMES: u32 = 64;

/// Data must not be negative for this `reason`. A formula is tried at the `points`.
#[derive(Clone, Copy)]
pub(super) struct NotNegative<'a> {
    pub reason: &'static str,
    pub points: &'a [Point],
}

impl Given {
    /// As the user wrote it, on one line and without the rows of a table.
    pub fn spelling(&self) -> String {
        let keys = match self {
            Self::Scalar(scalar) => return scalar.spelling(),
            Self::Series(keys) => keys,
        };
        match (&keys.file, keys.value.as_ref().and_then(|columns| columns.0.first())) {
            (Some(file), Some(column)) => format!("{column} of {}", file.get_ref()),
            (Some(file), None) => file.get_ref().clone(),
            (None, _) => format!("a table of {} rows", keys.table.as_ref().map_or(0, Vec::len)),
        }
    }
}

/// Reads data for a run up to `end_time`.
pub(super) struct DataReader<'a> {
    pub source: &'a Source<'a>,
    pub end_time: f64,
    /// Whether there is a z.
    pub in_space: bool,
}

impl DataReader<'_> {
    /// A point as messages name it.
    pub fn place(&self, [x, y, z]: Point) -> String {
        if self.in_space { format!("x = {x}, y = {y}, z = {z}") } else { format!("x = {x}, y = {y}") }
    }

    /// Data in t, x, y and, in space, z.
    pub fn on_sides(
        &self,
        key: &str,
        given: &Spanned<Given>,
        sign: Option<NotNegative<'_>>,
    ) -> Result<Datum, Error> {
        let scalar = match given.get_ref() {
            Given::Scalar(scalar) => scalar,
            Given::Series(keys) => return self.series(key, given, keys, sign),
        };
        let wrong_sign = |cause| self.source.error(given, cause);
        if self.in_space {
            let data = self.source.data_at(given, key, scalar, ["t", "x", "y", "z"])?;
            self.check_sign(key, &data, sign).map_err(wrong_sign)?;
            return Ok(match data {
                Data::Value(value) => value.into(),
                Data::Varying(formula) => {
                    let searched = formula.clone();
                    Datum::in_space(move |t, [x, y, z]| formula.evaluate([t, x, y, z])).search_in_space(
                        move |times, [low, high]| {
                            let [x, y, z] = [0, 1, 2].map(|axis| [low[axis], high[axis]]);
                            searched.hidden_height([times, x, y, z])
                        },
                    )
                }
            });
        }
        let data = self.source.data_at(given, key, scalar, ["t", "x", "y"])?;
        self.check_sign(key, &data, sign).map_err(wrong_sign)?;
        Ok(match data {
            Data::Value(value) => value.into(),
            Data::Varying(formula) => {
                let searched = formula.clone();
                Datum::function(move |t, [x, y]| formula.evaluate([t, x, y])).search(
                    move |times, [low, high]| {
                        searched.hidden_height([times, [low[0], high[0]], [low[1], high[1]]])
                    },
                )
            }
        })
    }

    /// A `source`, which depends on t alone; `None` if it is zero.
    pub fn source_term(&self, given: &Spanned<Given>) -> Result<Option<Datum>, Error> {
        Ok(match given.get_ref() {
            Given::Series(keys) => Some(self.series("source", given, keys, None)?),
            Given::Scalar(scalar) => match self.source.data_at(given, "source", scalar, ["t"])? {
                Data::Value(value) => (value != 0.0).then(|| value.into()),
                Data::Varying(formula) => {
                    let searched = formula.clone();
                    let datum = Datum::function(move |t, _| formula.evaluate([t]));
                    Some(datum.search(move |times, _| searched.hidden_height([times])))
                }
            },
        })
    }

    /// The variables of `data` are the first `N` of t, x, y and z.
    fn check_sign<const N: usize>(
        &self,
        key: &str,
        data: &Data<N>,
        sign: Option<NotNegative<'_>>,
    ) -> Result<(), String> {
        let Some(sign) = sign else { return Ok(()) };
        let times = (0..SAMPLE_TIMES).map(|k| self.end_time * (f64::from(k) + 0.5) / f64::from(SAMPLE_TIMES));
        let mut places = times.flat_map(|t| sign.points.iter().map(move |&point| (t, point)));
        let found = match data {
            Data::Value(value) => (*value < 0.0).then(|| value.to_string()),
            Data::Varying(formula) => places.find_map(|(t, point @ [x, y, z])| {
                let value = formula.evaluate(std::array::from_fn(|k| [t, x, y, z][k]));
                (value < 0.0).then(|| format!("{value:.3e} at t = {t}, {}", self.place(point)))
            }),
        };
        found.map_or(Ok(()), |found| Err(format!("`{key}` is {found}, but {}", sign.reason)))
    }

    fn series(
        &self,
        key: &str,
        given: &Spanned<Given>,
        keys: &SeriesKeys,
        sign: Option<NotNegative<'_>>,
    ) -> Result<Datum, Error> {
        let has_columns = keys.time.is_some() || keys.value.is_some() || keys.date_order.is_some();
        match (&keys.table, &keys.file) {
            (Some(table), None) if !has_columns => self.table(key, given, table, sign),
            (None, Some(name)) => {
                let choice = self.choice(given, keys)?;
                let text = self.source.file(name, |path| Text::read(&path, limits::SERIES_BYTES))?;
                self.file(key, &text, &choice, sign).map_err(|mut error| {
                    if let Error::Content { cause, .. } = &mut error {
                        let (file, line) = (self.source.0.file().display(), self.source.line(name));
                        *cause += &format!(" (read for `{key}` in {file}, line {line})");
                    }
                    error
                })
            }
            _ => Err(self
                .source
                .error(given, format!("`{key}` takes either `table`, or `file` with `time` and `value`"))),
        }
    }

    fn table(
        &self,
        key: &str,
        given: &Spanned<Given>,
        table: &[Spanned<Vec<Number>>],
        sign: Option<NotNegative<'_>>,
    ) -> Result<Datum, Error> {
        let row = |row: &Spanned<Vec<Number>>| match row.get_ref()[..] {
            [time, value] => Ok([time.0, value.0]),
            _ => Err(self.source.error(row, "a row of `table` is [time, value]")),
        };
        let rows = table.iter().map(row).collect::<Result<Vec<_>, _>>()?;
        self.checked(key, &rows, sign).map_err(|(row, cause)| match table.get(row) {
            Some(row) => self.source.error(row, cause),
            None => self.source.error(given, cause),
        })
    }

    fn file(
        &self,
        key: &str,
        text: &Text,
        choice: &Choice<'_>,
        sign: Option<NotNegative<'_>>,
    ) -> Result<Datum, Error> {
        let Series { rows, lines } = Series::read(text, choice)?;
        self.checked(key, &rows, sign).map_err(|(row, cause)| text.error(lines.get(row).copied(), cause))
    }

    fn choice<'k>(&self, given: &Spanned<Given>, keys: &'k SeriesKeys) -> Result<Choice<'k>, Error> {
        let value = match keys.value.as_ref().map(|columns| &columns.0[..]) {
            None => None,
            Some([column]) => Some(column),
            Some(_) => return Err(self.source.error(given, "`value` is one column, not a list")),
        };
        let order = |name: &Spanned<String>| {
            DateOrder::named(name.get_ref()).ok_or_else(|| {
                let cause =
                    format!("`date_order` is \"dmy\", \"mdy\" or \"ymd\", not {}", quoted(name.get_ref()));
                self.source.error(name, cause)
            })
        };
        Ok(Choice::new(
            keys.time.as_ref().map(|columns| &columns.0[..]),
            value,
            keys.date_order.as_ref().map(order).transpose()?,
        ))
    }

    /// The series of `rows`, or the index of the row at fault with the cause.
    fn checked(
        &self,
        key: &str,
        rows: &[[f64; 2]],
        sign: Option<NotNegative<'_>>,
    ) -> Result<Datum, (usize, String)> {
        let series = TimeSeries::new(rows.iter().copied()).map_err(|error| match error {
            SeriesBackwards { row, .. } | SeriesNotFinite { row, .. } => (row, error.to_string()),
            _ => (rows.len().saturating_sub(1).min(TimeSeries::MAX_ROWS), error.to_string()),
        })?;
        series.check_covers(self.end_time).map_err(|error| match rows[0][0] > 0.0 {
            true => (
                0,
                format!("`{key}` starts late: {error}; only dates and clock times count from the first row"),
            ),
            false => (rows.len() - 1, format!("`{key}` ends early: {error}")),
        })?;
        match sign.zip(rows.iter().position(|row| row[1] < 0.0)) {
            Some((sign, row)) => Err((row, format!("`{key}` is {}, but {}", rows[row][1], sign.reason))),
            None => Ok(series.into()),
        }
    }
}
