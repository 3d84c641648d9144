//! The edges that are no part of an area's outlines, and yet concern it: open curves, and closed ones that reach into it.

use std::collections::BTreeSet;

use heatbem::mesh::Location;
use heatbem::mesh::bounds::Bounds;
use heatbem::mesh::vector::{cross, minus};
use heatbem::{Boundary, Point};

use super::border::{Border, crossing};
use super::curve::Curve;
use super::faces::{Face, Faces, last_where};
use super::network::{Edge, meeting, point_tree};
use super::options::OPEN_CURVES;
use super::placing::Stroke;
use super::sheet::{Sheet, significant};
use crate::outline::plane::distance;
use crate::{Error, Note, Remark};

/// An edge is halved this often in the search for a point inside. A shorter stretch may go unseen.
const HALVINGS: u32 = 14;

/// Loose lines whose ends are nearer than this share of their length may be an outline with gaps.
const NEIGHBOURLY: f64 = 0.1;

/// So many free ends are tried in the search for the narrowest gap.
const ENDS_TRIED: usize = 200;

pub(super) struct Inspection<'a> {
    pub sheet: &'a Sheet,
    pub faces: &'a Faces,
}

impl Inspection<'_> {
    /// Refuses closed curves that cross into the `boundary` of the `chosen` faces. Gives the loose edges that do.
    pub fn loose_within(
        &self,
        chosen: &BTreeSet<Face>,
        border: &Border<'_>,
        boundary: &Boundary,
    ) -> Result<BTreeSet<usize>, Error> {
        let edges = &self.faces.network.edges;
        let near = match boundary.is_exterior() {
            true => (0..edges.len()).collect(),
            false => meeting(&self.faces.tree, Bounds::of(boundary.bounding_box()), 0.0),
        };
        let (mut loose, mut closed) = (BTreeSet::new(), Vec::new());
        for edge in near {
            let [left, right] = [2 * edge, 2 * edge + 1].map(|half| self.faces.left_of(half));
            if left != right && [left, right].iter().flatten().any(|face| chosen.contains(face)) {
                continue;
            }
            let stroke = &edges[edge].stroke;
            match self.inside(stroke, &stroke.curve, boundary, 0)? {
                Some(_) if self.faces.is_loose(edge) => loose.extend([edge]),
                Some(s) => closed.push((stroke, s)),
                None => {}
            }
        }
        let entry = closed.iter().find_map(|&(stroke, s)| Some((stroke, entry(&stroke.curve, s, boundary)?)));
        match entry.or(closed.first().map(|&(stroke, s)| (stroke, stroke.curve.at(s)))) {
            Some((stroke, near)) => {
                let crossed = border.stroke(boundary.nearest(near).side).unwrap_or(stroke);
                Err(crossing(self.sheet, [crossed, stroke], near))
            }
            None => Ok(loose),
        }
    }

    /// An s at which this `part` of a stroke is inside, by more than the tolerance.
    fn inside(
        &self,
        stroke: &Stroke,
        part: &Curve,
        boundary: &Boundary,
        depth: u32,
    ) -> Result<Option<f64>, Error> {
        // A search of the boundary costs about so many tests against a segment.
        self.sheet.spend(if part.is_straight() { 50 } else { 1 }, stroke)?;
        let middle = part.at(0.5);
        let clearance = boundary.nearest(middle).distance;
        if clearance > 4.0 * self.sheet.tolerance && boundary.locate(middle) == Location::Inside {
            return Ok(Some(0.5));
        }
        if depth < HALVINGS && part.bounds().diagonal() > clearance.max(self.sheet.tolerance) {
            for (half, start) in part.halves().iter().zip([0.0, 0.5]) {
                if let Some(s) = self.inside(stroke, half, boundary, depth + 1)? {
                    return Ok(Some(start + 0.5 * s));
                }
            }
        }
        Ok(None)
    }

    pub fn all_loose(&self) -> BTreeSet<usize> {
        (0..self.faces.network.edges.len()).filter(|&edge| self.faces.is_loose(edge)).collect()
    }

    /// Refuses the `loose` edges that may be an outline with a gap. A straight line on its own cannot be, and gets a
    /// note, unless it starts on a curve and ends `within` the area: it may be meant to divide that.
    pub fn check_loose(
        &self,
        loose: &BTreeSet<usize>,
        within: &BTreeSet<usize>,
    ) -> Result<Option<Note>, Error> {
        let edges = &self.faces.network.edges;
        let Some(&first) = loose.first().filter(|_| !self.sheet.options.ignores(OPEN_CURVES)) else {
            return Ok(None);
        };
        let degrees = self.faces.network.degrees();
        let all: Vec<usize> = self.all_loose().into_iter().collect();
        let tree =
            point_tree(&all.iter().flat_map(|&edge| edges[edge].stroke.curve.ends).collect::<Vec<_>>());
        let mut open = BTreeSet::new();
        for &edge in loose {
            let Edge { stroke, nodes } = &edges[edge];
            if nodes.iter().all(|&node| degrees[node] > 1) {
                self.check_uncrossed(stroke, &degrees)?;
            }
            let reach = |curve: &Curve| NEIGHBOURLY * curve.bounds().diagonal();
            let mut is_alone = stroke.curve.is_straight();
            for end in stroke.curve.ends {
                let near = meeting(&tree, Bounds::of([end]), reach(&stroke.curve));
                self.sheet.spend(near.len(), stroke)?;
                is_alone &= near.iter().all(|&other| {
                    let curve = &edges[all[other / 2]].stroke.curve;
                    all[other / 2] == edge || distance(end, curve.ends[other % 2]) > reach(curve)
                });
            }
            let is_hanging = (degrees[nodes[0]] == 1) != (degrees[nodes[1]] == 1);
            if !is_alone || is_hanging && within.contains(&edge) {
                open.insert(edge);
            }
        }
        if !open.is_empty() {
            return Err(self.gap(&open));
        }
        let stroke = &edges[first].stroke;
        let remark =
            Remark::LooseLines { count: loose.len(), near: self.sheet.as_drawn(stroke.curve.at(0.5)) };
        Ok(Some(self.sheet.note(stroke.line, remark)))
    }

    /// Curves that cross can make an edge seem loose although both its ends are attached. Lines with two free ends cannot.
    fn check_uncrossed(&self, stroke: &Stroke, degrees: &[usize]) -> Result<(), Error> {
        for other in meeting(&self.faces.tree, stroke.curve.bounds(), 0.0) {
            let Edge { stroke: other, nodes } = &self.faces.network.edges[other];
            if std::ptr::eq(stroke, other) || nodes.iter().all(|&node| degrees[node] == 1) {
                continue;
            }
            [stroke, other].into_iter().try_for_each(|stroke| self.sheet.spend(4, stroke))?;
            if let Some(near) = crossing_point([&stroke.curve, &other.curve], 0) {
                return Err(crossing(self.sheet, [other, stroke], near));
            }
        }
        Ok(())
    }

    /// The error for `open` edges, of which there is one at least. It names the narrowest gap.
    pub fn gap(&self, open: &BTreeSet<usize>) -> Error {
        let (sheet, network) = (self.sheet, &self.faces.network);
        let degrees = network.degrees();
        let free_ends = |edge: usize| {
            network.edges[edge]
                .nodes
                .into_iter()
                .filter(|&node| degrees[node] == 1)
                .map(move |node| (edge, node))
        };
        let gaps = (open.iter().flat_map(|&edge| free_ends(edge)).take(ENDS_TRIED))
            .filter_map(|(edge, node)| Some((edge, network.nodes[node], self.across(edge, node, &degrees)?)));
        let others = format!(
            "If it is no part of the outline, leave it out with `layers`, choose an area with `at`, or add `ignore = \
             [\"{OPEN_CURVES}\"]`"
        );
        let Some((edge, end, across)) = gaps.min_by_key(|&(_, end, across)| distance(end, across).to_bits())
        else {
            let stroke = &network.edges[open.first().copied().unwrap_or_default()].stroke;
            let (layer, place) = (sheet.layer_of(stroke), sheet.place(stroke.curve.ends[0]));
            let cause =
                format!("a curve on layer {layer} at {place} of the drawing closes no outline. {others}");
            return sheet.error(stroke.line, cause);
        };
        let (stroke, width) = (&network.edges[edge].stroke, distance(end, across));
        // To close a wide gap would bend the outline.
        let extent = open
            .iter()
            .map(|&edge| network.edges[edge].stroke.curve.bounds())
            .fold(Bounds::EMPTY, Bounds::union);
        let or_key = match width <= NEIGHBOURLY * extent.diagonal() {
            true => format!(", or with `gap = {}` beside `file`", significant(1.1 * width, 2)),
            false => String::new(),
        };
        let cause = format!(
            "a curve on layer {} is open: there is a gap of {} between {} and {} of the drawing. Close it \
             there{or_key}. {others}",
            sheet.layer_of(stroke),
            significant(width / sheet.options.scale, 2),
            sheet.place(end),
            sheet.place(across),
        );
        sheet.error(stroke.line, cause)
    }

    /// What a free end was most likely meant to reach: the nearest other one, or a nearer curve that is closed.
    fn across(&self, edge: usize, node: usize, degrees: &[usize]) -> Option<Point> {
        let network = &self.faces.network;
        let (end, own) = (network.nodes[node], &network.edges[edge]);
        let is_other = |&other: &usize| {
            degrees[other] == 1
                && other != node
                && !(own.stroke.curve.is_straight() && own.nodes.contains(&other))
        };
        let free = (0..degrees.len()).filter(is_other).map(|other| network.nodes[other]);
        let reach = NEIGHBOURLY * own.stroke.curve.bounds().diagonal();
        let near = meeting(&self.faces.tree, Bounds::of([end]), reach).into_iter();
        let closed = near.filter(|&other| !self.faces.is_loose(other)).take(ENDS_TRIED).filter_map(|other| {
            let curve = &network.edges[other].stroke.curve;
            Some(curve.at(curve.nearest(end, reach)?.0))
        });
        free.chain(closed).min_by_key(|&point| distance(end, point).to_bits())
    }
}

/// Where a curve that is inside at `s` crosses the boundary, if it is outside anywhere.
fn entry(curve: &Curve, s: f64, boundary: &Boundary) -> Option<Point> {
    let is_inside = |s: f64| boundary.locate(curve.at(s)) == Location::Inside;
    let outside = (0..=16).map(|k| f64::from(k) / 16.0).find(|&s| !is_inside(s))?;
    Some(curve.at(last_where([s, outside], is_inside)))
}

/// A point at which two curves cross, other than an end. Curves are halved in turn, and then taken as their chords.
fn crossing_point([a, b]: [&Curve; 2], depth: u32) -> Option<Point> {
    if !a.bounds().meets(&b.bounds()) {
        None
    } else if depth == HALVINGS || a.is_straight() && b.is_straight() {
        let heights =
            |of: &Curve, over: &Curve| of.ends.map(|end| cross(over.chord(), minus(end, over.ends[0])));
        let ([start, end], [other_start, other_end]) = (heights(a, b), heights(b, a));
        (start * end < 0.0 && other_start * other_end < 0.0).then(|| a.at(start / (start - end)))
    } else {
        a.halves().iter().find_map(|half| crossing_point([b, half], depth + 1))
    }
}
