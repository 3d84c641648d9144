//! The refinement that the estimate needs before it can be trusted.
//!
//! After a start or a jump of the data, the residual has a layer: briefly in time, and within √(κt) of the corners.
//! A few Legendre modes of a far larger element hardly show it, and yet it is all the error of a probe inside it.
//! Where heat flows along a thin wall and round a bend, there is a lasting layer too, as wide as the wall is thick.

use std::collections::HashSet;

use heatbem_assembly::Equation;
use heatbem_assembly::internal::Roughness;
use heatbem_mesh::geometry::{Capsule, Segment, turns};
use heatbem_mesh::{Element, Frame, Mesh, Point, Span, Split};

use super::singularities::{LEAST_TURN, Singularities};
use super::splitting::Splitting;
use crate::Error;

/// An element may be this many times as long as a layer that a probe lies in, in time and in space. Three or four
/// modes still show such a layer within a factor of two.
const IN_TIME: f64 = 2.0;
const IN_SPACE: f64 = 8.0;
/// Within the time d²/κ over this, less than 1% of a jump gets to the depth d.
const DELAY: f64 = 16.0;

/// A jump that comes sooner after a probe than this share of its age is left to the estimate.
const LEAST_AHEAD: f64 = 1e-6;

/// A side of less than this share of the diameter is one of many, whose errors do not all hide at once.
const LONG_SIDE: f64 = 0.1;

/// With unknown temperatures, an element at a corner may be this many times as long as the way to the next side. At 5
/// to 10, the error behind the bends of an aluminium profile is up to three times its estimate.
const AT_BEND: f64 = 2.0;
/// A side goes through a corner if it comes within this share of the diameter.
const TOUCHING: f64 = 1e-7;

/// What one probe asks of the mesh.
struct Need {
    time: f64,
    place: Point,
    /// The longest slab round its time, and the longest element at the corners within that distance.
    duration: f64,
    length: f64,
    /// The distance within which the boundary matters to it at that age.
    reach: f64,
}

/// The mesh that a run starts from, and how it is split: the `given` one or else the coarsest, graded for the `probes` and
/// with at most `limit` elements.
///
/// The coarsest mesh is graded towards short sides, which shows the layers at their ends to a probe. In the slabs that
/// hold no probe, thin layers of material would more than double the elements for nothing.
pub(super) fn first_mesh(
    equation: &Equation,
    given: Option<Mesh>,
    probes: &[[f64; 3]],
    limit: usize,
) -> Result<(Mesh, Splitting), Error> {
    let (is_given, frame) = (given.is_some(), equation.frame());
    let mut closed = given.map_or_else(|| Mesh::coarsest(frame), Ok)?;
    let splitting = Splitting::of(&closed);
    if is_given || splitting == Splitting::Local || equation.problem().partition().subdomains().len() == 1 {
        grade(&mut closed, equation, probes, splitting, limit)?;
        return Ok((closed, splitting));
    }
    let ancestors = |element: &Element| std::iter::successors(element.space().parent(), |span| span.parent());
    let split: HashSet<Span> = closed.elements().iter().flat_map(ancestors).collect();
    let mut mesh = Mesh::unclosed(frame)?;
    grade(&mut mesh, equation, probes, splitting, limit)?;
    loop {
        let is_marked = |&i: &usize| {
            let (element, prism) = (mesh.elements()[i], mesh.prism(i));
            split.contains(&element.space()) && probes.iter().any(|&[t, ..]| prism.t0 < t && t <= prism.t1)
        };
        let marks: Vec<_> = (0..mesh.len()).filter(is_marked).map(|i| (i, Split::Space)).collect();
        if marks.is_empty() {
            return Ok((mesh, splitting));
        }
        splitting.refine(&mut mesh, &marks, limit)?;
    }
}

/// Refines `mesh` for the `probes`, unless it is fine enough, and to at most `limit` elements.
fn grade(
    mesh: &mut Mesh,
    equation: &Equation,
    probes: &[[f64; 3]],
    splitting: Splitting,
    limit: usize,
) -> Result<(), Error> {
    let (singular, frame) = (Singularities::of(equation), equation.frame());
    let need = |&[time, x, y]: &[f64; 3]| {
        let (kappa, is_given) = Roughness::of(equation).at([x, y]).ok()?;
        let depth = frame.boundary().nearest([x, y]).distance;
        let delay = depth * depth / (DELAY * kappa);
        let age = (time - singular.last_start(time)).max(delay);
        // A polynomial in time carries a later jump back to the probe.
        let ahead = singular
            .next_jump(time)
            .map_or(f64::INFINITY, |jump| (jump - time).max(delay).max(LEAST_AHEAD * age));
        let need = Need {
            time,
            place: [x, y],
            duration: IN_TIME * age.min(ahead),
            length: IN_SPACE * (kappa * age).sqrt(),
            reach: depth + 2.0 * (kappa * age.min(ahead)).sqrt(),
        };
        (time > 0.0 && !is_given).then_some(need)
    };
    let mut needs: Vec<Need> = probes.iter().filter_map(need).collect();
    needs.sort_by(|a, b| a.time.total_cmp(&b.time));
    // On a whole side between two corners, symmetry can cancel the last mode and chance the one before.
    let is_whole = |&i: &usize| {
        let (space, boundary) = (mesh.elements()[i].space(), frame.boundary());
        space.level() == 0
            && frame.length(space) > LONG_SIDE * boundary.diameter()
            && turns(frame, space).iter().all(|turn| turn.abs() > LEAST_TURN)
    };
    let marks: Vec<_> = (0..mesh.len()).filter(is_whole).map(|i| (i, Split::Space)).collect();
    splitting.refine(mesh, &marks, limit)?;
    let others: HashSet<Span> = match equation.problem().is_dirichlet() {
        true => HashSet::new(),
        false => Mesh::unclosed(frame)?.elements().iter().map(|element| element.space()).collect(),
    };
    let others: Vec<Capsule> = others.into_iter().map(|span| Segment::new(frame, span).bound()).collect();
    let during = |span: Span| {
        let [first, last] =
            [0.0, 1.0].map(|xi| needs.partition_point(|need| need.time <= frame.time(span, xi)));
        &needs[first..last]
    };
    loop {
        let spans: HashSet<Span> = mesh.elements().iter().map(|element| element.time()).collect();
        let is_long = |&span: &Span| during(span).iter().any(|need| need.duration < frame.duration(span));
        let long: HashSet<Span> = spans.into_iter().filter(is_long).collect();
        let mark = |i: usize| {
            let (space, time) = (mesh.elements()[i].space(), mesh.elements()[i].time());
            let is_needed = |need: &Need| {
                need.duration < frame.duration(time)
                    && Segment::new(frame, space).bound().is_within(need.reach, need.place.into())
            };
            if long.contains(&time)
                && mesh.can_split(i, Split::Time)
                && (splitting == Splitting::Slabs || during(time).iter().any(is_needed))
            {
                return Some((i, Split::Time));
            }
            during(time).first().filter(|_| mesh.can_split(i, Split::Space))?;
            let (length, touching) = (frame.length(space), TOUCHING * frame.boundary().diameter());
            let has_layer = |corner @ [x, y]: Point| {
                let is_near = |need: &Need| (x - need.place[0]).hypot(y - need.place[1]) < need.length;
                let is_across = |other: &Capsule| {
                    other.is_within(length / AT_BEND, corner.into())
                        && !other.is_within(touching, corner.into())
                };
                during(time).iter().any(|need| need.length < length && is_near(need))
                    || others.iter().any(is_across)
            };
            corners(frame, space).any(has_layer).then_some((i, Split::Space))
        };
        let marks: Vec<_> = (0..mesh.len()).filter_map(mark).collect();
        if marks.is_empty() {
            return Ok(());
        }
        splitting.refine(mesh, &marks, limit)?;
    }
}

/// The ends of `span` at which the boundary turns.
fn corners(frame: &Frame, span: Span) -> impl Iterator<Item = Point> {
    let (segment, turns) = (Segment::new(frame, span), turns(frame, span));
    (0..2).filter(move |&end| turns[end].abs() > LEAST_TURN).map(move |end| segment.at(end as f64).rounded())
}
