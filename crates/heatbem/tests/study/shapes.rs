//! Bodies as meshers and CAD programs give them: by curved cells, or by many facets.

use std::f64::consts::TAU;

use heatbem::mesh::solid::vector::{add, scaled, unit};
use heatbem::mesh::solid::{CurvedCell, Group};
use heatbem::solid::{Point, Surface, Triangle};

/// The places of the nodes of a triangle, in the order that a [`CurvedCell`] takes.
fn lattice(order: usize) -> Vec<[usize; 2]> {
    let mut places = if order == 0 { vec![[0, 0]] } else { vec![[0, 0], [order, 0], [0, order]] };
    places.extend((1..order).map(|k| [k, 0]));
    places.extend((1..order).map(|k| [order - k, k]));
    places.extend((1..order).map(|k| [0, order - k]));
    if order >= 3 {
        places.extend(lattice(order - 3).into_iter().map(|[i, j]| [i + 1, j + 1]));
    }
    places
}

/// The nodes of the cells of that `order` on a sphere round the origin: those of an octahedron whose edges are halved so often.
pub fn nodes_of_ball(radius: f64, order: usize, halvings: usize) -> Vec<Vec<Point>> {
    let sign = |octant: usize, axis: usize| if octant >> axis & 1 == 0 { 1.0 } else { -1.0 };
    let face = |octant| {
        Triangle([[sign(octant, 0), 0.0, 0.0], [0.0, sign(octant, 1), 0.0], [0.0, 0.0, sign(octant, 2)]])
    };
    let mut triangles: Vec<Triangle> = (0..8).map(face).collect();
    for _ in 0..halvings {
        triangles = triangles.iter().flat_map(Triangle::children).collect();
    }
    let node = |triangle: &Triangle, place: [usize; 2]| {
        scaled(unit(triangle.point(place.map(|k| k as f64 / order as f64))), radius)
    };
    triangles
        .iter()
        .map(|triangle| lattice(order).into_iter().map(|place| node(triangle, place)).collect())
        .collect()
}

/// With one side.
pub fn of_nodes(order: usize, nodes: &[Vec<Point>]) -> Result<Surface, heatbem::mesh::solid::Error> {
    let cells: Vec<CurvedCell> =
        nodes.iter().map(|nodes| CurvedCell::new(3, order, nodes).unwrap()).collect();
    Surface::from_cells(cells.iter().map(|cell| (cell, Group::Numbered(0))))
}

pub fn ball_of_cells(radius: f64, order: usize, halvings: usize) -> Surface {
    of_nodes(order, &nodes_of_ball(radius, order, halvings)).unwrap()
}

/// A plate of that `thickness` on z = 0, of so many unit squares each way. Each has a bore of that `radius` with so many `flats`,
/// which is a multiple of 8.
pub fn plate_with_bores(squares: [usize; 2], thickness: f64, radius: f64, flats: usize) -> Surface {
    let mut triangles = Vec::new();
    let raised = |point: Point| add(point, [0.0, 0.0, thickness]);
    let mut add_face =
        |[a, b, c, d]: [Point; 4]| triangles.extend([Triangle([a, b, c]), Triangle([a, c, d])]);
    for (i, j) in (0..squares[0]).flat_map(|i| (0..squares[1]).map(move |j| (i, j))) {
        let centre = [i as f64 + 0.5, j as f64 + 0.5, 0.0];
        for flat in 0..flats {
            let rays = [flat, flat + 1]
                .map(|k| TAU * k as f64 / flats as f64)
                .map(|angle| [angle.cos(), angle.sin(), 0.0]);
            let [a, b] = rays.map(|ray| add(centre, scaled(ray, radius)));
            let [d, c] = rays.map(|ray| add(centre, scaled(ray, 0.5 / ray[0].abs().max(ray[1].abs()))));
            add_face([a, b, c, d]);
            add_face([a, b, c, d].map(raised));
            add_face([a, b, raised(b), raised(a)]);
            let is_on_rim = |axis: usize| {
                [0, squares[axis]]
                    .iter()
                    .any(|&end| [c, d].iter().all(|point| (point[axis] - end as f64).abs() < 1e-9))
            };
            if is_on_rim(0) || is_on_rim(1) {
                add_face([c, d, raised(d), raised(c)]);
            }
        }
    }
    Surface::from_triangles(triangles).unwrap()
}
