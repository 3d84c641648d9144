//! Looks for the extremes of the temperature between its samples, on the boundary of a domain of either dimension.
//!
//! The polynomials of a solution only tell where to look. The values are those that a probe would have, which are far more
//! accurate, and each has its error.

use heatbem::assembly::Bounds;
use heatbem::{Domain, Errors, Solution};

use crate::error::Error;
use crate::extremes::{End, Reading};

/// The distances, in the parameters of an element, at which a search looks round its best point in turn. A smooth peak is
/// then missed by 3e-4 of the change across the element.
const STEPS: [f64; 5] = [0.25, 0.125, 0.0625, 0.03125, 0.015625];

/// The temperature at a time and a place.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sample<Probe> {
    pub place: Probe,
    pub reading: Reading,
}

/// A solution, with what is known of its accuracy.
pub(crate) struct Gauge<'a, D: Domain> {
    pub solution: &'a Solution<D>,
    pub errors: Option<&'a Errors<D>>,
    pub bounds: Bounds,
}

/// The search for one extreme in one element.
pub(crate) struct Search<'a, Probe> {
    /// The list of samples that it adds to.
    pub list: usize,
    pub end: End,
    /// The time and the place of two parameters from 0 to 1, and those of its best point so far.
    pub place: Box<dyn Fn([f64; 2]) -> Probe + 'a>,
    pub best: [f64; 2],
}

impl<D: Domain> Gauge<'_, D> {
    pub fn read(&self, places: &[D::Probe]) -> Result<Vec<Sample<D::Probe>>, Error> {
        let values = self.solution.temperatures_at(places)?;
        let errors = self.errors.map(|errors| errors.of_values(places, &values)).transpose()?;
        let readings = Reading::all(&values, errors.as_deref(), self.bounds);
        Ok(readings.zip(places).map(|(reading, &place)| Sample { place, reading }).collect())
    }

    /// Carries out the `searches` side by side, and adds all that they see to their `lists`.
    pub fn search(
        &self,
        mut searches: Vec<Search<'_, D::Probe>>,
        lists: &mut [Vec<Sample<D::Probe>>],
    ) -> Result<(), Error> {
        for step in STEPS {
            let lattices: Vec<_> = searches.iter().map(|search| around(search.best, step)).collect();
            let places = searches
                .iter()
                .zip(&lattices)
                .flat_map(|(search, lattice)| lattice.iter().map(|&at| (search.place)(at)));
            let mut found = self.read(&places.collect::<Vec<_>>())?.into_iter();
            for (search, lattice) in searches.iter_mut().zip(lattices) {
                let own: Vec<_> = found.by_ref().take(lattice.len()).collect();
                search.best = best_of(0..own.len(), |&k| search.end.score(own[k].reading))
                    .map_or(search.best, |k| lattice[k]);
                lists[search.list].extend(own);
            }
        }
        Ok(())
    }
}

/// A point of the unit square, and its neighbours at the distance `step`.
fn around(centre: [f64; 2], step: f64) -> Vec<[f64; 2]> {
    let [first, second] = centre.map(|x| {
        let others = [(x - step).max(0.0), (x + step).min(1.0)].into_iter().filter(|&other| other != x);
        [x].into_iter().chain(others).collect::<Vec<_>>()
    });
    first.iter().flat_map(|&a| second.iter().map(move |&b| [a, b])).collect()
}

/// The first of some items with the highest `score`, as [`Extremes`](crate::extremes::Extremes) takes it.
pub(crate) fn best_of<T>(items: impl Iterator<Item = T>, score: impl Fn(&T) -> f64) -> Option<T> {
    let scored = items.map(|item| (score(&item), item));
    scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, item)| item)
}
