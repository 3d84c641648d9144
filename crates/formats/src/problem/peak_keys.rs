//! The keys of one of the `extremes`.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, Visitor};
use toml::Spanned;

use super::values::Number;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { of = \"max\" }")]
pub(super) struct ExtremeKeys {
    pub of: Spanned<String>,
    pub boundary: Option<Spanned<Reference>>,
    pub region: Option<Spanned<Reference>>,
    pub from: Option<Spanned<Number>>,
}

/// One of a list, by its number from 1 or by its name.
pub(super) enum Reference {
    Number(i64),
    Name(String),
}

impl<'de> Deserialize<'de> for Reference {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ReferenceVisitor)
    }
}

struct ReferenceVisitor;

impl Visitor<'_> for ReferenceVisitor {
    type Value = Reference;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a whole number from 1 on, or a name in quotes")
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Reference, E> {
        Ok(Reference::Number(number))
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<Reference, E> {
        if number.fract() == 0.0 {
            self.visit_i64(number as i64)
        } else {
            Err(E::invalid_value(de::Unexpected::Float(number), &self))
        }
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Reference, E> {
        Ok(Reference::Name(name.into()))
    }
}
