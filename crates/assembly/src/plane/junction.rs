//! How singular the temperature is where sides and interfaces meet.
//!
//! Round such a point u = r^α f(θ), with f″ = −α² f in each sector of one material, and f and k f′ continuous between them.
//! Prüfer's phase, tan φ = α f / f′, grows by α times the angle of a sector, and keeps its quadrant at an interface. So it
//! rises with α, and bisection finds the least α at which it meets the conditions on both ends, or closes.
//!
//! Within k/c of the point a contact passes next to no heat, and so acts like an insulated side. Further away a tight one acts
//! like a perfect interface. The lesser α of these two views counts.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use heatbem_mesh::geometry::turns;
use heatbem_mesh::{Boundary, Frame};

use crate::error::{Error, Place};
use crate::problem::Problem;

/// A slit between a given temperature and a flux has α = 1/4, and only good conductors that touch in a point have less. The
/// error then falls like h^2α, which soon is by nothing at any depth, and no estimate holds.
const LEAST: f64 = 0.24;
/// A higher exponent makes no difference to any mesh.
const MOST: f64 = 4.0;

/// The start (0) or the end (1) of a side of the skeleton.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Ray {
    side: usize,
    end: usize,
}

impl Ray {
    /// The other ray of its sector.
    fn across_sector(self, skeleton: &Boundary) -> Self {
        let side =
            if self.end == 0 { skeleton.previous_side(self.side) } else { skeleton.next_side(self.side) };
        Self { side, end: 1 - self.end }
    }

    /// The other face of its interface, if it lies on one.
    fn twin(self, skeleton: &Boundary) -> Option<Self> {
        let twin = skeleton.twin(self.side)?;
        Some(Self { side: twin.side, end: if twin.reversed { 1 - self.end } else { self.end } })
    }
}

#[derive(Clone, Copy, Debug)]
struct Sector {
    angle: f64,
    conductivity: f64,
}

/// The sectors round one point, in turn.
#[derive(Debug)]
struct Fan {
    sectors: Vec<Sector>,
    /// Whether the temperature is given on the first ray and on the last; none inside the domain.
    given: Option<[bool; 2]>,
}

impl Fan {
    /// The phase after all sectors, as in the first one's material if they close.
    fn phase(&self, alpha: f64, start: f64) -> f64 {
        let mut phase = start;
        for (k, sector) in self.sectors.iter().enumerate() {
            phase += alpha * sector.angle;
            if let Some(next) = self.sectors.get(k + 1).or(self.given.is_none().then(|| &self.sectors[0])) {
                let turns = (phase / PI).round() * PI;
                let (sin, cos) = (phase - turns).sin_cos();
                phase = turns + (next.conductivity * sin).atan2(sector.conductivity * cos.abs());
            }
        }
        phase
    }

    /// The trace of the map from (f, k f′ / α) to the same after one round.
    fn trace(&self, alpha: f64) -> f64 {
        let after_round = |start: [f64; 2]| {
            self.sectors.iter().fold(start, |[f, flux], Sector { angle, conductivity }| {
                let (sin, cos) = (alpha * angle).sin_cos();
                [cos * f + sin * flux / conductivity, cos * flux - sin * f * conductivity]
            })
        };
        after_round([1.0, 0.0])[0] + after_round([0.0, 1.0])[1]
    }

    /// Whether `alpha` is at least the least positive exponent.
    fn is_beyond(&self, alpha: f64) -> bool {
        match self.given {
            Some([true, true]) => self.phase(alpha, 0.0) >= PI,
            Some([true, false]) => self.phase(alpha, 0.0) >= FRAC_PI_2,
            Some([false, true]) => self.phase(alpha, FRAC_PI_2) >= PI,
            Some([false, false]) => self.phase(alpha, FRAC_PI_2) >= 3.0 * FRAC_PI_2,
            // The trace is 2 at the first two exponents of a closed fan and above that between them, where this phase closes.
            None => self.trace(alpha) >= 2.0 || self.phase(alpha, 0.0) >= TAU,
        }
    }

    fn exponent(&self) -> f64 {
        let halved = |[low, high]: [f64; 2], _| {
            let middle = low.midpoint(high);
            if self.is_beyond(middle) { [low, middle] } else { [middle, high] }
        };
        (0..20).fold([0.0, MOST], halved)[1]
    }
}

/// α at both ends of each side of the skeleton.
#[derive(Debug)]
pub(super) struct Junctions(Vec<[f64; 2]>);

impl Junctions {
    pub fn new(problem: &Problem, frame: &Frame) -> Result<Self, Error> {
        let is_tight = |side: usize| {
            let length = frame.boundary().side_length(side);
            problem.subdomains_at(side).is_some_and(|subdomains| problem.is_tight(subdomains, length))
        };
        let near = Self::with_joints(problem, frame, &|side| problem.resistance_on(side) == 0.0)?;
        let far = Self::with_joints(problem, frame, &is_tight)?;
        Ok(Self(
            near.0.iter().zip(&far.0).map(|(near, far)| [0, 1].map(|end| near[end].min(far[end]))).collect(),
        ))
    }

    /// If the interfaces that are joints are perfect, and the others insulate.
    fn with_joints(
        problem: &Problem,
        frame: &Frame,
        is_joint: &dyn Fn(usize) -> bool,
    ) -> Result<Self, Error> {
        let skeleton = frame.boundary();
        let across_joint = |ray: Ray| ray.twin(skeleton).filter(|_| is_joint(ray.side));
        let mut exponents = vec![[f64::NAN; 2]; skeleton.side_count()];
        let rays = || (0..skeleton.side_count()).flat_map(|side| [0, 1].map(|end| Ray { side, end }));
        // A fan on the boundary has to start there.
        for first in rays().filter(|&ray| across_joint(ray).is_none()).chain(rays()) {
            if !exponents[first.side][first.end].is_nan() {
                continue;
            }
            let (fan, rays) = fan_from(problem, frame, first, &across_joint);
            let exponent = fan.exponent();
            if exponent < LEAST {
                return Err(Error::PointContact {
                    x: Place::new(skeleton.point(first.side, first.end as f64)),
                });
            }
            rays.iter().for_each(|ray| exponents[ray.side][ray.end] = exponent);
        }
        Ok(Self(exponents))
    }

    pub fn exponent(&self, side: usize, end: usize) -> f64 {
        self.0[side][end]
    }
}

/// The fan that starts with the sector of the `first` ray, and all its rays.
fn fan_from(
    problem: &Problem,
    frame: &Frame,
    first: Ray,
    across_joint: &dyn Fn(Ray) -> Option<Ray>,
) -> (Fan, Vec<Ray>) {
    let skeleton = frame.boundary();
    let next = |ray: &Ray| across_joint(ray.across_sector(skeleton)).filter(|&next| next != first);
    let starts: Vec<Ray> = std::iter::successors(Some(first), next).take(2 * skeleton.side_count()).collect();
    let sector = |ray: &Ray| {
        let (span, end) = frame.span_at(ray.side, ray.end as f64, 0);
        Sector { angle: PI - turns(frame, span)[end], conductivity: problem.conductivity_on(ray.side) }
    };
    let rays: Vec<Ray> = starts.iter().flat_map(|&ray| [ray, ray.across_sector(skeleton)]).collect();
    let given = across_joint(first).is_none().then(|| {
        [first, rays[rays.len() - 1]]
            .map(|ray| problem.condition_on(ray.side).is_some_and(|side| side.is_dirichlet()))
    });
    (Fan { sectors: starts.iter().map(sector).collect(), given }, rays)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exponent(sectors: &[(f64, f64)], given: Option<[bool; 2]>) -> f64 {
        let sector =
            |&(quarters, conductivity): &(f64, f64)| Sector { angle: quarters * FRAC_PI_2, conductivity };
        Fan { sectors: sectors.iter().map(sector).collect(), given }.exponent()
    }

    #[test]
    fn exponents_match_their_closed_forms() {
        let is_close = |found: f64, exact: f64| assert!((found - exact).abs() < 1e-5, "{found}, not {exact}");
        is_close(exponent(&[(3.0, 1.0)], Some([true, true])), 2.0 / 3.0);
        is_close(exponent(&[(3.0, 7.0)], Some([false, false])), 2.0 / 3.0);
        is_close(exponent(&[(4.0, 1.0)], Some([false, true])), 0.25);
        is_close(exponent(&[(2.0, 1.0), (2.0, 50.0)], None), 1.0);
        for contrast in [3.0f64, 100.0, 1e4] {
            let checkerboard = [(1.0, 1.0), (1.0, contrast), (1.0, 1.0), (1.0, contrast)];
            is_close(exponent(&checkerboard, None), 4.0 / PI * contrast.sqrt().recip().atan());
            let corner = 2.0 / PI * (0.5 * (contrast - 1.0) / (contrast + 1.0)).acos();
            is_close(exponent(&[(1.0, contrast), (3.0, 1.0)], None), corner);
            // A good conductor that reaches a given temperature only in this point.
            let held = exponent(&[(1.0, 1.0), (1.0, contrast)], Some([true, false]));
            is_close(held, 2.0 / PI * contrast.sqrt().recip().atan());
        }
    }
}
