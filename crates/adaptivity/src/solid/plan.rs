//! The meshes of a run to an accuracy. Its estimate needs no closure, so they have none.

use heatbem_assembly::solid::Problem;
use heatbem_mesh::solid::Mesh;
use heatbem_mesh::solid::bounds::Bounds;
use heatbem_mesh::{Lineage, Split};

use crate::Error;
use crate::strategy::split_of;

/// After a start the solution has a layer, which the modes of a far larger element hardly show. So an element that a probe
/// feels may last this many times the probe's age, and be this many times as wide as heat has spread by then.
/// From further away than twice that, it sees no detail below half its distance.
const IN_TIME: f64 = 1.0;
const IN_SPACE: f64 = 8.0;
/// A probe feels an element within this many times √(κt): beyond it, a jump has the effect 2e-5.
const REACH: f64 = 6.0;
/// With so few, a triangle spans a whole face, on which the flux is nearly even. Its modes of odd degree then vanish
/// however large the error is, so all are split once.
const FEW_TRIANGLES: usize = 50;
/// An element at a start is split in time again while its indicator, less this factor for each level, is still marked.
/// The flux is like 1/√t there, so that the error falls by about 2^(3/2).
const GAIN_AT_START: f64 = 3.0;
const MOST_LEVELS: usize = 4;

/// Splits the elements for which `wanted` says so, in space and in time, as far as they can be; to at most `limit`.
fn split(
    mesh: &mut Mesh,
    limit: usize,
    wanted: impl Fn(&Mesh, usize) -> [bool; 2],
) -> Result<Lineage, Error> {
    let mark = |i: usize| {
        let [in_space, in_time] = wanted(mesh, i);
        Some((
            i,
            split_of([
                in_space && mesh.can_split(i, Split::Space),
                in_time && mesh.can_split(i, Split::Time),
            ])?,
        ))
    };
    let marks: Vec<_> = (0..mesh.len()).filter_map(mark).collect();
    let lineage = mesh.split_marked(&marks)?;
    if mesh.len() > limit { Err(Error::TooManyElements { limit }) } else { Ok(lineage) }
}

/// Refines `mesh` until the estimate can be trusted at the `probes`.
pub(super) fn grade(
    problem: &Problem,
    mesh: &mut Mesh,
    probes: &[[f64; 4]],
    limit: usize,
) -> Result<(), Error> {
    if mesh.elements().iter().all(|element| mesh.level(element.facet()) == 0)
        && mesh.surface().len() <= FEW_TRIANGLES
    {
        split(mesh, limit, |_, _| [true, false])?;
    }
    let slabs = mesh.slabs().clone();
    // A slab begins with a kink or a jump of the data. A probe at its very start belongs to the one before.
    let ages: Vec<f64> =
        probes.iter().map(|probe| probe[0] - slabs.slab_at(probe[0].next_down()).1[0]).collect();
    let wanted = |mesh: &Mesh, i: usize| {
        let (prism, mut wanted) = (mesh.prism(i), [false; 2]);
        let (bounds, diameter) = (Bounds::of(prism.triangle.0), prism.triangle.diameter());
        for (&[t, x, y, z], &age) in
            probes.iter().zip(&ages).filter(|own| prism.t0 < own.0[0] && own.0[0] - own.1 <= prism.t0)
        {
            let spread = (problem.kappa() * age).sqrt();
            let own = [
                diameter > IN_SPACE * spread.max(0.5 * bounds.distance([x, y, z])),
                prism.t1 - prism.t0 > IN_TIME * age && t < prism.t1,
            ];
            let is_felt = || {
                bounds.distance([x, y, z]) < REACH * spread
                    && prism.triangle.distance([x, y, z]) < REACH * spread
            };
            if (own[0] && !wanted[0] || own[1] && !wanted[1]) && is_felt() {
                wanted = [wanted[0] || own[0], wanted[1] || own[1]];
            }
        }
        // Time comes first, so that the later part of the element is not split in space for nothing.
        [wanted[0] && !(wanted[1] && mesh.can_split(i, Split::Time)), wanted[1]]
    };
    loop {
        let lineage = split(mesh, limit, wanted)?;
        if lineage.new_len() == lineage.old_len() {
            return Ok(());
        }
    }
}

/// Splits the elements that hold a `share` of the sum of the `indicators`, in space and in time: those first that hold
/// most for the elements that they add.
pub(super) fn refine(
    mesh: &mut Mesh,
    indicators: &[[f64; 2]],
    share: f64,
    limit: usize,
) -> Result<Lineage, Error> {
    const ADDED: [f64; 2] = [3.0, 1.0];
    let mut all: Vec<_> =
        indicators.iter().flat_map(|own| [0, 1].map(|way| (own[way] / ADDED[way], own[way]))).collect();
    all.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut left = share * all.iter().map(|own| own.1).sum::<f64>();
    let last = all.iter().find(|own| {
        left -= own.1;
        left <= 0.0
    });
    // Elements that are alike by symmetry go together.
    let least = (0.99 * last.map_or(0.0, |own| own.0)).max(f64::MIN_POSITIVE);
    let mut lineage = split(mesh, limit, |_, i| [0, 1].map(|way| indicators[i][way] / ADDED[way] >= least))?;
    for level in 1..MOST_LEVELS {
        let again = |mesh: &Mesh, i: usize| {
            let is_first = mesh.elements()[i].time().index() == 0;
            let parts = if indicators[lineage.parent(i)][0] / ADDED[0] >= least { 4.0 } else { 1.0 };
            [
                false,
                is_first
                    && indicators[lineage.parent(i)][1] >= parts * least * GAIN_AT_START.powi(level as i32),
            ]
        };
        lineage = lineage.then(&split(mesh, limit, again)?);
    }
    Ok(lineage)
}
