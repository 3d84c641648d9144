//! How singular the temperature is along the edges of a solid.
//!
//! In a wedge of the angle ω it goes like r^α, with α = π / ω; or half that, if it is given on just one of the two faces.

use std::f64::consts::PI;

use heatbem_mesh::solid::vector::{cross, dot, norm, sub};
use heatbem_mesh::solid::{Mesh, Surface};

use crate::problem::Problem;

/// The least α on the three edges of a facet, but at most 1.
pub(super) fn exponent(problem: &Problem<Surface>, mesh: &Mesh, facet: u32) -> f64 {
    let is_given = |facet| problem.condition_of(mesh.side(facet)).is_dirichlet();
    let triangle = mesh.triangle(facet);
    let on_edge = |edge: usize| {
        let beyond = mesh.across(facet, edge);
        let [own, other] = [triangle.normal(), mesh.triangle(beyond).normal()];
        let axis = cross(own, other);
        let along = sub(triangle.0[(edge + 1) % 3], triangle.0[edge]);
        let angle = PI - norm(axis).atan2(dot(own, other)).copysign(dot(axis, along));
        if is_given(facet) == is_given(beyond) { PI / angle } else { 0.5 * PI / angle }
    };
    (0..3).map(on_edge).fold(1.0, f64::min)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Condition;

    #[test]
    fn the_edges_of_a_cube_are_singular_from_outside() {
        let cube = Surface::cuboid([0.0; 3], [1.0; 3]).unwrap();
        for (surface, expected) in [(cube.complement(), [1.0 / 3.0, 2.0 / 3.0]), (cube, [1.0; 2])] {
            let problem = Problem::new(surface, 1.0).unwrap().default_condition(Condition::insulated());
            let problem = problem.condition([0], Condition::temperature(1.0));
            let mesh = problem.mesh().unwrap();
            // The sides 0 and 1 lie opposite.
            for facet in (0..12).filter(|&facet| mesh.side(facet) < 2) {
                assert!((exponent(&problem, &mesh, facet) - expected[mesh.side(facet)]).abs() < 1e-12);
            }
        }
    }
}
