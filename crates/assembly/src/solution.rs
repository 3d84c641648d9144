//! A Galerkin solution: its density and its residual.

use std::sync::Arc;

use heatbem_kernels::small_matrix::{add_scaled, dot};
use heatbem_mesh::geometry::Segment;
use heatbem_mesh::{Element, Grid, Lineage, Mesh};
use heatbem_operators::internal::check_finite;
use heatbem_operators::{Degree, Layer, LayerOperator, Space};

use crate::equation::Equation;
use crate::error::Error;
use crate::gmres::Solved;
use crate::problem::Method;
use crate::solver::{Operator, Solver};

/// The Galerkin solution Φ on a mesh, and the temperature that it stands for. Clones are cheap.
#[derive(Clone)]
pub struct Solution(pub(crate) Arc<Parts>);

pub(crate) struct Parts {
    equation: Equation,
    mesh: Mesh,
    space: Space,
    degree: Degree,
    coefficients: Vec<f64>,
    /// The mean on each element, unless those are the coefficients.
    means: Option<Vec<f64>>,
    energy: f64,
    correction: f64,
    iterations: Option<usize>,
    /// Whether the residual is summed fast.
    compress: bool,
    /// The accuracy of fast sums.
    pub accuracy: f64,
}

impl Solution {
    pub(crate) fn new(
        equation: &Equation,
        mesh: &Mesh,
        space: &Space,
        solver: &Solver,
        guess: &[f64],
        load: &[f64],
        solved: Solved,
    ) -> Result<Self, Error> {
        let coefficients: Vec<f64> =
            guess.iter().zip(&solved.correction).map(|(guess, correction)| guess + correction).collect();
        let degree = solver.polynomial_degree();
        let mean = |(element, own): (&Element, &[f64])| {
            let moments = length_moments(mesh, *element, degree);
            dot(&moments, own) / moments[0]
        };
        let own = || mesh.elements().iter().zip(coefficients.chunks(degree.functions()));
        Ok(Self(Arc::new(Parts {
            equation: equation.clone(),
            mesh: mesh.clone(),
            space: space.clone(),
            degree,
            means: (degree != Degree::CONSTANT).then(|| own().map(mean).collect()),
            energy: dot(&coefficients, load).max(0.0).sqrt(),
            correction: dot(&solved.correction, &solved.defect).max(0.0).sqrt(),
            iterations: solved.iterations,
            coefficients,
            compress: solver.may_compress(),
            accuracy: solver.summation_accuracy()?,
        })))
    }

    /// The equation that has been solved.
    pub fn equation(&self) -> &Equation {
        &self.0.equation
    }

    /// The mesh.
    pub fn mesh(&self) -> &Mesh {
        &self.0.mesh
    }

    /// The mean of Φ on each element. With the direct method it is ∂u/∂n, n pointing out of the domain.
    pub fn density(&self) -> &[f64] {
        self.0.means.as_ref().unwrap_or(&self.0.coefficients)
    }

    /// The mean of the temperature on each element, which is that of u_D.
    pub fn mean_temperatures(&self) -> Vec<f64> {
        let (equation, elements, frame) = (self.equation(), self.mesh().elements(), self.mesh().frame());
        let (data, level) = match equation.problem().formulation() {
            Method::Direct => (equation.0.double_layer.as_ref().map(|layer| &layer.data), equation.0.offset),
            _ => (equation.0.plain.as_ref(), equation.baseline()),
        };
        let Some(data) = data else { return vec![level; elements.len()] };
        let area = |element: &Element| {
            frame.length(element.space()) * frame.duration(element.time()) / frame.end_time()
        };
        data.moments(elements, Degree::CONSTANT)
            .iter()
            .zip(elements)
            .map(|(sum, element)| level + sum / area(element))
            .collect()
    }

    /// The degree of Φ on each element.
    pub fn degree(&self) -> Degree {
        self.0.degree
    }

    /// The space that Φ lies in.
    pub fn space(&self) -> &Space {
        &self.0.space
    }

    /// The Legendre coefficients of Φ, element by element, as [`Degree`] orders them.
    pub fn coefficients(&self) -> &[f64] {
        &self.0.coefficients
    }

    /// Φ on an element, at its parameters `[τ, σ]` from 0 to 1 in time and in space.
    ///
    /// # Panics
    /// If the mesh has no such element.
    pub fn density_at(&self, element: usize, parameters: [f64; 2]) -> f64 {
        self.degree().value(&self.coefficients()[element * self.degree().functions()..], parameters)
    }

    /// The [coefficients](Self::coefficients) of Φ on the `fine` mesh that `lineage` leads to: a guess for
    /// [`Equation::solve_from`].
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] unless the lineage leads from this solution's mesh to `fine`.
    pub fn prolong(&self, lineage: &Lineage, fine: &Mesh) -> Result<Vec<f64>, Error> {
        Ok(self.space().prolong(self.coefficients(), lineage, fine)?)
    }

    /// The energy norm √⟨VΦ, Φ⟩, in the units of η: a temperature times a length.
    pub fn energy(&self) -> f64 {
        self.0.energy
    }

    /// The energy norm of Φ less the guess that [`Equation::solve_from`] was given.
    pub fn correction(&self) -> f64 {
        self.0.correction
    }

    /// The operator that was used; never [`Operator::Auto`].
    pub fn operator(&self) -> Operator {
        if self.0.iterations.is_some() { Operator::Fast } else { Operator::Dense }
    }

    /// The steps that GMRES took, if the system was solved by iteration.
    pub fn iterations(&self) -> Option<usize> {
        self.0.iterations
    }

    /// The residual f − VΦ at the points of `grid`, to the solver's accuracy. On the edge of a cell it is the
    /// limit from inside the cell; at a corner at time 0, the limit along the corner.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] for a cell that is not of the mesh's frame, and [`Error::InitialData`].
    pub fn residual(&self, grid: &Grid) -> Result<Vec<f64>, Error> {
        let (test, accuracy) = (Space::of_grid(self.space().workspace(), grid)?, self.0.accuracy);
        let opposite: Vec<f64> = self.coefficients().iter().map(|value| -value).collect();
        let single = LayerOperator::new(Layer::Single, &test, self.space())?
            .accuracy(accuracy)
            .compress(self.0.compress);
        let double =
            || self.equation().0.double_layer.as_ref().map(|layer| layer.potential(&test, accuracy, None));
        let (values, double) = rayon::join(|| single.apply(&opposite), double);
        let mut values = values?;
        add_scaled(&mut values, 1.0, &double.transpose()?.unwrap_or_default());
        self.equation().add_on_grid(grid, &mut values)?;
        check_finite(&values, "the residual")?;
        Ok(values)
    }
}

/// The integrals along an element of its functions of space. On a curve the parameter is not the length, so that
/// more than the first is not zero.
pub(crate) fn length_moments(mesh: &Mesh, element: Element, degree: Degree) -> Vec<f64> {
    let (frame, [_, basis]) = (mesh.frame(), degree.polynomials());
    let mut moments = vec![0.0; basis.len()];
    if basis.len() > 1 && !mesh.boundary().is_straight(frame.side(element.space())) {
        for (xi, weight) in Segment::new(frame, element.space()).rule([0.0, 1.0], basis.len().div_ceil(2)) {
            add_scaled(&mut moments, weight, &basis.at(xi));
        }
    }
    moments[0] = frame.length(element.space());
    moments
}

impl std::fmt::Debug for Solution {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solution")
            .field("elements", &self.mesh().len())
            .field("energy", &self.energy())
            .finish_non_exhaustive()
    }
}
