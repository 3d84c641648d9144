//! The triangles of a face, from which vertices are taken out. An edge on the rim stands for all of the rim between its ends.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::f64::consts::{PI, TAU};

use super::curve::Curve;
use super::face::Face;
use crate::solid::Point;
use crate::solid::vector::{angle, cross, distance, dot, scaled, sub};

/// The most that a side or the normal turns through within a patch: a third of a circle, and a little.
pub(super) const MOST_TURN: f64 = 2.15;
/// The [quality](Triangulation::quality) that a new triangle needs, unless those that it replaces are worse.
const FAIR: f64 = 0.25;
const POOR: f64 = 0.005;
/// That of a triangle between two arcs of the rim that go on smoothly. A disk without an inner vertex has such.
const EAR: f64 = 0.05;
/// A vertex with more neighbours stays until it has fewer. The cost of filling its place grows with their cube.
const MOST_NEIGHBOURS: usize = 14;
/// Curves of the rim that meet at a smaller angle may become one: those of curved cells, and those of facets.
const SMOOTH: f64 = 0.05;
const SHARP: f64 = 0.576;

/// A part of the rim.
#[derive(Clone, Debug)]
pub(super) struct Arc {
    /// All the vertices that it stands for, with its ends.
    pub path: Vec<usize>,
    pub curve: Curve,
}

type Corners = [usize; 3];

#[derive(Clone)]
pub(super) struct Triangulation<'a> {
    pub face: &'a Face<'a>,
    has_to_stay: &'a [bool],
    /// For each edge, the third corner of the triangle to its left.
    apexes: BTreeMap<[usize; 2], usize>,
    pub arcs: BTreeMap<[usize; 2], Arc>,
    is_on_rim: Vec<bool>,
    /// The quality that a new triangle needs.
    fair: f64,
}

impl<'a> Triangulation<'a> {
    /// With as few vertices as it can do with, beside those that have to stay.
    pub fn coarse(face: &'a Face<'a>, has_to_stay: &'a [bool]) -> Self {
        let mut careful = Self::new(face, has_to_stay);
        careful.improve(careful.apexes.keys().copied().filter(|[a, b]| a < b).collect());
        careful.coarsen();
        if face.is_planar() {
            return careful;
        }
        // The way to the few long triangles of a tube leads through poor ones.
        let mut bold = Self { fair: POOR, ..careful.clone() };
        bold.coarsen();
        let [before, after] = [&careful, &bold].map(|own| own.worst(&own.triangles().collect::<Vec<_>>()));
        if after >= before.min(FAIR) { bold } else { careful }
    }

    fn new(face: &'a Face<'a>, has_to_stay: &'a [bool]) -> Self {
        let arc =
            |&ends: &[usize; 2]| (ends, Arc { path: ends.to_vec(), curve: Curve::along_rim(face, &ends) });
        let mut is_on_rim = vec![false; face.points.len()];
        face.rim.keys().for_each(|&[from, _]| is_on_rim[from] = true);
        let arcs = face.rim.keys().map(arc).collect();
        let mut triangulation =
            Self { face, has_to_stay, apexes: BTreeMap::new(), arcs, is_on_rim, fair: FAIR };
        triangulation.replace(&[], &face.corners);
        triangulation
    }

    pub fn triangles(&self) -> impl Iterator<Item = Corners> {
        self.apexes.iter().map(|(&[a, b], &c)| [a, b, c]).filter(|&[a, b, c]| a < b && a < c)
    }

    /// Whether a vertex is still there.
    pub fn has(&self, vertex: usize) -> bool {
        self.fan(vertex).next().is_some()
    }

    /// The triangles at a vertex, each from there.
    fn fan(&self, vertex: usize) -> impl Iterator<Item = Corners> {
        self.apexes.range([vertex, 0]..[vertex + 1, 0]).map(|(&[a, b], &c)| [a, b, c])
    }

    fn replace(&mut self, old: &[Corners], new: &[Corners]) {
        let turns = |&[a, b, c]: &Corners| [[a, b, c], [b, c, a], [c, a, b]];
        old.iter().flat_map(turns).for_each(|[a, b, _]| _ = self.apexes.remove(&[a, b]));
        self.apexes.extend(new.iter().flat_map(turns).map(|[a, b, c]| ([a, b], c)));
    }

    fn arc(&self, ends @ [from, to]: [usize; 2]) -> Option<&Arc> {
        if self.is_on_rim[from] && self.is_on_rim[to] { self.arcs.get(&ends) } else { None }
    }

    fn has_edge(&self, a: usize, b: usize) -> bool {
        self.apexes.contains_key(&[a, b]) || self.apexes.contains_key(&[b, a])
    }

    /// The angle within the face at a `vertex`, between a side that `arrives` in one direction and one that `leaves` in another.
    /// It is negative if they cross.
    pub fn angle_at(&self, vertex: usize, arrives: Point, leaves: Point) -> f64 {
        let normal = self.face.normals[vertex];
        let back = scaled(arrives, -1.0);
        let within = dot(cross(leaves, back), normal)
            .atan2(dot(leaves, back) - dot(leaves, normal) * dot(back, normal));
        if within < -0.5 * PI { within + TAU } else { within }
    }

    /// From 1 for an equilateral triangle to 0 for one that folds: the least of what its largest angle lacks of a straight one, and
    /// of what curved sides leave of each angle. Small angles do no harm, and a strip needs them.
    fn quality(&self, corners: Corners) -> f64 {
        let points = corners.map(|vertex| self.face.points[vertex]);
        let ways = [0, 1, 2].map(|k| sub(points[(k + 1) % 3], points[k]));
        let arcs = [0, 1, 2].map(|k| self.arc([corners[k], corners[(k + 1) % 3]]));
        let tangent = |k: usize, end: usize| arcs[k].map_or(ways[k], |arc| arc.curve.tangents[end]);
        let mut least = 1.0f64;
        for (k, before) in [(0, 2), (1, 0), (2, 1)] {
            if dot(self.face.normals[corners[k]], self.face.normals[corners[before]]) < MOST_TURN.cos() {
                return -1.0;
            }
            let curved = self.angle_at(corners[k], tangent(before, 1), tangent(k, 0));
            let openness = (PI - curved) / (2.0 * PI / 3.0);
            let is_curved = |k: usize| arcs[k].is_some_and(|arc| !arc.curve.is_straight);
            least = least.min(match (arcs[k], arcs[before]) {
                // The rim itself has that angle, which may be a cusp.
                (Some(_), Some(_)) if is_curved(k) || is_curved(before) => {
                    openness.max(if openness > -EAR { EAR } else { -1.0 })
                }
                _ => openness.min(curved / angle(ways[k], scaled(ways[before], -1.0)).max(1e-9)),
            });
        }
        least
    }

    fn worst(&self, triangles: &[Corners]) -> f64 {
        triangles.iter().map(|&corners| self.quality(corners)).fold(1.0, f64::min)
    }

    /// Takes out vertices, those with the shortest edges first, until none can go.
    fn coarsen(&mut self) {
        // A vertex waits with the size that it had, and the number of changes round it until then.
        let mut changes = vec![0usize; self.face.points.len()];
        let entry = |own: &Self, vertex: usize, changes: usize| {
            Reverse((own.size(vertex).to_bits(), vertex, changes))
        };
        let mut queue: BinaryHeap<_> = (0..changes.len())
            .filter(|&vertex| self.has(vertex))
            .map(|vertex| entry(self, vertex, 0))
            .collect();
        while let Some(Reverse((_, vertex, seen))) = queue.pop() {
            if seen < changes[vertex] || self.has_to_stay[vertex] || self.face.is_apex[vertex] {
                continue;
            }
            let Some(new) = self.take_out(vertex) else { continue };
            let mut changed =
                self.improve(new.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect());
            changed.extend(new.as_flattened());
            changed.sort_unstable();
            changed.dedup();
            for vertex in changed {
                changes[vertex] += 1;
                queue.push(entry(self, vertex, changes[vertex]));
            }
        }
    }

    /// The length of the two edges of a vertex on the rim, or of the two shortest.
    fn size(&self, vertex: usize) -> f64 {
        let length = |other: usize| distance(self.face.points[vertex], self.face.points[other]);
        if self.is_on_rim[vertex] {
            let on_rim = |[_, next, last]: Corners| {
                let [leaves, arrives] = [[vertex, next], [last, vertex]].map(|ends| self.arc(ends).is_some());
                f64::from(leaves) * length(next) + f64::from(arrives) * length(last)
            };
            return self.fan(vertex).map(on_rim).sum();
        }
        let mut lengths: Vec<f64> = self.fan(vertex).map(|[_, next, _]| length(next)).collect();
        lengths.sort_by(f64::total_cmp);
        lengths.iter().take(2).sum()
    }

    /// Flips the `pending` edges and those next to them while that improves the worse of their triangles. Gives the vertices
    /// that have other edges then.
    fn improve(&mut self, mut pending: Vec<[usize; 2]>) -> Vec<usize> {
        let mut changed = Vec::new();
        while let Some([a, b]) = pending.pop() {
            let (Some(&c), Some(&d)) = (self.apexes.get(&[a, b]), self.apexes.get(&[b, a])) else { continue };
            let (old, new) = ([[a, b, c], [b, a, d]], [[a, d, c], [b, c, d]]);
            let worst = self.worst(&old);
            let is_better = |&corners: &Corners| self.quality(corners) > worst.max(0.0) + 1e-6;
            if c != d && new.iter().all(is_better) && !self.has_edge(c, d) {
                self.replace(&old, &new);
                pending.extend([[a, d], [d, b], [b, c], [c, a]]);
                changed.extend([a, b, c, d]);
            }
        }
        changed
    }

    /// The neighbours of a vertex in turn, from the one that follows it on the rim. None if the face touches itself there.
    fn ring(&self, vertex: usize) -> Option<Vec<usize>> {
        let fan: Vec<Corners> = self.fan(vertex).collect();
        let start = fan
            .iter()
            .find(|&&[_, next, _]| !self.is_on_rim[vertex] || self.arc([vertex, next]).is_some())?[1];
        let mut ring = vec![start];
        while let Some(&next) =
            self.apexes.get(&[vertex, ring[ring.len() - 1]]).filter(|&&next| next != start)
        {
            ring.push(next);
        }
        (ring.len() == fan.len() + usize::from(self.is_on_rim[vertex])).then_some(ring)
    }

    /// The arc that goes on from the `first` through the `second`, if that is smooth.
    pub fn joined(&self, first: &Arc, second: &Arc) -> Option<Arc> {
        let face = self.face;
        let vertex = second.path[0];
        let [before, after] = [[first.path[first.path.len() - 2], vertex], [vertex, second.path[1]]];
        let kink = angle(first.curve.tangents[1], second.curve.tangents[0]);
        let is_straight = first.curve.is_straight && second.curve.is_straight;
        // Beside another face the rim is another curve, as where a line runs into an arc.
        let most = match face.rim[&before].beyond == face.rim[&after].beyond {
            false if is_straight => 1e-4,
            false => return None,
            true if face.has_cells => SMOOTH,
            true => SHARP,
        };
        if kink > most || first.path[0] == second.path[second.path.len() - 1] {
            return None;
        }
        let path = [&first.path[..], &second.path[1..]].concat();
        let curve = Curve::along_rim(face, &path);
        let is_kept = self.has_to_stay[vertex] || face.is_apex[vertex];
        (!is_kept && curve.deviation <= face.tolerance && curve.turning <= MOST_TURN)
            .then_some(Arc { path, curve })
    }

    /// Removes a vertex if its place can be filled with triangles that are fair, and gives those.
    fn take_out(&mut self, vertex: usize) -> Option<Vec<Corners>> {
        let mut ring = self.ring(vertex).filter(|ring| ring.len() <= MOST_NEIGHBOURS)?;
        let mut old: Vec<Corners> = self.fan(vertex).collect();
        if !self.is_on_rim[vertex] {
            let new = self.fill(&ring, self.worst(&old))?;
            self.replace(&old, &new);
            return Some(new);
        }
        let [next, last] = [ring[0], ring[ring.len() - 1]];
        if ring.len() == 2 {
            // Its one triangle goes, and the neighbour gets the arc.
            let apex = *self.apexes.get(&[last, next])?;
            old.push([last, next, apex]);
            ring.insert(1, apex);
        } else if self.has_edge(next, last) {
            return None;
        }
        let arc = self.joined(&self.arcs[&[last, vertex]], &self.arcs[&[vertex, next]])?;
        let worst = self.worst(&old);
        self.arcs.insert([last, next], arc);
        let Some(new) = self.fill(&ring, worst) else {
            self.arcs.remove(&[last, next]);
            return None;
        };
        self.arcs.remove(&[last, vertex]);
        self.arcs.remove(&[vertex, next]);
        self.replace(&old, &new);
        Some(new)
    }

    /// The triangles within a `ring` whose worst is best, by dynamic programming; if they are fair, or no worse than `before`.
    fn fill(&self, ring: &[usize], before: f64) -> Option<Vec<Corners>> {
        let count = ring.len();
        let needed = before.clamp(1e-6, self.fair);
        // For the part of the ring between two places: the worst quality, and the third corner of the triangle on its chord.
        let mut best = vec![vec![(1.0f64, 0); count]; count];
        for span in 2..count {
            for (first, last) in (0..count - span).map(|first| (first, first + span)) {
                let mut found = (f64::NEG_INFINITY, 0);
                if span == count - 1 || !self.has_edge(ring[first], ring[last]) {
                    for middle in first + 1..last {
                        let of_parts = best[first][middle].0.min(best[middle][last].0);
                        if of_parts >= needed && of_parts > found.0 {
                            let worst = of_parts.min(self.quality([ring[first], ring[middle], ring[last]]));
                            found = if worst > found.0 { (worst, middle) } else { found };
                        }
                    }
                }
                best[first][last] = found;
            }
        }
        // Three vertices may have a triangle on their other side already.
        let is_doubled = count == 3 && self.apexes.get(&[ring[1], ring[0]]) == Some(&ring[2]);
        if best[0][count - 1].0 < needed || is_doubled {
            return None;
        }
        let mut triangles = Vec::new();
        let mut chords = vec![(0, count - 1)];
        while let Some((first, last)) = chords.pop() {
            if last > first + 1 {
                let middle = best[first][last].1;
                triangles.push([ring[first], ring[middle], ring[last]]);
                chords.extend([(first, middle), (middle, last)]);
            }
        }
        Some(triangles)
    }
}
