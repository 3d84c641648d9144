//! The data of the sides, projected on the elements of a mesh.

use heatbem_mesh::solid::{Element, Mesh, Point, Surface};
use heatbem_operators::Degree;
use rayon::prelude::*;

use super::projection::{Projection, Task};
use crate::discretization::Inflow;
use crate::engine::basis::Basis;
use crate::engine::nonlinear::{Chart, Nonlinear};
use crate::engine::rule::Cell;
use crate::error::{Error, Place};
use crate::problem::{Datum, Features, Geometry, Problem, Role, SideLaw};

/// The cells that a whole mesh may take for one quantity, about a second's work, and the most for an element.
const CELLS: usize = 50_000;
const MOST_CELLS_EACH: usize = 4000;
/// The same for the flux at the end time, which is worth a few hundredths of a second.
const CELLS_OF_INFLOW: usize = 4000;
/// The same for a law in u, which each step of Newton's method integrates anew, and the least for an element.
const CELLS_OF_LAWS: usize = 5000;
const LEAST_CELLS_OF_LAWS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Quantity {
    /// w where it is given, and G / k elsewhere.
    Given,
    /// h / k.
    Transfer,
    /// The ambient temperature with this number among those of a side, less u₀.
    Ambient(usize),
}

/// The ambient temperatures of a side.
pub(super) fn ambients(law: &SideLaw) -> impl Iterator<Item = (Role, &Datum)> {
    let of_role = |role: Role| role.data(&law.condition).map(move |datum| (role, datum));
    of_role(Role::Ambient).chain(of_role(Role::Surroundings))
}

impl Quantity {
    /// The data that it depends on.
    pub fn data(self, law: &SideLaw) -> Vec<&Datum> {
        match self {
            Self::Given => law.data().collect(),
            Self::Transfer => Role::Transfer.data(&law.condition).collect(),
            Self::Ambient(number) => ambients(law).nth(number).map(|(_, datum)| datum).into_iter().collect(),
        }
    }

    pub fn value(self, law: &SideLaw, t: f64, x: Point) -> Result<f64, Error> {
        let x = Place::new(x);
        let excess = |role: Role, datum| Ok(role.value(datum, law.side, t, x)? - law.baseline);
        let value = match (self, law.condition.given_temperature()) {
            (Self::Given, Some(datum)) => excess(Role::Temperature, datum),
            (Self::Given, None) => law.at(t, x).map(|coefficients| coefficients.gain),
            (Self::Transfer, _) => law.at(t, x).map(|coefficients| coefficients.transfer),
            (Self::Ambient(number), _) => {
                ambients(law).nth(number).map_or(Ok(0.0), |(role, datum)| excess(role, datum))
            }
        }?;
        if value.is_finite() {
            Ok(value)
        } else {
            Err(heatbem_operators::Error::NotFinite { what: "the heat exchange" }.into())
        }
    }

    /// How high a feature may be that samples of these times and this box miss. The other factors of a product are taken
    /// in the middle.
    pub fn hidden(self, law: &SideLaw, times: [f64; 2], corners: [Point; 2]) -> f64 {
        let height = |datum: &Datum| datum.features.height_in_space(times, corners);
        let middle = |datum: &Datum| {
            let x = [0, 1, 2].map(|k| corners[0][k].midpoint(corners[1][k]));
            datum.at_point(times[0].midpoint(times[1]), x).unwrap_or(f64::INFINITY)
        };
        let sum_of_heights = || self.data(law).into_iter().map(height).sum::<f64>();
        let hidden = match self {
            Self::Given if !law.condition.is_dirichlet() => law.change_of_gain(height, middle),
            Self::Transfer => sum_of_heights() / law.conductivity,
            Self::Given | Self::Ambient(_) => sum_of_heights(),
        };
        if hidden.is_nan() { f64::INFINITY } else { hidden }
    }
}

/// How closely to follow the data.
#[derive(Clone, Copy)]
pub(super) struct Care<'a> {
    /// The error to reach, over the scale of each side or the values that are met.
    pub tolerance: f64,
    pub scales: &'a [f64],
    /// The cells that an element may take on a mesh of any size.
    pub cells: usize,
    /// Whether to find what the polynomials miss.
    pub with_missed: bool,
}

/// The projections of a quantity on all elements, from the `laws` of the sides.
pub(super) fn project(
    laws: &[SideLaw],
    mesh: &Mesh,
    quantity: Quantity,
    degree: Degree,
    care: Care,
) -> Result<Vec<Projection>, Error> {
    let data: Vec<Vec<&Datum>> = laws.iter().map(|law| quantity.data(law)).collect();
    let features: Vec<_> = data.iter().map(|data| Datum::features_of(data.iter().copied())).collect();
    let basis = Surface::basis(degree);
    let of_element = |&element: &Element| {
        let side = mesh.side(element.facet());
        let triangle = mesh.triangle(element.facet());
        let times = mesh.times(element);
        let law = &laws[side];
        let root = mesh.root(element.facet());
        let sag = mesh.surface().sag(root);
        let padded = |[low, high]: [Point; 2]| [low.map(|x| x - sag), high.map(|x| x + sag)];
        if data[side].is_empty() {
            return Ok(Projection::of_nothing(basis));
        }
        if data[side].iter().all(|datum| datum.constant().is_some()) {
            return Ok(Projection::of_constant(basis, quantity.value(law, times[0], triangle.centroid())?));
        }
        let task = Task {
            triangle,
            times,
            basis,
            function: &|t, x| quantity.value(law, t, mesh.surface().lifted(root, x)),
            hidden: &|times, corners| quantity.hidden(law, times, padded(corners)),
            features: &features[side],
            varies: data[side].iter().any(|datum| datum.is_function()),
            tolerance: care.tolerance,
            scale: care.scales[side],
            most_cells: (CELLS / mesh.len()).clamp(care.cells, MOST_CELLS_EACH),
            with_missed: care.with_missed,
        };
        task.project()
    };
    // Collected in order, so that the error is that of the first element for any number of threads.
    mesh.elements().par_iter().map(of_element).collect::<Vec<_>>().into_iter().collect()
}

/// The remainder of a law on an element, with cells that follow the frozen law. Temperatures vary by about `span`.
pub(super) fn nonlinear(
    law: &SideLaw,
    mesh: &Mesh,
    element: Element,
    basis: Basis,
    span: f64,
    response: f64,
    care: Care,
) -> Result<Nonlinear, Error> {
    let triangle = mesh.triangle(element.facet());
    let times = mesh.times(element);
    let chart = Chart { times, place: Box::new(move |at| Place::new(triangle.point(at))) };
    if !law.has_varying_remainder() {
        return Ok(Nonlinear {
            law: law.clone(),
            basis,
            chart,
            cells: vec![Cell::whole(basis.shape)],
            initial: 0.0,
            response,
        });
    }
    // The flux at a temperature below all ambient ones, where neither G nor h can cancel the other.
    let below = 2.0 * span.max(1.0);
    let task = Task {
        triangle,
        times,
        basis,
        function: &|t, x| Ok(Quantity::Given.value(law, t, x)? + below * Quantity::Transfer.value(law, t, x)?),
        hidden: &|times, corners| {
            Quantity::Given.hidden(law, times, corners)
                + below * Quantity::Transfer.hidden(law, times, corners)
        },
        features: &Datum::features_of(law.data()),
        varies: law.has_function(),
        tolerance: care.tolerance,
        scale: care.scales[law.side],
        most_cells: (CELLS_OF_LAWS / mesh.len()).clamp(LEAST_CELLS_OF_LAWS, MOST_CELLS_EACH),
        with_missed: false,
    };
    Ok(Nonlinear { law: law.clone(), basis, chart, cells: task.cells()?, initial: 0.0, response })
}

/// For each side, ∫ G / k at the end time if its flux is given and not constant.
pub(super) fn last_inflows(
    laws: &[SideLaw],
    problem: &Problem<Surface>,
) -> Result<Vec<Option<Inflow>>, Error> {
    let surface = problem.surface();
    // Data that is switched off at the end time has not been so yet.
    let times = [problem.end_time().next_down(); 2];
    let chosen: Vec<usize> =
        (0..surface.len()).filter(|&k| laws[surface.side_of(k)].gives_varying_flux()).collect();
    let of_triangle = |&k: &usize| {
        let law = &laws[surface.side_of(k)];
        let task = Task {
            triangle: surface.triangle(k),
            times,
            basis: Surface::basis(Degree::new(3, 0)?),
            function: &|t, x| Quantity::Given.value(law, t, surface.lifted(k, x)),
            hidden: &|times, corners| Quantity::Given.hidden(law, times, corners),
            features: &Features::default(),
            varies: law.data().any(Datum::is_function),
            tolerance: 1e-7,
            scale: 0.0,
            most_cells: (CELLS_OF_INFLOW / chosen.len()).min(MOST_CELLS_EACH),
            with_missed: false,
        };
        task.project()
    };
    let mut inflows: Vec<Option<Inflow>> = vec![None; laws.len()];
    for (&k, projection) in chosen.iter().zip(chosen.par_iter().map(of_triangle).collect::<Vec<_>>()) {
        let Projection { coefficients, error, .. } = projection?;
        let area = surface.triangle(k).area();
        let inflow = inflows[surface.side_of(k)].get_or_insert_default();
        inflow.value += area * coefficients[0];
        inflow.error += area * (error + 1e-14 * coefficients[0].abs());
    }
    Ok(inflows)
}
