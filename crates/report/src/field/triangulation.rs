//! A triangulation of each subdomain, built in three stages: the rim, a boundary layer, the interior.

use heatbem::mesh::Partition;
use heatbem::{Boundary, Point};

use super::chord::Chord;
use super::delaunay::Delaunay;
use super::rim::{Rim, Size};
use super::window::Window;
use super::{interior, seams};
use crate::error::Error;
use crate::range::extent_of;

/// What the triangulation of a subdomain is to resolve.
#[derive(Debug, Clone)]
pub(crate) struct Plan {
    /// About how many vertices it gets.
    pub vertices: usize,
    /// √(κt) at the first and the last time.
    pub diffusion_lengths: [f64; 2],
    /// The rectangle to which it is cut, which is the same for all subdomains. An exterior domain needs one.
    pub window: Option<[Point; 2]>,
}

/// Triangles that tile the domain, or its part within a window.
///
/// It is a constrained Delaunay triangulation. Every corner of the boundary that it shows is a vertex, and all vertices of
/// its outer edges lie on the boundary (or the window), to rounding. Curves become chords. The triangles are
/// smaller near the boundary, and flat along it where the heat has entered less deep than their width.
///
/// Each subdomain has triangles and vertices of its own, sized for its material. On an interface, those of both
/// subdomains lie in the same places.
#[derive(Debug, Clone)]
pub struct Triangulation {
    vertices: Vec<Point>,
    /// That of each vertex, in the partition that it was added with.
    subdomains: Vec<usize>,
    triangles: Vec<[usize; 3]>,
    regions: Vec<Option<usize>>,
    outer_edges: Vec<[usize; 2]>,
    interfaces: Vec<Vec<Point>>,
}

impl Triangulation {
    /// From a plan for each subdomain.
    pub(crate) fn new(partition: &Partition, plans: &[Plan]) -> Result<Self, Error> {
        let mut result = Self::empty();
        result.add(partition, plans).map(|()| result)
    }

    pub(crate) fn empty() -> Self {
        Self {
            vertices: vec![],
            subdomains: vec![],
            triangles: vec![],
            regions: vec![],
            outer_edges: vec![],
            interfaces: vec![],
        }
    }

    /// Adds a domain that lies apart from those that it has.
    pub(crate) fn add(&mut self, partition: &Partition, plans: &[Plan]) -> Result<(), Error> {
        let subdomains = || partition.subdomains().iter().zip(plans);
        let window = plans[0].window.map(|corners| Window::new(corners, partition.skeleton()));
        let sizes: Vec<_> = subdomains()
            .map(|(own, plan)| spacing_and_layers(Size::of(own.boundary(), window), plan))
            .collect();
        let spacings: Vec<_> = sizes.iter().map(|&(spacing, _)| spacing).collect();
        let rims = seams::rims(partition, window, &spacings)?;

        for (((subdomain, plan), (_, depths)), (rim, mut delaunay)) in subdomains().zip(&sizes).zip(rims) {
            if rim.loops.is_empty() {
                continue;
            }
            let region = interior::Region { boundary: subdomain.boundary(), window: plan.window };
            // However many vertices the rim takes, the later stages get a share.
            let room = |delaunay: &Delaunay| plan.vertices.saturating_sub(delaunay.len());
            let limit = (3 * room(&delaunay) / 4).max(plan.vertices / 2);
            interior::add_layers(&mut delaunay, &region, &rim, depths, limit);
            let limit = room(&delaunay).max(plan.vertices / 3);
            interior::fill(&mut delaunay, &region, depths.last().copied().unwrap_or(0.0), limit);
            self.collect(&delaunay);
            self.subdomains.resize(self.vertices.len(), partition.subdomain_of(subdomain.sides().start));
            self.regions.resize(self.triangles.len(), subdomain.region());
            self.collect_interfaces(partition.skeleton(), subdomain.sides().start, &rim);
        }
        Ok(())
    }

    /// The vertices, in the user's coordinates.
    pub fn vertices(&self) -> &[Point] {
        &self.vertices
    }

    pub(super) fn vertices_mut(&mut self) -> &mut [Point] {
        &mut self.vertices
    }

    /// The subdomain of each vertex, in the partition that it was added with.
    pub(crate) fn subdomains(&self) -> &[usize] {
        &self.subdomains
    }

    /// The lowest and the highest corner of the box round them.
    pub(super) fn extent(&self) -> [Point; 2] {
        let [x, y] = extent_of(self.vertices.iter().copied());
        [[x[0], y[0]], [x[1], y[1]]]
    }

    /// The triangles, as indices of their vertices, counter-clockwise.
    pub fn triangles(&self) -> &[[usize; 3]] {
        &self.triangles
    }

    /// The region that each triangle lies in, if any.
    pub fn regions(&self) -> &[Option<usize>] {
        &self.regions
    }

    /// The points along each interface.
    pub(crate) fn interfaces(&self) -> &[Vec<Point>] {
        &self.interfaces
    }

    /// The edges that belong to one triangle only, which is on their left.
    pub(crate) fn outer_edges(&self) -> &[[usize; 2]] {
        &self.outer_edges
    }

    /// Adds the interfaces on the rim of a subdomain whose sides start at `first`, unless they are those of a later one.
    fn collect_interfaces(&mut self, skeleton: &Boundary, first: usize, rim: &Rim) {
        let side = |chord: &Chord| chord.piece.map(|(side, _)| first + side);
        for run in rim.loops.iter().flat_map(|chords| chords.chunk_by(|a, b| side(a) == side(b))) {
            if side(&run[0]).is_some_and(|side| skeleton.twin(side).is_some_and(|twin| twin.side < side)) {
                self.interfaces.push(
                    [run[0].ends[0]].into_iter().chain(run.iter().map(|chord| chord.ends[1])).collect(),
                );
            }
        }
    }

    /// Adds the triangles in a subdomain and the vertices that they use.
    fn collect(&mut self, delaunay: &Delaunay) {
        let mut numbers = vec![None; delaunay.len()];
        for face in delaunay.faces_in_domain() {
            let edges = face.adjacent_edges();
            let corners = edges.map(|edge| {
                *numbers[edge.from().index()].get_or_insert_with(|| {
                    self.vertices.push(edge.from().data().point);
                    self.vertices.len() - 1
                })
            });
            self.triangles.push(corners);
            let outer = (0..3).filter(|&k| edges[k].is_constraint_edge());
            self.outer_edges.extend(outer.map(|k| [corners[k], corners[(k + 1) % 3]]));
        }
    }
}

/// The distance between vertices along the boundary, and the depths of the rows of the boundary layer.
fn spacing_and_layers(Size { area, perimeter }: Size, plan: &Plan) -> (f64, Vec<f64>) {
    /// Each row takes as many vertices as the rim, and more would leave few for the interior.
    const MAX_ROWS: f64 = 4.0;
    if perimeter == 0.0 {
        // The window shows none of it, so its neighbours decide.
        return (f64::INFINITY, Vec::new());
    }
    // Solves vertices = (1 + rows) perimeter / h + area / h² for h.
    let spacing_with = |rows: f64| {
        let (count, line) = (plan.vertices as f64, (1.0 + rows) * perimeter);
        (line + (line * line + 4.0 * count * area).sqrt()) / (2.0 * count)
    };

    // A jump at the boundary spreads like erfc(depth / 2√(κt)), which is all but 0 from 4√(κt) on.
    // The first row is where it has fallen to about a half, but no flatter than 1 : 10,000. From 0.6 of the
    // spacing on, ordinary triangles are as fine as a row.
    let plain = spacing_with(0.0);
    let first = (0.8 * plan.diffusion_lengths[0]).max(1e-4 * plain);
    let last = |spacing: f64| (0.6 * spacing).min(4.0 * plan.diffusion_lengths[1]).max(first);
    if first > 0.6 * plain {
        return (plain, Vec::new());
    }
    let rows = (1.0 + (last(plain) / first).log2().round()).min(MAX_ROWS);
    let spacing = spacing_with(rows);
    let ratio = (last(spacing) / first).powf(1.0 / (rows - 1.0).max(1.0));
    (spacing, (0..rows as i32).map(|row| first * ratio.powi(row)).collect())
}

#[cfg(test)]
mod tests;
