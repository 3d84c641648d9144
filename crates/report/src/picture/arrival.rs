//! When heat first reaches a point, which is where a logarithmic time axis has to start.

use heatbem::assembly::Bounded;
use heatbem::mesh::Location;
use heatbem::solid::{self, Surface};
use heatbem::{Boundary, Condition, Domain, Point, Problem};

/// A surface temperature starts like √t, and has gone a hundredth of its way at this share of the end time.
const ON_SURFACE: f64 = 1e-4;

/// A geometry whose solutions can be charted: `Boundary` in the plane, and `Surface` in space.
pub trait Chartable: Domain + Bounded {
    /// The time at which the temperature at a point begins to change, unless it is given there.
    #[doc(hidden)]
    fn arrival(problem: &Problem<Self>, point: Self::Point) -> Option<f64>;
}

impl Chartable for Boundary {
    fn arrival(problem: &Problem, point: Point) -> Option<f64> {
        let skeleton = problem.partition().skeleton();
        let near = skeleton.nearest(point);
        if skeleton.locate(point) != Location::Inside {
            let is_given = problem.condition_on(near.side).is_some_and(Condition::is_dirichlet);
            return (!is_given).then_some(ON_SURFACE * problem.end_time());
        }
        let mut subdomains = problem.partition().subdomains().iter();
        let holding = subdomains.find(|subdomain| subdomain.boundary().locate(point) == Location::Inside)?;
        Some(travel_time(near.distance, problem.kappa_of(holding.region()), problem.end_time()))
    }
}

impl Chartable for Surface {
    fn arrival(problem: &solid::Problem, point: solid::Point) -> Option<f64> {
        let surface = problem.surface();
        let near = surface.nearest(point);
        if surface.locate(point) != heatbem::mesh::solid::Location::Inside {
            let is_given = problem.condition_of(surface.side_of(near.triangle)).is_dirichlet();
            return (!is_given).then_some(ON_SURFACE * problem.end_time());
        }
        let partition = problem.partition();
        let holding = partition.subdomains()[partition.subdomain_at(point)];
        let depth = if problem.region_list().is_empty() {
            near.distance
        } else {
            partition.nearest(point, &|_| true)?.distance
        };
        Some(travel_time(depth, problem.kappa_of(holding.region()), problem.end_time()))
    }
}

/// At d²/(20κ) a jump at the distance d has arrived to erfc(√5), a six-hundredth. The floor keeps the axis short enough
/// to read.
fn travel_time(distance: f64, kappa: f64, end: f64) -> f64 {
    (distance * distance / (20.0 * kappa)).max(1e-8 * end)
}
