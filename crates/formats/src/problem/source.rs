//! Ties values to the lines of the problem file that they come from.

use std::path::PathBuf;

use toml::Spanned;

use super::paths::{lookalikes, path_beside};
use super::values::{Number, Scalar};
use crate::error::quoted;
use crate::surface::Cells;
use crate::text::{Text, is_garbled};
use crate::{Error, Formula, Note, Remark};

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

/// The problem file, and how the meshes that it names are to be read.
pub(super) struct Source<'a>(pub &'a Text, pub Cells);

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

    pub fn note<T>(&self, value: &Spanned<T>, remark: Remark) -> Note {
        Note::at(self.0.file(), self.line(value), remark)
    }

    /// Calls `read` for the file that `name` stands for.
    pub fn file<T>(
        &self,
        name: &Spanned<String>,
        read: impl FnOnce(PathBuf) -> Result<T, Error>,
    ) -> Result<T, Error> {
        if is_garbled(name.get_ref()) || name.get_ref().contains(char::is_control) {
            let cause = "has characters that were lost; save this file as UTF-8, and write paths with `/`";
            return Err(self.error(name, format!("the name {} {cause}", quoted(name.get_ref()))));
        }
        let path = path_beside(self.0.file(), name.get_ref());
        if name.get_ref().contains([' ', '-']) && lookalikes(&path).len() > 1 {
            let cause = "fits several files, which differ only in the kind of a space or a dash; rename one";
            return Err(self.error(name, format!("the name {} {cause}", quoted(name.get_ref()))));
        }
        read(path).map_err(|error| match error {
            Error::Read { .. } => {
                self.error(name, format!("{error}; a path is relative to the problem file"))
            }
            other => other,
        })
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
        datum: &Spanned<Scalar>,
        variables: [&str; N],
    ) -> Result<Data<N>, Error> {
        self.data_at(datum, key, datum.get_ref(), variables)
    }

    /// As [`data`](Self::data), for a `scalar` that stands at `place`.
    pub fn data_at<T, const N: usize>(
        &self,
        place: &Spanned<T>,
        key: &str,
        scalar: &Scalar,
        variables: [&str; N],
    ) -> Result<Data<N>, Error> {
        let text = match scalar {
            Scalar::Number(value) => return Ok(Data::Value(*value)),
            Scalar::Formula(text) => text,
        };
        let fault =
            |cause: String| self.error(place, format!("in the formula {} of `{key}`: {cause}", quoted(text)));
        let formula = Formula::parse(text, variables).map_err(|error| fault(error.to_string()))?;
        match formula.constant() {
            None => Ok(Data::Varying(formula)),
            Some(value) if value.is_finite() => Ok(Data::Value(value)),
            Some(value) => Err(fault(format!("its value, {value}, is not finite"))),
        }
    }
}
