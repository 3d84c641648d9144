//! How the flat triangles of a curved face stand for its exact shape.

use super::{Shells, Surface};
use crate::solid::Point;
use crate::solid::bounds::Bounds;
use crate::solid::chart::Chart;
use crate::solid::lift::Lift;
use crate::solid::vector::{distance, dot, scaled};

/// The middle of a triangle and those of its edges, where it is farthest from its face.
const MIDDLES: [[f64; 2]; 4] = [[1.0 / 3.0; 2], [0.5, 0.0], [0.5, 0.5], [0.0, 0.5]];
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
        let mut charts = vec![None; self.charts.len()];
        for triangle in triangles {
            if let Some((lift, chart)) = self.lift(triangle) {
                let is_turned = lift.in_parameters().normal()[2] < 0.0;
                charts[lift.chart] =
                    Some((if is_turned { chart.turned() } else { *chart }, self.sides[triangle] as usize));
            }
        }
        charts.into_iter().flatten().collect()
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
        let flat = self.triangle(triangle).normal();
        let Some((lift, chart)) = self.shells().lift(triangle) else { return flat };
        let normal = chart.normal(lift.parameters(chart, at));
        scaled(normal, dot(normal, flat).signum())
    }

    /// The point of the surface that a point of a flat triangle stands for.
    #[doc(hidden)]
    pub fn lifted(&self, triangle: usize, flat: Point) -> Point {
        self.shells()
            .lift(triangle)
            .map_or(flat, |_| self.point(triangle, self.triangle(triangle).nearest(flat)))
    }

    /// How far that may be from it.
    #[doc(hidden)]
    pub fn sag(&self, triangle: usize) -> f64 {
        self.shells().sag(triangle)
    }
}
