//! How the flat triangles of a curved face stand for its exact shape.

use std::collections::BTreeMap;

use super::{Shells, Surface};
use crate::solid::Point;
use crate::solid::bounds::Bounds;
use crate::solid::cell::WHOLE;
use crate::solid::chart::Chart;
use crate::solid::lift::Lift;
use crate::solid::vector::{angle, distance, dot, scaled};

/// The middle of a triangle and those of its edges, where it is farthest from its face.
const MIDDLES: [[f64; 2]; 4] = [[1.0 / 3.0; 2], [0.5, 0.0], [0.5, 0.5], [0.0, 0.5]];
/// A cell that ends in a cusp has no normal right in its corner.
const NEAR_CORNERS: [[f64; 2]; 3] = [[0.02, 0.02], [0.96, 0.02], [0.02, 0.96]];
/// A sector's triangle leaves it by up to a fifth more elsewhere.
const SAG_MARGIN: f64 = 1.5;

impl Shells {
    pub fn lift(&self, triangle: usize) -> Option<(&Lift, &Chart)> {
        self.lifts.get(triangle)?.as_ref().map(|lift| (lift, &self.charts[lift.chart]))
    }

    pub fn point_on(&self, triangle: usize, at: [f64; 2]) -> Point {
        match self.lift(triangle) {
            Some((lift, chart)) => chart.point(lift.parameters(chart, at)),
            None => self.triangle(triangle).point(at),
        }
    }

    /// The unit normal, on the side of that of the flat triangle.
    pub fn normal_on(&self, triangle: usize, at: [f64; 2]) -> Point {
        let flat = self.triangle(triangle).normal();
        let Some((lift, chart)) = self.lift(triangle) else { return flat };
        let normal = chart.normal(lift.parameters(chart, at));
        scaled(normal, dot(normal, flat).signum())
    }

    /// The largest angle between the normal in the middle of a triangle and that in a corner, doubled.
    pub fn bending(&self, triangle: usize) -> f64 {
        let bend = |at| angle(self.normal_on(triangle, at), self.normal_on(triangle, MIDDLES[0]));
        self.lift(triangle).map_or(0.0, |_| 2.0 * NEAR_CORNERS.map(bend).into_iter().fold(0.0, f64::max))
    }

    /// Whether a triangle stands for a curved cell of a mesh, rather than for an exact shape or itself.
    pub fn is_cell(&self, triangle: usize) -> bool {
        matches!(self.lift(triangle), Some((_, Chart::Bent(_))))
    }

    pub fn has_curved_cells(&self) -> bool {
        self.charts.iter().any(|chart| matches!(chart, Chart::Bent(_)))
    }

    /// That of the polynomials of its cell.
    pub fn order(&self, triangle: usize) -> usize {
        if let Some((_, Chart::Bent(bent))) = self.lift(triangle) { bent.degree() } else { 1 }
    }

    /// About how far its cell is from the shape that it was made for. Interpolation of the order p misses an arc with the radius R
    /// and the angle φ by up to 4 R (φ/4)ᵖ⁺¹ / (p + 1)!.
    pub fn doubt(&self, triangle: usize) -> f64 {
        let Some((_, chart @ Chart::Bent(bent))) = self.lift(triangle) else { return 0.0 };
        let (chord, turning) = chart.outline_of(WHOLE);
        let of_line = |k: usize| {
            (2..=bent.degree() + 1).fold(chord.widths()[k], |size, n| size * 0.25 * turning[k] / n as f64)
        };
        // Where a cell cuts a corner of the shape, that would far exceed how much it bends at all.
        of_line(0).max(of_line(1)).min(0.5 * self.sag(triangle))
    }

    /// A place where its cell is turned over, if there is one.
    pub fn fold(&self, triangle: usize) -> Option<Point> {
        let (lift, chart) = self.lift(triangle)?;
        let sense = lift.in_parameters().normal()[2];
        let flat = self.triangle(triangle).normal();
        let mut places = MIDDLES.into_iter().chain(NEAR_CORNERS).map(|at| lift.parameters(chart, at));
        places.find(|&at| sense * dot(chart.vector_area(at), flat) <= 0.0).map(|at| chart.point(at))
    }

    /// The parameters of a point of a triangle, and its distance from `point`. It is the nearest, for that triangle of a chart which
    /// has the nearest of all.
    pub fn nearest_on(&self, triangle: usize, point: Point) -> ([f64; 2], f64) {
        let at = match self.lift(triangle) {
            Some((lift, chart)) => {
                let [u, v] = chart.nearest(point);
                lift.in_parameters().nearest([if chart.has_tip() { u * (1.0 - v) } else { u }, v, 0.0])
            }
            None => self.triangle(triangle).nearest(point),
        };
        (at, distance(self.point_on(triangle, at), point))
    }

    /// How far a triangle is from its face, at most.
    pub fn sag(&self, triangle: usize) -> f64 {
        let gap = |at| distance(self.point_on(triangle, at), self.triangle(triangle).point(at));
        self.lift(triangle).map_or(0.0, |_| SAG_MARGIN * MIDDLES.map(gap).into_iter().fold(0.0, f64::max))
    }

    /// A box round a triangle and its part of the face.
    pub fn bounds_of(&self, triangle: usize) -> Bounds {
        Bounds::of(self.triangle(triangle).0).padded(self.sag(triangle))
    }

    /// Points of the curved faces that lie between the vertices, each with its triangle.
    pub fn bulges(&self) -> impl Iterator<Item = (usize, Point)> {
        let lifted = (0..self.lifts.len()).filter(|&triangle| self.lift(triangle).is_some());
        lifted.flat_map(|triangle| MIDDLES.map(|at| (triangle, self.point_on(triangle, at))))
    }

    /// Each chart with its side, and with its normal out of the domain.
    pub fn oriented_charts(&self) -> Vec<(Chart, usize)> {
        self.charts_of(0..self.lifts.len())
    }

    /// The same for those that some `triangles` stand for.
    pub fn charts_of(&self, triangles: impl Iterator<Item = usize>) -> Vec<(Chart, usize)> {
        let mut charts = BTreeMap::new();
        for triangle in triangles {
            if let Some((lift, chart)) = self.lift(triangle) {
                let is_turned = lift.in_parameters().normal()[2] < 0.0;
                let chart = if is_turned { chart.turned() } else { chart.clone() };
                charts.insert(lift.chart, (chart, self.sides[triangle] as usize));
            }
        }
        charts.into_values().collect()
    }
}

impl Surface {
    /// Whether some of its triangles stand for curved faces.
    pub fn is_curved(&self) -> bool {
        !self.shells().charts.is_empty()
    }

    /// The point of the surface with the parameters `at` of a triangle. On a curved face it lies off the flat
    /// [`triangle`](Self::triangle). Panics if there is none of that number.
    pub fn point(&self, triangle: usize, at: [f64; 2]) -> Point {
        self.shells().point_on(triangle, at)
    }

    /// The unit normal there, out of the domain.
    pub fn normal(&self, triangle: usize, at: [f64; 2]) -> Point {
        self.shells().normal_on(triangle, at)
    }

    /// The point of the surface that a point of a flat triangle stands for.
    #[doc(hidden)]
    pub fn lifted(&self, triangle: usize, flat: Point) -> Point {
        self.shells()
            .lift(triangle)
            .map_or(flat, |_| self.point(triangle, self.triangle(triangle).nearest(flat)))
    }

    /// About how far the curved cell of a triangle is from the shape that it was made for; 0 if it has none.
    #[doc(hidden)]
    pub fn doubt(&self, triangle: usize) -> f64 {
        self.shells().doubt(triangle)
    }

    /// How far a lifted point may be from its triangle.
    #[doc(hidden)]
    pub fn sag(&self, triangle: usize) -> f64 {
        self.shells().sag(triangle)
    }
}
