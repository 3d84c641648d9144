//! The polynomials of one degree on a mesh of the skeleton, subdomain by subdomain.
//!
//! The layers of a subdomain act among its own elements. Vectors over the whole mesh are gathered for them, and
//! their results scattered back.

use std::borrow::Cow;
use std::sync::Arc;

use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled};
use heatbem_mesh::geometry::Segment;
use heatbem_mesh::vector::Vector;
use heatbem_mesh::{Element, Mesh};
use heatbem_operators::{Degree, Layer, LayerOperator, Space};
use rayon::prelude::*;

use super::tables::Tables;
use crate::engine::cauchy::Cauchy;
use crate::error::Error;

/// The part of a mesh on one subdomain.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub space: Space,
    /// Its mesh and the numbers of its elements in the whole, unless it is the whole.
    own: Option<(Mesh, Vec<usize>)>,
    functions: usize,
}

#[derive(Clone, Debug)]
pub struct Spaces {
    pub(super) tables: Arc<Tables>,
    pub(super) mesh: Mesh,
    pub(super) degree: Degree,
    pub(super) parts: Vec<Part>,
}

impl Spaces {
    pub(super) fn of(tables: &Arc<Tables>, mesh: &Mesh, degree: Degree) -> Result<Self, Error> {
        if mesh.frame() != &tables.frame {
            return Err(heatbem_operators::Error::ForeignMesh.into());
        }
        let parts = tables.subdomains.iter().map(|terms| {
            let frame = terms.workspace.frame();
            let own = (frame != mesh.frame()).then(|| mesh.part(frame, terms.first_panel));
            let space = Space::new(&terms.workspace, own.as_ref().map_or(mesh, |own| &own.0), degree)?;
            Ok(Part { space, own, functions: degree.functions() })
        });
        let parts = parts.collect::<Result<_, Error>>()?;
        Ok(Self { tables: tables.clone(), mesh: mesh.clone(), degree, parts })
    }

    /// The number of functions.
    pub(super) fn len(&self) -> usize {
        self.mesh.len() * self.degree.functions()
    }

    /// The mesh of a subdomain.
    pub(super) fn mesh_of(&self, subdomain: usize) -> &Mesh {
        self.parts[subdomain].own.as_ref().map_or(&self.mesh, |own| &own.0)
    }

    /// One vector from those of the subdomains.
    pub(super) fn joined(&self, mut parts: Vec<Vec<f64>>) -> Vec<f64> {
        if self.parts[0].own.is_none() {
            return parts.swap_remove(0);
        }
        let (n, mut whole) = (self.degree.functions(), vec![0.0; self.len()]);
        for (part, values) in self.parts.iter().zip(parts) {
            for (i, own) in values.chunks(n).enumerate() {
                whole[part.element(i) * n..][..n].copy_from_slice(own);
            }
        }
        whole
    }

    /// V φ − K w of a subdomain or its `derivative`, in the functionals of `test`, for each of several Cauchy `data`.
    pub(super) fn layer_potentials(
        &self,
        subdomain: usize,
        test: &Space,
        accuracy: f64,
        derivative: Option<Vector>,
        data: &[&Cauchy],
    ) -> Result<Vec<Vec<f64>>, Error> {
        let part = &self.parts[subdomain];
        let of = |layer, vectors: Vec<&[f64]>| {
            let own: Vec<_> =
                vectors.into_iter().filter(|own| !own.is_empty()).map(|own| part.gather(own)).collect();
            let operator =
                LayerOperator::new(layer, test, &part.space)?.accuracy(accuracy).derivative(derivative);
            operator.apply_to_all(&own.iter().map(|own| &own[..]).collect::<Vec<_>>())
        };
        let (fluxes, temperatures) = data.iter().map(|data| (&data.flux[..], &data.temperature[..])).unzip();
        let (single, double) = rayon::join(|| of(Layer::Single, fluxes), || of(Layer::Double, temperatures));
        let mut sums = single?;
        sums.iter_mut().zip(double?).for_each(|(sum, double)| add_scaled(sum, -1.0, &double));
        Ok(sums)
    }

    /// The integrals of the right-hand side against the functions.
    pub(super) fn load(&self, accuracy: f64) -> Result<Vec<f64>, Error> {
        let parts = self.tables.subdomains.par_iter().zip(&self.parts);
        let loads: Vec<_> =
            parts.map(|(terms, part)| terms.load(&part.space, self.degree, accuracy)).collect();
        Ok(self.joined(loads.into_iter().collect::<Result<_, _>>()?))
    }
}

impl Part {
    /// The number in the whole mesh of its element `i`.
    pub fn element(&self, i: usize) -> usize {
        self.own.as_ref().map_or(i, |own| own.1[i])
    }

    /// Its share of a vector over the functions of the whole mesh.
    pub fn gather<'a>(&self, whole: &'a [f64]) -> Cow<'a, [f64]> {
        let Some((_, elements)) = &self.own else { return Cow::Borrowed(whole) };
        elements.iter().flat_map(|e| &whole[e * self.functions..][..self.functions]).copied().collect()
    }
}

/// The integrals along an element of the products of its functions of space. On a curve the parameter is not the
/// length, so that they are not orthogonal.
pub(crate) fn mass_in_space(mesh: &Mesh, element: Element, degree: Degree) -> SmallMatrix {
    let (frame, [_, basis]) = (mesh.frame(), degree.polynomials());
    let (size, length) = (basis.len(), frame.length(element.space()));
    let mut mass = SmallMatrix::zeros(size, size);
    if size == 1 || mesh.boundary().is_straight(frame.side(element.space())) {
        (0..size).for_each(|i| mass.row_mut(i)[i] = length / (2 * i + 1) as f64);
    } else {
        for (xi, weight) in Segment::new(frame, element.space()).rule([0.0, 1.0], size) {
            let values = basis.at(xi);
            (0..size).for_each(|i| add_scaled(mass.row_mut(i), weight * values[i], &values));
        }
        mass.values[0] = length;
    }
    mass
}
