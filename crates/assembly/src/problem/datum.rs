//! One given quantity of a problem.

use std::fmt;
use std::sync::Arc;

use heatbem_mesh::{Point, solid};

use super::features::Features;
use super::series::{LARGEST_DATA, TimeSeries};
use crate::change::{Change, NOTABLE};
use crate::error::Error;
use crate::range::{EMPTY_RANGE, widened};

/// A given quantity: a number, a [`TimeSeries`], or a closure `|t, [x, y]| …`. All three convert into it.
///
/// A closure may jump in time and along the boundary.
///
/// In three dimensions such a closure does not depend on z; one that does is given to [`in_space`](Self::in_space).
///
/// # Pulses and patches
/// A function can only be sampled, in the plane at over a thousand times and places on each side. Whatever one sample
/// touches is followed to its edges, but a narrower pulse or patch may slip through. Name it by
/// [`sample_at_times`](Self::sample_at_times) and [`sample_at_points`](Self::sample_at_points), or let it be
/// found by [`search`](Self::search). Nothing narrower than 1e-12 of the end time or of a side is resolved.
///
/// ```
/// use heatbem_assembly::{Condition, Datum, Equation, Method, Problem};
/// use heatbem_mesh::{Boundary, Mesh};
///
/// let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
/// let flash = Datum::function(|t, _| f64::from(37.3 < t && t < 37.301)).sample_at_times([37.3, 37.301]);
/// let problem = Problem::new(square.clone(), 100.0)?.method(Method::Indirect).default_condition(Condition::temperature(flash));
/// // The indirect method's load is the integral of the data.
/// let mesh = Mesh::new(&square, 100.0)?;
/// assert!((Equation::new(&problem, mesh.frame())?.load(&mesh)?[0] - 0.001).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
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

    /// Also samples the data at these times, and halfway between each and the next. Name the peak of a pulse,
    /// or its start and end, or the rows of a table. The order is free, and times outside the run do no harm.
    #[must_use]
    pub fn sample_at_times(mut self, times: impl IntoIterator<Item = f64>) -> Self {
        self.features.add_times(times);
        self
    }

    /// Also samples the data at and around these points of the boundary. Name the middle of each patch, and if
    /// it lasts for less than a tenth of the run, its [times](Self::sample_at_times) as well.
    #[must_use]
    pub fn sample_at_points(mut self, points: impl IntoIterator<Item = Point>) -> Self {
        self.features.add_points(points.into_iter().collect());
        self
    }

    /// Searches for pulses and patches, also moving ones, wherever `height` says that there may be any.
    ///
    /// `height([start, end], [lower_left, upper_right])` bounds the features that a dozen samples of those times
    /// and that rectangle could miss: in the units of the quantity, and 0 where the data is smooth on their scale. Times and rectangle may
    /// have no extent. Where it is not negligible they are halved and sampled in turn. A search that comes to no
    /// end shows in [`Equation::data_error`](crate::Equation::data_error).
    ///
    /// ```
    /// # use heatbem_assembly::Datum;
    /// // A torch of half width w moves along x = t.
    /// let w = 1e-3;
    /// let torch = Datum::function(move |t, [x, _]| 900.0 * (-((x - t) / w).powi(2)).exp()).search(
    ///     move |[start, end], [low, high]| {
    ///         let is_far = low[0] - end > 6.0 * w || start - high[0] > 6.0 * w;
    ///         let is_small = end - start < w && high[0] - low[0] < w;
    ///         if is_far || is_small { 0.0 } else { 900.0 }
    ///     },
    /// );
    /// ```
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

    /// The features of all of `data`.
    pub(crate) fn features_of<'a>(data: impl IntoIterator<Item = &'a Self>) -> Features {
        let mut all = Features::default();
        data.into_iter().for_each(|datum| all.include(&datum.features));
        all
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

    /// The steps from one row of a series to the next that are notable.
    pub(crate) fn changes(&self) -> impl Iterator<Item = Change> {
        let [least, most] = widened(EMPTY_RANGE, self.rows().iter().map(|row| row[1]));
        let steps = self
            .rows()
            .windows(2)
            .filter(move |two| (two[1][1] - two[0][1]).abs() > NOTABLE * (most - least));
        steps.map(|two| Change::during([two[0][0], two[1][0]]))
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
