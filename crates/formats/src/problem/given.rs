//! The four forms of data that may vary in time.

use std::fmt;

use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserializer, MapAccess, Visitor};

use super::series_keys::SeriesKeys;
use super::values::{Scalar, ScalarVisitor};

/// What may vary in time: a number, a formula, a table or a file.
pub(super) enum Given {
    Scalar(Scalar),
    Series(Box<SeriesKeys>),
}

impl Given {
    /// As the user wrote it, on one line and without the rows of a table.
    pub fn spelling(&self) -> String {
        match self {
            Self::Scalar(scalar) => scalar.spelling(),
            Self::Series(keys) => keys.spelling(),
        }
    }
}

impl<'de> Deserialize<'de> for Given {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(GivenVisitor)
    }
}

struct GivenVisitor;

impl<'de> Visitor<'de> for GivenVisitor {
    type Value = Given;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, or a formula in quotes, or { table = [[time, value], …] }, or { file = … }")
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Given, E> {
        ScalarVisitor.visit_i64(value).map(Given::Scalar)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Given, E> {
        ScalarVisitor.visit_f64(value).map(Given::Scalar)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Given, E> {
        ScalarVisitor.visit_str(text).map(Given::Scalar)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Given, A::Error> {
        Deserialize::deserialize(MapAccessDeserializer::new(map)).map(Given::Series)
    }
}
