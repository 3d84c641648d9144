//! The edges across which a given temperature jumps.

use heatbem_mesh::solid::vector::{between, distance, nearest_on_segment};
use heatbem_mesh::solid::{Mesh, Point};
use rayon::prelude::*;

use super::Problem;
use crate::data::jumps::LEAST_JUMP;

/// The data is compared at these shares of an edge, and at so many times. None is round, as the data's own are.
const PLACES: [f64; 3] = [0.11, 0.48, 0.87];
const TIMES: u32 = 16;
/// It is read this share of the way from the edge to the centroid, where one formula for both sides tells them apart.
const INSIDE: f64 = 1e-8;

impl Problem {
    /// As [in the plane](crate::Equation::jump_weights), for jumps across the edges of the surface's triangles.
    #[doc(hidden)]
    pub fn jump_weights(&self, mesh: &Mesh) -> Option<Vec<f64>> {
        let jumps = Some(self.jumps(mesh)).filter(|jumps| !jumps.is_empty())?;
        let length = (self.kappa() * self.end_time()).sqrt().min(0.25 * self.surface().diameter());
        let weight = |facet: u32| {
            let (triangle, centroid) = (mesh.triangle(facet), mesh.triangle(facet).centroid());
            let gap = |&[a, b]: &[Point; 2]| {
                distance(centroid, between(a, b, nearest_on_segment(centroid, [a, b])))
            };
            ((jumps.iter().map(gap).fold(f64::INFINITY, f64::min) + triangle.diameter()) / length)
                .sqrt()
                .min(1.0)
        };
        let weights: Vec<f64> = (0..mesh.facet_count() as u32).into_par_iter().map(weight).collect();
        Some(mesh.elements().iter().map(|element| weights[element.facet() as usize]).collect())
    }

    fn jumps(&self, mesh: &Mesh) -> Vec<[Point; 2]> {
        let (mut range, mut steps) = ([self.initial_temperature(); 2], Vec::new());
        let given = |facet| self.condition_of(mesh.side(facet)).given_temperature();
        for (facet, edge) in
            (0..mesh.surface().len() as u32).flat_map(|facet| [0, 1, 2].map(|edge| (facet, edge)))
        {
            let beyond = mesh.across(facet, edge);
            let Some((own, other)) = given(facet).zip(given(beyond)).filter(|_| facet < beyond) else {
                continue;
            };
            let (ends, mut step) = ([edge, (edge + 1) % 3].map(|k| mesh.triangle(facet).0[k]), 0.0_f64);
            for x in PLACES.map(|share| between(ends[0], ends[1], share)) {
                let [here, there] =
                    [facet, beyond].map(|facet| between(x, mesh.triangle(facet).centroid(), INSIDE));
                for t in (0..TIMES).map(|k| self.end_time() * (f64::from(k) + 0.47) / f64::from(TIMES)) {
                    // A value that is not finite is for the solve to report.
                    if let (Ok(a), Ok(b)) = (own.at_point(t, here), other.at_point(t, there)) {
                        range = [range[0].min(a).min(b), range[1].max(a).max(b)];
                        step = step.max((a - b).abs());
                    }
                }
            }
            steps.push((step, ends));
        }
        steps.into_iter().filter(|own| own.0 > LEAST_JUMP * (range[1] - range[0])).map(|own| own.1).collect()
    }
}

#[cfg(test)]
mod tests {
    use heatbem_mesh::Split;
    use heatbem_mesh::solid::Surface;

    use super::*;
    use crate::Condition;

    #[test]
    fn only_the_rim_of_a_hot_side_is_a_jump() {
        let cube = Problem::new(Surface::cuboid([0.0; 3], [1.0; 3]).unwrap(), 1.0).unwrap();
        let mut mesh = cube.mesh().unwrap();
        (0..4).for_each(|_| drop(mesh.refine_uniformly(Split::Space).unwrap()));
        let smooth =
            cube.clone().dirichlet(|t, [x, y, z]| t + x * y - z).condition([3], Condition::insulated());
        assert_eq!(smooth.jump_weights(&mesh), None);

        let by_side = cube.clone().condition([0], Condition::dirichlet_value(1.0));
        let by_formula = cube.dirichlet(|_, [x, ..]| f64::from(x == 0.0));
        assert_eq!((by_side.jumps(&mesh).len(), by_side.jumps(&mesh)), (4, by_formula.jumps(&mesh)));
        let weights = by_side.jump_weights(&mesh).unwrap();
        assert!(mesh.prisms().zip(&weights).all(|(prism, &weight)| prism.side != 1 || weight == 1.0));
        assert!(weights.iter().any(|&weight| weight < 0.55));
    }
}
