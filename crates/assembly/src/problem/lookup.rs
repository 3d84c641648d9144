//! The data of a problem at single times and points, for a search over its temperatures.

use heatbem_mesh::{Boundary, Point};

use super::condition::Term;
use super::definition::Problem;
use super::geometry::Geometry;
use super::side_law::SideLaw;
use crate::error::{Error, Place};

impl<D: Geometry> Problem<D> {
    /// The law of a side in units of power, with temperatures that count from zero.
    #[doc(hidden)]
    pub fn plain_law(&self, side: usize) -> SideLaw {
        let condition = self.condition_of(side).frozen_at(self.initial.constant().unwrap_or(0.0));
        SideLaw { side, condition, conductivity: 1.0, baseline: 0.0, to_kelvin: self.to_kelvin }
    }

    /// The rows of all series and the times that functions are to be sampled at, in no order.
    #[doc(hidden)]
    pub fn named_times(&self) -> Vec<f64> {
        let terms = (0..self.geometry().side_count()).flat_map(|side| &self.condition_of(side).terms);
        let data = terms.flat_map(Term::data).chain(self.interior.sources());
        let mut lists: Vec<&[f64]> = data.map(|datum| &datum.features.named_times[..]).collect();
        // Many sides share one long series.
        lists.sort_by_key(|times| times.as_ptr());
        lists.dedup_by_key(|times| (times.as_ptr(), times.len()));
        lists.concat()
    }
}

impl Problem<Boundary> {
    /// u₀ of a region, or for `None` of what lies in none. On an interface it is the limit from within that.
    #[doc(hidden)]
    pub fn initial_of(&self, region: Option<usize>, x: Point) -> Result<f64, Error> {
        self.initial_in(region).at(0.0, x).map_err(|value| Error::InitialData { x: Place::new(x), value })
    }
}
