//! The closed chains of chords that bound a triangulation.

use std::collections::HashMap;

use heatbem::Boundary;
use spade::Triangulation;
use spade::handles::FixedVertexHandle;

use super::chord::{self, Chord};
use super::delaunay::Delaunay;
use super::window::Window;
use crate::error::Error;
use crate::polyline::{Flatness, along_and_across, canonical, distance};

/// The most chords that narrow gaps may add, and the most rounds of bisection to add them in. The first bounds
/// the time and memory; after 40 bisections the ends of a chord differ in their last digits only.
const MAX_EXTRA_CHORDS: usize = 100_000;
const MAX_ROUNDS: usize = 40;

pub(super) struct Rim<'a> {
    boundary: &'a Boundary,
    /// Each chord of a loop ends where the next starts.
    pub loops: Vec<Vec<Chord>>,
    /// The cuts of each side that it was made from, also those outside a window.
    first_cuts: Vec<Vec<f64>>,
}

/// What is shown of a subdomain.
#[derive(Debug, Clone, Copy)]
pub(super) struct Size {
    /// A wide window on an exterior domain counts for no more than a band round the boundary, since triangles grow away
    /// from that.
    pub area: f64,
    /// The length of the sides, and of the edges of a window that cuts them off.
    pub perimeter: f64,
}

impl Size {
    pub fn of(boundary: &Boundary, window: Option<Window>) -> Self {
        let diameter = boundary.diameter();
        let width =
            window.map_or(diameter, |window| distance(window.corners[0], window.corners[1]).min(diameter));
        let cuts: Vec<_> =
            (0..boundary.side_count()).map(|side| cuts_of(boundary, window, side, width)).collect();
        let rim = Rim::with_cuts(boundary, window, width, &cuts);
        let is_whole = window.is_none_or(|window| window.encloses_all());
        let counted = rim.loops.iter().filter(|chords| !is_whole || chords[0].piece.is_some());
        let perimeter: f64 = counted.map(|chords| chord::length(chords)).sum();
        let area: f64 = rim.loops.iter().map(|chords| chord::area(chords)).sum();
        Self { area: area.abs().min(perimeter * diameter / 4.0), perimeter }
    }
}

impl<'a> Rim<'a> {
    /// The rim whose chords end at these ascending parameters of each side.
    pub fn with_cuts(
        boundary: &'a Boundary,
        window: Option<Window>,
        spacing: f64,
        cuts: &[Vec<f64>],
    ) -> Self {
        let outlines = boundary.outlines().map(|sides| outline(boundary, sides, cuts)).collect();
        let loops = match window {
            Some(window) => window.clip(boundary, outlines, spacing),
            None => outlines,
        };
        Rim { boundary, loops, first_cuts: cuts.to_vec() }
    }

    pub fn chords(&self) -> impl Iterator<Item = &Chord> {
        self.loops.iter().flatten()
    }

    /// The ascending parameters at which the chords of each side end.
    pub fn cuts(&self) -> Vec<Vec<f64>> {
        let mut cuts = self.first_cuts.clone();
        for (side, [a, b]) in self.chords().filter_map(|chord| chord.piece) {
            cuts[side].push(a.min(b));
        }
        for own in &mut cuts {
            own.sort_by(f64::total_cmp);
            own.dedup();
        }
        cuts
    }

    /// Triangulates the ends of the chords, with the chords as constraints.
    ///
    /// Where the boundary comes close to itself, the chord of a curve may cut through another part of it, or
    /// cut off a small hole. Such chords are bisected until none is left.
    pub fn triangulate(&mut self) -> Result<Delaunay, Error> {
        let limit = self.chords().count() + MAX_EXTRA_CHORDS;
        let mut near = self.boundary.point(0, 0.0);
        for _ in 0..MAX_ROUNDS {
            let (delaunay, faulty) = self.attempt().ok_or(Error::Triangulation { near })?;
            let Some((chord, _)) = self.chords().zip(&faulty).find(|(_, faulty)| **faulty) else {
                return Ok(delaunay);
            };
            near = chord.ends[0];
            self.bisect(&faulty);
            if self.chords().count() > limit {
                break;
            }
        }
        Err(Error::Triangulation { near })
    }

    /// The triangulation, and for each chord whether it has to be bisected.
    fn attempt(&self) -> Option<(Delaunay, Vec<bool>)> {
        let depth =
            |chord: &Chord, x| if chord.piece.is_some() { 0.0 } else { self.boundary.nearest(x).distance };
        let points = self.chords().flat_map(|chord| chord.ends.map(|x| (x, depth(chord, x))));
        let (mut delaunay, handles) = Delaunay::new(self.boundary, points)?;
        let (edges, _) = handles.as_chunks::<2>();

        let mut faulty = vec![false; edges.len()];
        let mut chord_of = HashMap::new();
        for (index, &[from, to]) in edges.iter().enumerate().filter(|(_, [from, to])| from != to) {
            let added = delaunay.cdt.try_add_constraint(from, to);
            // More than one edge means that the chord runs through a vertex.
            faulty[index] = added.len() != 1;
            for edge in added.iter().map(|&edge| delaunay.cdt.directed_edge(edge)) {
                chord_of.insert(sorted([edge.from().fix(), edge.to().fix()]), index);
            }
            for edge in delaunay.cdt.get_conflicting_edges_between_vertices(from, to) {
                if let Some(&crossed) = chord_of.get(&sorted([edge.from().fix(), edge.to().fix()])) {
                    faulty[crossed] = true;
                }
            }
        }
        for (index, chord) in self.chords().enumerate() {
            faulty[index] |= self.cuts_off_a_vertex(&delaunay, chord, edges[index]);
        }
        Some((delaunay, faulty))
    }

    /// Whether a vertex lies between the chord and its arc. The apex of the Delaunay triangle on that side
    /// sees the chord under the widest angle, so it is the one to test.
    fn cuts_off_a_vertex(
        &self,
        delaunay: &Delaunay,
        chord: &Chord,
        [from, to]: [FixedVertexHandle; 2],
    ) -> bool {
        let Some((side, [s0, s1])) = chord.piece.filter(|&(side, _)| !self.boundary.is_straight(side)) else {
            return false;
        };
        let Some(edge) = delaunay.cdt.get_edge_from_neighbors(from, to) else { return false };
        let length = distance(chord.ends[0], chord.ends[1]);
        let bulge = along_and_across(chord.ends, self.boundary.point(side, 0.5 * (s0 + s1)))[1];
        let edge = if bulge > 0.0 { edge } else { edge.rev() };
        edge.opposite_vertex().is_some_and(|apex| {
            let [along, across] = along_and_across(chord.ends, apex.data().point);
            let xi = along / length;
            // The arc is close to the parabola 4 ξ (1 − ξ) bulge; half as much again leaves room for the rest.
            across.abs() < 6.0 * xi * (1.0 - xi) * bulge.abs()
        })
    }

    fn bisect(&mut self, faulty: &[bool]) {
        let boundary = self.boundary;
        let mut faulty = faulty.iter();
        for chords in &mut self.loops {
            for chord in std::mem::take(chords) {
                match (faulty.next(), chord.piece) {
                    (Some(true), Some((side, [s0, s1]))) if !boundary.is_straight(side) => {
                        let s = 0.5 * (s0 + s1);
                        let middle = boundary.point(side, s);
                        chords.push(Chord { ends: [chord.ends[0], middle], piece: Some((side, [s0, s])) });
                        chords.push(Chord { ends: [middle, chord.ends[1]], piece: Some((side, [s, s1])) });
                    }
                    _ => chords.push(chord),
                }
            }
        }
    }
}

/// The parameters that cut a side into chords of about this length, which follow it closely where a window shows it.
pub(super) fn cuts_of(boundary: &Boundary, window: Option<Window>, side: usize, spacing: f64) -> Vec<f64> {
    // Within a hundredth of a triangle and half a pixel of a large picture; 0.2 gives a circle 32 chords.
    let distance = (0.01 * spacing).min(5e-4 * boundary.diameter());
    let finely = |piece| Flatness { length: spacing, distance, angle: 0.2 }.cuts(boundary, side, piece);
    window.map_or_else(|| finely([0.0, 1.0]), |window| window.cuts(boundary, side, finely))
}

fn sorted([a, b]: [FixedVertexHandle; 2]) -> [FixedVertexHandle; 2] {
    [a.min(b), a.max(b)]
}

fn outline(boundary: &Boundary, sides: std::ops::Range<usize>, cuts: &[Vec<f64>]) -> Vec<Chord> {
    let backwards = boundary.orientation(sides.start) < 0.0;
    let mut chords = Vec::new();
    for side in sides {
        let point = |s| {
            let (side, s) = canonical(boundary, side, s);
            boundary.point(side, s)
        };
        for pair in cuts[side].windows(2) {
            let piece = if backwards { [pair[1], pair[0]] } else { [pair[0], pair[1]] };
            chords.push(Chord { ends: piece.map(point), piece: Some((side, piece)) });
        }
    }
    if backwards {
        chords.reverse();
    }
    chords
}
