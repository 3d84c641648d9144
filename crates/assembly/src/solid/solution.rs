//! A Galerkin solution: its flux and its temperature on the surface.

use std::sync::{Arc, OnceLock};

use heatbem_kernels::polynomial::{Dubiner, Polynomials};
use heatbem_kernels::small_matrix::{SmallMatrix, add_product, dot};
use heatbem_mesh::Lineage;
use heatbem_mesh::solid::Mesh;
use heatbem_operators::solid::internal::{Layers, Options, restriction, sizes};
use heatbem_operators::solid::{LayerOperator, Space};
use heatbem_operators::{Degree, DenseLayer, Layer};
use heatbem_quadrature::cached::gauss;

use super::cauchy::{Cauchy, defect, in_degree};
use super::equation::two_more;
use super::solve::with_size;
use super::{Equation, Problem};
use crate::data::widened;
use crate::error::Error;
use crate::solver::{Operator, Solver};

/// The Galerkin solution Φ on a mesh in three dimensions, and the temperature that it stands for. Clones are cheap.
#[derive(Clone)]
pub struct Solution(pub(super) Arc<Parts>);

pub(super) struct Parts {
    equation: Equation,
    mesh: Mesh,
    degree: Degree,
    /// The Cauchy data, in the degree of what is given.
    pub space: Space,
    pub data: Cauchy,
    /// Φ in the degree of the unknowns, and its means.
    coefficients: Vec<f64>,
    means: Vec<f64>,
    pub options: Options,
    energy: OnceLock<f64>,
    correction: f64,
    iterations: Option<usize>,
}

impl Parts {
    pub fn new(
        (equation, mesh): (&Equation, &Mesh),
        (degree, space, data): (Degree, Space, Cauchy),
        options: Options,
        (energy, correction, iterations): (Option<f64>, f64, Option<usize>),
    ) -> Self {
        let [coefficients, means] =
            [degree, Degree::CONSTANT].map(|own| in_degree(&data[0], space.degree(), own));
        let (equation, mesh, energy) =
            (equation.clone(), mesh.clone(), energy.map_or_else(OnceLock::new, OnceLock::from));
        Self {
            equation,
            mesh,
            degree,
            space,
            data,
            coefficients,
            means,
            options,
            energy,
            correction,
            iterations,
        }
    }
}

/// The value of the polynomial of one element at its parameters.
pub(super) fn value(coefficients: &[f64], degree: Degree, element: usize, tau: f64, at: [f64; 2]) -> f64 {
    let ([m, n], in_space) = (sizes(degree), Dubiner(degree.space()).at(at));
    let rows = coefficients[element * m * n..][..m * n].chunks_exact(n);
    rows.zip(degree.polynomials()[0].at(tau)).map(|(row, in_time)| in_time * dot(row, &in_space)).sum()
}

impl Solution {
    /// The equation that has been solved.
    pub fn equation(&self) -> &Equation {
        &self.0.equation
    }

    /// Its problem.
    pub fn problem(&self) -> &Problem {
        self.0.equation.problem()
    }

    /// The mesh.
    pub fn mesh(&self) -> &Mesh {
        &self.0.mesh
    }

    /// The degree of Φ on each element.
    pub fn degree(&self) -> Degree {
        self.0.degree
    }

    /// The mean of Φ on each element. With the direct method it is ∂u/∂n, n pointing out of the domain.
    pub fn density(&self) -> &[f64] {
        &self.0.means
    }

    /// The coefficients of Φ, element by element, as [`heatbem_operators::solid`] orders them.
    pub fn coefficients(&self) -> &[f64] {
        &self.0.coefficients
    }

    /// The mean of the temperature on each element.
    pub fn mean_temperatures(&self) -> Vec<f64> {
        let means = self.0.data[1].iter().step_by(self.0.space.functions());
        means.map(|cooling| self.problem().initial_temperature() - cooling).collect()
    }

    /// The polynomials of the temperature and of Φ on an element, at τ from 0 to 1 along its interval and at the parameters
    /// `at` of its triangle. The [`temperature`](Self::temperature) is more accurate, and far dearer.
    ///
    /// # Panics
    /// If the mesh has no such element.
    #[doc(hidden)]
    pub fn traces(&self, element: usize, tau: f64, at: [f64; 2]) -> (f64, f64) {
        let [flux, cooling] =
            [0, 1].map(|kind| value(&self.0.data[kind], self.0.space.degree(), element, tau, at));
        (self.problem().initial_temperature() - cooling, flux)
    }

    /// About the greatest less the least temperature: the [span of the data](Equation::span), widened by the temperatures
    /// that were found on the surface.
    pub fn span(&self) -> f64 {
        let means = self.0.data[1].iter().step_by(self.0.space.functions()).map(|cooling| -cooling);
        let [least, most] = widened(self.equation().0.range, means);
        most - least
    }

    /// The solution on the `fine` mesh that `lineage` leads to: a guess for [`Equation::solve_from`].
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] unless the lineage leads from this solution's mesh to `fine`.
    pub fn prolong(&self, lineage: &Lineage, fine: &Mesh) -> Result<Vec<f64>, Error> {
        let (mesh, degree, [m, n]) = (self.mesh(), self.degree(), sizes(self.degree()));
        if [lineage.old_len(), lineage.new_len()] != [mesh.len(), fine.len()] {
            return Err(Error::ForeignMesh);
        }
        let cooling = in_degree(&self.0.data[1], self.0.space.degree(), degree);
        let mut all = vec![0.0; 2 * fine.len() * m * n];
        for (i, element) in fine.elements().iter().enumerate() {
            let (parent, mut facet) = (mesh.elements()[lineage.parent(i)], element.facet());
            let mut in_space = SmallMatrix::from_fn(n, n, |i, j| f64::from(i == j));
            while facet != parent.facet() {
                let (above, child) = fine.parent(facet).ok_or(Error::ForeignMesh)?;
                (facet, in_space) = (above, restriction(degree.space(), child).times(&in_space));
            }
            if !parent.time().contains(element.time()) {
                return Err(Error::ForeignMesh);
            }
            let in_time = on_part(m, element.time().range_within(parent.time()));
            for (kind, old) in [self.coefficients(), &cooling].into_iter().enumerate() {
                let mut halfway = vec![0.0; m * n];
                add_product(&mut halfway, &old[lineage.parent(i) * m * n..][..m * n], &in_space.values, n);
                add_product(
                    &mut all[(kind * fine.len() + i) * m * n..][..m * n],
                    &in_time.values,
                    &halfway,
                    n,
                );
            }
        }
        Ok(all)
    }

    /// The energy norm √⟨VΦ, Φ⟩, in the units of η.
    pub fn energy(&self) -> f64 {
        // A product fails only where the solve has failed.
        let square = || {
            let space = self.0.space.with_degree(self.degree())?;
            let image =
                Layers::new([&space; 2], [true, false], self.0.options)?.apply([self.coefficients(); 2])?;
            Ok::<_, Error>(dot(&image, self.coefficients()).max(0.0))
        };
        let energy = self.0.energy.get().copied().unwrap_or_else(|| square().map_or(f64::NAN, f64::sqrt));
        *self.0.energy.get_or_init(|| energy)
    }

    /// The energy norm of Φ less the guess that [`Equation::solve_from`] was given. The change of an unknown temperature
    /// counts as a residual does in ζ.
    pub fn correction(&self) -> f64 {
        self.0.correction
    }

    /// The residual (K + ½) w − V Φ, or w − V Φ with the indirect method, projected to two degrees more than Φ has: that
    /// degree, and the coefficients.
    ///
    /// # Errors
    /// [`Error::Operator`].
    pub fn residual(&self) -> Result<(Degree, Vec<f64>), Error> {
        let degree = two_more(self.degree())?;
        let (test, method) = (self.0.space.with_degree(degree)?, self.problem().formulation());
        let sums = rayon::scope(|_| defect([&test, &self.0.space], &self.0.data, method, self.0.options))?;
        Ok((test.degree(), sums.iter().zip(test.masses()).map(|(sum, mass)| -sum / mass).collect()))
    }

    /// The Galerkin matrix of V on its mesh and for its degree, within the memory of `solver`.
    ///
    /// # Errors
    /// [`Error::OutOfMemory`].
    pub fn matrix(&self, solver: &Solver) -> Result<DenseLayer, Error> {
        let space = self.0.space.with_degree(self.degree())?;
        let matrix = LayerOperator::new(Layer::Single, &space, &space)?.memory(solver.budget()).dense();
        matrix.map_err(|error| with_size(error.into(), self.mesh(), solver))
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

/// Takes `m` Legendre coefficients on [0, 1] to those on a part of it.
fn on_part(m: usize, [start, end]: [f64; 2]) -> SmallMatrix {
    let legendre = Polynomials::Legendre(m as u8);
    let product = |a: usize, b: usize, x: f64| legendre.at(x)[a] * legendre.at(start + x * (end - start))[b];
    SmallMatrix::from_fn(m, m, |a, b| (2 * a + 1) as f64 * gauss(m).integrate(|x| product(a, b, x)))
}

impl std::fmt::Debug for Solution {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solution")
            .field("elements", &self.mesh().len())
            .field("degree", &self.degree())
            .finish_non_exhaustive()
    }
}
