//! The least and the greatest temperature of the surface at each time.
//!
//! The polynomials of the skin overshoot by far more than the temperature at a probe does. So where it is not given, the
//! figures come from the checks, and from searches that start at the best check and where the polynomials are most extreme.

use heatbem::mesh::solid::vector::between;
use heatbem::solid::Surface;

use super::skin::{OFF_EDGE, Skin, point_on};
use super::skin_errors::{Check, is_given};
use crate::error::Error;
use crate::extremes::{End, Extremes, Reading};
use crate::search::{Gauge, Search, best_of};

/// The extremes at each of the `times`, from their `checks` and the `errors` of their skins.
pub(super) fn find(
    gauge: &Gauge<Surface>,
    times: &[f64],
    checks: &[Vec<Check>],
    errors: &[Vec<f64>],
) -> Result<Vec<Option<Extremes>>, Error> {
    let Gauge { solution, bounds, .. } = *gauge;
    let mut known = Vec::new();
    let mut searches = Vec::new();
    for (list, &t) in times.iter().enumerate() {
        let skin = Skin::new(solution, t);
        let readings: Vec<_> = Reading::all(&skin.temperatures, Some(&errors[list]), bounds).collect();
        let given = skin.elements.iter().filter(|(element, _)| t == 0.0 || is_given(solution, *element));
        let given = given.flat_map(|(_, points)| readings[points.clone()].iter().copied());
        let seen = Extremes::of(given.chain(checks[list].iter().map(|check| check.sample.reading)), bounds);
        known.push(seen);

        for (end, bound) in End::BOTH.into_iter().zip(bounds.range()) {
            if t == 0.0 || seen.is_some_and(|seen| seen.at(end).value == bound) {
                continue;
            }
            let points = skin
                .elements
                .iter()
                .flat_map(|(element, points)| points.clone().map(|point| (*element, point)));
            let by_polynomials =
                best_of(points, |&(_, point)| end.score(Reading::exact(skin.temperatures[point])));
            let by_polynomials = by_polynomials.map(|(element, point)| (element, skin.parameters[point]));
            let by_checks = best_of(checks[list].iter(), |check| end.score(check.sample.reading));
            let by_checks = by_checks
                .map(|check| (check.element, check.at))
                .filter(|&start| Some(start) != by_polynomials);
            for (element, best) in by_polynomials.into_iter().chain(by_checks) {
                let triangle = solution.mesh().prism(element).triangle;
                let margin = if is_given(solution, element) { OFF_EDGE } else { 0.0 };
                let place = move |[u, v]: [f64; 2]| {
                    let point = triangle.point([u, v].map(|x| x / (u + v).max(1.0)));
                    let [x, y, z] = point_on(solution, element, between(point, triangle.centroid(), margin));
                    [t, x, y, z]
                };
                searches.push(Search { list, end, place: Box::new(place), best });
            }
        }
    }
    let mut lists = vec![Vec::new(); times.len()];
    gauge.search(searches, &mut lists)?;
    let found = lists.iter().map(|samples| Extremes::of(samples.iter().map(|sample| sample.reading), bounds));
    Ok(known
        .into_iter()
        .zip(found)
        .map(|(known, found)| known.into_iter().chain(found).reduce(Extremes::with))
        .collect())
}
