//! A Galerkin solution: its flux and its temperature on the boundary.

use std::sync::Arc;

use heatbem_kernels::small_matrix::dot;
use heatbem_mesh::{Element, Lineage, Mesh};
use heatbem_operators::internal::prolong;
use heatbem_operators::{Degree, Layer, LayerOperator};

use crate::data::widened;
use crate::equation::Equation;
use crate::error::Error;
use crate::gmres::Solved;
use crate::problem::{Condition, Method};
use crate::solver::{Operator, Solver};
use crate::spaces::{Part, Spaces, mass_in_space};

/// The Galerkin solution Φ on a mesh, and the temperature that it stands for. Clones are cheap.
#[derive(Clone)]
pub struct Solution(pub(crate) Arc<Parts>);

pub(crate) struct Parts {
    pub spaces: Spaces,
    /// The Cauchy data.
    pub data: Vec<f64>,
    /// The mean of Φ on each element, unless those are its coefficients.
    means: Option<Vec<f64>>,
    /// The squares of the energy and of the correction, if the solve has found them.
    squares: Option<[f64; 2]>,
    iterations: Option<usize>,
    /// For each element, in space and in time, the size in the units of η of what it misses of the heat exchange.
    pub missed: Vec<[f64; 2]>,
    /// Whether the residual is summed fast.
    pub compress: bool,
    /// The accuracy of fast sums.
    pub accuracy: f64,
}

/// What a solve has found.
pub(crate) struct Found {
    pub data: Vec<f64>,
    /// The squares of the energy norms of the solution and of its distance from the guess, if they are known.
    pub squares: Option<[f64; 2]>,
    pub iterations: Option<usize>,
    pub missed: Vec<[f64; 2]>,
}

impl Found {
    pub fn new(data: Vec<f64>, iterations: Option<usize>) -> Self {
        Self { data, squares: None, iterations, missed: Vec::new() }
    }

    /// From the solution of V φ = `load` as a correction of `guess`.
    pub fn of_single_layer(guess: &[f64], load: &[f64], solved: &Solved) -> Self {
        let data: Vec<f64> = guess.iter().zip(&solved.correction).map(|(guess, own)| guess + own).collect();
        let squares = [dot(&data, load), dot(&solved.correction, &solved.defect)];
        Self { squares: Some(squares), ..Self::new(data, solved.iterations) }
    }
}

impl Solution {
    pub(crate) fn new(spaces: Spaces, solver: &Solver, found: Found) -> Result<Self, Error> {
        let Found { data, squares, iterations, missed } = found;
        Ok(Self(Arc::new(Parts {
            means: (spaces.degree != Degree::CONSTANT).then(|| means(&spaces, spaces.split(&data).0)),
            spaces,
            data,
            squares,
            iterations,
            missed,
            compress: solver.may_compress(),
            accuracy: solver.summation_accuracy()?,
        })))
    }

    /// The equation that has been solved.
    pub fn equation(&self) -> &Equation {
        &self.0.spaces.equation
    }

    /// The mesh, which lies on the skeleton of the problem's subdomains.
    pub fn mesh(&self) -> &Mesh {
        &self.0.spaces.mesh
    }

    /// The mean of Φ on each element. With the direct method it is ∂u/∂n, n pointing out of the subdomain.
    pub fn density(&self) -> &[f64] {
        self.0.means.as_deref().unwrap_or(self.coefficients())
    }

    /// The mean of the temperature on each element: that of u_D where it is given.
    pub fn mean_temperatures(&self) -> Vec<f64> {
        let (equation, frame, mut all) = (self.equation(), self.mesh().frame(), self.unknown_temperatures());
        all.resize(self.mesh().len(), None);
        let mut all: Vec<f64> = all.into_iter().map(|own| own.unwrap_or(f64::NAN)).collect();
        for (terms, part) in equation.0.subdomains.iter().zip(&self.0.spaces.parts) {
            let (data, level) = match equation.problem().formulation() {
                Method::Direct => (terms.double_layer.as_ref().map(|layer| &layer.data), terms.offset),
                _ => (terms.plain.as_ref(), equation.baseline()),
            };
            let sums = data.map(|data| data.moments(part.space.elements(), Degree::CONSTANT));
            for i in 0..part.space.elements().len() {
                let (element, mean) = (self.mesh().elements()[part.element(i)], &mut all[part.element(i)]);
                if mean.is_nan() {
                    let area =
                        frame.length(element.space()) * frame.duration(element.time()) / frame.end_time();
                    let ends = [0.0, 1.0].map(|xi| frame.time(element.time(), xi));
                    // The source was finite at all the times that its tiles have sampled.
                    let rise = terms.rise.as_ref().map_or(0.0, |rise| rise.mean(ends).unwrap_or(f64::NAN));
                    *mean = level + sums.as_ref().map_or(0.0, |sums| sums[i] / area) + rise;
                }
            }
        }
        all
    }

    /// The mean temperature of each element where it is not given; none at all if it is given all round.
    fn unknown_temperatures(&self) -> Vec<Option<f64>> {
        let (spaces, equation) = (&self.0.spaces, self.equation());
        let temperature = |(mean, element): (f64, &Element)| {
            let condition = equation.problem().condition_on(equation.frame().side(element.space()));
            (!condition.is_some_and(Condition::is_dirichlet)).then(|| equation.baseline() + mean)
        };
        means(spaces, spaces.split(&self.0.data).1)
            .into_iter()
            .zip(self.mesh().elements())
            .map(temperature)
            .collect()
    }

    /// About the greatest less the least temperature: the [span of the data](Equation::span), widened by the
    /// temperatures that were found on the sides and interfaces, and by what sources add inside.
    pub fn span(&self) -> f64 {
        let tables = &self.equation().0;
        let [least, most] = widened(tables.range, self.unknown_temperatures().into_iter().flatten());
        most - least + tables.inner_rise
    }

    /// The degree of Φ on each element.
    pub fn degree(&self) -> Degree {
        self.0.spaces.degree
    }

    /// The Legendre coefficients of Φ, element by element, as [`Degree`] orders them.
    pub fn coefficients(&self) -> &[f64] {
        self.0.spaces.split(&self.0.data).0
    }

    /// Φ on an element, at its parameters `[τ, σ]` from 0 to 1 in time and in space.
    ///
    /// # Panics
    /// If the mesh has no such element.
    pub fn density_at(&self, element: usize, parameters: [f64; 2]) -> f64 {
        self.degree().value(&self.coefficients()[element * self.degree().functions()..], parameters)
    }

    /// The [coefficients](Self::coefficients) of Φ on the `fine` mesh that `lineage` leads to, and after them those
    /// of the temperature unless that is given all round: a guess for [`Equation::solve_from`].
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] unless the lineage leads from this solution's mesh to `fine`.
    pub fn prolong(&self, lineage: &Lineage, fine: &Mesh) -> Result<Vec<f64>, Error> {
        let Spaces { mesh, degree, .. } = &self.0.spaces;
        let halves = self.0.data.chunks(self.0.spaces.len());
        let prolonged = halves.map(|own| prolong(mesh.elements(), degree.polynomials(), own, lineage, fine));
        Ok(prolonged.collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// The energy norm √⟨VΦ, Φ⟩, in the units of η: a temperature times a length.
    pub fn energy(&self) -> f64 {
        let of = |part: &Part| {
            let own = part.gather(self.coefficients());
            let single = LayerOperator::new(Layer::Single, &part.space, &part.space);
            // A product fails only for an accuracy or a length that the solve has not accepted.
            single
                .and_then(|single| single.accuracy(self.0.accuracy).apply(&own))
                .map_or(f64::NAN, |image| dot(&own, &image))
        };
        self.0.squares.map_or_else(|| self.0.spaces.parts.iter().map(of).sum(), |own| own[0]).max(0.0).sqrt()
    }

    /// The energy norm of Φ less the guess that [`Equation::solve_from`] was given. The change of an unknown temperature
    /// counts as a residual does in ζ.
    pub fn correction(&self) -> f64 {
        self.0.squares.map_or_else(|| self.energy(), |own| own[1].max(0.0).sqrt())
    }

    /// The operator that was used; never [`Operator::Auto`].
    pub fn operator(&self) -> Operator {
        if self.0.iterations.is_some() { Operator::Fast } else { Operator::Dense }
    }

    /// The steps that GMRES took, if the system was solved by iteration.
    pub fn iterations(&self) -> Option<usize> {
        self.0.iterations
    }
}

/// The mean on each element of the function with these `coefficients`.
fn means(Spaces { mesh, degree, .. }: &Spaces, coefficients: &[f64]) -> Vec<f64> {
    let mean = |(element, own): (&Element, &[f64])| {
        let moments = length_moments(mesh, *element, *degree);
        dot(&moments, own) / moments[0]
    };
    mesh.elements().iter().zip(coefficients.chunks(degree.functions())).map(mean).collect()
}

/// The integrals along an element of its functions of space. On a curve the parameter is not the length, so that
/// more than the first is not zero.
pub(crate) fn length_moments(mesh: &Mesh, element: Element, degree: Degree) -> Vec<f64> {
    mass_in_space(mesh, element, degree).row(0).to_vec()
}

impl std::fmt::Debug for Solution {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solution")
            .field("elements", &self.mesh().len())
            .field("degree", &self.degree())
            .finish_non_exhaustive()
    }
}
