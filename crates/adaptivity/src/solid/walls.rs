//! The walls of a domain in space: the patches of its partition. Piece 2k is patch k as the subdomain behind it sees it, and piece
//! 2k + 1 as that beyond an interface does.

use std::collections::HashSet;

use heatbem_assembly::solid::{Equation, Problem};
use heatbem_mesh::solid::vector::{cross, norm, scaled};
use heatbem_mesh::solid::{Beyond, Location, Partition, Patch, Surface};

use crate::Error;
use crate::peaks::walls::{Body, Foot, Piece, Spaced, Vector, Walled};

/// About the feet on the wall of a body, and the least on each of its sides and interfaces.
const FEET: f64 = 96.0;
const FEET_OF_SIDE: f64 = 2.0;
/// The most parts of an edge, which only a sliver of a patch needs.
const MOST_PARTS: f64 = 64.0;
/// A point within this share of the diameter from an interface lies on it.
const ON_WALL: f64 = 1e-11;

/// The piece of a patch that bounds a body.
fn piece_in(partition: &Partition, patch: usize, body: usize) -> usize {
    2 * patch + usize::from(partition.patches()[patch].subdomain != body)
}

/// None for the far face of a side.
fn piece_of(partition: &Partition, piece: usize) -> Option<Piece> {
    let Patch { subdomain, beyond, .. } = partition.patches()[piece / 2];
    match (beyond, piece.is_multiple_of(2)) {
        (Beyond::Side(side), true) => Some(Piece { body: subdomain, side: Some(side), beyond: None }),
        (Beyond::Side(_), false) => None,
        (Beyond::Subdomain(other), true) => Some(Piece { body: subdomain, side: None, beyond: Some(other) }),
        (Beyond::Subdomain(other), false) => Some(Piece { body: other, side: None, beyond: Some(subdomain) }),
    }
}

fn foot_at(partition: &Partition, piece: usize, at: [f64; 2]) -> Foot {
    let chart = &partition.patches()[piece / 2].chart;
    let (point, tangents) = chart.at(at);
    let gaps = [0, 1].map(|k| at[k].min(1.0 - at[k]) * norm(tangents[k]));
    // At a tip the first tangent vanishes, and with it the gap to the edges that the second runs along.
    let along = if gaps[0] <= gaps[1] { tangents[1] } else { tangents[0] };
    let along = scaled(along, norm(along).recip());
    let inward = scaled(chart.normal(at), if piece.is_multiple_of(2) { -1.0 } else { 1.0 });
    Foot { piece, point, inward, tangents: [along, cross(inward, along)] }
}

impl Walled for Surface {
    const SAMPLES: usize = 4000;

    fn piece(problem: &Problem, piece: usize) -> Piece {
        piece_of(problem.partition(), piece).expect("no foot lies on the far face of a side")
    }

    /// The corners and then a lattice on each patch, of which a side or an interface keeps one point in each cell of a grid.
    fn feet(problem: &Problem) -> Vec<Spaced<Foot>> {
        let partition = problem.partition();
        let pieces = || {
            (0..2 * partition.patches().len())
                .filter_map(|number| Some((number, piece_of(partition, number)?)))
        };
        let spacing_on = |piece: Piece| {
            let area_of = |body: usize| partition.subdomains()[body].area();
            let area = piece.side.map(|side| problem.surface().side_area(side)).or(piece.beyond.map(area_of));
            (area_of(piece.body) / FEET).min(area.unwrap_or(f64::INFINITY) / FEET_OF_SIDE).sqrt()
        };
        let lattice = |number: usize, piece: Piece, most: f64| {
            let widths = partition.patches()[number / 2].chart.chord().widths();
            let [in_u, in_v] = widths.map(|width| (width / spacing_on(piece)).ceil().clamp(1.0, most));
            let row = move |j: usize| {
                (0..=in_u as usize).map(move |i| (number, piece, [i as f64 / in_u, j as f64 / in_v]))
            };
            (0..=in_v as usize).flat_map(row)
        };
        let all = |most: f64| pieces().flat_map(move |(number, piece)| lattice(number, piece, most));
        let mut taken = HashSet::new();
        let mut feet = Vec::new();
        for (number, piece, at) in all(1.0).chain(all(MOST_PARTS)) {
            let spacing = spacing_on(piece);
            let foot = foot_at(partition, number, at);
            if taken.insert((
                piece.body,
                piece.side,
                piece.beyond,
                foot.point.map(|x| (x / spacing).round() as i64),
            )) {
                feet.push(Spaced { at: foot, spacing });
            }
        }
        feet
    }

    fn foot(problem: &Problem, body: usize, x: Vector) -> Foot {
        let partition = problem.partition();
        let bounds_body = |patch: usize| partition.patches()[patch].orientation(body).is_some();
        let nearest = partition.nearest(x, &bounds_body).expect("a body has a wall");
        foot_at(partition, piece_in(partition, nearest.patch, body), nearest.at)
    }

    fn foot_from(problem: &Problem, start: &Foot, x: Vector) -> Foot {
        let partition = problem.partition();
        foot_at(partition, start.piece, partition.patches()[start.piece / 2].chart.nearest(x))
    }

    fn foot_on_rim(problem: &Problem, chosen: &dyn Fn(usize) -> bool, x: Vector) -> Option<Foot> {
        let partition = problem.partition();
        let chosen_of = |patch: usize| {
            [2 * patch, 2 * patch + 1]
                .into_iter()
                .find(|&piece| piece_of(partition, piece).is_some() && chosen(piece))
        };
        let nearest = partition.nearest(x, &|patch| chosen_of(patch).is_some())?;
        Some(foot_at(partition, chosen_of(nearest.patch)?, nearest.at))
    }

    fn is_inside(problem: &Problem, body: usize, x: Vector) -> bool {
        let partition = problem.partition();
        let is_clear = || partition.near(x, ON_WALL * problem.surface().diameter()).is_empty();
        problem.surface().locate(x) == Location::Inside && partition.subdomain_at(x) == body && is_clear()
    }

    fn initial(problem: &Problem, body: &Body, _: Vector) -> Result<f64, Error> {
        Ok(problem.initial_value_of(body.region).unwrap_or(f64::NAN))
    }

    /// u₀ is a constant in each body.
    fn initial_spots(_: &Problem, _: usize, _: f64) -> Result<Vec<Spaced<Vector>>, Error> {
        Ok(Vec::new())
    }

    fn source(equation: &Equation, body: usize, t: f64) -> Result<Option<f64>, Error> {
        Ok(equation.source_in(body, t).transpose()?)
    }

    /// Of the series and the sources.
    fn smooth_between(equation: &Equation) -> Vec<f64> {
        equation.smoothness(&[]).map(|smoothness| smoothness.times).unwrap_or_default()
    }

    /// The survey reads each side in its middle only.
    fn further_pulses(equation: &Equation, sign: f64) -> Vec<f64> {
        let problem = equation.problem();
        let spots = problem.spots_on_sides([0.0, problem.end_time()], sign, equation.baseline());
        spots.iter().flat_map(|spot| problem.pulse_times(spot)).collect()
    }
}
