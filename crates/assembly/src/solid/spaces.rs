//! The polynomials of one degree on a mesh of triangles times intervals.

use std::sync::Arc;

use heatbem_kernels::polynomial::{Dubiner, Polynomials};
use heatbem_kernels::small_matrix::{SmallMatrix, add_product};
use heatbem_mesh::Lineage;
use heatbem_mesh::solid::{Mesh, Point, Surface};
use heatbem_operators::Degree;
use heatbem_operators::Error::ForeignMesh;
use heatbem_operators::solid::Space;
use heatbem_operators::solid::internal::restriction;
use heatbem_quadrature::cached::gauss;

use super::tables::Tables;
use crate::engine::basis::Basis;
use crate::error::Error;
use crate::problem::Geometry;

/// The highest degree in space. Gradients take one more.
const MOST_IN_SPACE: usize = Dubiner::MAX - 1;

#[derive(Clone, Debug)]
pub struct Spaces {
    pub(super) tables: Arc<Tables>,
    pub(super) mesh: Mesh,
    pub(super) space: Space,
}

pub(super) fn check_degree(degree: Degree) -> Result<(), Error> {
    if degree.space() > MOST_IN_SPACE {
        return Err(heatbem_operators::Error::Degree { value: degree.space(), most: MOST_IN_SPACE }.into());
    }
    Ok(())
}

/// Two degrees more, as far as they are offered.
pub(super) fn two_more(degree: Degree) -> Result<Degree, Error> {
    Ok(Degree::new((degree.space() + 2).min(MOST_IN_SPACE), (degree.time() + 2).min(Degree::MAX))?)
}

impl Spaces {
    pub(super) fn functions(&self) -> Basis {
        Surface::basis(self.space.degree())
    }

    /// ℓ of element `e`: about the lesser of its width and the distance that heat covers during it.
    pub(super) fn length(&self, e: usize) -> f64 {
        let element = self.mesh.elements()[e];
        let spread = self.tables.problem.kappa() * self.mesh.slabs().duration(element.time());
        1.0 / (1.0 / self.mesh.triangle(element.facet()).area().sqrt() + 1.0 / spread.sqrt())
    }

    /// The functions of an element at its parameters.
    pub(super) fn functions_of(&self, tau: f64, at: [f64; 2]) -> Vec<f64> {
        let basis = self.functions();
        let [legendre, _] = basis.degree.polynomials();
        let in_time = legendre.at(tau);
        let in_space = Dubiner(basis.degree.space()).at(at);
        (0..basis.functions())
            .map(|k| in_time[k / basis.in_space()] * in_space[k % basis.in_space()])
            .collect()
    }

    /// Those of element `e` at the time `t` and the point `x`.
    pub(super) fn functions_at(&self, e: usize, t: f64, x: Point) -> Vec<f64> {
        let prism = self.mesh.prism(e);
        self.functions_of((t - prism.t0) / (prism.t1 - prism.t0), prism.triangle.nearest(x))
    }

    /// The same polynomials on the `fine` mesh that `lineage` leads to.
    pub(super) fn on_finer(
        &self,
        coefficients: &[f64],
        lineage: &Lineage,
        fine: &Mesh,
    ) -> Result<Vec<f64>, Error> {
        if lineage.old_len() != self.mesh.len() || lineage.new_len() != fine.len() {
            return Err(ForeignMesh.into());
        }
        let basis = self.functions();
        let n = basis.in_space();
        let mut prolonged = vec![0.0; fine.len() * basis.functions()];
        for (i, (element, new)) in
            fine.elements().iter().zip(prolonged.chunks_mut(basis.functions())).enumerate()
        {
            let parent = self.mesh.elements()[lineage.parent(i)];
            if !parent.time().contains(element.time()) {
                return Err(ForeignMesh.into());
            }
            let mut facet = element.facet();
            let mut in_space = SmallMatrix::from_fn(n, n, |i, j| f64::from(i == j));
            while facet != parent.facet() {
                let (above, child) = fine.parent(facet).ok_or(ForeignMesh)?;
                in_space = restriction(basis.degree.space(), child).times(&in_space);
                facet = above;
            }
            let in_time = on_part(basis.in_time(), element.time().range_within(parent.time()));
            let old = &coefficients[lineage.parent(i) * basis.functions()..][..basis.functions()];
            let mut halfway = vec![0.0; basis.functions()];
            add_product(&mut halfway, old, &in_space.values, n);
            add_product(new, &in_time.values, &halfway, n);
        }
        Ok(prolonged)
    }
}

/// Takes `m` Legendre coefficients on [0, 1] to those on a part of it.
fn on_part(m: usize, [start, end]: [f64; 2]) -> SmallMatrix {
    let legendre = Polynomials::Legendre(m as u8);
    let product = |a: usize, b: usize, x: f64| legendre.at(x)[a] * legendre.at(start + x * (end - start))[b];
    SmallMatrix::from_fn(m, m, |a, b| (2 * a + 1) as f64 * gauss(m).integrate(|x| product(a, b, x)))
}
