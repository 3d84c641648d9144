//! What the search has to know of a dimension.
//!
//! A *body* is a subdomain, and its *wall* all that bounds it: sides of the problem, and interfaces. A wall consists of smooth
//! *pieces*, which are the sides of the skeleton in the plane, and patches in space.

use heatbem_assembly::internal::Bulk;
use heatbem_assembly::{Bounded, Equation, Problem};

use crate::Error;

/// In the plane, z is 0.
pub type Vector = [f64; 3];

#[derive(Clone, Copy, Debug)]
pub struct Body {
    pub region: Option<usize>,
    pub diffusivity: f64,
    /// Twice its volume over its wall, which is the thickness of a plate. Outside obstacles, their diameter.
    pub width: f64,
    pub is_exterior: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub body: usize,
    /// The side of the problem that it is part of, or else the body beyond it.
    pub side: Option<usize>,
    pub beyond: Option<usize>,
}

/// A point of a wall, with its directions.
#[derive(Clone, Copy, Debug)]
pub struct Foot {
    pub piece: usize,
    pub point: Vector,
    /// The unit normal into the body.
    pub inward: Vector,
    /// Unit vectors along the wall. The plane has only the first; in space that runs along the nearest edge.
    pub tangents: [Vector; 2],
}

/// A point that stands for those within about its `spacing`.
#[derive(Clone, Copy, Debug)]
pub struct Spaced<T> {
    pub at: T,
    pub spacing: f64,
}

pub trait Walled: Bounded {
    /// The temperatures that one scan of a solution on elements may take. They cost about as much as a small solve.
    const SAMPLES: usize;

    fn bodies(problem: &Problem<Self>) -> Vec<Body> {
        let body = |bulk: Bulk| Body {
            region: bulk.region,
            diffusivity: problem.kappa_of(bulk.region),
            width: (2.0 * bulk.volume / bulk.wall).min(problem.geometry().diameter()),
            is_exterior: bulk.volume.is_infinite(),
        };
        problem.bulks().map(body).collect()
    }

    fn piece(problem: &Problem<Self>, piece: usize) -> Piece;

    /// Points all over the walls, with their corners and at least one on each side.
    fn feet(problem: &Problem<Self>) -> Vec<Spaced<Foot>>;

    /// The point of a body's wall that is nearest to `x`.
    fn foot(problem: &Problem<Self>, body: usize, x: Vector) -> Foot;

    /// The point of the piece of `start` that is nearest to `x`, as one comes to it from there.
    fn foot_from(problem: &Problem<Self>, start: &Foot, x: Vector) -> Foot;

    /// The point nearest to `x` of the pieces that are `chosen`, if a rim of those can lead on past the end of one. In the plane
    /// a rim is a point.
    fn foot_on_rim(_problem: &Problem<Self>, _chosen: &dyn Fn(usize) -> bool, _x: Vector) -> Option<Foot> {
        None
    }

    /// Whether `x` lies in a body, and not on its wall.
    fn is_inside(problem: &Problem<Self>, body: usize, x: Vector) -> bool;

    /// u₀ in a body and on its wall.
    fn initial(problem: &Problem<Self>, body: &Body, x: Vector) -> Result<f64, Error>;

    /// The local maxima of `sign` times that.
    fn initial_spots(problem: &Problem<Self>, body: usize, sign: f64) -> Result<Vec<Spaced<Vector>>, Error>;

    /// The source of a body at the time `t`, if it has one.
    fn source(equation: &Equation<Self>, body: usize, t: f64) -> Result<Option<f64>, Error>;

    /// The times between which the tables of the data have found it to be smooth, as far as there are such tables.
    fn smooth_between(equation: &Equation<Self>) -> Vec<f64>;

    /// The times of pulses of `sign` times the data which neither those tables nor the survey know.
    fn further_pulses(_equation: &Equation<Self>, _sign: f64) -> Vec<f64> {
        Vec::new()
    }
}
