//! The refinement of a mesh in the plane that the estimate needs before it can be trusted.
//!
//! Beside the layers that probes lie in, there is a lasting one where heat flows along a thin wall and round a bend. It is
//! as wide as the wall is thick.

use std::collections::HashSet;

use heatbem_assembly::Equation;
use heatbem_mesh::geometry::{Capsule, Segment, turns};
use heatbem_mesh::{Element, Frame, Mesh, Point, Span, Split};

use super::singularities::{LEAST_TURN, changes_kind};
use crate::Error;
use crate::accuracy::need::Need;
use crate::accuracy::splitting::Splitting;

/// An element may be this many times as long as a layer that a probe lies in, in time and in space. Three or four
/// modes still show such a layer within a factor of two.
const IN_TIME: f64 = 2.0;
const IN_SPACE: f64 = 8.0;
/// A side of less than this share of the diameter is one of many, whose errors do not all hide at once.
const LONG_SIDE: f64 = 0.1;
/// With unknown temperatures, an element at a corner may be this many times as long as the way to the next side. At 5
/// to 10, the error behind the bends of an aluminium profile is up to three times its estimate.
const AT_BEND: f64 = 2.0;
/// A side goes through a corner if it comes within this share of the diameter.
const TOUCHING: f64 = 1e-7;
/// From so many elements round the boundary on, a slab is too large for its dense block to be the faster way.
const MANY: usize = 120;

/// See [`Domain::first_mesh`](crate::Domain::first_mesh).
///
/// The coarsest mesh is graded towards short sides, which shows the layers at their ends to a probe. In the slabs that
/// hold no probe, thin layers of material would more than double the elements for nothing.
pub(super) fn first_mesh(
    equation: &Equation,
    given: Option<Mesh>,
    needs: &[Need<Point>],
    limit: usize,
) -> Result<(Mesh, Splitting), Error> {
    let frame = equation.frame();
    let is_given = given.is_some();
    let mut closed = given.map_or_else(|| Mesh::coarsest(frame), Ok)?;
    let splitting = splitting_of(&closed);
    let grading = Grading { equation, frame, needs, splitting, limit, walls: walls(equation)? };
    if is_given || splitting == Splitting::Closed || equation.problem().partition().subdomains().len() == 1 {
        grading.grade(&mut closed)?;
        return Ok((closed, splitting));
    }

    let ancestors = |element: &Element| std::iter::successors(element.space().parent(), |span| span.parent());
    let split: HashSet<Span> = closed.elements().iter().flat_map(ancestors).collect();
    let mut mesh = Mesh::unclosed(frame)?;
    grading.grade(&mut mesh)?;
    splitting.repeat(&mut mesh, limit, |mesh| {
        in_space(mesh, |element| {
            split.contains(&element.space()) && !grading.during(element.time()).is_empty()
        })
    })?;
    Ok((mesh, splitting))
}

/// See [`Domain::grade`](crate::Domain::grade).
pub(super) fn grade(
    equation: &Equation,
    mesh: &mut Mesh,
    splitting: Splitting,
    needs: &[Need<Point>],
    limit: usize,
) -> Result<(), Error> {
    Grading { equation, frame: equation.frame(), needs, splitting, limit, walls: walls(equation)? }
        .grade(mesh)
}

fn splitting_of(mesh: &Mesh) -> Splitting {
    let first =
        mesh.elements().iter().filter(|element| element.time().root() == 0 && element.time().index() == 0);
    let coarsest = mesh.frame().panel_count() + 3 * mesh.boundary().outlines().len();
    if coarsest.max(first.count() / 2) < MANY { Splitting::Slabs } else { Splitting::Closed }
}

/// The panels that may lie across a thin wall from a corner. With the temperature given all round, none matters.
fn walls(equation: &Equation) -> Result<Vec<Capsule>, Error> {
    if equation.problem().is_dirichlet() {
        return Ok(Vec::new());
    }
    let spans: HashSet<Span> =
        Mesh::unclosed(equation.frame())?.elements().iter().map(|element| element.space()).collect();
    Ok(spans.into_iter().map(|span| Segment::new(equation.frame(), span).bound()).collect())
}

/// Marks the chosen elements in space.
fn in_space(mesh: &Mesh, is_chosen: impl Fn(Element) -> bool) -> Vec<(usize, Split)> {
    (0..mesh.len()).filter(|&i| is_chosen(mesh.elements()[i])).map(|i| (i, Split::Space)).collect()
}

struct Grading<'a> {
    equation: &'a Equation,
    frame: &'a Frame,
    /// In the order of time.
    needs: &'a [Need<Point>],
    splitting: Splitting,
    limit: usize,
    walls: Vec<Capsule>,
}

impl Grading<'_> {
    fn grade(&self, mesh: &mut Mesh) -> Result<(), Error> {
        let whole_sides = in_space(mesh, |element| self.is_whole_side(element.space()));
        self.splitting.refine(mesh, &whole_sides, self.limit)?;
        self.splitting.repeat(mesh, self.limit, |mesh| self.marks(mesh))
    }

    /// On a whole side between two corners, symmetry can cancel the last mode and chance the one before.
    fn is_whole_side(&self, span: Span) -> bool {
        span.level() == 0
            && self.frame.length(span) > LONG_SIDE * self.frame.boundary().diameter()
            && turns(self.frame, span).iter().all(|turn| turn.abs() > LEAST_TURN)
    }

    /// Time comes first, so that the part of an element without a probe is not split in space for nothing.
    fn marks(&self, mesh: &Mesh) -> Vec<(usize, Split)> {
        let spans: HashSet<Span> = mesh.elements().iter().map(|element| element.time()).collect();
        let long: HashSet<Span> =
            spans.into_iter().filter(|&time| self.outlasted(time).next().is_some()).collect();
        let mark = |(i, &element): (usize, &Element)| {
            if long.contains(&element.time()) && mesh.can_split(i, Split::Time) && self.is_too_long(element) {
                Some((i, Split::Time))
            } else {
                (mesh.can_split(i, Split::Space) && (self.is_too_wide(element) || self.hides_heat(element)))
                    .then_some((i, Split::Space))
            }
        };
        mesh.elements().iter().enumerate().filter_map(mark).collect()
    }

    /// The needs of the probes within a span of time, or at its end.
    fn during(&self, time: Span) -> &[Need<Point>] {
        let [first, last] =
            [0.0, 1.0].map(|xi| self.needs.partition_point(|need| need.time <= self.frame.time(time, xi)));
        &self.needs[first..last]
    }

    /// Those of them, and of the probes just after it, for which it lasts too long.
    fn outlasted(&self, time: Span) -> impl Iterator<Item = &Need<Point>> {
        let ends @ [start, end] = [0.0, 1.0].map(|xi| self.frame.time(time, xi));
        let after = &self.needs[self.needs.partition_point(|need| need.time <= end)..];
        let blurred = after
            .iter()
            .take_while(move |need| IN_TIME * (need.time - end) < end - start)
            .filter(move |need| need.is_blurred_by(ends, &self.equation.survey().changes, IN_TIME));
        self.during(time)
            .iter()
            .filter(move |need| IN_TIME * need.calm < self.frame.duration(time))
            .chain(blurred)
    }

    /// For an element whose span of time is too long for some probe: whether it has to be split for that.
    fn is_too_long(&self, element: Element) -> bool {
        let is_felt = |need: &Need<Point>| {
            Segment::new(self.frame, element.space()).bound().is_within(need.reach, need.place.into())
        };
        self.splitting == Splitting::Slabs || self.outlasted(element.time()).any(is_felt)
    }

    /// Whether an element hides a layer at one of its corners from a probe of its time.
    fn is_too_wide(&self, element: Element) -> bool {
        let needs = self.during(element.time());
        let length = self.frame.length(element.space());
        let touching = TOUCHING * self.frame.boundary().diameter();
        let has_layer = |corner @ [x, y]: Point| {
            let lies_in_layer = |need: &Need<Point>| {
                let layer = IN_SPACE * need.spread;
                layer < length && (x - need.place[0]).hypot(y - need.place[1]) < layer
            };
            let is_across = |wall: &Capsule| {
                wall.is_within(length / AT_BEND, corner.into()) && !wall.is_within(touching, corner.into())
            };
            needs.iter().any(lies_in_layer) || self.walls.iter().any(is_across)
        };
        !needs.is_empty() && corners(self.frame, element.space()).any(has_layer)
    }

    /// Whether an element hides the layer at a corner from the heat flow through its side, even at the end time.
    fn hides_heat(&self, element: Element) -> bool {
        let span = element.space();
        let spread = (self.equation.data().kappa(element) * self.frame.end_time()).sqrt();
        let has_layer = |end: usize| {
            turns(self.frame, span)[end].abs() > LEAST_TURN || changes_kind(self.equation, span, end)
        };
        self.frame.length(span) > IN_SPACE * spread && (has_layer(0) || has_layer(1))
    }
}

/// The ends of `span` at which the boundary turns.
fn corners(frame: &Frame, span: Span) -> impl Iterator<Item = Point> {
    let segment = Segment::new(frame, span);
    let turns = turns(frame, span);
    (0..2).filter(move |&end| turns[end].abs() > LEAST_TURN).map(move |end| segment.at(end as f64).rounded())
}
