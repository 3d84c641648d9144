//! The triangles of a surface, joined into quadrilaterals where two make a good one.

use heatbem_mesh::solid::vector::{cross, distance, dot, norm, sub};
use heatbem_mesh::solid::{Mesh, Surface};

use super::cell::Cell;
use crate::panels::Vector;

/// Triangles whose normals differ by less than this lie in one plane.
pub(super) const FLAT: f64 = 1e-12;
/// The least sine of the angles of a quadrilateral. Two triangles take twice the unknowns, so even 160° is better.
const LEAST_SINE: f64 = 0.3;

/// An edge of a triangle of the surface: that from the corner `edge` to the next.
#[derive(Clone, Copy, Debug)]
pub(super) struct Rim {
    pub triangle: u32,
    pub edge: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Patch {
    pub cell: Cell,
    pub side: usize,
    /// For each direction, the edges at its start and at its end. The tip of a triangle has none.
    pub rims: [[Option<Rim>; 2]; 2],
    /// The numbers of the vertices at its corners, as the cell has them.
    pub vertices: [[u32; 2]; 2],
}

impl Rim {
    fn next(self, steps: usize) -> Self {
        Self { edge: (self.edge + steps) % 3, ..self }
    }

    pub fn vertices(self, surface: &Surface) -> [u32; 2] {
        [self.edge, self.next(1).edge].map(|corner| surface.corners()[self.triangle as usize][corner])
    }

    fn ends(self, surface: &Surface) -> [Vector; 2] {
        self.vertices(surface).map(|vertex| surface.vertices()[vertex as usize])
    }

    /// The same edge of the triangle beyond it.
    pub fn twin(self, mesh: &Mesh) -> Self {
        let start = self.vertices(mesh.surface())[1];
        let first = Self { triangle: mesh.across(self.triangle, self.edge), edge: 0 };
        (0..3)
            .map(|steps| first.next(steps))
            .find(|rim| rim.vertices(mesh.surface())[0] == start)
            .unwrap_or(first)
    }

    /// The angle by which the surface bends across it, which is positive where the domain is convex.
    pub fn bend(self, mesh: &Mesh) -> f64 {
        let [near, far] = [self, self.twin(mesh)].map(|rim| mesh.triangle(rim.triangle).normal());
        let [start, end] = self.ends(mesh.surface());
        norm(cross(near, far)).atan2(dot(near, far)).copysign(dot(cross(near, far), sub(end, start)))
    }
}

/// The patches of the surface of a `mesh`, counted from the `origin`, and for each triangle the number of its patch.
pub(super) fn patches(mesh: &Mesh, origin: Vector) -> (Vec<Patch>, Vec<usize>) {
    let surface = mesh.surface();
    let triangles = 0..surface.len() as u32;
    let rims_of = |triangle: u32| (0..3).map(move |edge| Rim { triangle, edge });
    let mut joins: Vec<(f64, Rim)> =
        triangles.clone().flat_map(rims_of).filter_map(|rim| Some((quality(mesh, rim)?, rim))).collect();
    joins.sort_by(|a, b| b.0.total_cmp(&a.0));

    let mut patches = Vec::new();
    let mut numbers = vec![None; surface.len()];
    for (_, diagonal) in joins {
        let halves = [diagonal, diagonal.twin(mesh)].map(|rim| rim.triangle as usize);
        if halves.iter().all(|&half| numbers[half].is_none()) {
            halves.into_iter().for_each(|half| numbers[half] = Some(patches.len()));
            let [first, second, third, fourth] = around(mesh, diagonal);
            patches.push(Patch::new(surface, origin, [first, second], Some(third), fourth));
        }
    }
    for triangle in triangles {
        numbers[triangle as usize].get_or_insert_with(|| {
            // The tip lies opposite the shortest edge, so that the lines of a needle run along it.
            let length = |rim: &Rim| distance(rim.ends(surface)[0], rim.ends(surface)[1]);
            let base = rims_of(triangle).fold(Rim { triangle, edge: 0 }, |best, rim| {
                if length(&rim) < length(&best) { rim } else { best }
            });
            patches.push(Patch::new(surface, origin, [base, base.next(1)], None, base.next(2)));
            patches.len() - 1
        });
    }
    (patches, numbers.into_iter().flatten().collect())
}

impl Patch {
    /// From its edges in turn, of which a triangle lacks the third.
    fn new(
        surface: &Surface,
        origin: Vector,
        [bottom, right]: [Rim; 2],
        top: Option<Rim>,
        left: Rim,
    ) -> Self {
        let [upper_left, lower_left] = left.vertices(surface);
        let vertices = [[lower_left, upper_left], right.vertices(surface)];
        Self {
            cell: Cell(vertices.map(|two| two.map(|vertex| surface.vertices()[vertex as usize])))
                .seen_from(origin),
            side: surface.side_of(bottom.triangle as usize),
            rims: [[Some(left), Some(right)], [Some(bottom), top]],
            vertices,
        }
    }
}

/// The edges of the two triangles at a `diagonal`, in turn.
fn around(mesh: &Mesh, diagonal: Rim) -> [Rim; 4] {
    let twin = diagonal.twin(mesh);
    [diagonal.next(1), diagonal.next(2), twin.next(1), twin.next(2)]
}

/// The least sine of the angles of the quadrilateral with this `diagonal`, if it is a good one.
fn quality(mesh: &Mesh, diagonal: Rim) -> Option<f64> {
    if mesh.side(diagonal.triangle) != mesh.side(diagonal.twin(mesh).triangle)
        || diagonal.bend(mesh).abs() > FLAT
    {
        return None;
    }
    let normal = mesh.triangle(diagonal.triangle).normal();
    let edges =
        around(mesh, diagonal).map(|rim| rim.ends(mesh.surface())).map(|[start, end]| sub(end, start));
    let sine = |k: usize| {
        let [before, after] = [edges[k], edges[(k + 1) % 4]];
        dot(cross(before, after), normal) / (norm(before) * norm(after))
    };
    Some((0..4).map(sine).fold(1.0, f64::min)).filter(|&least| least > LEAST_SINE)
}
