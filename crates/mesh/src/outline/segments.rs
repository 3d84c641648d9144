//! Contact between straight sides, decided exactly, by the sweep of Shamos and Hoey.

use std::cmp::Ordering;
use std::collections::BTreeSet;
use std::ops::Bound::{Excluded, Unbounded};

use crate::bounds::Bounds;
use crate::vector::{minus, orient, plus, scaled, straddles};
use crate::{Error, Point};

/// A straight side.
#[derive(Clone, Copy)]
pub(super) struct PolygonEdge {
    pub side: usize,
    /// The side that starts at its end.
    pub next_side: usize,
    pub start: Point,
    pub end: Point,
}

/// Fails if two of the segments, which are in order of their sides, share anything but a corner.
///
/// A line sweeps over the ends in lexicographic order, which treats vertical segments as slightly tilted. The
/// first two segments to meet are neighbours on that line before it passes their contact. O(n log n).
pub(super) fn check_apart(segments: &[PolygonEdge]) -> Result<(), Error> {
    check_corners(segments)?;
    let mut events: Vec<(Point, bool, &PolygonEdge)> =
        segments.iter().flat_map(|s| [(s.ends()[0], true, s), (s.ends()[1], false, s)]).collect();
    events.sort_by(|a, b| (a.0, a.1).partial_cmp(&(b.0, b.1)).unwrap_or(Ordering::Equal));
    let mut line: BTreeSet<&PolygonEdge> = BTreeSet::new();
    for at_point in events.chunk_by(|a, b| a.0 == b.0) {
        // Segments that end here never share the line with those that start. A corner has only two.
        for other in &at_point[1..] {
            check_pair(Some(at_point[0].2), Some(other.2))?;
        }
        for &(_, enters, segment) in at_point {
            let below = line.range::<&PolygonEdge, _>(..segment).next_back().copied();
            let above = line.range::<&PolygonEdge, _>((Excluded(segment), Unbounded)).next().copied();
            if enters {
                check_pair(below, Some(segment))?;
                check_pair(above, Some(segment))?;
                line.insert(segment);
            } else {
                check_pair(below, above)?;
                line.remove(segment);
            }
        }
    }
    Ok(())
}

fn check_corners(segments: &[PolygonEdge]) -> Result<(), Error> {
    for &PolygonEdge { side, next_side, start, end } in segments {
        if let Ok(next) = segments.binary_search_by_key(&next_side, |segment| segment.side) {
            // Along a line, the lexicographic order of points is monotone.
            let beyond = segments[next].end;
            if (start < end) == (beyond < end) && orient(start, end, beyond) == 0.0 {
                return Err(Error::DoublesBack { side: next_side, previous: side });
            }
        }
    }
    Ok(())
}

fn check_pair(a: Option<&PolygonEdge>, b: Option<&PolygonEdge>) -> Result<(), Error> {
    match a.zip(b) {
        Some((a, b)) if a.next_side != b.side && b.next_side != a.side => {
            let (first, second) = (a.side.min(b.side), a.side.max(b.side));
            contact(a.ends(), b.ends()).map_or(Ok(()), |near| Err(Error::Crossing { first, second, near }))
        }
        _ => Ok(()),
    }
}

/// A common point of two segments, rounded.
pub(crate) fn contact(a: [Point; 2], b: [Point; 2]) -> Option<Point> {
    let mut heights = [[0.0; 2]; 2];
    for (heights, (line, ends)) in heights.iter_mut().zip([(b, a), (a, b)]) {
        *heights = ends.map(|end| orient(line[0], line[1], end));
        let on_line = |k: &usize| heights[*k] == 0.0 && Bounds::of(line).meets(&Bounds::of([ends[*k]]));
        if let Some(k) = (0..2).find(on_line) {
            return Some(ends[k]);
        }
    }
    let fraction = heights[0][0] / (heights[0][0] - heights[0][1]);
    heights.iter().all(|&h| straddles(h)).then(|| plus(a[0], scaled(minus(a[1], a[0]), fraction)))
}

impl PolygonEdge {
    /// Its ends, in the order in which the sweep meets them.
    fn ends(&self) -> [Point; 2] {
        if self.start < self.end { [self.start, self.end] } else { [self.end, self.start] }
    }
}

/// From bottom to top, for segments that are on the sweep line together and have not crossed.
impl Ord for PolygonEdge {
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        let ([left, right], others) = (self.ends(), other.ends());
        if others[0] < left {
            return other.cmp(self).reverse();
        }
        match others.into_iter().map(|end| orient(left, right, end)).find(|&height| height != 0.0) {
            Some(height) => 0f64.total_cmp(&height),
            None => self.side.cmp(&other.side),
        }
    }
}

impl PartialOrd for PolygonEdge {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for PolygonEdge {
    fn eq(&self, other: &Self) -> bool {
        self.side == other.side
    }
}

impl Eq for PolygonEdge {}
