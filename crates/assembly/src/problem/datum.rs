//! One given quantity of a problem.

use std::fmt;
use std::sync::Arc;

use heatbem_mesh::{Point, solid};

use super::features::Features;
use super::series::{LARGEST_DATA, TimeSeries};
use crate::error::Error;

/// A given quantity: a number, a [`TimeSeries`], or a closure `|t, [x, y]| …`. All three convert into it.
///
/// A closure may jump in time and along the boundary. It can only be sampled, so name its
/// [pulses and patches](crate::Condition#pulses-and-patches).
///
/// In three dimensions such a closure does not depend on z; one that does is given to [`in_space`](Self::in_space).
#[derive(Clone, Debug)]
pub struct Datum {
    form: Form,
    pub(crate) features: Features,
}

#[derive(Clone)]
enum Form {
    Constant(f64),
    Series(TimeSeries),
    Function(Arc<dyn Fn(f64, Point) -> f64 + Send + Sync>),
    InSpace(Arc<dyn Fn(f64, solid::Point) -> f64 + Send + Sync>),
}

impl Datum {
    /// The quantity `function(t, x)`. Unlike `into`, this lets the compiler infer the types of a closure's arguments.
    pub fn function(function: impl Fn(f64, Point) -> f64 + Send + Sync + 'static) -> Self {
        Self { form: Form::Function(Arc::new(function)), features: Features::default() }
    }

    /// The quantity `function(t, [x, y, z])`. A problem in the plane takes it at z = 0.
    pub fn in_space(function: impl Fn(f64, solid::Point) -> f64 + Send + Sync + 'static) -> Self {
        Self { form: Form::InSpace(Arc::new(function)), features: Features::default() }
    }

    /// As [`Condition::sample_at_times`](crate::Condition::sample_at_times).
    #[must_use]
    pub fn sample_at_times(mut self, times: impl IntoIterator<Item = f64>) -> Self {
        self.features.add_times(times);
        self
    }

    /// As [`Condition::search`](crate::Condition::search), with heights in the units of this quantity.
    #[must_use]
    pub fn search(mut self, height: impl Fn([f64; 2], [Point; 2]) -> f64 + Send + Sync + 'static) -> Self {
        self.features.add_bound(height);
        self
    }

    /// As [`search`](Self::search), with the lowest and the highest corner of a box in place of the rectangle.
    #[must_use]
    pub fn search_in_space(
        mut self,
        height: impl Fn([f64; 2], [solid::Point; 2]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        self.features.add_bound_in_space(height);
        self
    }

    /// The value in the plane, or as the error the value that is not acceptable.
    pub(crate) fn at(&self, t: f64, [x, y]: Point) -> Result<f64, f64> {
        self.at_point(t, [x, y, 0.0])
    }

    /// The value in space, or as the error the value that is not acceptable.
    #[inline]
    pub(crate) fn at_point(&self, t: f64, x: solid::Point) -> Result<f64, f64> {
        let value = match &self.form {
            Form::Constant(value) => *value,
            Form::Series(series) => series.at(t),
            Form::Function(function) => function(t, [x[0], x[1]]),
            Form::InSpace(function) => function(t, x),
        };
        if value.abs() <= LARGEST_DATA { Ok(value) } else { Err(value) }
    }

    pub(crate) fn constant(&self) -> Option<f64> {
        if let Form::Constant(value) = self.form { Some(value) } else { None }
    }

    /// The `[time, value]` rows of a series; none for the other forms.
    pub(crate) fn rows(&self) -> &[[f64; 2]] {
        if let Form::Series(series) = &self.form { series.rows() } else { &[] }
    }

    /// The times at which a series jumps.
    pub(crate) fn jumps(&self) -> impl Iterator<Item = f64> {
        self.rows()
            .windows(2)
            .filter(|two| two[0][0] == two[1][0] && two[0][1] != two[1][1])
            .map(|two| two[0][0])
    }

    pub(crate) fn is_function(&self) -> bool {
        matches!(self.form, Form::Function(_) | Form::InSpace(_))
    }

    pub(crate) fn check_covers(&self, end_time: f64) -> Result<(), Error> {
        if let Form::Series(series) = &self.form { series.check_covers(end_time) } else { Ok(()) }
    }
}

impl From<f64> for Datum {
    fn from(value: f64) -> Self {
        Self { form: Form::Constant(value), features: Features::default() }
    }
}

impl From<TimeSeries> for Datum {
    fn from(series: TimeSeries) -> Self {
        let mut features = Features::default();
        features.add_times(series.rows().iter().map(|row| row[0]));
        Self { form: Form::Series(series), features }
    }
}

impl<F: Fn(f64, Point) -> f64 + Send + Sync + 'static> From<F> for Datum {
    fn from(function: F) -> Self {
        Self::function(function)
    }
}

impl fmt::Debug for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(value) => value.fmt(f),
            Self::Series(series) => series.fmt(f),
            Self::Function(_) | Self::InSpace(_) => f.write_str("a function"),
        }
    }
}
