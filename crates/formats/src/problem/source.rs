//! Ties values to the lines of the problem file that they come from.

use toml::Spanned;

use super::keys::{Datum, Number};
use crate::error::quoted;
use crate::text::Text;
use crate::{Error, Formula};

/// A number, or a formula that is not constant.
pub(super) enum Data<const N: usize> {
    Value(f64),
    Varying(Formula<N>),
}

impl<const N: usize> Data<N> {
    pub fn evaluate(&self, values: [f64; N]) -> f64 {
        match self {
            Self::Value(value) => *value,
            Self::Varying(formula) => formula.evaluate(values),
        }
    }
}

impl Datum {
    /// As the user wrote it, on one line. A number gets an exponent where it would have a long row of zeros.
    pub fn spelling(&self) -> String {
        match self {
            Self::Number(value) if *value == 0.0 || (1e-4..1e15).contains(&value.abs()) => value.to_string(),
            Self::Number(value) => format!("{value:e}"),
            Self::Formula(text) => text.split_whitespace().collect::<Vec<_>>().join(" "),
        }
    }
}

pub(super) struct Source<'a>(pub &'a Text);

impl Source<'_> {
    pub fn line<T>(&self, value: &Spanned<T>) -> usize {
        self.0.line_at(value.span().start)
    }

    pub fn error<T>(&self, value: &Spanned<T>, cause: impl Into<String>) -> Error {
        self.0.error(self.line(value), cause)
    }

    pub fn geometry_error<T>(&self, value: &Spanned<T>, error: heatbem::mesh::Error) -> Error {
        self.0.geometry_error(self.line(value), error)
    }

    pub fn positive(&self, key: &str, number: &Spanned<Number>) -> Result<f64, Error> {
        match number.get_ref().0 {
            value if value > 0.0 => Ok(value),
            value => Err(self.error(number, format!("`{key}` must be positive, not {value}"))),
        }
    }

    pub fn data<const N: usize>(
        &self,
        key: &str,
        datum: &Spanned<Datum>,
        variables: [&str; N],
    ) -> Result<Data<N>, Error> {
        let text = match datum.get_ref() {
            Datum::Number(value) => return Ok(Data::Value(*value)),
            Datum::Formula(text) => text,
        };
        let fault =
            |cause: String| self.error(datum, format!("in the formula {} of `{key}`: {cause}", quoted(text)));
        let formula = Formula::parse(text, variables).map_err(|error| fault(error.to_string()))?;
        match formula.constant() {
            None => Ok(Data::Varying(formula)),
            Some(value) if value.is_finite() => Ok(Data::Value(value)),
            Some(value) => Err(fault(format!("its value, {value}, is not finite"))),
        }
    }
}
