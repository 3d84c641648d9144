//! Measured data: values at times.

use std::fmt;
use std::sync::Arc;

use crate::error::Error;

/// The largest size of data, so that squares and products stay finite.
pub(crate) const LARGEST_DATA: f64 = 1e100;

/// A function of time that is linear between the rows of a table. A repeated time is a jump. Clones are cheap.
///
/// ```
/// use heatbem_assembly::TimeSeries;
///
/// let power = TimeSeries::new([[0.0, 0.0], [10.0, 5.0], [60.0, 5.0], [60.0, 0.0], [100.0, 0.0]])?;
/// assert_eq!([4.0, 59.0, 61.0].map(|t| power.at(t)), [2.0, 5.0, 0.0]);
/// # Ok::<(), heatbem_assembly::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct TimeSeries(Arc<[[f64; 2]]>);

impl TimeSeries {
    /// The most rows: eleven years of hourly values. Each is a kink that has to be tabulated.
    pub const MAX_ROWS: usize = 100_000;

    /// From `[time, value]` rows in the order of time.
    ///
    /// # Errors
    /// [`Error::SeriesLength`] for fewer than two rows or more than [`MAX_ROWS`](Self::MAX_ROWS),
    /// [`Error::SeriesNotFinite`] and [`Error::SeriesBackwards`].
    pub fn new(rows: impl IntoIterator<Item = [f64; 2]>) -> Result<Self, Error> {
        let rows: Vec<_> = rows.into_iter().take(Self::MAX_ROWS + 1).collect();
        if !(2..=Self::MAX_ROWS).contains(&rows.len()) {
            return Err(Error::SeriesLength { most: Self::MAX_ROWS });
        }
        if let Some(row) = rows.iter().position(|row| !row.iter().all(|x| x.abs() <= LARGEST_DATA)) {
            return Err(Error::SeriesNotFinite { row });
        }
        match (1..rows.len()).find(|&row| rows[row][0] < rows[row - 1][0]) {
            Some(row) => Err(Error::SeriesBackwards { row, time: rows[row][0], before: rows[row - 1][0] }),
            None => Ok(Self(rows.into())),
        }
    }

    /// The `[time, value]` rows.
    pub fn rows(&self) -> &[[f64; 2]] {
        &self.0
    }

    /// The value at `t`: at a jump the one before it, and outside the table the first or the last.
    pub fn at(&self, t: f64) -> f64 {
        match self.0.partition_point(|row| row[0] < t) {
            0 => self.0[0][1],
            next if next == self.0.len() => self.0[next - 1][1],
            next => {
                let ([start, first], [end, last]) = (self.0[next - 1], self.0[next]);
                first + (last - first) * ((t - start) / (end - start))
            }
        }
    }

    /// Whether the rows reach from time 0 to `end_time`, but for rounding.
    ///
    /// # Errors
    /// [`Error::SeriesRange`] if they do not.
    #[doc(hidden)]
    pub fn check_covers(&self, end_time: f64) -> Result<(), Error> {
        let (first, last) = (self.0[0][0], self.0[self.0.len() - 1][0]);
        match first <= 0.0 && last >= end_time * (1.0 - 4.0 * f64::EPSILON) {
            true => Ok(()),
            false => Err(Error::SeriesRange { first, last, end_time }),
        }
    }
}

impl fmt::Debug for TimeSeries {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a table of {} rows", self.0.len())
    }
}
