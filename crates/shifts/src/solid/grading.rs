//! The first mesh, and the sizes that every mesh has to keep.
//!
//! Both degrees of the estimate are blind to what lies between an edge and the nearest Gauss point. So before any solve the
//! panels are graded to each edge's own scale: the width of the face beyond it, or the distance that the largest shift reaches.

use std::f64::consts::PI;

use heatbem_assembly::internal::SideLaw;
use heatbem_assembly::solid::Equation;
use heatbem_assembly::{Error, Place};
use heatbem_mesh::solid::Mesh;
use heatbem_mesh::solid::vector::{cross, distance, midpoint, norm, sub};

use super::cell::Ranges;
use super::patch::{FLAT, Patch, Rim};
use crate::piece::{GRADING, HIGH_BIOT, Piece, SHORTEST};

/// The panel at an edge is at most so many times as wide as the face beyond it, such as the rim of a plate.
const BEYOND: f64 = 6.0;
/// And so many times as wide as the distance that the largest shift reaches. A probe feels shifts five times smaller, so that the
/// first Gauss point lies within their reach.
const LAYERS: f64 = 28.0;
/// A row of panels is dear, so the one at an edge may be as little as this share of the one that it is cut from.
const STEEPEST: f64 = 0.5 * GRADING;

/// A panel: a piece of its patch in each direction.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tile(pub [Piece; 2]);

impl Tile {
    pub fn patch(&self) -> usize {
        self.0[0].carrier
    }

    pub fn ranges(&self) -> Ranges {
        self.0.map(|piece| piece.range)
    }

    /// The two parts on either side of `xi` in one direction.
    pub fn cut(self, direction: usize, xi: f64) -> [Self; 2] {
        self.0[direction].cut(xi).map(|part| {
            let mut pieces = self.0;
            pieces[direction] = part;
            Self(pieces)
        })
    }
}

/// An edge of a patch across which the surface bends, or the condition changes.
#[derive(Clone, Copy, Debug)]
struct Edge {
    /// α, if the temperature goes like r^α there.
    exponent: f64,
    /// The width that a panel may have at it.
    size: f64,
}

#[derive(Debug)]
pub(super) struct Grading {
    /// For each patch, direction and end.
    edges: Vec<[[Option<Edge>; 2]; 2]>,
    /// For each patch, whether each corner is a vertex of the solid that its own edges do not lead to from both sides.
    vertices: Vec<[[bool; 2]; 2]>,
}

impl Grading {
    pub fn new(mesh: &Mesh, patches: &[Patch], equation: &Equation, laws: &[SideLaw]) -> Result<Self, Error> {
        let surface = mesh.surface();
        let mut edges = vec![[[None; 2]; 2]; patches.len()];
        // For each vertex, the edges that leave it.
        let mut rays = vec![Vec::new(); surface.vertices().len()];
        for (patch, edges) in patches.iter().zip(&mut edges) {
            for (rim, edge) in patch.rims.iter().flatten().zip(edges.iter_mut().flatten()) {
                let Some(rim) = *rim else { continue };
                let [start, end] = rim.vertices(surface).map(|vertex| surface.vertices()[vertex as usize]);
                *edge = Edge::at(mesh, rim, equation, laws)?;
                rays[rim.vertices(surface)[0] as usize].extend(edge.map(|_| sub(end, start)));
            }
        }
        let is_vertex = |patch: usize, u: usize, v: usize| {
            let rays = &rays[patches[patch].vertices[u][v] as usize];
            match [edges[patch][0][u], edges[patch][1][v]].iter().flatten().count() {
                0 => !rays.is_empty(),
                1 => !matches!(rays[..], [a, b] if norm(cross(a, b)) <= FLAT * norm(a) * norm(b)),
                _ => false,
            }
        };
        let of_patch = |patch: usize| [0, 1].map(|u| [0, 1].map(|v| is_vertex(patch, u, v)));
        Ok(Self { vertices: (0..patches.len()).map(of_patch).collect(), edges })
    }

    /// The whole of a patch, with polynomials of that `degree`.
    pub fn whole(&self, patch: usize, degree: usize) -> Tile {
        Tile(self.edges[patch].map(|edges| Piece {
            carrier: patch,
            range: [0.0, 1.0],
            degree,
            exponents: edges.map(|edge| edge.map(|edge| edge.exponent)),
        }))
    }

    /// Adds the parts of a `tile` that are thin enough at the edges, for shifts of this `reach`, to the `graded` ones.
    pub fn grade(&self, tile: Tile, patch: &Patch, reach: f64, graded: &mut Vec<Tile>) {
        let widths = patch.cell.part(tile.ranges()).widths();
        for (direction, end) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let share = self.allowed(tile, direction, end, LAYERS * reach) / widths[direction];
            if share < 0.999 && tile.0[direction].share() * STEEPEST > SHORTEST {
                // The fewest rows, each the same factor thinner than the last.
                let rows = (share.ln() / STEEPEST.ln()).ceil();
                let thin = share.powf(rows.recip()).min(GRADING);
                let parts = tile.cut(direction, if end == 0 { thin } else { 1.0 - thin });
                return parts.into_iter().for_each(|part| self.grade(part, patch, reach, graded));
            }
        }
        graded.push(tile);
    }

    /// The width that a `tile` may have in a direction, for what lies at one `end`. It is at most `layer` where anything does.
    fn allowed(&self, tile: Tile, direction: usize, end: usize, layer: f64) -> f64 {
        let is_outermost = |direction: usize, end: usize| tile.0[direction].range[end] == end as f64;
        let vertices = self.vertices[tile.patch()];
        let has_vertex = (0..2).any(|across| {
            let is_vertex = if direction == 0 { vertices[end][across] } else { vertices[across][end] };
            is_vertex && is_outermost(1 - direction, across)
        });
        match self.edges[tile.patch()][direction][end] {
            Some(edge) if is_outermost(direction, end) => edge.size.min(layer),
            _ if tile.0[direction].exponents[end].is_some() => layer,
            _ if has_vertex && is_outermost(direction, end) => layer,
            _ => f64::INFINITY,
        }
    }
}

impl Edge {
    /// In a wedge of the angle ω, α is π/ω; or half that, if the temperature is given on just one face, or as good as given.
    fn at(mesh: &Mesh, rim: Rim, equation: &Equation, laws: &[SideLaw]) -> Result<Option<Self>, Error> {
        let surface = mesh.surface();
        let twin = rim.twin(mesh);
        let bend = rim.bend(mesh);
        let [near, far] = [rim, twin].map(|rim| &laws[mesh.side(rim.triangle)]);
        let [start, end] = rim.vertices(surface).map(|vertex| surface.vertices()[vertex as usize]);
        let jumps = equation.jumps_at(midpoint(start, end));
        let end_time = equation.problem().end_time();
        let conductivity = equation.problem().conductivity().unwrap_or(1.0);
        if bend.abs() <= FLAT && near.side == far.side && !jumps {
            return Ok(None);
        }
        let mut is_halved = jumps || near.condition.is_dirichlet() != far.condition.is_dirichlet();
        for law in [near, far] {
            let transfer = law.at(end_time, Place::of(&surface.side_point(law.side)))?.transfer;
            is_halved |= transfer * surface.side_area(law.side).sqrt() > HIGH_BIOT * conductivity;
        }
        let exponent = (PI / (PI - bend)).min(if jumps { 1.0 } else { f64::INFINITY });
        let beyond = 2.0 * mesh.triangle(twin.triangle).area() / distance(start, end);
        Ok(Some(Self { exponent: if is_halved { 0.5 * exponent } else { exponent }, size: BEYOND * beyond }))
    }
}
