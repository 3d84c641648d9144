//! The places that the search samples.
//!
//! By the maximum principle, a body without a source has its extremes on its wall, or else at the first time. So the walls
//! are sampled at all times, with the spots of the data, and the interior only where there is a source.

use heatbem_mesh::solid::vector::{add, distance, dot, scaled};
use rayon::prelude::*;

use super::extreme::Scope;
use super::terrain::{Part, Position, Terrain};
use super::times::spread;
use super::walls::{Foot, Spaced, Vector, Walled};
use crate::Error;

/// The times at which the data is searched for spots. One that moves leaves a ridge, along which a climb follows it.
const SPOT_TIMES: usize = 24;
/// So many of the shortest sides are features that a wall next to them may feel.
const LANDMARKS: usize = 32;
/// The interior is sampled under so many feet of a body, at depths that grow by this factor from this share of its width.
const SHAFTS: usize = 24;
const DEEPER: f64 = 3.0;
const SHALLOWEST: f64 = 0.15;
/// At so many times √(κT) from all walls, u₀ has changed by less than a rounding.
const UNTOUCHED: f64 = 12.0;
/// Places are neighbours within so many spacings, and lie on one smooth wall if the cosine of their normals exceeds this.
const NEIGHBOURLY: f64 = 1.6;
const SMOOTH: f64 = 0.8;

/// When a place is sampled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Watch {
    AtFirst,
    /// At as many of the times as a scan can afford.
    Throughout,
    /// At all times, since a pulse of the data may hit it alone.
    Closely,
}

#[derive(Clone, Debug)]
pub(super) struct Place {
    pub position: Position,
    pub spacing: f64,
    pub watch: Watch,
    /// The places round it in its body, and those of them to which a climb from it would find its way.
    pub neighbours: Vec<usize>,
    pub reachable: Vec<usize>,
}

impl Place {
    fn new(position: Position, spacing: f64, watch: Watch) -> Self {
        Self { position, spacing, watch, neighbours: Vec::new(), reachable: Vec::new() }
    }
}

pub(super) fn of<D: Walled>(terrain: &Terrain<D>) -> Result<Vec<Place>, Error> {
    let all = D::feet(terrain.problem());
    let feet: Vec<Spaced<Foot>> = all.iter().filter(|foot| terrain.holds(&foot.at)).copied().collect();
    let mut places = Vec::new();
    // The interior comes first, so that a uniform start is found inside.
    for body in (0..terrain.bodies.len()).filter(|&body| terrain.has_interior() && terrain.holds_body(body)) {
        places.extend(interior(terrain, body, &feet)?);
    }
    let is_sampled = |foot: &Spaced<Foot>| terrain.is_given(&foot.at) == (terrain.part == Part::Given);
    let feet: Vec<Spaced<Foot>> = feet.into_iter().filter(is_sampled).collect();
    let on_wall = |foot: &Spaced<Foot>, watch: Watch| Place::new(Position::on(foot.at), foot.spacing, watch);
    for foot in &feet {
        places.push(on_wall(
            foot,
            if is_passive(terrain, &foot.at)? { Watch::AtFirst } else { Watch::Throughout },
        ));
    }
    if !feet.is_empty() {
        let samples = &terrain.timeline.samples;
        let of_run = spots(terrain, [samples[0], samples[samples.len() - 1]]);
        places.extend(next_to(terrain, &feet, of_run).iter().map(|foot| on_wall(foot, Watch::Closely)));
        let instants = spread(samples.len(), SPOT_TIMES).into_par_iter();
        let mut features: Vec<_> = instants.flat_map_iter(|k| spots(terrain, [samples[k]; 2])).collect();
        features.extend(landmarks(terrain, &all));
        places.extend(next_to(terrain, &feet, features).iter().map(|foot| on_wall(foot, Watch::Throughout)));
    }
    link(terrain, &mut places);
    Ok(places)
}

/// Whether no new extreme of the whole domain can arise at a foot: on an insulated side or an interface, next to no source.
fn is_passive<D: Walled>(terrain: &Terrain<D>, foot: &Foot) -> Result<bool, Error> {
    let piece = terrain.piece_of(foot);
    for body in [piece.body].into_iter().chain(piece.beyond) {
        if D::source(&terrain.equation, body, 0.0)?.is_some() {
            return Ok(false);
        }
    }
    Ok(terrain.scope == Scope::Domain
        && piece.side.is_none_or(|side| terrain.problem().condition_of(side).is_insulated()))
}

/// Those of the data on all sides, between two `times`.
fn spots<D: Walled>(terrain: &Terrain<D>, times: [f64; 2]) -> Vec<Spaced<Vector>> {
    let spots = terrain.problem().spots_on_sides(times, terrain.sign, terrain.equation.baseline());
    spots.iter().map(|spot| Spaced { at: spot.point, spacing: spot.width }).collect()
}

/// Points of the shortest sides among `all` feet that are not sampled themselves. In the whole domain, whatever they heat is
/// no hotter than they are.
fn landmarks<D: Walled>(terrain: &Terrain<D>, all: &[Spaced<Foot>]) -> Vec<Spaced<Vector>> {
    if terrain.scope == Scope::Domain || terrain.part == Part::Given {
        return Vec::new();
    }
    let mut others: Vec<_> =
        all.iter().filter(|foot| !terrain.holds(&foot.at) || terrain.is_given(&foot.at)).collect();
    others.sort_by(|a, b| a.spacing.total_cmp(&b.spacing));
    let shortest = spread(others.len().min(8 * LANDMARKS), LANDMARKS).into_iter().map(|k| others[k]);
    shortest.map(|foot| Spaced { at: foot.at.point, spacing: foot.spacing }).collect()
}

/// The points of the walls that are nearest to the `features`, where the `feet` are too far apart to show those.
fn next_to<D: Walled>(
    terrain: &Terrain<D>,
    feet: &[Spaced<Foot>],
    features: Vec<Spaced<Vector>>,
) -> Vec<Spaced<Foot>> {
    let mut extra: Vec<Spaced<Foot>> = Vec::new();
    for feature in features {
        let gap = |foot: &Foot| distance(foot.point, feature.at);
        let Some(start) = feet.iter().min_by(|a, b| gap(&a.at).total_cmp(&gap(&b.at))) else { continue };
        let foot = terrain.slide(&start.at, feature.at);
        let spacing = feature.spacing + gap(&foot);
        let is_shown = |other: &Spaced<Foot>| distance(other.at.point, foot.point) < 0.5 * spacing;
        if spacing < start.spacing && !extra.iter().any(is_shown) {
            extra.push(Spaced { at: foot, spacing });
        }
    }
    extra
}

/// The spots of u₀, and points under the `feet` from the layer that heat has crossed by the first time to the middle.
fn interior<D: Walled>(
    terrain: &Terrain<D>,
    body: usize,
    feet: &[Spaced<Foot>],
) -> Result<Vec<Place>, Error> {
    let problem = terrain.problem();
    let first_time = terrain.timeline.samples[0];
    let has_source = D::source(&terrain.equation, body, first_time)?.is_some();
    let watch = if has_source { Watch::Throughout } else { Watch::AtFirst };
    let material = terrain.bodies[body];
    let spread_by = |t: f64| (material.diffusivity * t).sqrt();
    let has_layer = first_time > 0.0 && !problem.is_steady();
    let shallowest =
        SHALLOWEST * if has_layer { material.width.min(4.0 * spread_by(first_time)) } else { material.width };
    let untouched = if material.is_exterior && !problem.is_steady() {
        UNTOUCHED * spread_by(problem.end_time())
    } else {
        0.0
    };
    let deepest = DEEPER * (untouched + problem.geometry().diameter());

    let spots = D::initial_spots(problem, body, terrain.sign)?;
    let mut places: Vec<Place> = spots
        .iter()
        .map(|spot| Place::new(terrain.position_in(body, spot.at), spot.spacing, watch))
        .collect();
    let feet: Vec<_> = feet.iter().filter(|foot| terrain.piece_of(&foot.at).body == body).collect();
    for foot in spread(feet.len(), SHAFTS.max(feet.len() / 4)).into_iter().map(|k| feet[k]) {
        let depths = std::iter::successors(Some(shallowest.min(foot.spacing)), |depth| Some(DEEPER * depth));
        for depth in depths.take_while(|&depth| depth < deepest) {
            let position = terrain.position_in(body, add(foot.at.point, scaled(foot.at.inward, depth)));
            if position.is_on_wall {
                break;
            }
            if !places
                .iter()
                .any(|place| distance(place.position.point, position.point) < 0.6 * depth.min(place.spacing))
            {
                places.push(Place::new(position, depth, watch));
            }
        }
    }
    Ok(places)
}

fn link<D: Walled>(terrain: &Terrain<D>, places: &mut [Place]) {
    let bodies: Vec<usize> = places.iter().map(|place| terrain.piece_of(&place.position.foot).body).collect();
    let around = |index: usize| {
        let Place { position, spacing, .. } = &places[index];
        let is_near = |&other: &usize| {
            other != index
                && bodies[other] == bodies[index]
                && distance(places[other].position.point, position.point) <= NEIGHBOURLY * spacing
        };
        let is_reachable = |&other: &usize| {
            let other = &places[other].position;
            !(position.is_on_wall && other.is_on_wall)
                || dot(position.foot.inward, other.foot.inward) > SMOOTH
        };
        let neighbours: Vec<usize> = (0..places.len()).filter(is_near).collect();
        (neighbours.iter().copied().filter(is_reachable).collect(), neighbours)
    };
    let links: Vec<(Vec<usize>, Vec<usize>)> = (0..places.len()).into_par_iter().map(around).collect();
    for (place, (reachable, neighbours)) in places.iter_mut().zip(links) {
        place.reachable = reachable;
        place.neighbours = neighbours;
    }
}
