//! The temperatures that the maximum principle allows.
//!
//! A new extreme can arise only at the start, on the boundary, or where a source drives it. A point of a side that
//! exchanges heat gains some below its *equilibrium*, the temperature at which flux, convection and radiation cancel, and
//! loses some above. So all temperatures lie between the least and the greatest of u₀, u_D and the equilibria. A bare flux
//! has the equilibrium ±∞, and a source acts like one: each lifts the bound in the direction of its sign.

mod equilibrium;
mod patches;
mod search;
mod spots;

use std::collections::HashSet;
use std::mem::discriminant;

use self::equilibrium::{equilibrium, unopposed};
pub use self::patches::Bounded;
use self::patches::Face;
pub(crate) use self::patches::Powers;
use self::search::range_over;
use crate::equation::Equation;
use crate::error::Place;
use crate::problem::{Datum, Problem, Role, SideLaw, Start, Term};
use crate::range::{EMPTY_RANGE, widened};

/// An estimate may be too small, but not by this factor.
const SLACK: f64 = 4.0;

/// The least and the greatest temperature that the maximum principle allows a problem. Either may be infinite.
///
/// ```
/// use heatbem_assembly::{Bounds, Condition, Equation, Material, Problem};
/// use heatbem_mesh::Boundary;
///
/// // The sun gives 600 W/m², which convection carries off at 60 K above the air.
/// let sunlit = Condition::flux(600.0).and(Condition::convection(10.0, 20.0));
/// let problem = Problem::new(Boundary::circle([0.0, 0.0], 1.0)?, 1.0)?.material(Material::new(1.0, 1.0)?);
/// let problem = problem.initial_value(15.0).default_condition(sunlit);
/// let bounds = Bounds::of(&Equation::new(&problem, problem.mesh()?.frame())?);
/// assert_eq!(bounds.range(), [15.0, 80.0]);
/// assert_eq!(bounds.confine(14.9, 0.2), (15.0, 0.2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Bounds {
    range: [f64; 2],
    is_certain: bool,
}

impl Bounds {
    /// The bounds of the problem of an equation.
    pub fn of<D: Bounded>(equation: &Equation<D>) -> Self {
        let problem = equation.problem();
        if problem.starts_from() == Start::Steady && !problem.is_steady() {
            // The start comes from the data at time 0 itself, which may be anything before a jump.
            return Self { range: [f64::NEG_INFINITY, f64::INFINITY], is_certain: true };
        }
        let mut bounds = Self { range: EMPTY_RANGE, is_certain: true };
        bounds.add_initial(problem);
        bounds.add_sides(problem);
        if !bounds.is_certain {
            // The tables of the equation have followed pulses and patches.
            bounds.add(equation.survey().range);
        }
        let Powers { values, are_all } = D::powers(equation);
        bounds.add(values.into_iter().filter_map(unopposed));
        bounds.is_certain &= are_all;
        bounds
    }

    /// The least and the greatest temperature.
    pub fn range(self) -> [f64; 2] {
        self.range
    }

    /// Whether the truth is sure to lie within them. If a temperature of the data is a function, they rest on samples,
    /// which may have missed a narrow peak.
    pub fn is_certain(self) -> bool {
        self.is_certain
    }

    /// The allowed temperature that is nearest to a computed `value` with this `error`, and the error of that.
    ///
    /// Unless the bounds are [certain](Self::is_certain), the error grows by as much as the value moves. And a value that
    /// lies beyond them by far more than its error is then taken to know better, and stays.
    pub fn confine(self, value: f64, error: f64) -> (f64, f64) {
        let nearest = value.clamp(self.range[0], self.range[1]);
        match (nearest - value).abs() {
            _ if self.is_certain => (nearest, error),
            shift if shift <= SLACK * error => (nearest, error + shift),
            _ => (value, error),
        }
    }

    fn add(&mut self, values: impl IntoIterator<Item = f64>) {
        self.range = widened(self.range, values);
    }

    fn add_initial<D: Bounded>(&mut self, problem: &Problem<D>) {
        let volumes = D::volumes(problem);
        for volume in &volumes {
            if let Some(value) = volume.initial.constant() {
                self.add([value]);
                continue;
            }
            self.is_certain = false;
            let value = |at: [f64; 2]| volume.initial.at_point(0.0, (volume.point)(at)?).ok();
            self.add(range_over(volumes.len(), value).into_iter().flatten());
        }
    }

    fn add_sides<D: Bounded>(&mut self, problem: &Problem<D>) {
        let faces = D::faces(problem);
        let mut seen = HashSet::new();
        for face in &faces {
            let mut law = problem.plain_law(face.side);
            if law.has_law_in_u() {
                self.add_terms(&law, face, faces.len(), problem.end_time());
                continue;
            }
            let has_function = law.has_function();
            // Many sides share one long series.
            let identity = |datum: &Datum| (datum.constant().map(f64::to_bits), datum.rows().as_ptr());
            let data: Vec<_> = law.data().map(identity).collect();
            let terms: Vec<_> = law.condition.terms.iter().map(discriminant).collect();
            if !has_function && !seen.insert((data, terms, law.emission().to_bits())) {
                continue;
            }
            if has_function || law.data().filter(|datum| datum.constant().is_none()).count() > 1 {
                self.add_terms(&law, face, faces.len(), problem.end_time());
                continue;
            }
            // With one series, the equilibrium is monotone from each of its rows to the next.
            let times: Vec<f64> =
                law.data().flat_map(|datum| turning_times(datum, problem.end_time())).collect();
            let place = Place::new((face.point)([0.5, 0.5]));
            self.add(times.into_iter().filter_map(|t| equilibrium(&mut law, t, place)));
        }
    }

    /// The equilibrium of a sum lies between those of its terms, which are taken one by one on a face that is one of `count`.
    fn add_terms(&mut self, law: &SideLaw, face: &Face, count: usize, end_time: f64) {
        let range = |datum: &Datum| -> Vec<f64> {
            let value = |t: f64, at: [f64; 2]| datum.at_point(t, (face.point)(at)).ok();
            if datum.is_function() {
                range_over(count, |[tau, u, v]| value(tau * end_time, [u, v])).into_iter().flatten().collect()
            } else {
                turning_times(datum, end_time).filter_map(|t| value(t, [0.5, 0.5])).collect()
            }
        };
        for role in [Role::Temperature, Role::Ambient, Role::Surroundings] {
            for datum in role.data(&law.condition) {
                self.is_certain &= !datum.is_function();
                self.add(range(datum));
            }
        }
        self.add(Role::Flux.data(&law.condition).flat_map(range).filter_map(unopposed));
        // A flux in u may have either sign somewhere. An h in u is not negative, and draws to its ambient like any other.
        if law.condition.terms.iter().any(|term| matches!(term, Term::Flux { law: Some(_), .. })) {
            self.add([f64::NEG_INFINITY, f64::INFINITY]);
        }
    }
}

/// The ends of the run, and both sides of each row of a series. Between these a constant or a series is linear.
fn turning_times(datum: &Datum, end_time: f64) -> impl Iterator<Item = f64> {
    let rows = datum.rows().iter().map(|row| row[0]).filter(move |&t| 0.0 < t && t < end_time);
    rows.flat_map(|t| [t, t.next_up()]).chain([f64::MIN_POSITIVE, end_time])
}
