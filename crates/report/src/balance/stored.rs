//! The stored heat ∫ ρc (u(T) − u₀), by the quadrature of each dimension.

use heatbem::mesh::refinable::Refinable;
use heatbem::solid::Surface;
use heatbem::{Boundary, Domain, Solution};

use super::cubature::{self, Integral};
use super::lattice;
use super::shafts::Body;
use crate::error::Error;

/// The quadrature's share of ∫ ρc |u(T) − u₀|: a tenth of the 1% to which a run promises its energies.
const TOLERANCE: f64 = 1e-3;
/// Below this share of the span, changes of the temperature are the noise of the tabulated data.
const NOISE: f64 = 1e-7;

/// A geometry that has a [`HeatBalance`](crate::HeatBalance): `Boundary` in the plane, and `Surface` in space.
pub trait Storing: Domain {
    /// Of a bounded domain.
    #[doc(hidden)]
    fn stored_heat(solution: &Solution<Self>) -> Result<Integral<Self::Point>, Error>;
}

impl Storing for Boundary {
    fn stored_heat(solution: &Solution) -> Result<Integral, Error> {
        let problem = solution.problem();
        let partition = problem.partition();
        let layers = layers(solution, |element, subdomain| {
            partition.subdomain_of(solution.mesh().prism(element).side) == subdomain
        });
        let domains = partition.subdomains().iter().zip(layers).filter_map(|(subdomain, layer)| {
            let weight = problem.material_of(subdomain.region())?.heat_capacity();
            Some(cubature::Domain { boundary: subdomain.boundary(), weight, layer })
        });
        cubature::integrate(&domains.collect::<Vec<_>>(), TOLERANCE, NOISE * solution.span(), |points| {
            rises(solution, points)
        })
    }
}

impl Storing for Surface {
    fn stored_heat(solution: &Solution<Self>) -> Result<Integral<Self::Point>, Error> {
        let problem = solution.problem();
        // The mesh leaves out the interfaces, so all of it speaks for each subdomain.
        let layers = layers(solution, |_, _| true);
        let bodies = problem.bulks().enumerate().filter_map(|(subdomain, bulk)| {
            let weight = problem.material_of(bulk.region)?.heat_capacity();
            Some(Body::new(problem, subdomain, weight, layers[subdomain]))
        });
        lattice::integrate(&bodies.collect::<Vec<_>>(), TOLERANCE, NOISE * solution.span(), |points| {
            rises(solution, points)
        })
    }
}

/// The thinnest layer of each subdomain. What the data did last has entered no less deep than heat does within the shortest of
/// the last elements. `bounds` tells whether an element bounds a subdomain.
fn layers<D: Domain>(solution: &Solution<D>, bounds: impl Fn(usize, usize) -> bool) -> Vec<f64> {
    let (problem, mesh) = (solution.problem(), solution.mesh());
    let end_time = problem.end_time();
    let duration_if_last = |element: usize| {
        let [start, end] = [0.0, 1.0].map(|share| mesh.slabs().time(mesh.time(element), share));
        (end == end_time).then_some((element, (end - start).max(f64::EPSILON * end_time)))
    };
    let last: Vec<(usize, f64)> = (0..mesh.len()).filter_map(duration_if_last).collect();
    let layer = |subdomain: usize, region: Option<usize>| {
        let own = last.iter().filter(|&&(element, _)| bounds(element, subdomain));
        (problem.kappa_of(region) * own.map(|&(_, duration)| duration).fold(end_time, f64::min)).sqrt()
    };
    problem.bulks().enumerate().map(|(subdomain, bulk)| layer(subdomain, bulk.region)).collect()
}

/// u(T) − u₀ at each of the `points`.
fn rises<D: Domain>(solution: &Solution<D>, points: &[D::Point]) -> Result<Vec<f64>, Error> {
    let problem = solution.problem();
    // The node of a sliver may lie on a contact, and then weighs nothing on either side.
    let off_contacts = |&point: &D::Point| {
        if problem.check_off_contacts(point).is_ok() {
            return point;
        }
        let holds = |&subdomain: &usize| problem.geometry().holds(problem.partition(), subdomain, point);
        problem.off_contacts((0..problem.bulks().len()).find(holds).unwrap_or(0), point)
    };
    let points: Vec<D::Point> = points.iter().map(off_contacts).collect();
    let at = |t: f64| points.iter().map(move |&point| D::probe(t, point));
    let both = solution.temperatures_at(&at(0.0).chain(at(problem.end_time())).collect::<Vec<_>>())?;
    let (first, last) = both.split_at(points.len());
    Ok(last.iter().zip(first).map(|(last, first)| last - first).collect())
}
