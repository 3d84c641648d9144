//! Cuts the rim of a subdomain to a rectangle.
//!
//! Each side is cut where it crosses the lines of the rectangle's edges, so that a chord lies wholly inside or outside. The
//! runs of chords inside are then joined along the edges: from where one leaves, counter-clockwise to where the next
//! enters (the algorithm of Weiler and Atherton).

use heatbem::mesh::Location;
use heatbem::{Boundary, Point};

use super::chord::{Chord, area, length};
use super::grading::growth;
use crate::polyline::{along_and_across, distance};

/// A window that cuts the boundary is widened by this share of its size, so that no side lies on its edges.
const CLEARANCE: f64 = 1e-9;
/// That leaves slivers of the subdomains beyond such a side. They are known by this width, over the clearance.
const SLIVER: f64 = 10.0;
/// Halvings that take a parameter to its last digit, or a piece of a side to nothing.
const HALVINGS: usize = 60;

#[derive(Debug, Clone, Copy)]
pub(super) struct Window {
    pub corners: [Point; 2],
    clearance: f64,
}

impl Window {
    /// The window with these corners on a domain with this `skeleton`.
    pub fn new(corners @ [low, high]: [Point; 2], skeleton: &Boundary) -> Self {
        let exact = Self { corners, clearance: 0.0 };
        if skeleton.bounding_box().into_iter().all(|corner| exact.holds(corner)) {
            return exact;
        }
        let magnitude = corners.as_flattened().iter().fold(0.0, |most, x| x.abs().max(most));
        let size = distance(low, high).min(skeleton.diameter());
        let clearance = (CLEARANCE * size).max(64.0 * f64::EPSILON * magnitude.min(1e6 * size));
        Self { corners: [low.map(|x| x - clearance), high.map(|x| x + clearance)], clearance }
    }

    /// Whether all of the boundary lies within it.
    pub fn encloses_all(&self) -> bool {
        self.clearance == 0.0
    }

    fn holds(&self, x: Point) -> bool {
        (0..2).all(|k| self.corners[0][k] < x[k] && x[k] < self.corners[1][k])
    }

    fn distance_from(&self, x: Point) -> f64 {
        let [low, high] = self.corners;
        distance(x, [0, 1].map(|k| x[k].clamp(low[k], high[k])))
    }

    /// The ascending parameters that cut a side. `finely` gives those of a piece that may be seen; the others stay long.
    pub fn cuts(&self, boundary: &Boundary, side: usize, finely: impl Fn([f64; 2]) -> Vec<f64>) -> Vec<f64> {
        if self.encloses_all() {
            return finely([0.0, 1.0]);
        }
        let size = distance(self.corners[0], self.corners[1]);
        let mut cuts = vec![0.0];
        let mut pieces = vec![[0.0f64, 1.0]];
        while let Some(piece @ [from, to]) = pieces.pop() {
            let middle = from.midpoint(to);
            // Twice what it would be if the parameter were the arc length.
            let reach = (to - from) * boundary.side_length(side);
            if self.distance_from(boundary.point(side, middle)) > reach {
                cuts.push(to);
            } else if reach > 2.0 * size && from < middle && middle < to {
                pieces.extend([[middle, to], [from, middle]]);
            } else {
                for ends in finely(piece).windows(2) {
                    cuts.extend(self.crossings(boundary, side, [ends[0], ends[1]]));
                    cuts.push(ends[1]);
                }
            }
        }
        cuts
    }

    /// The ascending parameters at which a short piece of a side crosses the edges.
    fn crossings(&self, boundary: &Boundary, side: usize, [from, to]: [f64; 2]) -> Vec<f64> {
        let mut crossings = Vec::new();
        for (axis, level) in self.corners.iter().flat_map(|corner| corner.iter().copied().enumerate()) {
            let is_below = |s: f64| boundary.point(side, s)[axis] < level;
            if is_below(from) == is_below(to) {
                continue;
            }
            let [mut before, mut after] = [from, to];
            for _ in 0..HALVINGS {
                let middle = before.midpoint(after);
                if is_below(middle) == is_below(from) { before = middle } else { after = middle }
            }
            crossings.extend(Some(after).filter(|&s| from < s && s < to));
        }
        crossings.sort_by(f64::total_cmp);
        crossings.dedup();
        crossings
    }

    fn shows(&self, boundary: &Boundary, chord: &Chord) -> bool {
        chord.piece.is_none_or(|(side, [from, to])| {
            // A curve may bulge across an edge between two ends that are inside.
            let is_near = |&end: &Point| self.distance_from(end) <= 0.5 * self.clearance;
            let is_inside = |&end: &Point| {
                (0..2).all(|k| {
                    self.corners.iter().all(|corner| (corner[k] - end[k]).abs() > 0.5 * self.clearance)
                })
            };
            chord.ends.iter().all(is_near)
                && (chord.ends.iter().any(is_inside) || self.holds(boundary.point(side, from.midpoint(to))))
        })
    }

    /// The loops that bound what it shows of a subdomain, from the `outlines` of that. Chords along its edges are about as
    /// long as triangles of this `spacing` are wide there.
    pub fn clip(&self, boundary: &Boundary, outlines: Vec<Vec<Chord>>, spacing: f64) -> Vec<Vec<Chord>> {
        let mut loops = Vec::new();
        let mut runs: Vec<Vec<Chord>> = Vec::new();
        for mut chords in outlines {
            let Some(hidden) = chords.iter().position(|chord| !self.shows(boundary, chord)) else {
                loops.push(chords);
                continue;
            };
            chords.rotate_left(hidden);
            let shown = chords.split(|chord| !self.shows(boundary, chord));
            runs.extend(shown.filter(|run| !run.is_empty()).map(<[Chord]>::to_vec));
        }
        if runs.is_empty() && boundary.locate(self.corners[0]) == Location::Inside {
            loops.push(self.along_edges(boundary, [self.corners[0]; 2], 4.0, spacing));
        }
        while let Some(first) = runs.pop() {
            let chords = self.join(boundary, first, &mut runs, spacing);
            if area(&chords) > SLIVER * self.clearance * length(&chords) {
                loops.push(chords);
            }
        }
        loops
    }

    /// Closes a loop that begins with some `chords`, with those of the other `runs` that it meets.
    fn join(
        &self,
        boundary: &Boundary,
        mut chords: Vec<Chord>,
        runs: &mut Vec<Vec<Chord>>,
        spacing: f64,
    ) -> Vec<Chord> {
        loop {
            let exit = chords[chords.len() - 1].ends[1];
            let way_to = |entry: Point| (self.position(entry) - self.position(exit)).rem_euclid(4.0);
            let ways = runs.iter().map(|run| way_to(run[0].ends[0])).enumerate();
            let next =
                ways.min_by(|a, b| a.1.total_cmp(&b.1)).filter(|&(_, way)| way < way_to(chords[0].ends[0]));
            let next = next.map(|(index, _)| runs.swap_remove(index));
            let entry = next.as_ref().unwrap_or(&chords)[0].ends[0];
            chords.extend(self.along_edges(boundary, [exit, entry], way_to(entry), spacing));
            match next {
                Some(run) => chords.extend(run),
                None => return chords,
            }
        }
    }

    /// The corners, counter-clockwise from the lowest.
    fn corner(&self, number: usize) -> Point {
        let [low, high] = self.corners;
        [low, [high[0], low[1]], high, [low[0], high[1]]][number % 4]
    }

    /// Where a point of the edges lies, from 0 to 4. The corners have their numbers.
    fn position(&self, x: Point) -> f64 {
        let on_edge = |edge: usize| {
            let ends = [self.corner(edge), self.corner(edge + 1)];
            let [along, across] = along_and_across(ends, x);
            (across.abs(), edge as f64 + (along / distance(ends[0], ends[1])).clamp(0.0, 1.0))
        };
        (0..4).map(on_edge).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |(_, position)| position)
    }

    /// The chords from one point of the edges to another, which lies this `way` further by [`position`](Self::position).
    fn along_edges(&self, boundary: &Boundary, [from, to]: [Point; 2], way: f64, spacing: f64) -> Vec<Chord> {
        let start = self.position(from);
        let passed = (start as usize + 1..).take_while(|&number| (number as f64) < start + way);
        let stops: Vec<Point> =
            [from].into_iter().chain(passed.map(|number| self.corner(number))).chain([to]).collect();
        // At least four chords to an edge, so that a small window is no bare rectangle.
        let longest = |axis: usize| 0.25 * (self.corners[1][axis] - self.corners[0][axis]);
        let mut points = Vec::new();
        for stretch in stops.windows(2).filter(|stretch| stretch[0] != stretch[1]) {
            let shift = [0, 1].map(|axis| stretch[1][axis] - stretch[0][axis]);
            let axis = usize::from(shift[1].abs() > shift[0].abs());
            let at = |xi: f64| [0, 1].map(|k| stretch[0][k] + xi * shift[k]);
            let mut xi = 0.0;
            while xi < 1.0 {
                points.push(at(xi));
                let width =
                    (spacing * growth(boundary, boundary.nearest(at(xi)).distance)).min(longest(axis));
                let steps_left = ((1.0 - xi) * shift[axis].abs() / width).round();
                xi = if steps_left < 1.5 { 1.0 } else { xi + (1.0 - xi) / steps_left };
            }
        }
        points.push(to);
        points.windows(2).map(|pair| Chord { ends: [pair[0], pair[1]], piece: None }).collect()
    }
}
