//! The temperature at points and the heat through sides, as linear functionals of a density.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::{Element, Mesh};
use heatbem_operators::{Degree, Layer, LayerOperator, Space};

use crate::error::Error;
use crate::points::{Points, Query};
use crate::solution::length_moments;

/// Functionals on the polynomials of one degree on one mesh.
#[derive(Clone, Debug)]
pub struct Functionals {
    pub(crate) mesh: Mesh,
    pub(crate) space: Space,
    pub(crate) degree: Degree,
    pub(crate) accuracy: f64,
}

impl Functionals {
    /// The degree.
    pub fn degree(&self) -> Degree {
        self.degree
    }

    /// The relative accuracy of the sums.
    pub fn accuracy(&self) -> f64 {
        self.accuracy
    }

    /// The probes inside the domain and after time 0; the temperature at others does not depend on the density.
    fn points(&self, probes: &[[f64; 3]]) -> Result<Points, Error> {
        let query = Query::scattered(probes);
        let sides = query.sides(self.mesh.frame())?;
        let inside = query.by_time(|t, place| t > 0.0 && sides[place].is_none());
        Ok(Points::new(self.space.workspace(), &query, &inside, 0.0))
    }

    /// For each `[t, x, y]`, the potentials V φ of all `densities`; none where it has no part in the temperature.
    pub fn potentials(&self, probes: &[[f64; 3]], densities: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        self.sums(&self.points(probes)?, probes.len(), None, densities)
    }

    /// The same for their derivatives along x and along y, also on the boundary.
    pub fn gradients(&self, probes: &[[f64; 3]], densities: &[&[f64]]) -> Result<[Vec<Vec<f64>>; 2], Error> {
        let mut query = Query::scattered(probes);
        query.for_gradients(self.space.workspace())?;
        let points = Points::new(self.space.workspace(), &query, &query.by_time(|t, _| t > 0.0), 0.0);
        let along = |direction| self.sums(&points, probes.len(), Some(direction), densities);
        let (along_x, along_y) = rayon::join(|| along([1.0, 0.0]), || along([0.0, 1.0]));
        Ok([along_x?, along_y?])
    }

    fn sums(
        &self,
        points: &Points,
        count: usize,
        derivative: Option<[f64; 2]>,
        densities: &[&[f64]],
    ) -> Result<Vec<Vec<f64>>, Error> {
        let mut values = vec![Vec::new(); count];
        let operator = LayerOperator::new(Layer::Single, &points.space, &self.space)?;
        for potential in operator.accuracy(self.accuracy).derivative(derivative).apply_to_all(densities)? {
            points.numbers.iter().zip(potential).for_each(|(&k, value)| values[k].push(value));
        }
        Ok(values)
    }

    /// For each `[t, x, y]`, the vector whose product with a density is its potential there.
    pub fn potential_rows(&self, probes: &[[f64; 3]]) -> Result<Vec<Vec<f64>>, Error> {
        let (points, mut rows) = (self.points(probes)?, vec![vec![0.0; self.space.len()]; probes.len()]);
        let values =
            LayerOperator::new(Layer::Single, &points.space, &self.space)?.accuracy(self.accuracy).rows()?;
        points
            .numbers
            .iter()
            .zip(values.chunks(self.space.len()))
            .for_each(|(&k, row)| rows[k].copy_from_slice(row));
        Ok(rows)
    }

    /// What the functions of an element add to the integral over its side and all time, and to that over its side
    /// at the end time.
    pub fn heat_rows(&self, element: Element) -> [Vec<f64>; 2] {
        let (frame, lengths) = (self.mesh.frame(), length_moments(&self.mesh, element, self.degree));
        let [mut total, mut last] = [0; 2].map(|_| vec![0.0; self.degree.functions()]);
        add_scaled(&mut total, frame.duration(element.time()), &lengths);
        if element.time().root() + 1 == frame.slab_count() && element.time().fractions()[1] == 1.0 {
            last.chunks_mut(lengths.len()).for_each(|row| row.copy_from_slice(&lengths));
        }
        [total, last]
    }
}
