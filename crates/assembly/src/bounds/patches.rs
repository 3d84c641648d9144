//! The boundary and the inside of a domain, as maps from the unit square along which data can be sampled.

use heatbem_mesh::solid::{Point, Surface};
use heatbem_mesh::{Boundary, Location};

use crate::discretization::Solvable;
use crate::equation::Equation;
use crate::problem::{Bulk, Datum, Problem};

/// A side in the plane, or a triangle in space.
pub struct Face<'a> {
    pub(super) side: usize,
    pub(super) point: Box<dyn Fn([f64; 2]) -> Point + 'a>,
}

/// A subdomain.
pub struct Volume<'a> {
    pub(super) initial: &'a Datum,
    /// None outside it.
    pub(super) point: Box<dyn Fn([f64; 2]) -> Option<Point> + 'a>,
}

/// What the tables of an equation have seen of its sources, and of fluxes that are functions. They find pulses that plain
/// samples miss.
pub struct Powers {
    /// Values of each sign that occurs.
    pub(crate) values: Vec<f64>,
    /// Whether no further sign can hide behind other data.
    pub(crate) are_all: bool,
}

/// A geometry whose problems have [`Bounds`](crate::Bounds): `Boundary` in the plane, and `Surface` in space.
pub trait Bounded: Solvable {
    #[doc(hidden)]
    fn faces(problem: &Problem<Self>) -> Vec<Face<'_>>;

    #[doc(hidden)]
    fn volumes(problem: &Problem<Self>) -> Vec<Volume<'_>>;

    #[doc(hidden)]
    fn powers(equation: &Equation<Self>) -> Powers;
}

impl Bounded for Boundary {
    fn faces(problem: &Problem) -> Vec<Face<'_>> {
        let face = |side| {
            let point = move |[s, _]: [f64; 2]| {
                let [x, y] = problem.boundary().point(side, s);
                [x, y, 0.0]
            };
            Face { side, point: Box::new(point) }
        };
        (0..problem.boundary().side_count()).map(face).collect()
    }

    fn volumes(problem: &Problem) -> Vec<Volume<'_>> {
        let mut volumes = Vec::new();
        for subdomain in problem.partition().subdomains() {
            let [low, high] = subdomain.boundary().bounding_box();
            let point = move |at: [f64; 2]| {
                let [x, y] = [0, 1].map(|axis| low[axis] + at[axis] * (high[axis] - low[axis]));
                (subdomain.boundary().locate([x, y]) == Location::Inside).then_some([x, y, 0.0])
            };
            volumes.push(Volume { initial: problem.initial_in(subdomain.region()), point: Box::new(point) });
        }
        volumes
    }

    fn powers(equation: &Equation) -> Powers {
        equation.data().powers()
    }
}

impl Bounded for Surface {
    fn faces(problem: &Problem<Self>) -> Vec<Face<'_>> {
        let surface = problem.surface();
        let face = |index| {
            let point = move |[u, v]: [f64; 2]| surface.point(index, [u, v * (1.0 - u)]);
            Face { side: surface.side_of(index), point: Box::new(point) }
        };
        (0..surface.len()).map(face).collect()
    }

    /// u₀ is a constant in each, so no point is needed.
    fn volumes(problem: &Problem<Self>) -> Vec<Volume<'_>> {
        let volume =
            |bulk: Bulk| Volume { initial: problem.initial_in(bulk.region), point: Box::new(|_| None) };
        problem.bulks().map(volume).collect()
    }

    fn powers(equation: &Equation<Self>) -> Powers {
        equation.data().powers()
    }
}
