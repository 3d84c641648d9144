//! How much contacts add to the [leakiness](crate::model::Model::leakiness). It knows no dimension.
//!
//! An error ε of the sums draws a power of about ε k L u from a body of the size L, or ε k u from a unit of depth in the plane.
//! That changes its temperature by this power over the conductance that holds it: of its own sides and its heat capacity, or
//! of the weakest link in the best chain of interfaces that leads to those of another.

use heatbem_assembly::{Geometry, Problem, Start};

use crate::panels::Beyond;

/// A connected part of a body.
#[derive(Clone, Debug)]
pub(crate) struct Lump {
    pub body: usize,
    /// Infinite if it is unbounded.
    pub volume: f64,
    /// The length or the area of each of its walls, and the side or the lump that lies beyond.
    pub walls: Vec<(f64, Beyond)>,
}

/// Of that one of the `lumps` which is held least. `transfers` has the mean h of each side, which is infinite if its temperature
/// is given.
pub(crate) fn behind_contacts<D: Geometry>(problem: &Problem<D>, lumps: &[Lump], transfers: &[f64]) -> f64 {
    let mut held: Vec<f64> = lumps.iter().map(|lump| own_hold(problem, lump, transfers)).collect();
    let links: Vec<_> = lumps.iter().map(|lump| links(problem, lump, lumps)).collect();
    let mut is_settled = false;
    while !std::mem::replace(&mut is_settled, true) {
        for (lump, links) in links.iter().enumerate() {
            let best =
                links.iter().map(|&(other, conductance)| conductance.min(held[other])).fold(0.0, f64::max);
            if best > held[lump] {
                held[lump] = best;
                is_settled = false;
            }
        }
    }
    let of_lump = |(lump, held): (&Lump, f64)| {
        let wall: f64 = lump.walls.iter().map(|&(measure, _)| measure).sum();
        let size = if D::AXES.len() == 2 { 1.0 } else { wall.sqrt() };
        problem.conductivity_of(D::region_of(problem.partition(), lump.body)) * size / held
    };
    // An h may vanish but for a patch between the points at which it is taken.
    lumps.iter().zip(held).filter(|&(_, held)| held > 0.0).map(of_lump).fold(1.0, f64::max)
}

/// ∫ h over its sides, and its heat capacity over the end time. In space the temperature far away holds an unbounded lump.
fn own_hold<D: Geometry>(problem: &Problem<D>, lump: &Lump, transfers: &[f64]) -> f64 {
    let of_wall = |&(measure, beyond): &(f64, Beyond)| match beyond {
        Beyond::Side(side) => measure * transfers[side],
        Beyond::Body(_) => 0.0,
    };
    let exchange: f64 = lump.walls.iter().map(of_wall).sum();
    if problem.starts_from() != Start::Given && (lump.volume.is_finite() || D::AXES.len() == 2) {
        return exchange;
    }
    let region = D::region_of(problem.partition(), lump.body);
    exchange + problem.conductivity_of(region) / problem.kappa_of(region) * lump.volume / problem.end_time()
}

/// Each neighbour of a `lump`, with ∫ c over their interface. That is infinite if it is perfect.
fn links<D: Geometry>(problem: &Problem<D>, lump: &Lump, lumps: &[Lump]) -> Vec<(usize, f64)> {
    let mut measures = std::collections::BTreeMap::new();
    for &(measure, beyond) in &lump.walls {
        if let Beyond::Body(other) = beyond {
            *measures.entry(other).or_insert(0.0) += measure;
        }
    }
    let link = |(other, measure): (usize, f64)| {
        (other, measure / problem.resistance_between([lump.body, lumps[other].body]))
    };
    measures.into_iter().map(link).collect()
}
