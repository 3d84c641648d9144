//! The temperature and its gradient in the domain, by the representation formula.

use heatbem_kernels::small_matrix::add_scaled;

use heatbem_mesh::vector::Vector;
use heatbem_operators::Degree;
use heatbem_operators::internal::{band_of, check_finite};
use rayon::prelude::*;

use crate::engine::cauchy::Cauchy;
use crate::error::Error;
use crate::plane::initial::squares::Squares;
use crate::plane::points::{Points, Query};
use crate::plane::site::Site;
use crate::plane::spaces::Spaces;
use crate::plane::terms::Terms;

/// Next to the boundary, the sums of a gradient have to be as accurate as they can be. For constants, that costs little.
const GRADIENT_ACCURACY: f64 = 1e-11;

/// The Cauchy data of a solution, with the accuracy of its sums.
pub(super) struct Representation<'a> {
    pub spaces: &'a Spaces,
    pub data: &'a Cauchy,
    pub accuracy: f64,
}

impl Representation<'_> {
    pub fn temperatures(&self, query: &Query) -> Result<Vec<f64>, Error> {
        let tables = &self.spaces.tables;
        let sites = query.sites(tables)?;
        let potentials = self.potentials(self.accuracy, query, &sites, None)?;
        let value = |(&(t, place), potential): (&(f64, usize), f64)| {
            let (x, site) = (query.places[place], sites[place]);
            let terms = &tables.subdomains[site.subdomain];
            match site.given().and_then(|side| tables.problem.dirichlet_at(side, t, x)) {
                Some(given) => given,
                None if t > 0.0 => Ok(terms.offset + terms.rise_at(t)? + potential / site.share()),
                None => terms.problem.initial_at(x),
            }
        };
        query.values.iter().zip(potentials).map(value).collect()
    }

    pub fn gradients(&self, mut query: Query) -> Result<Vec<[f64; 2]>, Error> {
        let (sites, kept) = query.sites_for_gradients(&self.spaces.tables)?;
        let accuracy = if self.spaces.degree == Degree::CONSTANT { 0.0 } else { self.accuracy * kept }
            .max(GRADIENT_ACCURACY);
        let along = |direction| self.potentials(accuracy, &query, &sites, Some(direction));
        let (along_x, along_y) = rayon::join(|| along([1.0, 0.0]), || along([0.0, 1.0]));
        let gradient = |(&(t, place), inside): (&(f64, usize), (f64, f64))| {
            let on_surface = sites[place].surface_gradients(self.spaces, t, &[self.data]);
            on_surface.map_or(inside.into(), |own| own[0])
        };
        Ok(query.values.iter().zip(along_x?.into_iter().zip(along_y?)).map(gradient).collect())
    }

    /// The fraction of the end time whose values stand for earlier ones next to the boundary, where the initial
    /// potential and the double layer cancel. Their gradients grow like 1/√t, so these stop sooner, unless the
    /// mesh shows that something happens so early.
    fn earliest(&self, terms: &Terms, gradient: bool) -> f64 {
        let frame = self.spaces.mesh.frame();
        let Some(trace) = &terms.initial else { return 0.0 };
        let resolved = |unresolved: f64| {
            let durations = self.spaces.mesh.elements().iter().map(|element| frame.duration(element.time()));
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
        for (subdomain, terms) in self.spaces.tables.subdomains.iter().enumerate() {
            let groups =
                query.by_time(|t, place| sites[place].needs_potentials(subdomain, t, derivative.is_some()));
            if groups.is_empty() {
                continue;
            }
            let earliest = self.earliest(terms, derivative.is_some());
            let test = Points::new(&terms.workspace, query, sites, &groups, earliest);
            let (layers, double) = rayon::join(
                || self.spaces.layer_potentials(subdomain, &test.space, accuracy, derivative, &[self.data]),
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
