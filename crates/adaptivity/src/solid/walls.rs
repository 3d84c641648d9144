//! The wall of a domain in space: the triangles of its surface.

use std::collections::HashSet;

use heatbem_assembly::solid::{Equation, Problem};
use heatbem_mesh::solid::vector::{between, cross, distance, nearest_on_segment, scaled, sub};
use heatbem_mesh::solid::{Location, Surface};

use crate::Error;
use crate::peaks::walls::{Body, Foot, Piece, Spaced, Vector, Walled};

/// About the feet on the whole surface, and the least on a side.
const FEET: f64 = 96.0;
const FEET_OF_SIDE: f64 = 2.0;
/// The most parts of an edge, which only a sliver of a triangle needs.
const MOST_PARTS: f64 = 64.0;

fn foot_at(surface: &Surface, piece: usize, parameters: [f64; 2]) -> Foot {
    let triangle = surface.triangle(piece);
    let point = triangle.point(parameters);
    let edge = |k: usize| [triangle.0[k], triangle.0[(k + 1) % 3]];
    let gap = |ends @ [a, b]: [Vector; 2]| distance(point, between(a, b, nearest_on_segment(point, ends)));
    let [a, b] = [edge(1), edge(2)]
        .into_iter()
        .fold(edge(0), |nearest, other| if gap(other) < gap(nearest) { other } else { nearest });
    let along = scaled(sub(b, a), distance(a, b).recip());
    let inward = scaled(triangle.normal(), -1.0);
    Foot { piece, point, inward, tangents: [along, cross(inward, along)] }
}

impl Walled for Surface {
    const SAMPLES: usize = 4000;

    fn bodies(problem: &Problem) -> Vec<Body> {
        let surface = problem.surface();
        let width = (2.0 * surface.volume() / surface.area()).min(surface.diameter());
        vec![Body { region: None, diffusivity: problem.kappa(), width, is_exterior: surface.is_exterior() }]
    }

    fn piece(problem: &Problem, triangle: usize) -> Piece {
        Piece { body: 0, side: Some(problem.surface().side_of(triangle)), beyond: None }
    }

    /// The vertices and then a lattice on each triangle, of which a side keeps one point in each cell of a grid.
    fn feet(problem: &Problem) -> Vec<Spaced<Foot>> {
        let surface = problem.surface();
        let spacing_on =
            |side: usize| (surface.area() / FEET).min(surface.side_area(side) / FEET_OF_SIDE).sqrt();
        let lattice = |piece: usize| {
            let parts = (surface.triangle(piece).diameter() / spacing_on(surface.side_of(piece)))
                .ceil()
                .min(MOST_PARTS);
            let row = move |i: usize| {
                (0..=parts as usize - i).map(move |j| (piece, [i as f64 / parts, j as f64 / parts]))
            };
            (0..=parts as usize).flat_map(row)
        };
        let vertices =
            (0..surface.len()).flat_map(|piece| [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]].map(|at| (piece, at)));
        let mut taken = HashSet::new();
        let mut feet = Vec::new();
        for (piece, parameters) in vertices.chain((0..surface.len()).flat_map(lattice)) {
            let side = surface.side_of(piece);
            let spacing = spacing_on(side);
            let cell = surface.triangle(piece).point(parameters).map(|x| (x / spacing).round() as i64);
            if taken.insert((side, cell)) {
                feet.push(Spaced { at: foot_at(surface, piece, parameters), spacing });
            }
        }
        feet
    }

    fn foot(problem: &Problem, _: usize, x: Vector) -> Foot {
        let nearest = problem.surface().nearest(x);
        foot_at(problem.surface(), nearest.triangle, nearest.at)
    }

    fn foot_from(problem: &Problem, start: &Foot, x: Vector) -> Foot {
        foot_at(problem.surface(), start.piece, problem.surface().triangle(start.piece).nearest(x))
    }

    fn foot_on_rim(problem: &Problem, chosen: &dyn Fn(usize) -> bool, x: Vector) -> Option<Foot> {
        let surface = problem.surface();
        let gaps = (0..surface.len())
            .filter(|&piece| chosen(piece))
            .map(|piece| (surface.triangle(piece).distance(x), piece));
        let (_, piece) = gaps.min_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(foot_at(surface, piece, surface.triangle(piece).nearest(x)))
    }

    fn is_inside(problem: &Problem, _: usize, x: Vector) -> bool {
        problem.surface().locate(x) == Location::Inside
    }

    fn initial(problem: &Problem, _: &Body, _: Vector) -> Result<f64, Error> {
        Ok(problem.initial_temperature())
    }

    /// u₀ is a constant.
    fn initial_spots(_: &Problem, _: usize, _: f64) -> Result<Vec<Spaced<Vector>>, Error> {
        Ok(Vec::new())
    }

    fn source(_: &Equation, _: usize, _: f64) -> Result<Option<f64>, Error> {
        Ok(None)
    }

    fn smooth_between(_: &Equation) -> Vec<f64> {
        Vec::new()
    }

    /// The survey reads each side in its middle only.
    fn further_pulses(equation: &Equation, sign: f64) -> Vec<f64> {
        let problem = equation.problem();
        let spots = problem.spots_on_sides([0.0, problem.end_time()], sign, equation.baseline());
        spots.iter().flat_map(|spot| problem.pulse_times(spot)).collect()
    }
}
