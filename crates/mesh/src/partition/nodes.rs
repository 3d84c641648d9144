//! The points at which sides end or touch: vertices that are merged within the tolerance, and points of tangency.

use super::drawing::{DOMAIN, Drawing};
use crate::Point;
use crate::bounds::Bounds;
use crate::box_tree::BoxTree;
use crate::outline::Side;
use crate::shape::Anchor;
use crate::vector::{norm, project_origin, scaled, unit};

/// A node on a side.
#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub s: f64,
    pub node: usize,
}

pub(super) struct Nodes {
    pub points: Vec<Anchor>,
    /// The nodes on each side of the drawing, from its start to its end.
    pub stops: Vec<Vec<Stop>>,
}

impl Nodes {
    pub fn new(drawing: &Drawing) -> Self {
        let (mut points, mut starts) = (Vec::new(), Vec::new());
        for side in 0..drawing.sides.side_count() {
            starts.push(start_node(drawing, side, &starts, &mut points));
        }
        let ends = |side: usize| {
            vec![
                Stop { s: 0.0, node: starts[side] },
                Stop { s: 1.0, node: starts[drawing.sides.next_side(side)] },
            ]
        };
        let mut nodes = Self { points, stops: (0..starts.len()).map(ends).collect() };
        (0..nodes.points.len()).for_each(|node| nodes.cut_sides(drawing, node));
        nodes.add_tangencies(drawing);
        nodes.stops.iter_mut().for_each(|stops| stops.sort_by(|a, b| a.s.total_cmp(&b.s)));
        nodes
    }

    /// Adds a stop to each side that passes through `node`.
    fn cut_sides(&mut self, drawing: &Drawing, node: usize) {
        // The first nodes are the domain's vertices. The domain does not touch itself, however near it comes.
        let domain_sides = drawing.shapes[DOMAIN].side_count();
        for near in drawing.sides.sides_near(self.points[node].rounded(), drawing.tolerance) {
            let stops = &mut self.stops[near.side];
            let is_end = stops[..2].iter().any(|end| end.node == node || end.s == near.s);
            if !is_end && node.max(near.side) >= domain_sides {
                stops.push(Stop { s: near.s, node });
            }
        }
    }

    /// Adds a node wherever a circular side touches a straight or circular side of another shape.
    fn add_tangencies(&mut self, drawing: &Drawing) {
        let side = |side: usize| drawing.sides.side(side);
        let boxes: Vec<Bounds> =
            (0..self.stops.len()).map(|k| side(k).bounds().padded([drawing.tolerance; 2])).collect();
        let tree = BoxTree::new(&boxes);
        for circular in (0..boxes.len()).filter(|&k| side(k).center_and_radius().is_some()) {
            let mut others = Vec::new();
            tree.meeting(&boxes[circular], &mut |other| {
                if (other < circular || side(other).is_straight())
                    && drawing.shape_of(other) != drawing.shape_of(circular)
                {
                    others.push(other);
                }
            });
            others.sort_unstable();
            for other in others {
                let point = tangency(side(other), side(circular), drawing.tolerance);
                // Tangent sides meet only once, so a node that they have in common is that place.
                if let Some(point) = point.filter(|_| !self.have_common_node(other, circular)) {
                    self.add_contact(drawing, [other.min(circular), other.max(circular)], point);
                }
            }
        }
    }

    fn have_common_node(&self, a: usize, b: usize) -> bool {
        self.stops[a].iter().any(|stop| self.stops[b].iter().any(|other| other.node == stop.node))
    }

    /// Adds a node on the first of two sides, if both pass through `point`.
    fn add_contact(&mut self, drawing: &Drawing, sides: [usize; 2], point: Point) {
        if let [Some(s), Some(_)] = sides.map(|side| drawing.project(point, side, drawing.tolerance)) {
            self.points.push(drawing.sides.point(sides[0], s).into());
            self.cut_sides(drawing, self.points.len() - 1);
        }
    }
}

/// The node at the start of `side`, given those of the sides before it. A new one is added to `points`.
fn start_node(drawing: &Drawing, side: usize, starts: &[usize], points: &mut Vec<Anchor>) -> usize {
    let mut vertex = drawing.sides.side(side).chain.at(0.0);
    let shape = drawing.shape_of(side);
    if shape != DOMAIN {
        // An earlier vertex may have been moved by the tolerance, away from its side.
        let near = drawing.sides.sides_near(vertex.rounded(), 2.0 * drawing.tolerance);
        let distance = |node: usize| norm(points[node].minus(vertex));
        let known = near.iter().filter_map(|near| starts.get(near.side).copied());
        let nearest = known.min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
        if let Some(node) = nearest.filter(|&node| distance(node) <= drawing.tolerance) {
            return node;
        }
        let host = near
            .iter()
            .find(|near| near.distance <= drawing.tolerance && drawing.shape_of(near.side) < shape);
        // A vertex that is on the side to rounding keeps the digits that it was given.
        if let Some(host) = host.filter(|host| host.distance > Bounds::of([vertex.rounded()]).ulp()) {
            vertex = drawing.sides.point(host.side, host.s).into();
        }
    }
    points.push(vertex);
    points.len() - 1
}

/// The point at which a segment, or the whole circle of an arc, is tangent to the whole circle of `circular`.
fn tangency(side: &Side, circular: &Side, tolerance: f64) -> Option<Point> {
    let (center, radius) = circular.center_and_radius()?;
    let is_on_circle = |point: &Anchor| (norm(point.minus(center)) - radius).abs() <= tolerance;
    let point = if side.is_straight() {
        let line = &side.chain.pieces()[0].1;
        Some(line.at(project_origin(line.start().minus(center), line.chord()).0)).filter(is_on_circle)
    } else {
        let (own_center, own_radius) = side.center_and_radius()?;
        let axis = unit(center.minus(own_center));
        [own_radius, -own_radius]
            .map(|along| own_center.shifted(scaled(axis, along)))
            .into_iter()
            .find(is_on_circle)
    };
    point.map(Anchor::rounded)
}
