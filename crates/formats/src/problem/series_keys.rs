//! The keys of a `table`, a `table_in_u` or a `file` of data.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, SeqAccess, Visitor};
use toml::Spanned;

use super::values::{Number, Scalar};
use crate::error::quoted;
use crate::series::{Column, DateOrder, Missing, Options, Start, TimeFormat, time_unit};
use crate::units::Scale;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct SeriesKeys {
    pub table: Option<Vec<Spanned<Vec<Number>>>>,
    pub table_in_u: Option<Vec<Spanned<Vec<Number>>>>,
    pub file: Option<Spanned<String>>,
    time: Option<Columns>,
    value: Option<Columns>,
    date_order: Option<DateOrder>,
    time_format: Option<TimeFormat>,
    time_unit: Option<TimeUnit>,
    pub start: Option<Start>,
    period: Option<Number>,
    missing: Option<Missing>,
    max_gap: Option<Number>,
    summer_time: Option<bool>,
    pub convert: Option<Conversion>,
}

impl SeriesKeys {
    pub fn spelling(&self) -> String {
        if let Some(rows) = &self.table_in_u {
            return format!("a table of {} rows in u", rows.len());
        }
        let data = match (&self.file, self.value.as_ref().and_then(|columns| columns.0.first())) {
            (Some(file), Some(column)) => format!("{column} of {}", file.get_ref()),
            (Some(file), None) => file.get_ref().clone(),
            (None, _) => format!("a table of {} rows", self.table.as_ref().map_or(0, Vec::len)),
        };
        let period = self.period.map(|period| format!(", with the period {}", period.0));
        let conversion = match self.convert {
            Some(Conversion::Between { from, to }) => format!(", from {from} to {to}"),
            _ => String::new(),
        };
        format!("{data}{}{conversion}", period.unwrap_or_default())
    }

    /// The first key that only a file can have.
    pub fn key_of_file(&self) -> Option<&'static str> {
        let keys = [
            ("time", self.time.is_some()),
            ("value", self.value.is_some()),
            ("date_order", self.date_order.is_some()),
            ("time_format", self.time_format.is_some()),
            ("missing", self.missing.is_some()),
            ("max_gap", self.max_gap.is_some()),
            ("summer_time", self.summer_time.is_some()),
        ];
        keys.into_iter().find_map(|(key, is_there)| is_there.then_some(key))
    }

    /// The first key that only data in time can have.
    pub fn key_of_series(&self) -> Option<&'static str> {
        let keys = [
            ("table", self.table.is_some()),
            ("file", self.file.is_some()),
            ("time_unit", self.time_unit.is_some()),
            ("start", self.start.is_some()),
            ("period", self.period.is_some()),
            ("convert", self.convert.is_some()),
        ];
        keys.into_iter().find_map(|(key, is_there)| is_there.then_some(key)).or(self.key_of_file())
    }

    /// For a run up to `end_time`.
    pub fn options(&self, end_time: f64) -> Result<Options<'_>, String> {
        let positive = |key: &str, number: Option<Number>| match number {
            Some(Number(value)) if value <= 0.0 => Err(format!("`{key}` must be positive, not {value}")),
            _ => Ok(number.map(|number| number.0)),
        };
        if self.time_unit.is_some() && self.time_format.is_some() {
            return Err("give only one of `time_unit`, for numbers, and `time_format`".into());
        }
        Ok(Options {
            time: self.time.as_ref().map(|columns| &columns.0[..]),
            value: match self.value.as_ref().map(|columns| &columns.0[..]) {
                None => None,
                Some([column]) => Some(column),
                Some(_) => return Err("`value` is one column, not a list".into()),
            },
            date_order: self.date_order,
            time_format: self.time_format.as_ref(),
            time_unit: self.time_unit.map(|unit| unit.0),
            start: self.start.as_ref(),
            period: positive("period", self.period)?,
            missing: self.missing.as_ref(),
            max_gap: positive("max_gap", self.max_gap)?,
            summer_time: self.summer_time,
            end_time,
        })
    }
}

/// In seconds.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Scalar")]
struct TimeUnit(f64);

impl TryFrom<Scalar> for TimeUnit {
    type Error = String;

    fn try_from(scalar: Scalar) -> Result<Self, String> {
        let spelling = scalar.spelling();
        let seconds = time_unit(&spelling).or_else(|| Number::try_from(scalar).ok().map(|number| number.0));
        seconds.filter(|&seconds| seconds > 0.0).map(Self).ok_or_else(|| {
            format!(
                "`time_unit` is \"ms\", \"s\", \"min\", \"h\", \"d\" or a number of seconds, not {}",
                quoted(&spelling)
            )
        })
    }
}

/// `convert`.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "String")]
pub(super) enum Conversion {
    /// The numbers stand as they are, whatever the header says.
    None,
    Between {
        from: Scale,
        to: Scale,
    },
}

impl TryFrom<String> for Conversion {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let between = |(from, to)| Some(Self::Between { from: Scale::named(from)?, to: Scale::named(to)? });
        let found =
            if text.trim() == "none" { Some(Self::None) } else { text.split_once(" to ").and_then(between) };
        found.ok_or_else(|| {
            format!("`convert` is \"none\", or two of C, F and K as in \"F to C\", not {}", quoted(&text))
        })
    }
}

impl<'de> Deserialize<'de> for DateOrder {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        let cause = || format!("`date_order` is \"dmy\", \"mdy\" or \"ymd\", not {}", quoted(&name));
        Self::named(&name).ok_or_else(|| de::Error::custom(cause()))
    }
}

impl<'de> Deserialize<'de> for TimeFormat {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(&String::deserialize(deserializer)?).map_err(de::Error::custom)
    }
}

impl<'de> Deserialize<'de> for Start {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = Scalar::deserialize(deserializer)?.spelling();
        Ok(if text.eq_ignore_ascii_case("first") { Self::First } else { Self::Written(text) })
    }
}

impl<'de> Deserialize<'de> for Missing {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum Written {
            Codes(Vec<Number>),
            One(Scalar),
        }
        match Written::deserialize(deserializer) {
            Ok(Written::Codes(codes)) => Ok(Self::Codes(codes.into_iter().map(|code| code.0).collect())),
            Ok(Written::One(Scalar::Number(code))) => Ok(Self::Codes(vec![code])),
            Ok(Written::One(word)) if word.spelling() == "keep" => Ok(Self::Keep),
            Ok(Written::One(word)) if word.spelling() == "drop" => Ok(Self::Drop),
            _ => Err(de::Error::custom(
                "`missing` is \"drop\", \"keep\", or the codes to drop, such as [-99.9]",
            )),
        }
    }
}

/// A column of a file by its name or its number from 1, or a list of them.
struct Columns(Vec<Column>);

impl<'de> Deserialize<'de> for Columns {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Columns(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Columns {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a column in quotes, or its number counted from 1")
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Self, E> {
        match usize::try_from(number) {
            Ok(number @ 1..) => Ok(Self(vec![Column::Index(number - 1)])),
            _ => Err(E::invalid_value(de::Unexpected::Signed(number), &self)),
        }
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Self, E> {
        Ok(Self(vec![Column::Name(name.trim().into())]))
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut list: A) -> Result<Self, A::Error> {
        while let Some(Self(more)) = list.next_element()? {
            self.0.extend(more);
        }
        if self.0.is_empty() { Err(de::Error::invalid_length(0, &self)) } else { Ok(self) }
    }
}
