//! The walls of a domain in the plane: the sides of its skeleton.

use heatbem_assembly::{Equation, Problem};
use heatbem_mesh::solid::vector::{dot, sub};
use heatbem_mesh::{Boundary, Location};

use crate::Error;
use crate::peaks::walls::{Body, Foot, Piece, Spaced, Vector, Walled};

/// The feet round a body, and round each of many. A curved side has at least so many.
const FEET: f64 = 32.0;
const FEET_OF_MANY: f64 = 8.0;
const MANY: usize = 16;
/// The steps along the tangent that find the nearest point of a curved side.
const PROJECTIONS: usize = 8;

fn foot_at(skeleton: &Boundary, side: usize, s: f64) -> Foot {
    let [x, y] = skeleton.point(side, s);
    let normal = skeleton.normal(side, s);
    let orientation = skeleton.orientation(side);
    let tangent = [-orientation * normal[1], orientation * normal[0], 0.0];
    Foot {
        piece: side,
        point: [x, y, 0.0],
        inward: [-normal[0], -normal[1], 0.0],
        tangents: [tangent, [0.0; 3]],
    }
}

fn perimeter(boundary: &Boundary) -> f64 {
    (0..boundary.side_count()).map(|side| boundary.side_length(side)).sum()
}

impl Walled for Boundary {
    const SAMPLES: usize = 12_000;

    fn piece(problem: &Problem, side: usize) -> Piece {
        let partition = problem.partition();
        Piece {
            body: partition.subdomain_of(side),
            side: partition.outer_side(side),
            beyond: partition.skeleton().twin(side).map(|twin| partition.subdomain_of(twin.side)),
        }
    }

    fn feet(problem: &Problem) -> Vec<Spaced<Foot>> {
        let skeleton = problem.partition().skeleton();
        let subdomains = problem.partition().subdomains();
        let round = if subdomains.len() > MANY { FEET_OF_MANY } else { FEET };
        let mut feet = Vec::new();
        for subdomain in subdomains {
            let widest = perimeter(subdomain.boundary()) / round;
            for side in subdomain.sides() {
                let length = skeleton.side_length(side);
                let is_short = length < 0.5 * widest;
                if is_short && skeleton.is_straight(side) {
                    feet.push(Spaced { at: foot_at(skeleton, side, 0.5), spacing: length });
                    continue;
                }
                let least = if skeleton.is_straight(side) { 2.0 } else { FEET_OF_MANY };
                let parts = (length / widest).ceil().max(least);
                let foot = |k: usize| Spaced {
                    at: foot_at(skeleton, side, k as f64 / parts),
                    spacing: length / parts,
                };
                feet.extend((0..=parts as usize).map(foot));
            }
        }
        feet
    }

    fn foot(problem: &Problem, body: usize, [x, y, _]: Vector) -> Foot {
        let subdomain = &problem.partition().subdomains()[body];
        let nearest = subdomain.boundary().nearest([x, y]);
        foot_at(problem.partition().skeleton(), subdomain.sides().start + nearest.side, nearest.s)
    }

    fn foot_from(problem: &Problem, start: &Foot, x: Vector) -> Foot {
        let skeleton = problem.partition().skeleton();
        let side = start.piece;
        let subdomain = &problem.partition().subdomains()[problem.partition().subdomain_of(side)];
        let nearest = subdomain.boundary().nearest([start.point[0], start.point[1]]);
        // Where another side is as near, the start is the vertex between them.
        let mut s =
            if subdomain.sides().start + nearest.side == side { nearest.s } else { 1.0 - nearest.s.round() };
        for _ in 0..PROJECTIONS {
            let foot = foot_at(skeleton, side, s);
            s = (s + dot(sub(x, foot.point), foot.tangents[0]) / skeleton.side_length(side)).clamp(0.0, 1.0);
        }
        foot_at(skeleton, side, s)
    }

    fn is_inside(problem: &Problem, body: usize, [x, y, _]: Vector) -> bool {
        problem.partition().subdomains()[body].boundary().locate([x, y]) == Location::Inside
    }

    fn initial(problem: &Problem, body: &Body, [x, y, _]: Vector) -> Result<f64, Error> {
        Ok(problem.initial_of(body.region, [x, y])?)
    }

    fn initial_spots(problem: &Problem, body: usize, sign: f64) -> Result<Vec<Spaced<Vector>>, Error> {
        let spots = problem.spots_of_initial(body, sign)?;
        Ok(spots.iter().map(|spot| Spaced { at: spot.point, spacing: spot.width }).collect())
    }

    fn source(equation: &Equation, body: usize, t: f64) -> Result<Option<f64>, Error> {
        Ok(equation.source_in(body, t).transpose()?)
    }

    fn smooth_between(equation: &Equation) -> Vec<f64> {
        equation.smoothness().times
    }
}
