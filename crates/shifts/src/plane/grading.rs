//! The first mesh, and the sizes that every mesh has to keep.
//!
//! Both degrees of the estimate are blind to what lies between a corner and the nearest Gauss point. So before any solve the
//! panels are graded to each corner's own scale: the distance to the next part of the boundary, or that which the largest
//! shift reaches. The same goes for small bodies nearby, and for the features of the data.

use heatbem_assembly::Equation;
use heatbem_assembly::internal::{Data, HIGH_BIOT, Smoothness};
use heatbem_mesh::vector::{Vector, norm};

use super::curve::Curve;
use super::shape::Shape;
use crate::error::Error;
use crate::model::{Model, drive};
use crate::panels::Beyond;
use crate::piece::{GRADING, Piece, SHORTEST};

/// A panel is at most so many times as wide as it is far from a feature: a little more than geometric grading leaves.
const REACH: f64 = 1.05 * (1.0 / GRADING - 1.0);
/// The panel at a corner is at most so many times as wide as the distance that the largest shift reaches. Its first Gauss
/// point then lies within that distance.
const LAYERS: f64 = 14.0;
/// A panel covers at most so many tiles of the data, which hold polynomials of degree 7 to seven digits.
const TILES: f64 = 4.0;
/// A tile below this share of its side is one of those that lead to a jump or a kink.
const SLIVER: f64 = 3e-6;
/// A curved panel turns by no more than this, and is no rougher than this over its share of the side.
const TURNING: f64 = 1.7;
const ROUGHNESS: f64 = 1e-7;
/// With more curves than these, each starts as one panel of the lowest degree.
const MANY: usize = 48;

/// A point near which panels have to be small.
#[derive(Clone, Copy, Debug)]
pub(super) struct Feature {
    point: Vector,
    /// The curve that it lies on.
    curve: usize,
    size: f64,
    /// At a corner, the least diffusivity there.
    diffusivity: Option<f64>,
}

impl Feature {
    fn size_for(&self, top: f64) -> f64 {
        self.diffusivity.map_or(self.size, |diffusivity| self.size.min(LAYERS * (diffusivity / top).sqrt()))
    }
}

pub(super) struct Survey<'a> {
    pub equation: &'a Equation,
    pub model: &'a Model,
    pub curves: &'a [Curve],
    pub smoothness: &'a Smoothness,
}

impl Survey<'_> {
    /// The pieces between the corners, for results with so many `digits`, and the features.
    pub fn first_mesh(&self, digits: f64) -> Result<(Vec<Piece>, Vec<Feature>), Error> {
        let is_few = self.curves.len() <= MANY;
        // A little below what the smooth panels end with, so that the first round is cheap and its forecast is good.
        let degree = if is_few { (0.7 + digits / 3.0).round().min(4.0) as usize } else { 1 };
        let mut pieces = Vec::new();
        let mut features = Vec::new();
        for (index, curve) in self.curves.iter().enumerate() {
            let cuts = self.cuts(curve)?;
            features.extend(self.of_data(index, &cuts));
            let ends = [(0.0, self.exponent(curve, 0)?), (1.0, self.exponent(curve, 1)?)];
            let marks = [&ends[..1], &cuts, &ends[1..]].concat();
            for two in marks.windows(2) {
                let piece = Piece {
                    carrier: index,
                    range: [two[0].0, two[1].0],
                    degree,
                    exponents: [two[0].1, two[1].1],
                };
                let halves = if is_few { piece.cut(0.5).to_vec() } else { vec![piece] };
                halves.into_iter().for_each(|half| follow_shape(half, curve, &mut pieces));
            }
        }
        features.extend(self.of_shapes(&pieces));
        Ok((pieces, features))
    }

    /// α at an end of a curve, unless it goes on smoothly into itself.
    fn exponent(&self, curve: &Curve, end: usize) -> Result<Option<f64>, Error> {
        let skeleton = self.equation.frame().boundary();
        let exponent = self.equation.exponent_at(curve.side, end);
        let [x, y] = skeleton.point(curve.side, end as f64);
        let is_singular = self.equation.data().surroundings([0.0, x, y]).is_ok_and(|there| there.is_singular);
        if skeleton.next_side(curve.side) == curve.side && (exponent - 1.0).abs() < 1e-3 && !is_singular {
            return Ok(None);
        }
        // Where a given temperature jumps, the flux is like 1/r, and only the dual solution makes the error small.
        let has_jump = is_singular && exponent > 0.999;
        let neighbour =
            if end == 0 { skeleton.previous_side(curve.side) } else { skeleton.next_side(curve.side) };
        let is_held = self.biot(curve.side)?.max(self.biot(neighbour)?) > HIGH_BIOT;
        Ok(Some(if has_jump || is_held { 0.5 * exponent } else { exponent }))
    }

    fn biot(&self, side: usize) -> Result<f64, Error> {
        let problem = self.equation.problem();
        let Some(outer) = problem.partition().outer_side(side) else { return Ok(0.0) };
        let exchange =
            self.model.laws[outer].at(self.model.loads.reference(), self.equation.place_on(side, 0.5))?;
        Ok(exchange.transfer * problem.partition().skeleton().side_length(side)
            / problem.conductivity_on(side))
    }

    /// The parameters within a curve at which its data jumps or has a kink, each with its α.
    fn cuts(&self, curve: &Curve) -> Result<Vec<(f64, Option<f64>)>, Error> {
        let Beyond::Side(side) = curve.beyond else { return Ok(Vec::new()) };
        let (law, breaks) = (&self.model.laws[side], &self.smoothness.places[curve.side]);
        let data_at = |s: f64| {
            let place = self.equation.place_on(curve.side, s);
            let mut data = self.model.loads.shapes(|t| drive(law, t, place))?;
            data.push(law.at(self.model.loads.reference(), place)?.transfer);
            Ok::<_, Error>(data)
        };
        let mut cuts: Vec<(f64, Option<f64>)> = Vec::new();
        for k in 1..breaks.len().saturating_sub(1) {
            let width = |k: usize| breaks.get(k + 1).map_or(f64::INFINITY, |next| next - breaks[k]);
            let (s, near) = (breaks[k], width(k - 1).min(width(k)));
            let is_deepest = width(k) < SLIVER && width(k) <= width(k - 1) && width(k) <= width(k + 1);
            let is_new = cuts.last().map_or(s, |(last, _)| s - last) > 8.0 * near.min(SLIVER)
                && s < 1.0 - 8.0 * near.min(SLIVER);
            let change = |step: f64| {
                let (before, after) = (data_at(s - step)?, data_at(s + step)?);
                Ok::<_, Error>(before.iter().zip(after).map(|(a, b)| (a - b).abs()).sum::<f64>())
            };
            // Across a jump, the change does not shrink with the step.
            let jumps = || {
                Ok::<_, Error>(near > SLIVER && change(1e-6 * near)? > 0.01 * change(0.1 * near)?.max(1e-300))
            };
            if is_new && (is_deepest || jumps()?) {
                cuts.push((s, Some(if law.condition.is_dirichlet() { 0.5 } else { 1.0 })));
            }
        }
        Ok(cuts)
    }

    /// One for each tile of a curve's data, but for those that lead to a cut or an end.
    fn of_data(&self, index: usize, cuts: &[(f64, Option<f64>)]) -> Vec<Feature> {
        let curve = &self.curves[index];
        let of_tile = |ends: &[f64]| {
            let (middle, share) = (ends[0].midpoint(ends[1]), ends[1] - ends[0]);
            let corners = cuts.iter().map(|&(s, _)| s).chain([0.0, 1.0]);
            let size = TILES * share * norm(curve.velocity(middle));
            corners.into_iter().all(|s| (s - middle).abs() > TILES * share).then(|| Feature {
                point: curve.point(middle),
                curve: index,
                size,
                diffusivity: None,
            })
        };
        self.smoothness.places[curve.side].windows(2).filter_map(of_tile).collect()
    }

    /// The corners, and the curved pieces.
    fn of_shapes(&self, pieces: &[Piece]) -> Vec<Feature> {
        let shapes: Vec<Shape> =
            pieces.iter().map(|piece| Shape::of(piece, &self.curves[piece.carrier])).collect();
        let mut features = Vec::new();
        for (piece, shape) in pieces.iter().zip(&shapes) {
            let curve = &self.curves[piece.carrier];
            if !curve.is_straight() {
                let point = curve.point(piece.parameter(0.5));
                features.push(Feature {
                    point,
                    curve: piece.carrier,
                    size: 2.0 * shape.width,
                    diffusivity: None,
                });
            }
            let bodies = self.model.bodies.iter().enumerate().filter(|&(body, _)| curve.bounds(body));
            let diffusivity = bodies.map(|(_, body)| body.diffusivity).reduce(f64::min);
            for point in (0..2).filter(|&end| piece.exponents[end].is_some()).map(|end| shape.ends[end]) {
                let others = pieces
                    .iter()
                    .zip(&shapes)
                    .filter(|(other, _)| curve.shares_a_body(&self.curves[other.carrier]));
                let room = |(_, other): (_, &Shape)| match other.nearest(point).1 {
                    distance if distance > 1e-9 * other.width => distance,
                    _ => other.width,
                };
                let size = 2.0 * others.map(room).fold(f64::INFINITY, f64::min);
                features.push(Feature { point, curve: piece.carrier, size, diffusivity });
            }
        }
        features
    }
}

fn follow_shape(piece: Piece, curve: &Curve, pieces: &mut Vec<Piece>) {
    let shape = Shape::of(&piece, curve);
    if (shape.turning > TURNING || shape.roughness * piece.share() > ROUGHNESS) && piece.share() > SLIVER {
        piece.cut(0.5).into_iter().for_each(|half| follow_shape(half, curve, pieces));
    } else {
        pieces.push(piece);
    }
}

/// Adds the parts of a `piece` that are small enough near the `features`, for shifts up to `top`, to the `graded` ones.
pub(super) fn grade(
    piece: Piece,
    curves: &[Curve],
    features: &[Feature],
    top: f64,
    graded: &mut Vec<(Piece, Shape)>,
) {
    let curve = &curves[piece.carrier];
    let shape = Shape::of(&piece, curve);
    let excess = |feature: &Feature| {
        let (xi, distance) = shape.nearest(feature.point);
        let allowed = feature.size_for(top).max(REACH * distance);
        (shape.width > 1.001 * allowed && curve.shares_a_body(&curves[feature.curve]))
            .then_some((xi, allowed))
    };
    let worst = features.iter().filter_map(excess).min_by(|a, b| a.1.total_cmp(&b.1));
    let Some((xi, allowed)) = worst.filter(|_| piece.share() * GRADING > SHORTEST) else {
        return graded.push((piece, shape));
    };
    let least = (allowed / shape.width).clamp(GRADING, 0.5);
    for part in piece.cut(xi.clamp(least, 1.0 - least)) {
        grade(part, curves, features, top, graded);
    }
}
