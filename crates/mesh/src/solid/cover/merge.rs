//! From coarse triangles to patches. Two that share a side become one if that has no more than four corners.
//!
//! So two triangles make a quadrilateral, and those between two smooth parts of the rim a long one.

use std::collections::{BTreeMap, BinaryHeap};
use std::f64::consts::{FRAC_PI_2, PI};

use super::curve::Curve;
use super::patch::{self, Fault, Fit};
use super::triangulation::{Arc, MOST_TURN, Triangulation};
use crate::solid::vector::{dot, sub};

/// The largest angle of a merged patch, unless its parts have larger ones: 162°. Two patches take twice the unknowns.
const MOST_ANGLE: f64 = 2.83;

#[derive(Clone)]
enum Side {
    Rim(Arc),
    Chord([usize; 2]),
}

impl Side {
    fn start(&self) -> usize {
        match self {
            Self::Rim(arc) => arc.path[0],
            Self::Chord([from, _]) => *from,
        }
    }
}

struct Polygon {
    sides: Vec<Side>,
    /// A triangle is fitted only if it is left over.
    fit: Option<Fit>,
}

struct Merger<'a> {
    triangulation: &'a Triangulation<'a>,
    /// Those that have been merged are gone.
    polygons: Vec<Option<Polygon>>,
    /// The polygon to the left of each chord.
    owners: BTreeMap<[usize; 2], usize>,
    /// Each chord once, from its lower vertex.
    chords: BTreeMap<[usize; 2], Curve>,
}

/// Each patch, or how it fails.
pub(super) fn patches(triangulation: &Triangulation) -> Vec<Result<Fit, Fault>> {
    let mut merger =
        Merger { triangulation, polygons: Vec::new(), owners: BTreeMap::new(), chords: BTreeMap::new() };
    for [a, b, c] in triangulation.triangles() {
        let side =
            |ends| triangulation.arcs.get(&ends).map_or(Side::Chord(ends), |arc| Side::Rim(arc.clone()));
        merger.add(Polygon { sides: [[a, b], [b, c], [c, a]].map(side).to_vec(), fit: None });
    }
    merger.merge_all();
    let left: Vec<Polygon> = std::mem::take(&mut merger.polygons).into_iter().flatten().collect();
    left.into_iter().map(|polygon| polygon.fit.map_or_else(|| merger.fit(&polygon.sides), Ok)).collect()
}

impl Merger<'_> {
    fn add(&mut self, polygon: Polygon) {
        for side in &polygon.sides {
            if let Side::Chord(ends) = side {
                self.owners.insert(*ends, self.polygons.len());
            }
        }
        self.polygons.push(Some(polygon));
    }

    /// The pairs that make the best rectangles go first.
    fn merge_all(&mut self) {
        let mut candidates = Vec::new();
        let mut queue = BinaryHeap::new();
        let mut pending: Vec<[usize; 2]> = self.owners.keys().copied().filter(|[a, b]| a < b).collect();
        loop {
            for chord @ [a, b] in pending.drain(..) {
                let pair = [self.owners[&chord], self.owners[&[b, a]]];
                if let Some((merit, sides)) = self.merged(pair, chord) {
                    queue.push((merit.to_bits(), candidates.len()));
                    candidates.push((pair, sides));
                }
            }
            let Some((_, index)) = queue.pop() else { return };
            let (pair, sides) = (candidates[index].0, std::mem::take(&mut candidates[index].1));
            if pair.iter().all(|&polygon| self.polygons[polygon].is_some())
                && let Ok(fit) = self.fit(&sides)
            {
                pair.into_iter().for_each(|polygon| self.polygons[polygon] = None);
                pending.extend(
                    sides
                        .iter()
                        .filter_map(|side| if let Side::Chord(ends) = side { Some(*ends) } else { None }),
                );
                self.add(Polygon { sides, fit: Some(fit) });
            }
        }
    }

    /// The sides of the union of a `pair` at a `chord` of the first, if it is fair, with a merit that is positive.
    fn merged(&self, pair: [usize; 2], chord @ [a, b]: [usize; 2]) -> Option<(f64, Vec<Side>)> {
        let [first, second] = pair.map(|polygon| self.polygons[polygon].as_ref());
        let (first, second) = (first.filter(|_| pair[0] != pair[1])?, second?);
        let without = |polygon: &Polygon, chord: [usize; 2]| {
            let place =
                polygon.sides.iter().position(|side| matches!(side, Side::Chord(ends) if *ends == chord))?;
            Some([&polygon.sides[place + 1..], &polygon.sides[..place]].concat())
        };
        let mut sides = [without(first, chord)?, without(second, [b, a])?].concat();
        for vertex in chord {
            let after = sides.iter().position(|side| side.start() == vertex)?;
            let before = (after + sides.len() - 1) % sides.len();
            if let (Side::Rim(first), Side::Rim(second), 4..) = (&sides[before], &sides[after], sides.len())
                && let Some(arc) = self.triangulation.joined(first, second)
            {
                sides[before] = Side::Rim(arc);
                sides.remove(after);
            }
        }
        let normals = || sides.iter().map(|side| self.triangulation.face.normals[side.start()]);
        if sides.len() > 4 || normals().any(|one| normals().any(|other| dot(one, other) < MOST_TURN.cos())) {
            return None;
        }
        let largest = |sides: &[Side]| self.angles(sides).fold(0.0, f64::max);
        let allowed = MOST_ANGLE.max(largest(&first.sides)).max(largest(&second.sides)) + 1e-3;
        let skew = self.angles(&sides).map(|angle| (angle - FRAC_PI_2).abs()).fold(0.0, f64::max);
        (largest(&sides) <= allowed).then(|| ((PI - skew).max(0.0), sides))
    }

    fn angles<'s>(&'s self, sides: &'s [Side]) -> impl Iterator<Item = f64> + 's {
        let points = &self.triangulation.face.points;
        let tangent = move |side: &Side, end: usize| match side {
            Side::Rim(arc) => arc.curve.tangents[end],
            Side::Chord([from, to]) => sub(points[*to], points[*from]),
        };
        let corners = sides.iter().zip(sides.iter().cycle().skip(1));
        corners.map(move |(before, after)| {
            self.triangulation.angle_at(after.start(), tangent(before, 1), tangent(after, 0))
        })
    }

    fn fit(&mut self, sides: &[Side]) -> Result<Fit, Fault> {
        let face = self.triangulation.face;
        let mut curve = |side: &Side| match *side {
            Side::Rim(ref arc) => arc.curve.clone(),
            Side::Chord([from, to]) => {
                let ends = [from.min(to), from.max(to)];
                let curve = self.chords.entry(ends).or_insert_with(|| Curve::across(face, ends));
                if from < to { curve.clone() } else { curve.reversed() }
            }
        };
        let outline = |side: &Side| patch::Side {
            start: face.points[side.start()],
            curve: curve(side),
            is_on_rim: matches!(side, Side::Rim(_)),
        };
        patch::fit(face, sides.iter().map(outline).collect())
    }
}
