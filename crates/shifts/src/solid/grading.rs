//! The first mesh, and the sizes that every mesh has to keep.
//!
//! Both degrees of the estimate are blind to what lies between an edge and the nearest Gauss point. So before any solve the
//! panels are graded to each edge's own scale: the width of the face beyond it, or the distance that the largest shift reaches.
//! The same goes for small bodies nearby.

use heatbem_assembly::Error;
use heatbem_mesh::solid;
use heatbem_mesh::solid::cell::Ranges;
use heatbem_mesh::solid::chart::Chart;
use heatbem_mesh::solid::vector::{cross, distance, midpoint, norm, sub};

use super::edges::{Edge, Junctions, on_edge, slack, straight};
use crate::panels::Vector;
use crate::piece::{GRADING, Piece, SHORTEST};

/// The panel at an edge is at most so many times as wide as the face beyond it, such as the rim of a plate.
const BEYOND: f64 = 6.0;
/// And so many times as wide as the distance that the largest shift reaches. A probe feels shifts five times smaller, so that the
/// first Gauss point lies within their reach.
const LAYERS: f64 = 28.0;
/// A panel is at most so many times as wide as it is far from a small body, or as that is large. Some of its nodes then see it.
const NEAR_ISLANDS: f64 = 5.0;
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

/// Patches that hang together, such as the wall of a cavity or of an inclusion.
#[derive(Clone, Copy, Debug)]
struct Island {
    /// It counts from the origin of the hull.
    centre: Vector,
    diameter: f64,
}

#[derive(Debug)]
pub(super) struct Grading {
    /// For each patch, direction and end.
    edges: Vec<[[Option<Edge>; 2]; 2]>,
    /// For each patch, whether each corner is a vertex of the solid that its own edges do not lead to from both sides.
    vertices: Vec<[[bool; 2]; 2]>,
    islands: Vec<Island>,
}

const CORNERS: [(usize, usize); 4] = [(0, 0), (0, 1), (1, 0), (1, 1)];

impl Grading {
    pub fn new(junctions: &Junctions, origin: Vector) -> Result<Self, Error> {
        let patches = junctions.partition.patches();
        let mut edges = vec![[[None; 2]; 2]; patches.len()];
        for (patch, edges) in edges.iter_mut().enumerate() {
            for (direction, end) in CORNERS {
                edges[direction][end] = junctions.edge(patch, direction, end)?;
            }
        }
        let at_corner = |patch: usize, u: usize, v: usize| junctions.at(patch, [u as f64, v as f64]);
        let touching: Vec<[[Vec<solid::Place>; 2]; 2]> =
            (0..patches.len()).map(|patch| [0, 1].map(|u| [0, 1].map(|v| at_corner(patch, u, v)))).collect();
        let is_vertex = |patch: usize, u: usize, v: usize| {
            let rays: Vec<Vector> = touching[patch][u][v]
                .iter()
                .flat_map(|place| rays(&patches[place.patch], &edges[place.patch], place.at))
                .collect();
            let pairs = touching[patch][u][v].iter().map(|place| [&patches[patch], &patches[place.patch]]);
            let least = pairs.map(straight).fold(0.0, f64::max);
            let is_bent = |&ray: &Vector| norm(cross(ray, rays[0])) > least * norm(ray) * norm(rays[0]);
            match [edges[patch][0][u], edges[patch][1][v]].iter().flatten().count() {
                0 => !rays.is_empty(),
                1 => rays.iter().any(is_bent),
                _ => false,
            }
        };
        let of_patch = |patch: usize| [0, 1].map(|u| [0, 1].map(|v| is_vertex(patch, u, v)));
        let neighbours =
            |patch: usize| touching[patch].iter().flatten().flatten().map(|place| place.patch).collect();
        Ok(Self {
            vertices: (0..patches.len()).map(of_patch).collect(),
            islands: islands(patches, neighbours, origin),
            edges,
        })
    }

    /// The whole of a patch, with polynomials of these `degrees`.
    pub fn whole(&self, patch: usize, degrees: [usize; 2]) -> Tile {
        Tile([0, 1].map(|direction| Piece {
            carrier: patch,
            range: [0.0, 1.0],
            degree: degrees[direction],
            exponents: self.edges[patch][direction].map(|edge| edge.map(|edge| edge.exponent)),
        }))
    }

    /// Adds the parts of a `tile` that are thin enough at the edges, for shifts of this `reach`, to the `graded` ones.
    pub fn grade(&self, tile: Tile, patch: &Chart, reach: f64, graded: &mut Vec<Tile>) {
        let chart = patch.part(tile.ranges());
        let widths = chart.chord().widths();
        for (direction, end) in CORNERS {
            let share = self.allowed(tile, direction, end, LAYERS * reach) / widths[direction];
            if share < 0.999 && tile.0[direction].share() * STEEPEST > SHORTEST {
                // The fewest rows, each the same factor thinner than the last.
                let rows = (share.ln() / STEEPEST.ln()).ceil();
                let thin = share.powf(rows.recip()).min(GRADING);
                let parts = tile.cut(direction, if end == 0 { thin } else { 1.0 - thin });
                return parts.into_iter().for_each(|part| self.grade(part, patch, reach, graded));
            }
        }
        match self.cut_towards_island(&chart, widths) {
            Some((direction, xi)) => {
                tile.cut(direction, xi).into_iter().for_each(|part| self.grade(part, patch, reach, graded))
            }
            None => graded.push(tile),
        }
    }

    /// The direction in which a panel is too wide for a small body nearby, and where to cut it.
    fn cut_towards_island(&self, panel: &Chart, widths: [f64; 2]) -> Option<(usize, f64)> {
        let direction = usize::from(widths[1] > widths[0]);
        let mut smaller =
            self.islands.iter().filter(|island| NEAR_ISLANDS * island.diameter < widths[direction]);
        smaller.find_map(|island| {
            let at = panel.nearest(island.centre);
            let is_near = NEAR_ISLANDS * distance(panel.point(at), island.centre) < widths[direction];
            is_near.then(|| (direction, at[direction].clamp(GRADING, 1.0 - GRADING)))
        })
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
            Some(edge) if is_outermost(direction, end) => (BEYOND * edge.beyond).min(layer),
            _ if tile.0[direction].exponents[end].is_some() => layer,
            _ if has_vertex && is_outermost(direction, end) => layer,
            _ => f64::INFINITY,
        }
    }
}

/// The directions of those `edges` of a patch that pass through the parameters `at`.
fn rays(patch: &solid::Patch, edges: &[[Option<Edge>; 2]; 2], at: [f64; 2]) -> Vec<Vector> {
    let widths = patch.chart.chord().widths();
    let close = widths.map(|width| 1e-9 + 2.0 * slack(patch) / width);
    let is_at_tip = patch.chart.has_tip() && at[1] > 1.0 - close[1];
    let passes = |&(direction, end): &(usize, usize)| {
        edges[direction][end].is_some()
            && (is_at_tip && direction == 0 || (at[direction] - end as f64).abs() < close[direction])
    };
    let ray = |(direction, end): (usize, usize)| {
        patch.chart.at(on_edge(direction, end, at[1 - direction])).1[1 - direction]
    };
    CORNERS.into_iter().filter(passes).map(ray).collect()
}

fn islands(
    patches: &[solid::Patch],
    neighbours: impl Fn(usize) -> Vec<usize>,
    origin: Vector,
) -> Vec<Island> {
    let mut is_new = vec![true; patches.len()];
    let mut islands = Vec::new();
    for first in 0..patches.len() {
        let mut bounds = None;
        let mut pending = vec![first];
        while let Some(patch) = pending.pop() {
            if std::mem::take(&mut is_new[patch]) {
                let of_patch = patches[patch].chart.bounds();
                bounds = Some(bounds.map_or(of_patch, |bounds| of_patch.union(bounds)));
                pending.extend(neighbours(patch));
            }
        }
        islands.extend(bounds.map(|bounds| Island {
            centre: sub(midpoint(bounds.low, bounds.high), origin),
            diameter: bounds.diagonal(),
        }));
    }
    islands
}
