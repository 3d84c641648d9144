//! Finds sides that cross or touch.

use super::{Outline, Side};
use crate::plane::{Bounds, add, angle, cross, norm, orient, project_origin, scale, sub};
use crate::shape::Arc;
use crate::tree::BoxTree;
use crate::{Error, Point, Span};

/// All arcs of some outlines, in order, with a tree of their boxes.
#[derive(Debug)]
pub(crate) struct Pieces {
    pub list: Vec<Piece>,
    pub tree: BoxTree,
    perimeters: Vec<f64>,
}

/// Where an arc is kept.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub outline: usize,
    /// The side's number through all outlines.
    pub side: usize,
    side_in_outline: usize,
    index_in_side: usize,
    /// The sum of the chords before it in its outline.
    path: f64,
}

impl Piece {
    pub fn side_in(self, outlines: &[Outline]) -> &Side {
        &outlines[self.outline].sides[self.side_in_outline]
    }

    pub fn arc_in(self, outlines: &[Outline]) -> &(Span, Arc) {
        &self.side_in(outlines).chain.pieces()[self.index_in_side]
    }

    fn bounds_in(self, outlines: &[Outline]) -> Bounds {
        self.arc_in(outlines).1.bounds().padded([outlines[self.outline].resolution; 2])
    }
}

impl Pieces {
    pub fn new(outlines: &[Outline]) -> Self {
        let (mut list, mut perimeters, mut side) = (Vec::new(), Vec::new(), 0);
        for (outline, Outline { sides, .. }) in outlines.iter().enumerate() {
            let mut path = 0.0;
            for (side_in_outline, Side { chain, .. }) in sides.iter().enumerate() {
                for (index_in_side, (_, arc)) in chain.pieces().iter().enumerate() {
                    list.push(Piece { outline, side, side_in_outline, index_in_side, path });
                    path += norm(arc.chord());
                }
                side += 1;
            }
            perimeters.push(path);
        }
        let boxes: Vec<_> = list.iter().map(|piece| piece.bounds_in(outlines)).collect();
        Self { list, tree: BoxTree::new(&boxes), perimeters }
    }

    /// Fails on the first pair of pieces that meet, among the pairs of outlines that `select` accepts.
    pub fn check_apart(&self, outlines: &[Outline], select: fn(usize, usize) -> bool) -> Result<(), Error> {
        let mut candidates = Vec::new();
        for (index, &piece) in self.list.iter().enumerate() {
            self.tree.meeting(&piece.bounds_in(outlines), &mut |other| {
                if other > index && select(piece.outline, self.list[other].outline) {
                    candidates.push(other);
                }
            });
            candidates.sort_unstable();
            candidates.drain(..).try_for_each(|other| self.check_pair(outlines, piece, self.list[other]))?;
        }
        Ok(())
    }

    fn check_pair(&self, outlines: &[Outline], a: Piece, b: Piece) -> Result<(), Error> {
        let same_outline = a.outline == b.outline;
        let contact = if [a, b].iter().all(|piece| piece.side_in(outlines).is_straight()) {
            let ends = |piece: Piece| {
                let arc = &piece.arc_in(outlines).1;
                [arc.start().rounded(), arc.end().rounded()]
            };
            let count = outlines[a.outline].sides.len();
            let consecutive = [(a, b), (b, a)].into_iter().find(|(previous, next)| {
                same_outline && (previous.side_in_outline + 1) % count == next.side_in_outline
            });
            match consecutive {
                Some((previous, next)) if doubles_back(ends(previous), ends(next)) => {
                    return Err(Error::DoublesBack { side: next.side, previous: previous.side });
                }
                Some(_) => None,
                None => segment_contact(ends(a), ends(b)),
            }
        } else {
            let tolerance = outlines[a.outline].resolution.max(outlines[b.outline].resolution);
            let size = outlines[a.outline].bounds.diagonal();
            let search = Search {
                tolerance,
                perimeter: same_outline.then(|| self.perimeters[a.outline]),
                reach: (100.0 * (tolerance * size).sqrt()).min(0.01 * size),
            };
            let [a, b] = [a, b].map(|piece| Stretch::new(piece.arc_in(outlines).1.clone(), piece.path));
            search.contact(&a, &b)
        };
        contact.map_or(Ok(()), |near| Err(Error::Crossing { first: a.side, second: b.side, near }))
    }
}

/// Whether a segment runs back along the one that ends at its start. Exact.
fn doubles_back([from, corner]: [Point; 2], [_, to]: [Point; 2]) -> bool {
    // Along a line, the lexicographic order of points is monotone.
    orient(from, corner, to) == 0.0 && (from < corner) == (to < corner)
}

/// A common point of two segments. Whether there is one is decided exactly.
fn segment_contact(a: [Point; 2], b: [Point; 2]) -> Option<Point> {
    let mut heights = [[0.0; 2]; 2];
    for (heights, (line, ends)) in heights.iter_mut().zip([(b, a), (a, b)]) {
        *heights = ends.map(|end| orient(line[0], line[1], end));
        let on_line = |k: &usize| heights[*k] == 0.0 && Bounds::of(line).meets(&Bounds::of([ends[*k]]));
        if let Some(k) = (0..2).find(on_line) {
            return Some(ends[k]);
        }
    }
    let fraction = heights[0][0] / (heights[0][0] - heights[0][1]);
    heights.iter().all(|&h| straddles(h)).then(|| add(a[0], scale(fraction, sub(a[1], a[0]))))
}

fn straddles([a, b]: [f64; 2]) -> bool {
    a.min(b) < 0.0 && a.max(b) > 0.0
}

/// An arc, and roughly where it lies along its outline.
struct Stretch {
    arc: Arc,
    path: [f64; 2],
}

impl Stretch {
    fn new(arc: Arc, start: f64) -> Self {
        Self { path: [start, start + norm(arc.chord())], arc }
    }

    fn halves(&self) -> [Self; 2] {
        let ([first, second], [start, end]) = (self.arc.halves(), self.path);
        let middle = 0.5 * (start + end);
        [Self { arc: first, path: [start, middle] }, Self { arc: second, path: [middle, end] }]
    }
}

/// Bisects two arcs until they are clearly apart, or straight to within the tolerance and in contact.
struct Search {
    tolerance: f64,
    /// The perimeter, if the arcs are on the same outline.
    perimeter: Option<f64>,
    /// The two branches of a cusp stay within the tolerance of each other for about √(tolerance · size).
    /// Points that are less than `reach` apart along the outline therefore never count as touching.
    reach: f64,
}

impl Search {
    /// A point where the arcs meet. On one outline, `a` comes before `b`.
    fn contact(&self, a: &Stretch, b: &Stretch) -> Option<Point> {
        let [least, most] = self.path_between(a, b);
        if most <= self.reach || part_at_joint(&a.arc, &b.arc) || part_at_joint(&b.arc, &a.arc) {
            return None;
        }
        let (xi, distance) = chord_distance(&a.arc, &b.arc);
        let bulges = a.arc.sagitta() + b.arc.sagitta();
        if distance > bulges + self.tolerance {
            None
        } else if bulges <= self.tolerance && least >= 0.25 * self.reach {
            Some(a.arc.at(xi).rounded())
        } else if norm(a.arc.chord()) > norm(b.arc.chord()) {
            a.halves().iter().find_map(|half| self.contact(half, b))
        } else {
            b.halves().iter().find_map(|half| self.contact(a, half))
        }
    }

    /// Bounds of the distance along the outline between points of the two.
    fn path_between(&self, a: &Stretch, b: &Stretch) -> [f64; 2] {
        let (least, most) = (b.path[0] - a.path[1], b.path[1] - a.path[0]);
        self.perimeter.map_or([f64::INFINITY; 2], |all| [least.min(all - most), most.min(all - least)])
    }
}

/// Whether `next` starts at the end of `previous`, and the two lie in disjoint cones round that point.
fn part_at_joint(previous: &Arc, next: &Arc) -> bool {
    // Seen from an end, an arc is within asin(max |q| / |chord|) of its chord, and asin x ≤ πx/2.
    let opening = |arc: &Arc| std::f64::consts::TAU * arc.sagitta() / norm(arc.chord());
    previous.end() == next.start()
        && angle(scale(-1.0, previous.chord()), next.chord()) > opening(previous) + opening(next) + 1e-6
}

/// The ξ at which the chord of `a` is nearest to that of `b`, and their distance.
fn chord_distance(a: &Arc, b: &Arc) -> (f64, f64) {
    let ends_of_a = [a.start(), a.end()].map(|end| b.start().minus(end));
    let ends_of_b = [b.start(), b.end()].map(|end| a.start().minus(end));
    let heights = ends_of_a.map(|offset| cross(offset, b.chord()));
    // The boxes rule out collinear chords, whose heights are only rounding errors.
    let boxes_meet = Bounds::of([[0.0; 2], a.chord()]).meets(&Bounds::of(ends_of_b.map(|v| scale(-1.0, v))));
    if boxes_meet && straddles(heights) && straddles(ends_of_b.map(|offset| cross(offset, a.chord()))) {
        return (heights[0] / (heights[0] - heights[1]), 0.0);
    }
    let from_a = [0, 1].map(|k| (k as f64, project_origin(ends_of_a[k], b.chord()).1));
    let from_b = ends_of_b.map(|offset| project_origin(offset, a.chord()));
    from_a.into_iter().chain(from_b).fold(from_a[0], |best, next| if next.1 < best.1 { next } else { best })
}
