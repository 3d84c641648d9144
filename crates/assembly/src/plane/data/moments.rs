//! The integrals of tabulated data against the polynomials of a mesh.

use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::{add_product, add_scaled, dot};
use heatbem_mesh::geometry::Segment;
use heatbem_mesh::{Element, Span};
use heatbem_operators::Degree;
use heatbem_quadrature::cached::gauss;
use rayon::prelude::*;

use super::tiling::{NODES, Tile, Tiling};

/// The integrals of each of up to eight polynomials of an element times each of a tile.
type Mass = [[f64; NODES]; 8];

impl Tiling {
    /// The integrals against the functions of each of `elements`, time being measured in fractions of the end time.
    pub fn moments(&self, elements: &[Element], degree: Degree) -> Vec<f64> {
        let n = degree.functions();
        let mut moments = vec![0.0; n * elements.len()];
        moments.par_chunks_mut(n).zip(elements).with_min_len(256 / n).for_each(|(moments, &element)| {
            self.visit(element, &mut |tile| self.add_moments(tile, element, degree.polynomials(), moments))
        });
        moments
    }

    fn add_moments(
        &self,
        tile: &Tile,
        element: Element,
        [times, places]: [Polynomials; 2],
        moments: &mut [f64],
    ) {
        let (space, time) =
            (element.space().finer(tile.element.space()), element.time().finer(tile.element.time()));
        let duration = self.frame.duration(time) / self.frame.end_time();
        if let (true, [mean]) = (tile.is_constant, &mut *moments) {
            *mean += tile.values[0] * duration * self.frame.length(space);
            return;
        }
        let points = |basis: Polynomials| (NODES + basis.len()) / 2;
        let in_time = mass(times, [time, element.time(), tile.element.time()], gauss(points(times)).iter());
        let segment = Segment::new(&self.frame, space);
        let in_space = mass(
            places,
            [space, element.space(), tile.element.space()],
            segment.rule([0.0, 1.0], points(places)),
        );
        for (row, in_time) in moments.chunks_mut(places.len()).zip(&in_time) {
            let mut line = [0.0; NODES];
            add_product(&mut line, in_time, &tile.values, NODES);
            row.iter_mut()
                .zip(&in_space)
                .for_each(|(moment, in_space)| *moment += duration * dot(&line, in_space));
        }
    }
}

/// By a `rule` on the `common` part of the span of an `element`, with that `basis`, and the span of a `tile`.
fn mass(
    basis: Polynomials,
    [common, element, tile]: [Span; 3],
    rule: impl Iterator<Item = (f64, f64)>,
) -> Mass {
    let ([a, b], [c, d], mut mass) =
        (common.range_within(tile), common.range_within(element), Mass::default());
    for (xi, weight) in rule {
        let nodal = Polynomials::Nodal(NODES as u8).at(a + xi * (b - a));
        for (row, own) in mass[..basis.len()].iter_mut().zip(basis.at(c + xi * (d - c))) {
            add_scaled(row, weight * own, &nodal);
        }
    }
    mass
}
