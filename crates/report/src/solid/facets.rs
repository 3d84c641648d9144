//! Flat triangles that follow a surface closely enough to be cut for a picture.

use std::collections::BTreeMap;

use heatbem::mesh::solid::vector::{between, distance};
use heatbem::solid::{Point, Surface};

/// Those of a surface itself if it is flat. Else each is cut into four, with the middles of its edges on the curved faces.
pub(super) struct Facets {
    pub vertices: Vec<Point>,
    pub corners: Vec<[u32; 3]>,
    /// That of the surface.
    pub diameter: f64,
}

impl Facets {
    pub fn of(surface: &Surface) -> Self {
        let (mut vertices, diameter) = (surface.vertices().to_vec(), surface.diameter());
        if !surface.is_curved() {
            return Self { vertices, corners: surface.corners().to_vec(), diameter };
        }
        let mut middles = BTreeMap::new();
        let mut corners = Vec::with_capacity(4 * surface.len());
        for (triangle, &[a, b, c]) in surface.corners().iter().enumerate() {
            let [ab, bc, ca] = [[a, b], [b, c], [c, a]].map(|[from, to]| {
                let flat = between(vertices[from as usize], vertices[to as usize], 0.5);
                let middle = *middles.entry([from.min(to), from.max(to)]).or_insert_with(|| {
                    vertices.push(flat);
                    vertices.len() - 1
                });
                // Only one of the two triangles at an edge may know that it is curved.
                let lifted = surface.lifted(triangle, flat);
                if distance(lifted, flat) > distance(vertices[middle], flat) {
                    vertices[middle] = lifted;
                }
                middle as u32
            });
            corners.extend([[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]);
        }
        Self { vertices, corners, diameter }
    }
}
