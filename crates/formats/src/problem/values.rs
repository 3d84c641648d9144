//! The types of the values in a problem file.

use std::fmt;

use serde::Deserialize;
use serde::de::{self, Deserializer, SeqAccess, Visitor};

use crate::Formula;

/// A number, or the text of a formula.
#[derive(Clone)]
pub(super) enum Scalar {
    Number(f64),
    Formula(String),
}

impl Scalar {
    /// As the user wrote it, on one line. A number gets an exponent where it would have a long row of zeros.
    pub fn spelling(&self) -> String {
        match self {
            Self::Number(value) if *value == 0.0 || (1e-4..1e15).contains(&value.abs()) => value.to_string(),
            Self::Number(value) => format!("{value:e}"),
            Self::Formula(text) => text.split_whitespace().collect::<Vec<_>>().join(" "),
        }
    }
}

impl<'de> Deserialize<'de> for Scalar {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ScalarVisitor)
    }
}

pub(super) struct ScalarVisitor;

impl Visitor<'_> for ScalarVisitor {
    type Value = Scalar;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, or a formula in quotes")
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<Scalar, E> {
        self.visit_f64(value as f64)
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<Scalar, E> {
        if value.is_finite() { Ok(Scalar::Number(value)) } else { Err(E::custom("the number is not finite")) }
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Scalar, E> {
        Ok(Scalar::Formula(text.into()))
    }
}

/// A finite number, which may be given as a constant formula such as `"sqrt(3)/2"`.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Scalar")]
pub(super) struct Number(pub f64);

impl TryFrom<Scalar> for Number {
    type Error = String;

    fn try_from(datum: Scalar) -> Result<Self, String> {
        let value = match datum {
            Scalar::Number(value) => value,
            Scalar::Formula(text) => {
                Formula::parse(&text, []).map_err(|error| error.to_string())?.evaluate([])
            }
        };
        if value.is_finite() { Ok(Self(value)) } else { Err("the number is not finite".into()) }
    }
}

/// A whole number from 0 on.
#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "Number")]
pub(super) struct Count(pub usize);

impl TryFrom<Number> for Count {
    type Error = String;

    fn try_from(Number(value): Number) -> Result<Self, String> {
        if value >= 0.0 && value.fract() == 0.0 {
            Ok(Self(value as usize))
        } else {
            Err(format!("expected a whole number from 0 on, but found {value}"))
        }
    }
}

/// `[x, y]`. A plain array would let further numbers pass unseen.
#[derive(Clone, Copy)]
pub(super) struct Pair(pub [f64; 2]);

impl<'de> Deserialize<'de> for Pair {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Pair([0.0; 2]))
    }
}

impl<'de> Visitor<'de> for Pair {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a point [x, y]")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Self, A::Error> {
        let mut values = Vec::with_capacity(2);
        while let Some(Number(value)) = list.next_element()? {
            values.push(value);
        }
        values[..].try_into().map(Self).map_err(|_| de::Error::invalid_length(values.len(), &self))
    }
}

/// A point or a probe, whose length depends on the dimension.
#[derive(Clone, Deserialize)]
#[serde(transparent)]
pub(super) struct Coordinates(Vec<Number>);

impl Coordinates {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The numbers, if they are `N`.
    pub fn exactly<X: Default + AsMut<[f64]>>(&self) -> Option<X> {
        let mut array = X::default();
        array.as_mut().iter_mut().zip(&self.0).for_each(|(value, number)| *value = number.0);
        (array.as_mut().len() == self.0.len()).then_some(array)
    }

    /// The corners of a rectangle or a box.
    pub fn corners<X: Default + AsMut<[f64]>>(list: &[Self]) -> Option<[X; 2]> {
        let [low, high] = list else { return None };
        Some([low.exactly()?, high.exactly()?])
    }
}

/// A list of points. The brackets of a list of one are easily left out, which gets a message of its own.
pub(super) struct PointList(pub Vec<Coordinates>);

impl<'de> Deserialize<'de> for PointList {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self).map_err(|error| {
            de::Error::custom(format!(
                "expected a list of points, such as [[0, 1]] or [[0, 1], [2, 3]]: {error}"
            ))
        })
    }
}
