//! The least and the greatest temperature on sets of sides, over all time.
//!
//! The checks on all elements tell how far the true extreme may lie from the figure. The figure itself comes from searches
//! that start where the polynomials are most extreme, and at the best check. These differ where a solution that is not
//! resolved overshoots.

use heatbem::Boundary;

use super::polynomials::{Checks, SurfaceTemperature, pairs, probe};
use crate::error::Error;
use crate::extremes::{End, Extremes, Reading};
use crate::search::{Gauge, Sample, Search, best_of};

/// The polynomials are scanned at so many points of an element in each direction: more than any degree has turns.
const SCAN: [f64; 9] = [0.0, 0.125, 0.25, 0.375, 0.5, 0.625, 0.75, 0.875, 1.0];

/// The extremes on one set of sides.
pub(crate) struct SideExtremes {
    pub extremes: Extremes,
    /// The `[t, x, y]` of the least and of the greatest.
    pub places: [[f64; 3]; 2],
}

/// For each of the `sets` of sides its extremes; none for an empty set.
pub(crate) fn of_sides(
    surface: &SurfaceTemperature,
    checks: &Checks,
    gauge: &Gauge<Boundary>,
    sets: &[&[usize]],
) -> Result<Vec<Option<SideExtremes>>, Error> {
    let solution = gauge.solution;
    let mut on_sides = vec![Vec::new(); solution.problem().boundary().side_count()];
    for element in 0..solution.mesh().len() {
        if let Some(side) = solution.problem().partition().outer_side(solution.mesh().prism(element).side) {
            on_sides[side].push(element);
        }
    }
    let readings: Vec<_> = Reading::all(&checks.values, checks.errors.as_deref(), gauge.bounds).collect();
    let each = checks.nodes.len();

    let mut lists = Vec::new();
    let mut searches = Vec::new();
    for (list, sides) in sets.iter().enumerate() {
        let elements = || sides.iter().flat_map(|&side| on_sides[side].iter().copied());
        let own_checks = || elements().flat_map(|element| element * each..(element + 1) * each);
        lists.push(own_checks().map(|k| Sample { place: checks.probes[k], reading: readings[k] }).collect());
        for end in End::BOTH {
            let scan = elements().flat_map(|element| pairs([&SCAN, &SCAN]).map(move |at| (element, at)));
            let by_polynomials =
                best_of(scan, |&(element, at)| end.score(Reading::exact(surface.at(element, at))));
            let by_checks = best_of(own_checks(), |&k| end.score(readings[k]))
                .map(|k| (k / each, checks.nodes[k % each]));
            for (element, best) in by_polynomials.into_iter().chain(by_checks) {
                searches.push(Search {
                    list,
                    end,
                    place: Box::new(move |at| probe(solution, element, at)),
                    best,
                });
            }
        }
    }
    gauge.search(searches, &mut lists)?;

    let conclude = |samples: &Vec<Sample<[f64; 3]>>| {
        let place = |end: End| Some(best_of(samples.iter(), |sample| end.score(sample.reading))?.place);
        Some(SideExtremes {
            extremes: Extremes::of(samples.iter().map(|sample| sample.reading), gauge.bounds)?,
            places: [place(End::Least)?, place(End::Greatest)?],
        })
    };
    Ok(lists.iter().map(conclude).collect())
}
