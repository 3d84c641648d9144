//! The temperature at points and its gradient, as linear functionals of Cauchy data.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::Point;
use heatbem_mesh::vector::Vector;
use heatbem_operators::{Layer, LayerOperator};

use super::points::{Points, Query};
use super::site::Site;
use super::spaces::Spaces;
use crate::engine::cauchy::Cauchy;
use crate::error::Error;

/// Functionals on the polynomials of one degree on one mesh.
pub(super) struct Functionals<'a> {
    pub spaces: &'a Spaces,
    pub accuracy: f64,
}

impl Functionals<'_> {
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
    pub fn potentials(&self, probes: &[[f64; 3]], data: &[&Cauchy]) -> Result<Vec<Vec<f64>>, Error> {
        let query = Query::scattered(probes);
        let sites = query.sites(&self.spaces.tables)?;
        let mut values = self.sums(&self.points(&query, &sites, false), probes.len(), None, data)?;
        for (own, &(_, place)) in values.iter_mut().zip(&query.values) {
            own.iter_mut().for_each(|value| *value /= sites[place].share());
        }
        Ok(values)
    }

    fn sums(
        &self,
        points: &[(usize, Points)],
        count: usize,
        derivative: Option<Vector>,
        data: &[&Cauchy],
    ) -> Result<Vec<Vec<f64>>, Error> {
        let mut values = vec![Vec::new(); count];
        for (subdomain, points) in points {
            for potential in
                self.spaces.layer_potentials(*subdomain, &points.space, self.accuracy, derivative, data)?
            {
                points.numbers.iter().zip(potential).for_each(|(&k, value)| values[k].push(value));
            }
        }
        Ok(values)
    }

    /// The same as [`potentials`](Self::potentials) for the gradient, also on the boundary.
    pub fn gradients(&self, probes: &[[f64; 3]], data: &[&Cauchy]) -> Result<Vec<Vec<Point>>, Error> {
        let mut query = Query::scattered(probes);
        let (sites, _) = query.sites_for_gradients(&self.spaces.tables)?;
        let points = self.points(&query, &sites, true);
        let along = |direction| self.sums(&points, probes.len(), Some(direction), data);
        let (along_x, along_y) = rayon::join(|| along([1.0, 0.0]), || along([0.0, 1.0]));
        let (along_x, along_y) = (along_x?, along_y?);
        let gradients = |(k, &(t, place)): (usize, &(f64, usize))| {
            let on_surface = sites[place].surface_gradients(self.spaces, t, data).filter(|_| t > 0.0);
            on_surface.unwrap_or_else(|| along_x[k].iter().zip(&along_y[k]).map(|(&x, &y)| [x, y]).collect())
        };
        Ok(query.values.iter().enumerate().map(gradients).collect())
    }

    /// For each list of probes with weights, the row whose product with Cauchy data is the weighted sum of its potentials.
    pub fn rows(&self, sums: &[Vec<([f64; 3], f64)>]) -> Result<Vec<Cauchy>, Error> {
        let spaces = self.spaces;
        let n = spaces.degree.functions();
        let is_mixed = !spaces.tables.problem.is_dirichlet();
        let zeros = Cauchy {
            flux: vec![0.0; spaces.len()],
            temperature: vec![0.0; if is_mixed { spaces.len() } else { 0 }],
        };
        let mut rows = vec![zeros; sums.len()];

        let probes: Vec<[f64; 3]> = sums.iter().flatten().map(|&(probe, _)| probe).collect();
        let weights = sums
            .iter()
            .enumerate()
            .flat_map(|(sum, terms)| terms.iter().map(move |&(_, weight)| (sum, weight)));
        let weights: Vec<(usize, f64)> = weights.collect();
        let query = Query::scattered(&probes);
        let sites = query.sites(&spaces.tables)?;
        for (subdomain, points) in self.points(&query, &sites, false) {
            let part = &spaces.parts[subdomain];
            for layer in [Layer::Single].into_iter().chain(is_mixed.then_some(Layer::Double)) {
                let values =
                    LayerOperator::new(layer, &points.space, &part.space)?.accuracy(self.accuracy).rows()?;
                for (&k, of_probe) in points.numbers.iter().zip(values.chunks(part.space.len())) {
                    let (sum, weight) = weights[k];
                    let factor = weight / sites[query.values[k].1].share();
                    let (row, factor) = match layer {
                        Layer::Single => (&mut rows[sum].flux, factor),
                        _ => (&mut rows[sum].temperature, -factor),
                    };
                    for (i, of_element) in of_probe.chunks(n).enumerate() {
                        add_scaled(&mut row[part.element(i) * n..], factor, of_element);
                    }
                }
            }
        }
        Ok(rows)
    }
}
