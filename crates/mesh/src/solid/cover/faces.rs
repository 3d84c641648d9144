//! Which triangles hang together in smooth faces.

use std::collections::HashMap;

use crate::solid::surface::Shells;
use crate::solid::vector::{angle, distance};

/// Flat triangles whose normals differ by less than this lie in one plane: exactly, or to the seven digits of a file.
const COPLANAR: f64 = 1e-12;
const ROUNDED: f64 = 2e-3;
/// Facets that bend by more meet in a sharp edge, as between the sides: 33°.
const SHARP: f64 = 0.576;
/// A facet that is so many times as wide as its neighbour is a flat face beside a fillet, unless both are so many times nearer to
/// their arc than they have to be.
const UNEVEN: f64 = 4.0;
const FINE: f64 = 10.0;
/// Curved cells of one face meet at a kink that is below this share of their own bending. Those of second order reach a tenth.
const KINK: f64 = 0.3;
/// A cell that bends by less lies in a plane.
const PLANAR: f64 = 1e-6;

pub(super) struct Faces {
    /// For each triangle and edge, the triangle beyond it and the number of the edge there. Edge k leads from corner k to the next.
    pub across: Vec<[(usize, usize); 3]>,
    /// For each triangle the first of its face.
    pub firsts: Vec<usize>,
    has_label: Vec<bool>,
}

/// The parameters in a triangle at a `share` of one of its edges.
pub(super) fn on_edge(edge: usize, share: f64) -> [f64; 2] {
    [[share, 0.0], [1.0 - share, share], [0.0, 1.0 - share]][edge]
}

impl Faces {
    /// Those that only the labels bound.
    pub fn of_labels<L: PartialEq>(shells: &Shells, labels: &[Option<L>]) -> Self {
        let has_label = labels.iter().map(Option::is_some).collect();
        let mut faces = Self { across: across(shells), firsts: vec![0; labels.len()], has_label };
        faces.join(|a, _, (b, _)| labels[a] == labels[b]);
        faces
    }

    /// Those that are smooth to the `tolerance`, and have one label and one side.
    pub fn new<L: PartialEq>(shells: &Shells, labels: &[Option<L>], tolerance: f64) -> Self {
        let count = shells.corners.len();
        let mut faces = Self::of_labels(shells, labels);
        let is_alike = |a: usize, b: usize| shells.sides[a] == shells.sides[b] && labels[a] == labels[b];
        let is_flat = |triangle: usize| shells.lift(triangle).is_none();
        let bend = |a: usize, b: usize| angle(shells.triangle(a).normal(), shells.triangle(b).normal());
        let flat = if tolerance == 0.0 { COPLANAR } else { ROUNDED };
        faces.join(|a, _, (b, _)| {
            is_alike(a, b) && is_flat(a) == is_flat(b) && (!is_flat(a) || bend(a, b) < flat)
        });
        if tolerance == 0.0 {
            return faces;
        }

        let facets = faces.firsts.clone();
        let widths = faces.widths(shells);
        let bendings: Vec<f64> = (0..count).map(|triangle| shells.bending(triangle)).collect();
        let has_cells = shells.has_curved_cells();
        faces.join(|a, edge, (b, other_edge)| {
            if !is_alike(a, b) {
                false
            } else if is_flat(a) && is_flat(b) {
                let [narrow, wide] =
                    [f64::min, f64::max].map(|pick| pick(widths[a][edge], widths[b][other_edge]));
                // A chord of the length w leaves an arc that turns by θ by w θ / 8.
                let sag = wide * bend(a, b) / 8.0;
                let is_soft = bend(a, b) < SHARP
                    && sag <= tolerance
                    && (wide <= UNEVEN * narrow || FINE * sag <= tolerance);
                facets[a] == facets[b] || is_soft && !has_cells
            } else if shells.is_cell(a) || shells.is_cell(b) {
                let [least, most] = [f64::min, f64::max].map(|pick| pick(bendings[a], bendings[b]));
                (least < PLANAR) == (most < PLANAR)
                    && kink(shells, (a, edge), (b, other_edge)) < PLANAR + KINK * most
            } else {
                facets[a] == facets[b]
            }
        });
        faces
    }

    /// Finds the faces, which reach across the edges that are smooth.
    fn join(&mut self, is_smooth: impl Fn(usize, usize, (usize, usize)) -> bool) {
        self.firsts.fill(usize::MAX);
        for first in 0..self.firsts.len() {
            let mut pending = vec![first];
            while let Some(own) = pending.pop() {
                if self.firsts[own] == usize::MAX {
                    self.firsts[own] = first;
                    let is_joined = |&(edge, &beyond): &(usize, &(usize, usize))| {
                        self.firsts[beyond.0] == usize::MAX && is_smooth(own, edge, beyond)
                    };
                    pending.extend(
                        self.across[own].iter().enumerate().filter(is_joined).map(|(_, beyond)| beyond.0),
                    );
                }
            }
        }
    }

    /// For each triangle and edge, how far its present face reaches from the one beyond that edge.
    fn widths(&self, shells: &Shells) -> Vec<[f64; 3]> {
        let count = self.firsts.len();
        let pair = |triangle: usize, edge: usize| {
            [triangle, self.across[triangle][edge].0].map(|own| self.firsts[own])
        };
        let mut areas = vec![0.0; count];
        let mut is_alone = vec![true; count];
        let mut lengths = HashMap::<_, f64>::new();
        for (index, triangle) in shells.triangles().enumerate() {
            areas[self.firsts[index]] += triangle.area();
            is_alone[self.firsts[index]] &= self.firsts[index] == index;
            for edge in 0..3 {
                *lengths.entry(pair(index, edge)).or_default() +=
                    distance(triangle.0[edge], triangle.0[(edge + 1) % 3]);
            }
        }
        let width = |pair @ [own, _]: [usize; 2]| {
            (if is_alone[own] { 2.0 } else { 1.0 }) * areas[own] / lengths[&pair]
        };
        (0..count).map(|triangle| [0, 1, 2].map(|edge| width(pair(triangle, edge)))).collect()
    }

    /// The triangles of each face that has a label.
    pub fn all(&self) -> Vec<Vec<usize>> {
        let mut triangles: Vec<usize> =
            (0..self.firsts.len()).filter(|&triangle| self.has_label[triangle]).collect();
        triangles.sort_by_key(|&triangle| self.firsts[triangle]);
        triangles.chunk_by(|&a, &b| self.firsts[a] == self.firsts[b]).map(<[usize]>::to_vec).collect()
    }
}

/// The angle between the normals of two triangles on their common edge.
pub(super) fn kink(shells: &Shells, (a, edge): (usize, usize), (b, other_edge): (usize, usize)) -> f64 {
    // The polynomials agree at their nodes, so this is none.
    const ALONG: f64 = 0.43;
    angle(shells.normal_on(a, on_edge(edge, ALONG)), shells.normal_on(b, on_edge(other_edge, 1.0 - ALONG)))
}

fn across(shells: &Shells) -> Vec<[(usize, usize); 3]> {
    let ends =
        |triangle: usize, edge: usize| [edge, (edge + 1) % 3].map(|corner| shells.corners[triangle][corner]);
    let mut edges: Vec<(usize, usize)> =
        (0..shells.corners.len()).flat_map(|own| [0, 1, 2].map(|edge| (own, edge))).collect();
    edges.sort_by_cached_key(|&(triangle, edge)| {
        let [from, to] = ends(triangle, edge);
        [from.min(to), from.max(to)]
    });
    let mut across = vec![[(0, 0); 3]; shells.corners.len()];
    for &[first, second] in edges.as_chunks().0 {
        across[first.0][first.1] = second;
        across[second.0][second.1] = first;
    }
    across
}
