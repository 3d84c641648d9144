//! The refinement of a mesh in space that the estimate needs before it can be trusted.

use heatbem_assembly::internal::Change;
use heatbem_assembly::solid::Equation;
use heatbem_mesh::Split;
use heatbem_mesh::solid::bounds::Bounds;
use heatbem_mesh::solid::{Mesh, Point, Prism};

use crate::Error;
use crate::accuracy::need::Need;
use crate::accuracy::splitting::Splitting;

/// An element that a probe feels may last this many times the probe's age, and be this many times as wide as heat has
/// spread by then. From further away than twice that, the probe sees no detail below half its distance.
const IN_TIME: f64 = 1.0;
const IN_SPACE: f64 = 8.0;
/// An earlier element that holds a jump or a pulse may last this many times as long as that is ago.
const IN_PAST: f64 = 2.0;
/// A probe feels an element within this many times √(κt): beyond it, a jump has the effect 2e-5.
const REACH: f64 = 6.0;
/// With so few, a triangle spans a whole face, on which the flux is nearly even. Its modes of odd degree then vanish
/// however large the error is, so all are split once.
const FEW_TRIANGLES: usize = 50;

/// Refines `mesh` for the `needs`, to at most `limit` elements.
pub(super) fn grade(
    equation: &Equation,
    mesh: &mut Mesh,
    needs: &[Need<Point>],
    limit: usize,
) -> Result<(), Error> {
    let needs = &at_pace(equation, needs);
    let is_unsplit = mesh.elements().iter().all(|element| mesh.level(element.facet()) == 0);
    if is_unsplit && mesh.surface().len() <= FEW_TRIANGLES {
        let marks: Vec<_> = (0..mesh.len()).map(|i| (i, Split::Space)).collect();
        Splitting::Free.refine(mesh, &marks, limit)?;
    }
    Splitting::Free.repeat(mesh, limit, |mesh| {
        (0..mesh.len())
            .filter_map(|i| Some((i, split_of(mesh, i, needs, &equation.survey().changes)?)))
            .collect()
    })
}

/// The same `needs`, which are calm only while the data is.
fn at_pace(equation: &Equation, needs: &[Need<Point>]) -> Vec<Need<Point>> {
    let paces = equation.data().paces(&needs.iter().map(|need| need.time).collect::<Vec<_>>());
    let paced =
        |(need, pace): (&Need<Point>, f64)| Need { calm: need.calm.min(pace.max(need.delay)), ..*need };
    needs.iter().zip(paces).map(paced).collect()
}

/// Time comes first, so that the later part of the element is not split in space for nothing.
fn split_of(mesh: &Mesh, i: usize, needs: &[Need<Point>], changes: &[Change]) -> Option<Split> {
    let Prism { triangle, t0, t1, .. } = mesh.prism(i);
    let bounds = Bounds::of(triangle.0);
    let in_their_layer = || needs.iter().filter(|need| t0 < need.time && need.time - need.age < t1);
    let is_felt = |need: &Need<Point>| {
        bounds.distance(need.place) < REACH * need.spread
            && triangle.distance(need.place) < REACH * need.spread
    };
    let is_too_long = |need: &Need<Point>| {
        // The further an element lies, the slower the changes that get through from it.
        let delay = || need.age * (triangle.distance(need.place) / (REACH * need.spread)).powi(2);
        need.time <= t1 && t1 - t0 > IN_TIME * need.calm && is_felt(need) && t1 - t0 > IN_TIME * delay()
    };
    let is_too_wide = |need: &Need<Point>| {
        triangle.diameter() > IN_SPACE * need.spread.max(0.5 * bounds.distance(need.place)) && is_felt(need)
    };
    let is_blurring = |need: &Need<Point>| need.is_blurred_by([t0, t1], changes, IN_PAST) && is_felt(need);
    if mesh.can_split(i, Split::Time) && (in_their_layer().any(is_too_long) || needs.iter().any(is_blurring))
    {
        Some(Split::Time)
    } else {
        (mesh.can_split(i, Split::Space) && in_their_layer().any(is_too_wide)).then_some(Split::Space)
    }
}
