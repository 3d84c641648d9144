//! What the conditions give on the elements of a mesh.
//!
//! With w = u − u₀, a side has either a given w, or the law ∂u/∂n = supply − transfer · w − radiance · (u⁴ − u₀⁴).

use heatbem_mesh::solid::{Element, Mesh, Point};
use heatbem_operators::Degree;
use heatbem_operators::solid::internal::sizes;
use rayon::prelude::*;

use super::Problem;
use super::projection::{Projection, Task};
use crate::data::EMPTY_RANGE;
use crate::error::Error;
use crate::problem::{Datum, STEFAN_BOLTZMANN, Term};

/// The cells that a whole mesh may take for one quantity, about a second's work, and the least and the most for an element.
const CELLS: usize = 50_000;
const CELLS_EACH: [usize; 2] = [32, 4000];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Quantity {
    /// w where it is given, and the supply elsewhere.
    Given,
    /// h/k.
    Transfer,
    /// The ambient temperature of the term with this number, less u₀.
    Ambient(usize),
}

/// The quantities of one side.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub problem: &'a Problem,
    pub side: usize,
}

impl<'a> Side<'a> {
    pub fn terms(self) -> &'a [Term] {
        &self.problem.condition_of(self.side).terms
    }

    fn conductivity(self) -> f64 {
        self.problem.conductivity().unwrap_or(1.0)
    }

    /// The sum of εσ/k.
    pub fn radiance(self) -> f64 {
        let of = |term: &Term| if let Term::Radiation { emissivity, .. } = term { *emissivity } else { 0.0 };
        self.terms().iter().map(of).sum::<f64>() * STEFAN_BOLTZMANN / self.conductivity()
    }

    /// The data that a quantity depends on.
    pub fn data(self, quantity: Quantity) -> Vec<&'a Datum> {
        let of = |(k, term): (usize, &'a Term)| match (quantity, term) {
            (Quantity::Given, _) => term.data(),
            (Quantity::Transfer, Term::Convection { h, .. }) => vec![h],
            (Quantity::Ambient(own), Term::Convection { ambient: datum, .. })
            | (Quantity::Ambient(own), Term::Radiation { ambient: datum, .. })
                if own == k =>
            {
                vec![datum]
            }
            _ => Vec::new(),
        };
        self.terms().iter().enumerate().flat_map(of).collect()
    }

    pub fn value(self, quantity: Quantity, t: f64, x: Point) -> Result<f64, Error> {
        let (side, start, k) = (self.side, self.problem.initial_temperature(), self.conductivity());
        let refuse = |what, value, demand| Error::SurfaceData { what, side, t, x, value, demand };
        let at = |datum: &Datum, what| {
            datum.at_point(t, x).map_err(|value| refuse(what, value, "it must be finite and below 1e100"))
        };
        let transfer = |h: &Datum| match at(h, "the heat transfer coefficient h")? {
            value if value < 0.0 => {
                Err(refuse("the heat transfer coefficient h", value, "it cannot be negative"))
            }
            value => Ok(value / k),
        };
        let mut sum = 0.0;
        for (number, term) in self.terms().iter().enumerate() {
            let is_asked = quantity == Quantity::Given || quantity == Quantity::Ambient(number);
            sum += match (quantity, term) {
                (Quantity::Transfer, Term::Convection { h, .. }) => transfer(h)?,
                _ if !is_asked => 0.0,
                (Quantity::Given, Term::Temperature(own)) => at(own, "the dirichlet data")? - start,
                (Quantity::Given, Term::Flux(own)) => at(own, "the flux")? / k,
                (Quantity::Given, Term::Convection { h, ambient }) => {
                    transfer(h)? * (at(ambient, "the ambient temperature")? - start)
                }
                (Quantity::Given, Term::Radiation { emissivity, ambient }) => {
                    let ambient = at(ambient, "the ambient temperature")?;
                    emissivity * STEFAN_BOLTZMANN * (ambient.powi(4) - start.powi(4)) / k
                }
                (_, Term::Convection { ambient, .. } | Term::Radiation { ambient, .. }) => {
                    at(ambient, "the ambient temperature")? - start
                }
                (_, Term::Temperature(_) | Term::Flux(_)) => 0.0,
            };
        }
        if sum.is_finite() { Ok(sum) } else { Err(Error::NotFinite { what: "the heat exchange" }) }
    }

    /// How high a feature of a quantity may be that samples of these times and this box miss. The other factors of a
    /// product are taken in the middle.
    fn hidden(self, quantity: Quantity, times: [f64; 2], corners: [Point; 2]) -> f64 {
        let height = |datum: &Datum| datum.features.height_in_space(times, corners);
        let middle = |datum: &Datum| {
            let x = [0, 1, 2].map(|k| corners[0][k].midpoint(corners[1][k]));
            datum.at_point(times[0].midpoint(times[1]), x).unwrap_or(f64::INFINITY)
        };
        let product = |a: f64, b: &dyn Fn() -> f64| if a > 0.0 { a * b().abs() } else { 0.0 };
        let (start, k) = (self.problem.initial_temperature(), self.conductivity());
        let of = |term: &Term| match term {
            Term::Temperature(own) => height(own),
            Term::Flux(own) => height(own) / k,
            Term::Convection { h, ambient } => {
                let (first, second) = (height(h), height(ambient));
                (product(first, &|| (middle(ambient) - start).abs() + second)
                    + product(second, &|| middle(h)))
                    / k
            }
            Term::Radiation { emissivity, ambient } => {
                let own = height(ambient);
                product(own, &|| {
                    4.0 * emissivity * STEFAN_BOLTZMANN * (middle(ambient).abs() + own).powi(3) / k
                })
            }
        };
        let own: f64 = match quantity {
            Quantity::Given => self.terms().iter().map(of).sum(),
            Quantity::Transfer => self.data(quantity).into_iter().map(height).sum::<f64>() / k,
            Quantity::Ambient(_) => self.data(quantity).into_iter().map(height).sum(),
        };
        let named = self.problem.condition_of(self.side).features_of([]).height_in_space(times, corners);
        if own.is_nan() { f64::INFINITY } else { own.max(named) }
    }
}

/// The projections of a quantity on all elements, to `tolerance` times the `scales` of their sides.
pub(super) fn project(
    (problem, mesh): (&Problem, &Mesh),
    (quantity, degree): (Quantity, Degree),
    tolerance: f64,
    scales: &[f64],
) -> Result<Vec<Projection>, Error> {
    let of_side = |side| {
        let data = Side { problem, side }.data(quantity);
        let (varies, is_constant) =
            (data.iter().any(|own| own.is_function()), data.iter().all(|own| own.constant().is_some()));
        (!is_constant).then(|| (problem.condition_of(side).features_of(data), varies))
    };
    let sides: Vec<_> = (0..problem.surface().side_count()).map(of_side).collect();
    let most_cells = (CELLS / mesh.len()).clamp(CELLS_EACH[0], CELLS_EACH[1]);
    let of_element = |element: &Element| {
        let (triangle, times) = (mesh.triangle(element.facet()), mesh.times(*element));
        let side = Side { problem, side: mesh.side(element.facet()) };
        let Some((features, varies)) = &sides[side.side] else {
            let mut coefficients = vec![0.0; sizes(degree).iter().product()];
            coefficients[0] = side.value(quantity, times[0], triangle.centroid())?;
            let range = if side.data(quantity).is_empty() { EMPTY_RANGE } else { [coefficients[0]; 2] };
            return Ok(Projection { coefficients, missed: [0.0; 2], error: 0.0, range });
        };
        let (function, hidden) =
            (&|t, x| side.value(quantity, t, x), &|times, corners| side.hidden(quantity, times, corners));
        let (varies, scale) = (*varies, scales[side.side]);
        Task { triangle, times, degree, function, hidden, features, varies, tolerance, scale, most_cells }
            .project()
    };
    // Collected in order, so that the error is that of the first element for any number of threads.
    mesh.elements().par_iter().map(of_element).collect::<Vec<_>>().into_iter().collect()
}
