//! Data that may vary in time: numbers, formulas, tables and files.

use heatbem::Datum;
use heatbem::solid::Point;
use toml::Spanned;

use super::extremes::{Extremes, Found};
use super::given::Given;
use super::measured::{self, Measured};
use super::origins::DatedFile;
use super::series_keys::{Conversion, SeriesKeys};
use super::source::{Data, Source};
use super::temperatures::Temperature;
use crate::{Error, Note};

const NOT_NEGATIVE: &str = "a heat transfer coefficient cannot be negative";

/// What data stands for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Quantity {
    Temperature,
    Power,
    /// A heat transfer coefficient.
    Transfer,
}

/// Reads data for a run up to `end_time`, and gathers what has to be compared once all is read.
pub(super) struct DataReader<'a> {
    pub source: &'a Source<'a>,
    pub end_time: f64,
    /// Whether there is a z.
    pub in_space: bool,
    pub temperatures: Vec<Temperature>,
    pub dated_files: Vec<DatedFile>,
    pub notes: Vec<Note>,
}

impl<'a> DataReader<'a> {
    pub fn new(source: &'a Source<'a>, end_time: f64, in_space: bool) -> Self {
        Self {
            source,
            end_time,
            in_space,
            temperatures: Vec::new(),
            dated_files: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// A point as messages name it.
    pub fn place(&self, [x, y, z]: Point) -> String {
        if self.in_space { format!("x = {x}, y = {y}, z = {z}") } else { format!("x = {x}, y = {y}") }
    }

    /// Data in t, x, y and, in space, z, on sides that pass through the `points`.
    pub fn on_sides(
        &mut self,
        key: &'static str,
        given: &Spanned<Given>,
        quantity: Quantity,
        points: &[Point],
    ) -> Result<Datum, Error> {
        let scalar = match given.get_ref() {
            Given::Scalar(scalar) => scalar,
            Given::Series(keys) => return self.series(key, given, keys, quantity),
        };
        let points = if quantity == Quantity::Power { &[] } else { points };
        let (extremes, datum) = if self.in_space {
            let data = self.source.data_at(given, key, scalar, ["t", "x", "y", "z"])?;
            (Extremes::of_data(&data, self.end_time, points), in_space(data))
        } else {
            let data = self.source.data_at(given, key, scalar, ["t", "x", "y"])?;
            (Extremes::of_data(&data, self.end_time, points), in_plane(data))
        };
        match (quantity, extremes.least) {
            (Quantity::Temperature, _) => self.temperatures.push(Temperature::new(key, given, extremes)),
            (Quantity::Transfer, Found { value, at }) if value < 0.0 => {
                let found = at.map_or(value.to_string(), |(t, point)| {
                    format!("{value:.3e} at t = {t}, {}", self.place(point))
                });
                return Err(self.source.error(given, format!("`{key}` is {found}, but {NOT_NEGATIVE}")));
            }
            _ => {}
        }
        Ok(datum)
    }

    /// A `source`, which depends on t alone; `None` if it is zero.
    pub fn source_term(&mut self, given: &Spanned<Given>) -> Result<Option<Datum>, Error> {
        Ok(match given.get_ref() {
            Given::Series(keys) => Some(self.series("source", given, keys, Quantity::Power)?),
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

    fn series(
        &mut self,
        key: &'static str,
        given: &Spanned<Given>,
        keys: &SeriesKeys,
        quantity: Quantity,
    ) -> Result<Datum, Error> {
        if keys.table_in_u.is_some() {
            let cause =
                format!("`{key}` cannot depend on the temperature; `table_in_u` is for `h` and `flux`");
            return Err(self.source.error(given, cause));
        }
        if keys.convert.is_some() && quantity != Quantity::Temperature {
            return Err(self
                .source
                .error(given, format!("`convert` is for temperatures, and `{key}` is none")));
        }
        let not_negative = (quantity == Quantity::Transfer).then_some(NOT_NEGATIVE);
        let request = measured::Request {
            source: self.source,
            key,
            given,
            keys,
            end_time: self.end_time,
            not_negative,
        };
        let Measured { series, origin, scale, notes } = request.read()?;
        // One file often serves several keys.
        let new_notes: Vec<_> = notes.into_iter().filter(|note| !self.notes.contains(note)).collect();
        self.notes.extend(new_notes);
        if let Some((origin, name)) = origin.zip(keys.file.as_ref()) {
            self.dated_files.extend(DatedFile::new(name, origin, keys.start.as_ref()));
        }
        if quantity == Quantity::Temperature {
            let inner =
                series.rows().iter().filter(|row| (0.0..=self.end_time).contains(&row[0])).map(|row| row[1]);
            let extremes = Extremes::of_values(inner.chain([0.0, self.end_time].map(|t| series.at(t))));
            let (scale, from) = match keys.convert {
                None => (scale, scale),
                Some(Conversion::None) => (None, None),
                Some(Conversion::Between { from, to }) => (Some(to), Some(from)),
            };
            self.temperatures.push(Temperature::new(key, given, extremes).on_scale(scale, from));
        }
        Ok(series.into())
    }
}

fn in_plane(data: Data<3>) -> Datum {
    match data {
        Data::Value(value) => value.into(),
        Data::Varying(formula) => {
            let searched = formula.clone();
            Datum::function(move |t, [x, y]| formula.evaluate([t, x, y])).search(move |times, [low, high]| {
                searched.hidden_height([times, [low[0], high[0]], [low[1], high[1]]])
            })
        }
    }
}

fn in_space(data: Data<4>) -> Datum {
    match data {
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
    }
}
