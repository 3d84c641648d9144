//! From the seminorms of elements and of pairs to the indicators.

use heatbem_assembly::Degree;
use heatbem_kernels::polynomial::{Dubiner, Polynomials};
use heatbem_kernels::small_matrix::{SmallMatrix, add_scaled, dot};
use heatbem_mesh::Span;
use heatbem_mesh::solid::{Mesh, Triangle};
use heatbem_quadrature::cached::{gauss, triangle};
use rayon::prelude::*;

use super::forms::Form;
use crate::faermann::basis::Axis;
use crate::faermann::forms::time::cell_form;
use crate::faermann::matrix::Matrix;

/// The facets whose terms are held at once.
const BATCH: usize = 1024;

/// A term of the square of η^x (0) or η^t (1), and the two elements that each count it, or else the same one twice.
struct Term {
    kind: usize,
    elements: [usize; 2],
    value: f64,
}

struct Residual<'a> {
    mesh: &'a Mesh,
    diffusivity: f64,
    coefficients: &'a [f64],
    time: Polynomials,
    space: Dubiner,
    /// For each facet that bears elements, the seminorm on it.
    facets: Vec<Option<Form>>,
    /// The Legendre polynomials at the nodes of the forms in time, and the form of an interval of length one.
    at_nodes: SmallMatrix,
    interval: Matrix,
    /// For each child of a triangle, the matrix that restricts a row of coefficients to it from the right.
    children: [SmallMatrix; 4],
}

/// For each element the squares of η^x, η^t, ζ^x and ζ^t.
///
/// Each pair is computed once, and terms are added in the order of the facets, however the work is shared out.
pub fn squared_indicators(
    mesh: &Mesh,
    diffusivity: f64,
    degree: Degree,
    coefficients: &[f64],
) -> Vec<[f64; 4]> {
    let residual = Residual::new(mesh, diffusivity, degree, coefficients);
    let mut squares: Vec<_> = (0..mesh.len()).into_par_iter().map(|i| residual.weighted_norms(i)).collect();
    let facets: Vec<u32> =
        (0..mesh.facet_count() as u32).filter(|&facet| !mesh.column(facet).is_empty()).collect();
    for batch in facets.chunks(BATCH) {
        let terms: Vec<_> = batch.par_iter().map(|&facet| residual.terms(facet)).collect();
        for &Term { kind, elements: [i, j], value } in terms.iter().flatten() {
            squares[i][kind] += value;
            if j != i {
                squares[j][kind] += value;
            }
        }
    }
    squares
}

impl<'a> Residual<'a> {
    fn new(mesh: &'a Mesh, diffusivity: f64, degree: Degree, coefficients: &'a [f64]) -> Self {
        let (time, space) = (degree.polynomials()[0], Dubiner(degree.space()));
        let form =
            |facet| (!mesh.column(facet).is_empty()).then(|| Form::of_triangle(&mesh.triangle(facet), space));
        // The forms in time interpolate in √t, which doubles the degree.
        let nodes = (2 * degree.time() + 1).max(2);
        Self {
            mesh,
            diffusivity,
            coefficients,
            time,
            space,
            facets: (0..mesh.facet_count() as u32).into_par_iter().map(form).collect(),
            at_nodes: time.at_all(Axis::Time.basis(nodes).fractions.iter().copied()),
            interval: cell_form(nodes),
            children: Triangle::CHILDREN.map(|corners| restriction(space, corners)),
        }
    }

    /// The coefficients of an element: a row for each polynomial in time.
    fn of(&self, element: usize) -> &[f64] {
        let functions = self.time.len() * self.space.len();
        &self.coefficients[element * functions..][..functions]
    }

    fn duration(&self, time: Span) -> f64 {
        self.diffusivity * self.mesh.slabs().duration(time)
    }

    /// The squares of the indicators of an element, with those of ζ filled in.
    fn weighted_norms(&self, index: usize) -> [f64; 4] {
        let element = self.mesh.elements()[index];
        let (triangle, duration) = (self.mesh.triangle(element.facet()), self.duration(element.time()));
        let rows = self.of(index).chunks(self.space.len()).enumerate();
        let mean: f64 = rows.map(|(a, row)| dot(row, row) / (2 * a + 1) as f64).sum();
        let square = mean * triangle.area() * duration;
        [0.0, 0.0, square / triangle.diameter(), square / duration.sqrt()]
    }

    /// The terms of the elements on a facet: their own, with their successors, and with those beside them on
    /// coarser facets, or on equal ones of a lower number.
    fn terms(&self, facet: u32) -> Vec<Term> {
        let (mesh, mut terms) = (self.mesh, Vec::new());
        let column = || mesh.column(facet).iter().map(|&i| i as usize);
        for i in column() {
            terms.push(Term { kind: 0, elements: [i; 2], value: self.in_space(&[i], None) });
            terms.push(Term { kind: 1, elements: [i; 2], value: self.in_time(&[i]) });
            mesh.for_successors(i, |j| {
                terms.push(Term { kind: 1, elements: [i, j], value: self.in_time(&[i, j]) })
            });
        }
        let rank = |facet: u32| (mesh.level(facet), facet);
        for other in mesh.touching(facet).into_iter().filter(|&other| rank(other) < rank(facet)) {
            let [own, beside] = [facet, other].map(|facet| mesh.triangle(facet));
            // With room for rounding, so that equal triangles keep their order and share a form.
            let is_larger = own.diameter() > 1.001 * beside.diameter();
            let (pair, mut form) = (if is_larger { [&beside, &own] } else { [&own, &beside] }, None);
            for i in column() {
                for j in mesh.column_during(other, mesh.elements()[i].time()) {
                    let mixed = form.get_or_insert_with(|| Form::of_pair(pair, self.space));
                    let elements = if is_larger { [j, i] } else { [i, j] };
                    terms.push(Term { kind: 0, elements, value: self.in_space(&elements, Some(mixed)) });
                }
            }
        }
        terms
    }

    /// |r|² in L²(J; H^(1/2)(K)), for the common time J and the union K of one element or two.
    fn in_space(&self, indices: &[usize], mixed: Option<&Form>) -> f64 {
        let (elements, n) = (self.mesh.elements(), self.space.len());
        let common = elements[indices[0]].time().finer(elements[indices[indices.len() - 1]].time());
        let at = |tau: f64| {
            let (mut values, mut sum) = ([0.0; 2 * Dubiner::MOST], 0.0);
            for (&i, now) in indices.iter().zip(values.chunks_mut(n)) {
                let [start, end] = common.range_within(elements[i].time());
                let rows = self.of(i).chunks(n).zip(self.time.at(start + tau * (end - start)));
                rows.for_each(|(row, factor)| add_scaled(now, factor, row));
                sum += self.facets[elements[i].facet() as usize].iter().map(|own| own.on(now)).sum::<f64>();
            }
            sum + mixed.map_or(0.0, |form| form.on(&values[..2 * n]))
        };
        self.duration(common) * gauss(self.time.len()).integrate(at)
    }

    /// |r|² in H^(1/4)(J; L²(K)), for the union J and the common part K of one element, or of two in a row.
    fn in_time(&self, indices: &[usize]) -> f64 {
        let (mesh, n, nodes) = (self.mesh, self.space.len(), self.at_nodes.rows);
        let ends = [indices[0], indices[indices.len() - 1]].map(|i| mesh.elements()[i]);
        // Children have higher numbers than their parents.
        let common = ends[0].facet().max(ends[1].facet());
        let durations = ends.map(|element| self.duration(element.time()));
        let mixed = (indices.len() == 2).then(|| Form::of_intervals(durations, nodes));
        let samples: Vec<_> =
            indices.iter().map(|&i| self.at_nodes.times(&self.restricted(i, common))).collect();
        let mut values = Vec::with_capacity(2 * nodes);
        // Dubiner's polynomials are orthonormal in the mean, so each is on its own.
        let of_polynomial = |k: usize| {
            values.clear();
            values.extend(samples.iter().flat_map(|own| own.values[k..].iter().step_by(n)));
            let own = values
                .chunks(nodes)
                .zip(durations)
                .map(|(own, length)| length.sqrt() * self.interval.form(own));
            own.sum::<f64>() + mixed.as_ref().map_or(0.0, |form| form.on(&values))
        };
        mesh.triangle(common).area() * (0..n).map(of_polynomial).sum::<f64>()
    }

    /// The coefficients of an element on a `part` of its facet.
    fn restricted(&self, index: usize, part: u32) -> SmallMatrix {
        match self.mesh.parent(part).filter(|_| part != self.mesh.elements()[index].facet()) {
            Some((parent, child)) => self.restricted(index, parent).times(&self.children[child]),
            None => SmallMatrix {
                rows: self.time.len(),
                columns: self.space.len(),
                values: self.of(index).to_vec(),
            },
        }
    }
}

/// Row i holds the coefficients of polynomial i on the triangle whose corners have these parameters.
fn restriction(basis: Dubiner, corners: [[f64; 2]; 3]) -> SmallMatrix {
    let (part, mut matrix) =
        (Triangle(corners.map(|[u, v]| [u, v, 0.0])), SmallMatrix::zeros(basis.len(), basis.len()));
    for (at, weight) in triangle(basis.0 + 1).iter() {
        let ([u, v, _], inner) = (part.point(at), basis.at(at));
        for (i, outer) in basis.at([u, v]).into_iter().take(basis.len()).enumerate() {
            add_scaled(matrix.row_mut(i), 2.0 * weight * outer, &inner);
        }
    }
    matrix
}
