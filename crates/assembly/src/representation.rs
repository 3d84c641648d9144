//! The temperature and its gradient in the domain, by the representation formula.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::Point;
use heatbem_mesh::vector::Vector;
use heatbem_operators::Degree;
use heatbem_operators::internal::{band_of, check_finite};
use rayon::prelude::*;

use crate::error::Error;
use crate::initial::squares::Squares;
use crate::points::{Points, Query};
use crate::site::Site;
use crate::solution::Solution;
use crate::terms::Terms;

/// Next to the boundary, the sums of a gradient have to be as accurate as they can be. For constants, that costs little.
const GRADIENT_ACCURACY: f64 = 1e-11;

impl Solution {
    /// The temperature at time `t` and the point `x`: u = M₀u₀ + VΦ − K u, with the temperature on the boundary of
    /// the point's subdomain, and the rise of its source. The indirect method lacks the last term.
    ///
    /// The integrals are accurate at any distance from the boundary and at any time, so the error is that of Φ.
    /// Where the temperature is given the result is u_D, and elsewhere at time 0 it is u₀. On the other sides and on
    /// interfaces it comes from the same integrals, which are more accurate than the polynomials there.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`], [`Error::OutsideTime`], and the errors of data that is not finite.
    pub fn temperature(&self, t: f64, x: Point) -> Result<f64, Error> {
        Ok(self.temperatures(&[t], &[x])?[0])
    }

    /// The gradient of the [`temperature`](Self::temperature); on the boundary, its limit from inside, and on
    /// an interface that from the better conductor.
    ///
    /// Within an element's width of the boundary it is as rough as Φ.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn gradient(&self, t: f64, x: Point) -> Result<[f64; 2], Error> {
        Ok(self.gradients(&[t], &[x])?[0])
    }

    /// The [`temperature`](Self::temperature) at all `points`, for each of `times` in turn. For N elements and
    /// M values this costs O(N + M log N), far less than M single calls.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn temperatures(&self, times: &[f64], points: &[Point]) -> Result<Vec<f64>, Error> {
        self.temperatures_of(&Query::product(times, points))
    }

    /// The [`gradient`](Self::gradient) at all `points`, for each of `times` in turn.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn gradients(&self, times: &[f64], points: &[Point]) -> Result<Vec<[f64; 2]>, Error> {
        self.gradients_of(Query::product(times, points))
    }

    /// The [`temperature`](Self::temperature) at each `[t, x, y]`, far faster than one by one.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn temperatures_at(&self, probes: &[[f64; 3]]) -> Result<Vec<f64>, Error> {
        self.temperatures_of(&Query::scattered(probes))
    }

    /// The [`gradient`](Self::gradient) at each `[t, x, y]`.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn gradients_at(&self, probes: &[[f64; 3]]) -> Result<Vec<[f64; 2]>, Error> {
        self.gradients_of(Query::scattered(probes))
    }

    fn temperatures_of(&self, query: &Query) -> Result<Vec<f64>, Error> {
        let (equation, sites) = (self.equation(), query.sites(self.equation())?);
        let potentials = self.potentials(self.0.accuracy, query, &sites, None)?;
        let value = |(&(t, place), potential): (&(f64, usize), f64)| {
            let (x, site) = (query.places[place], sites[place]);
            let terms = &equation.0.subdomains[site.subdomain];
            match site.given().and_then(|side| equation.problem().dirichlet_at(side, t, x)) {
                Some(given) => given,
                None if t > 0.0 => Ok(terms.offset + terms.rise_at(t)? + potential / site.share()),
                None => terms.problem.initial_at(x),
            }
        };
        query.values.iter().zip(potentials).map(value).collect()
    }

    fn gradients_of(&self, mut query: Query) -> Result<Vec<[f64; 2]>, Error> {
        let (sites, kept) = query.sites_for_gradients(self.equation())?;
        let accuracy = if self.degree() == Degree::CONSTANT { 0.0 } else { self.0.accuracy * kept }
            .max(GRADIENT_ACCURACY);
        let along = |direction| self.potentials(accuracy, &query, &sites, Some(direction));
        let (along_x, along_y) = rayon::join(|| along([1.0, 0.0]), || along([0.0, 1.0]));
        let gradient = |(&(t, place), inside): (&(f64, usize), (f64, f64))| {
            let on_surface = sites[place].surface_gradients(&self.0.spaces, t, &[&self.0.data]);
            on_surface.map_or(inside.into(), |own| own[0])
        };
        Ok(query.values.iter().zip(along_x?.into_iter().zip(along_y?)).map(gradient).collect())
    }

    /// The fraction of the end time whose values stand for earlier ones next to the boundary, where the initial
    /// potential and the double layer cancel. Their gradients grow like 1/√t, so these stop sooner, unless the
    /// mesh shows that something happens so early.
    fn earliest(&self, terms: &Terms, gradient: bool) -> f64 {
        let frame = self.mesh().frame();
        let Some(trace) = &terms.initial else { return 0.0 };
        let resolved = |unresolved: f64| {
            let durations = self.mesh().elements().iter().map(|element| frame.duration(element.time()));
            (1e-3 * durations.fold(f64::INFINITY, f64::min) / frame.end_time()).min(unresolved)
        };
        // A gradient loses digits like 1/√t, so a hundred million times later it has four more.
        let least = trace.least_time();
        if gradient { least.max(resolved(1e8 * least)) } else { least }
    }

    /// The sum of the three potentials, or of their derivatives along an axis; zero for the values that do not need it.
    fn potentials(
        &self,
        accuracy: f64,
        query: &Query,
        sites: &[Site],
        derivative: Option<Vector>,
    ) -> Result<Vec<f64>, Error> {
        let mut values = vec![0.0; query.values.len()];
        for (subdomain, terms) in self.equation().0.subdomains.iter().enumerate() {
            let groups =
                query.by_time(|t, place| sites[place].needs_potentials(subdomain, t, derivative.is_some()));
            if groups.is_empty() {
                continue;
            }
            let earliest = self.earliest(terms, derivative.is_some());
            let test = Points::new(&terms.workspace, query, sites, &groups, earliest);
            let (layers, double) = rayon::join(
                || self.0.spaces.potentials(subdomain, &test.space, accuracy, derivative, &[&self.0.data]),
                || {
                    terms
                        .double_layer
                        .as_ref()
                        .map(|layer| layer.potential(&test.space, accuracy, derivative))
                },
            );
            let mut layers = layers?.swap_remove(0);
            add_scaled(&mut layers, -1.0, &double.transpose()?.unwrap_or_default());
            test.numbers.iter().zip(layers).for_each(|(&k, value)| values[k] = value);
            add_initial(terms, query, &groups, earliest, derivative, &mut values)?;
        }
        check_finite(&values, "the temperature")?;
        Ok(values)
    }
}

/// Adds the initial potential to the `values` of `groups`, which are those of the layers so far.
fn add_initial(
    terms: &Terms,
    query: &Query,
    groups: &[Vec<usize>],
    earliest: f64,
    derivative: Option<Vector>,
    values: &mut [f64],
) -> Result<(), Error> {
    let (Some(trace), problem) = (&terms.initial, &terms.problem) else { return Ok(()) };
    let depths: Vec<f64> = query.places.iter().map(|&x| problem.boundary().nearest(x).distance).collect();
    // Times within a factor of a few have their squares in common.
    let fraction = |group: &[usize]| query.values[group[0]].0 / problem.end_time();
    for groups in groups.chunk_by(|a, b| band_of(fraction(a)) == band_of(fraction(b))) {
        let (volume, squares, numbers) = (&trace.volume, Squares::default(), groups.concat());
        let total =
            |&k: &usize| {
                let (place, fraction) = (query.values[k].1, fraction(&[k]));
                let (x, depth, time) = (query.places[place], depths[place], fraction * terms.scale);
                match volume.is_in_the_open(time, depth) {
                    true => volume.in_the_open(time, x, depth, derivative),
                    false => Ok(values[k]
                        + volume.at(fraction.max(earliest) * terms.scale, x, derivative, &squares)?),
                }
            };
        for (&k, total) in numbers.iter().zip(numbers.par_iter().map(total).collect::<Vec<_>>()) {
            values[k] = total?;
        }
    }
    Ok(())
}
