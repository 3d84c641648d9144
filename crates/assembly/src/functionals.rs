//! The temperature at points and the heat through sides, as linear functionals of Cauchy data.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::Element;
use heatbem_mesh::vector::Vector;
use heatbem_operators::{Degree, Layer, LayerOperator};

use crate::error::Error;
use crate::points::{Points, Query};
use crate::site::Site;
use crate::solution::length_moments;
use crate::spaces::Spaces;

/// Functionals on the polynomials of one degree on one mesh. Their arguments are Cauchy data: the coefficients of the
/// flux φ and then, unless the temperature is given all round, those of the unknown temperature w.
#[derive(Clone, Debug)]
pub struct Functionals {
    pub(crate) spaces: Spaces,
    pub(crate) accuracy: f64,
}

impl Functionals {
    /// The degree.
    pub fn degree(&self) -> Degree {
        self.spaces.degree
    }

    /// The relative accuracy of the sums.
    pub fn accuracy(&self) -> f64 {
        self.accuracy
    }

    /// For each subdomain that has any, the values after time 0 that depend on its potentials.
    fn points(&self, query: &Query, sites: &[Site], gradient: bool) -> Vec<(usize, Points)> {
        let of = |subdomain: usize| {
            let groups =
                query.by_time(|t, place| t > 0.0 && sites[place].needs_potentials(subdomain, t, gradient));
            let workspace = self.spaces.parts[subdomain].space.workspace();
            (!groups.is_empty()).then(|| (subdomain, Points::new(workspace, query, sites, &groups, 0.0)))
        };
        (0..self.spaces.parts.len()).filter_map(of).collect()
    }

    /// For each `[t, x, y]`, what each of `data` adds to the temperature; nothing where it has no part in it.
    pub fn potentials(&self, probes: &[[f64; 3]], data: &[&[f64]]) -> Result<Vec<Vec<f64>>, Error> {
        let query = Query::scattered(probes);
        let sites = query.sites(&self.spaces.equation)?;
        let mut values = self.sums(&self.points(&query, &sites, false), probes.len(), None, data)?;
        for (own, &(_, place)) in values.iter_mut().zip(&query.values) {
            own.iter_mut().for_each(|value| *value /= sites[place].share());
        }
        Ok(values)
    }

    /// The same for their derivatives along x and along y, also on the boundary.
    pub fn gradients(&self, probes: &[[f64; 3]], data: &[&[f64]]) -> Result<[Vec<Vec<f64>>; 2], Error> {
        let mut query = Query::scattered(probes);
        let (sites, _) = query.sites_for_gradients(&self.spaces.equation)?;
        let points = self.points(&query, &sites, true);
        let along = |direction| self.sums(&points, probes.len(), Some(direction), data);
        let (along_x, along_y) = rayon::join(|| along([1.0, 0.0]), || along([0.0, 1.0]));
        let mut along = [along_x?, along_y?];
        for (k, &(t, place)) in query.values.iter().enumerate().filter(|(_, value)| value.0 > 0.0) {
            for gradient in sites[place].surface_gradients(&self.spaces, t, data).unwrap_or_default() {
                (0..2).for_each(|axis| along[axis][k].push(gradient[axis]));
            }
        }
        Ok(along)
    }

    fn sums(
        &self,
        points: &[(usize, Points)],
        count: usize,
        derivative: Option<Vector>,
        data: &[&[f64]],
    ) -> Result<Vec<Vec<f64>>, Error> {
        let mut values = vec![Vec::new(); count];
        for (subdomain, points) in points {
            for potential in
                self.spaces.potentials(*subdomain, &points.space, self.accuracy, derivative, data)?
            {
                points.numbers.iter().zip(potential).for_each(|(&k, value)| values[k].push(value));
            }
        }
        Ok(values)
    }

    /// For each `[t, x, y]`, the vector whose product with Cauchy data is what that adds to the temperature.
    pub fn potential_rows(&self, probes: &[[f64; 3]]) -> Result<Vec<Vec<f64>>, Error> {
        let (query, spaces, n) = (Query::scattered(probes), &self.spaces, self.degree().functions());
        let (sites, mut rows) =
            (query.sites(&spaces.equation)?, vec![vec![0.0; spaces.data_len()]; probes.len()]);
        let layers = [(Layer::Single, 0, 1.0), (Layer::Double, spaces.len(), -1.0)];
        for (subdomain, points) in self.points(&query, &sites, false) {
            let part = &spaces.parts[subdomain];
            for (layer, first, sign) in layers.into_iter().filter(|own| own.1 < spaces.data_len()) {
                let values =
                    LayerOperator::new(layer, &points.space, &part.space)?.accuracy(self.accuracy).rows()?;
                for (&k, row) in points.numbers.iter().zip(values.chunks(part.space.len())) {
                    let factor = sign / sites[query.values[k].1].share();
                    for (i, own) in row.chunks(n).enumerate() {
                        add_scaled(&mut rows[k][first + part.element(i) * n..], factor, own);
                    }
                }
            }
        }
        Ok(rows)
    }

    /// What the functions of an element add to the integral over its side and all time, and to that over its side
    /// at the end time.
    pub fn heat_rows(&self, element: Element) -> [Vec<f64>; 2] {
        let Spaces { mesh, degree, .. } = &self.spaces;
        let (frame, lengths) = (mesh.frame(), length_moments(mesh, element, *degree));
        let [mut total, mut last] = [0; 2].map(|_| vec![0.0; degree.functions()]);
        add_scaled(&mut total, frame.duration(element.time()), &lengths);
        if element.time().root() + 1 == frame.slab_count() && element.time().fractions()[1] == 1.0 {
            last.chunks_mut(lengths.len()).for_each(|row| row.copy_from_slice(&lengths));
        }
        [total, last]
    }
}
