//! The outlines round a set of faces, with the layers of their sides as names.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::PI;

use heatbem::mesh::{self, SideShape};
use heatbem::{Boundary, Outline, Point};

use super::curve::Curve;
use super::faces::{Cycle, Face, Faces};
use super::placing::Stroke;
use super::sheet::Sheet;

use crate::{Error, Note, limits};

/// Towards a full turn the ends of an arc no longer determine its circle, so a longer one becomes two sides.
const LONGEST_ARC: f64 = 1.9 * PI;

/// The sides of one outline, each with the stroke that it comes from.
type Sides<'a> = Vec<(Curve, &'a Stroke)>;

/// What a drawing gives to a problem.
pub(crate) struct Drawn {
    pub outlines: Vec<Outline>,
    /// The sides on each layer.
    pub names: BTreeMap<String, Vec<usize>>,
    pub notes: Vec<Note>,
}

/// The outlines of a connected set of faces.
pub(super) struct Border<'a> {
    sheet: &'a Sheet,
    /// The outer one first, and then the holes by their first vertex. Each runs counter-clockwise from the lowest of
    /// its leftmost vertices.
    outlines: Vec<Sides<'a>>,
    is_exterior: bool,
}

impl<'a> Border<'a> {
    pub fn new(sheet: &'a Sheet, faces: &'a Faces, chosen: &BTreeSet<Face>) -> Result<Self, Error> {
        let is_chosen = |half: usize| faces.left_of(half).is_some_and(|face| chosen.contains(&face));
        let cycles = faces.walk(|half| is_chosen(half) && !is_chosen(half ^ 1));
        let is_exterior = chosen.contains(&None);
        let (outer, holes): (Vec<_>, Vec<_>) = cycles.iter().partition(|cycle| cycle.area >= 0.0);
        let [outer, mut holes] = [outer, holes]
            .map(|cycles| cycles.into_iter().map(|cycle| sides(faces, cycle)).collect::<Vec<_>>());
        holes.sort_by(|a, b| in_order(start(a), start(b)));
        let border = Self { sheet, outlines: outer.iter().cloned().chain(holes).collect(), is_exterior };
        if border.outlines.iter().map(Vec::len).sum::<usize>() > limits::VERTICES {
            return Err(sheet.error(None, limits::too_many_vertices()));
        }
        if let ([first, second, ..], true) = (&outer[..], chosen.len() > 1) {
            let cause = format!(
                "the areas of the domain and of its regions do not hang together: one has a corner at {}, and another \
                 at {}",
                sheet.place(start(first)),
                sheet.place(start(second))
            );
            return Err(sheet.error(None, cause));
        }
        if border.outlines.is_empty() {
            return Err(sheet.error(None, "the curves cross each other, and bound no area"));
        }
        Ok(border)
    }

    /// Leaves out the holes.
    pub fn fill(&mut self) {
        if !self.is_exterior {
            self.outlines.truncate(1);
        }
    }

    /// The outlines, and the domain that they bound.
    pub fn build(&self) -> Result<(Drawn, Boundary), Error> {
        let outlines =
            self.outlines.iter().map(|sides| outline(sides).map_err(|error| self.fault(sides, error)));
        let outlines = outlines.collect::<Result<Vec<_>, _>>()?;
        let all: Sides<'_> = self.outlines.concat();
        let boundary = match self.is_exterior {
            true => Boundary::exterior(outlines.clone()),
            false => Boundary::interior(outlines[0].clone(), outlines[1..].to_vec()),
        };
        let boundary = boundary.map_err(|error| self.fault(&all, error))?;
        let mut names: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (side, (_, stroke)) in all.iter().enumerate() {
            for &layer in &stroke.layers {
                names.entry(self.sheet.layer_names[layer].clone()).or_default().push(side);
            }
        }
        Ok((Drawn { outlines, names, notes: Vec::new() }, boundary))
    }

    /// Sides have no numbers in a drawing, so the error gets a place instead.
    fn fault(&self, sides: &Sides<'_>, error: mesh::Error) -> Error {
        let (first, second, near) = match error {
            mesh::Error::Crossing { first, second, near, .. } => (first, second, near),
            mesh::Error::DoublesBack { side, previous, .. } => (previous, side, sides[side].0.ends[0]),
            _ => {
                let cause =
                    format!("the outline through {} is not valid: {error}", self.sheet.place(start(sides)));
                return self.sheet.error(sides[0].1.line, cause);
            }
        };
        crossing(self.sheet, [sides[first].1, sides[second].1], near)
    }

    pub fn stroke(&self, side: usize) -> Option<&'a Stroke> {
        self.outlines.iter().flatten().nth(side).map(|&(_, stroke)| stroke)
    }
}

pub(super) fn crossing(sheet: &Sheet, strokes: [&Stroke; 2], near: Point) -> Error {
    let advice = match strokes.map(|stroke| sheet.layer_of(stroke)) {
        [first, second] if first == second => format!("on layer {first}; trim them"),
        [first, second] => {
            format!("on the layers {first} and {second}; trim them, or leave one out with `layers`")
        }
    };
    sheet.error(
        strokes[1].line,
        format!("curves cross or touch at {} of the drawing, {advice}", sheet.place(near)),
    )
}

fn start(sides: &Sides<'_>) -> Point {
    sides[0].0.ends[0]
}

fn in_order(a: Point, b: Point) -> std::cmp::Ordering {
    a.partial_cmp(&b).unwrap_or(std::cmp::Ordering::Equal)
}

fn sides<'a>(faces: &'a Faces, cycle: &Cycle) -> Sides<'a> {
    let mut halves = cycle.halves.clone();
    if cycle.area < 0.0 {
        halves = halves.into_iter().rev().map(|half| half ^ 1).collect();
    }
    let vertex = |k: usize| faces.network.nodes[faces.tail(halves[k])];
    let first = (0..halves.len()).min_by(|&a, &b| in_order(vertex(a), vertex(b))).unwrap_or(0);
    halves.rotate_left(first);
    let mut sides = Vec::new();
    for &half in &halves {
        let (curve, stroke) = (faces.curve(half), &faces.network.edges[half / 2].stroke);
        let is_long = curve.circular().is_some_and(|(_, _, angle)| angle.abs() > LONGEST_ARC);
        if is_long && halves.len() > 1 {
            sides.extend(curve.halves().map(|part| (part, stroke)));
        } else {
            sides.push((curve, stroke));
        }
    }
    sides
}

fn outline(sides: &Sides<'_>) -> Result<Outline, mesh::Error> {
    if let [(only, _)] = &sides[..]
        && let Some((center, radius, _)) = only.circular()
    {
        return Outline::circle(center, radius);
    }
    let functions: Vec<_> = sides.iter().map(|(curve, _)| |s: f64| curve.at(s)).collect();
    let shapes = sides.iter().zip(&functions).map(|((curve, _), function)| match curve.circular() {
        Some((_, _, angle)) => (curve.ends[0], SideShape::Arc(angle)),
        None if curve.is_straight() => (curve.ends[0], SideShape::Arc(0.0)),
        None => (curve.ends[0], SideShape::Curve(function)),
    });
    Outline::with_sides(&shapes.collect::<Vec<_>>())
}
