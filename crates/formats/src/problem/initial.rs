//! `initial`, at the top and in a region.

use heatbem::mesh::Location;
use heatbem::{Boundary, Point, Problem, Region};
use toml::Spanned;

use super::dimension::{Dimension, Initial};
use super::extremes::Extremes;
use super::keys::RegionKeys;
use super::source::{Data, Source};
use super::temperatures::Temperature;
use super::values::Scalar;
use crate::{Error, Formula};

fn read(source: &Source<'_>, key: &Spanned<Scalar>) -> Result<Data<2>, Error> {
    source.data("initial", key, ["x", "y"])
}

fn hidden_height(formula: &Formula<2>) -> impl Fn([Point; 2]) -> f64 + use<> {
    let formula = formula.clone();
    move |[low, high]| formula.hidden_height([[low[0], high[0]], [low[1], high[1]]])
}

pub(super) fn apply(
    source: &Source<'_>,
    problem: Problem,
    key: Option<&Spanned<Scalar>>,
) -> Result<Problem, Error> {
    let Some(key) = key else { return Ok(problem) };
    match read(source, key)? {
        Data::Value(value) => Ok(problem.initial_value(value)),
        Data::Varying(_) if problem.boundary().is_exterior() => {
            Err(source.error(key, "on an exterior domain `initial` must be a constant"))
        }
        Data::Varying(formula) => {
            let height = hidden_height(&formula);
            Ok(problem.initial(move |point| formula.evaluate(point)).search_initial(height))
        }
    }
}

pub(super) fn apply_to_region(
    source: &Source<'_>,
    region: Region,
    key: &Spanned<Scalar>,
) -> Result<Region, Error> {
    Ok(match read(source, key)? {
        Data::Value(value) => region.initial_value(value),
        Data::Varying(formula) => {
            let height = hidden_height(&formula);
            region.initial(move |point| formula.evaluate(point)).search_initial(height)
        }
    })
}

/// The temperatures that the subdomains start from. `tables` are those of the problem's regions.
pub(super) fn temperatures<D: Dimension>(
    source: &Source<'_>,
    problem: &Problem<D>,
    top: Option<&Spanned<Scalar>>,
    tables: &[&Spanned<RegionKeys>],
) -> Result<Initial, Error> {
    let mut initial = Initial::default();
    for (subdomain, bulk) in problem.bulks().enumerate() {
        let of_region = bulk.region.and_then(|region| tables[region].get_ref().initial.as_ref());
        let Some(key) = of_region.or(top) else {
            initial.has_default = true;
            continue;
        };
        initial.given.push(Temperature::new(
            "initial",
            key,
            D::initial_extremes(source, key, problem, subdomain)?,
        ));
    }
    Ok(initial)
}

/// Of what a `key` gives within a `boundary`.
pub(super) fn extremes(
    source: &Source<'_>,
    key: &Spanned<Scalar>,
    boundary: &Boundary,
) -> Result<Extremes, Error> {
    Ok(match read(source, key)? {
        Data::Value(value) => Extremes::of_values([value]),
        Data::Varying(formula) => Extremes::of_values(samples(boundary).map(|x| formula.evaluate(x))),
    })
}

/// The points of a coarse grid that lie in the domain. The solver finds what lies between them.
fn samples(boundary: &Boundary) -> impl Iterator<Item = Point> {
    const ROWS: u32 = 16;
    let [low, high] = boundary.bounding_box();
    let at = move |axis: usize, k: u32| {
        low[axis] + (high[axis] - low[axis]) * (f64::from(k) + 0.5) / f64::from(ROWS)
    };
    let grid = (0..ROWS * ROWS).map(move |k| [at(0, k % ROWS), at(1, k / ROWS)]);
    grid.filter(|&point| matches!(boundary.locate(point), Location::Inside))
}
