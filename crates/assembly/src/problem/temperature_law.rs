//! A heat flux or a heat transfer coefficient that depends on the temperature of the surface.

use std::fmt;
use std::sync::Arc;

use heatbem_mesh::solid::Point;

use super::datum::Datum;
use super::series::{LARGEST_DATA, TimeSeries};
use crate::error::Error;

/// The search for the nearest temperature at which a law holds starts so many units in the last place from u, and
/// quadruples that so often: up to a million times max(|u|, 1).
const FIRST_DISTANCE: f64 = 4.0 * f64::EPSILON;
const QUADRUPLINGS: i32 = 35;

/// The arguments are a temperature, a start and an end time, and the lowest and the highest corner of a box.
type Bound = Arc<dyn Fn(f64, [f64; 2], [Point; 2]) -> f64 + Send + Sync>;

/// A quantity that depends on the temperature u of the surface, in the unit of the problem's other temperatures. It serves
/// [`Condition::flux_in_u`](crate::Condition::flux_in_u) and [`convection_in_u`](crate::Condition::convection_in_u).
///
/// It need not be monotone and may have kinks, but should not jump in u. It need only be finite, and as an h not
/// negative, at the temperatures that the surface reaches.
///
/// ```
/// use heatbem_assembly::{Condition, TemperatureLaw};
///
/// let boiling = TemperatureLaw::table([[50.0, 250.0], [450.0, 3500.0], [850.0, 300.0]])?;
/// let quenched = Condition::convection_in_u(boiling, 50.0);
/// let in_still_air = Condition::convection_in_u(TemperatureLaw::function(|u| 1.3 * (u - 20.0).abs().cbrt()), 20.0);
/// let heater = Condition::flux_in_u(TemperatureLaw::varying(|u, t, _| 5e3 * t.min(1.0) * (1.0 - u / 200.0)));
/// # Ok::<(), heatbem_assembly::Error>(())
/// ```
#[derive(Clone)]
pub struct TemperatureLaw {
    form: Form,
    hidden: Option<Bound>,
}

#[derive(Clone)]
enum Form {
    /// The temperatures stand in the place of the times.
    Table(TimeSeries),
    Function(Arc<dyn Fn(f64) -> f64 + Send + Sync>),
    Varying(Arc<dyn Fn(f64, f64, Point) -> f64 + Send + Sync>),
}

impl TemperatureLaw {
    /// The quantity `function(u)`.
    pub fn function(function: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { form: Form::Function(Arc::new(function)), hidden: None }
    }

    /// The quantity `function(u, t, [x, y, z])`, which may jump in time and along the boundary. The plane is z = 0.
    pub fn varying(function: impl Fn(f64, f64, Point) -> f64 + Send + Sync + 'static) -> Self {
        Self { form: Form::Varying(Arc::new(function)), hidden: None }
    }

    /// From `[u, value]` rows: linear between them, and constant beyond.
    ///
    /// # Errors
    /// [`Error::LawTable`] unless there are from 2 to [`TimeSeries::MAX_ROWS`] rows of finite numbers, whose
    /// temperatures rise.
    pub fn table(rows: impl IntoIterator<Item = [f64; 2]>) -> Result<Self, Error> {
        let rows: Vec<_> = rows.into_iter().take(TimeSeries::MAX_ROWS + 1).collect();
        if let Some(row) = rows.iter().position(|row| !row.iter().all(|x| x.abs() <= LARGEST_DATA)) {
            return Err(Error::LawTable { row: Some(row), fault: "must be finite and below 1e100" });
        }
        if let Some(row) = (1..rows.len()).find(|&row| rows[row][0] <= rows[row - 1][0]) {
            let fault = "must have a higher temperature than the row before";
            return Err(Error::LawTable { row: Some(row), fault });
        }
        let series = TimeSeries::new(rows)
            .map_err(|_| Error::LawTable { row: None, fault: "must have from 2 to 100,000 rows" })?;
        Ok(Self { form: Form::Table(series), hidden: None })
    }

    /// Searches a [varying](Self::varying) law for pulses and patches. `height(u, times, corners)` is that of
    /// [`Datum::search_in_space`], for the law at the temperature u.
    #[must_use]
    pub fn search(self, height: impl Fn(f64, [f64; 2], [Point; 2]) -> f64 + Send + Sync + 'static) -> Self {
        Self { hidden: Some(Arc::new(height)), ..self }
    }

    /// Whether it may depend on time or place.
    pub(crate) fn varies(&self) -> bool {
        matches!(self.form, Form::Varying(_))
    }

    /// The temperatures of the rows of a table, ascending.
    pub(crate) fn kinks(&self) -> impl Iterator<Item = f64> {
        let rows = if let Form::Table(series) = &self.form { series.rows() } else { &[] };
        rows.iter().map(|row| row[0])
    }

    /// How high a feature may be that samples of these times and this box miss at the temperature `u`.
    pub(crate) fn hidden(&self, u: f64, times: [f64; 2], corners: [Point; 2]) -> f64 {
        self.hidden.as_ref().map_or(0.0, |height| height(u, times, corners))
    }

    /// The value, or as the error one that is not finite or is below `least`.
    #[inline]
    pub(crate) fn at(&self, u: f64, t: f64, x: Point, least: f64) -> Result<f64, f64> {
        let value = match &self.form {
            Form::Table(series) => series.at(u),
            Form::Function(function) => function(u),
            Form::Varying(function) => function(u, t, x),
        };
        if value >= least && value.abs() <= LARGEST_DATA { Ok(value) } else { Err(value) }
    }

    /// The value at about the nearest temperature at which it is acceptable; 0 if there is none. Iterates and coarse
    /// polynomials go where the surface does not, as just below 20 with (u − 20)^¼, and need a continuous law there.
    #[inline]
    pub(crate) fn continued(&self, u: f64, t: f64, x: Point, least: f64) -> f64 {
        let at = |u| self.at(u, t, x, least);
        at(u).or_else(|_| self.nearest_valid(u, t, x, least).map_or(Ok(0.0), at)).unwrap_or(0.0)
    }

    /// About the nearest temperature to an unacceptable `u` at which the value is acceptable.
    pub(crate) fn nearest_valid(&self, u: f64, t: f64, x: Point, least: f64) -> Option<f64> {
        let is_valid = |u: f64| self.at(u, t, x, least).is_ok();
        let distances = (0..=QUADRUPLINGS).map(|k| FIRST_DISTANCE * u.abs().max(1.0) * 4f64.powi(k));
        let mut valid = distances.flat_map(|distance| [u + distance, u - distance]).find(|&u| is_valid(u))?;
        let mut invalid = u;
        for _ in 0..f64::MANTISSA_DIGITS {
            let middle = valid.midpoint(invalid);
            if is_valid(middle) { valid = middle } else { invalid = middle }
        }
        Some(valid)
    }

    /// The datum that it is at the fixed temperature `u`.
    pub(crate) fn frozen(&self, u: f64, least: f64) -> Datum {
        if !self.varies() {
            return self.continued(u, 0.0, [0.0; 3], least).into();
        }
        let law = self.clone();
        let datum = Datum::in_space(move |t, x| law.continued(u, t, x, least));
        match self.hidden.clone() {
            Some(height) => datum.search_in_space(move |times, corners| height(u, times, corners)),
            None => datum,
        }
    }
}

impl fmt::Debug for TemperatureLaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.form {
            Form::Table(series) => write!(f, "{series:?} in u"),
            Form::Function(_) | Form::Varying(_) => f.write_str("a function of u"),
        }
    }
}
