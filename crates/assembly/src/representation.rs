//! The temperature and its gradient in the domain, by the representation formula.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::geometry::just_inside;
use heatbem_mesh::vector::Vector;
use heatbem_mesh::{Location, Point};
use heatbem_operators::internal::check_finite;
use heatbem_operators::{Layer, LayerOperator};
use rayon::prelude::*;

use crate::error::Error;
use crate::initial::squares::Squares;
use crate::points::Points;
use crate::solution::Solution;

/// A gradient is taken at least this far from the boundary, over the lesser of √(κT) and the diameter: the
/// derivative of the double layer loses as many digits.
const LEAST_DEPTH: f64 = 1e-7;
/// So its sums are as accurate as they can be.
const GRADIENT_ACCURACY: f64 = 1e-11;

impl Solution {
    /// The temperature at time `t` and the point `x`: u = M₀u₀ + VΦ − K u_D, or without the last term for the
    /// indirect method.
    ///
    /// The integrals are accurate at any distance from the boundary and at any time, so the error is that of Φ.
    /// On the boundary the result is u_D, and elsewhere at time 0 it is u₀.
    ///
    /// # Errors
    /// [`Error::OutsideDomain`], [`Error::OutsideTime`], and the errors of data that is not finite.
    pub fn temperature(&self, t: f64, x: Point) -> Result<f64, Error> {
        Ok(self.temperatures(&[t], &[x])?[0])
    }

    /// The gradient of the [`temperature`](Self::temperature); on the boundary, its limit from inside.
    ///
    /// Within an element's width of the boundary it is as rough as Φ.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn gradient(&self, t: f64, x: Point) -> Result<[f64; 2], Error> {
        Ok(self.gradients(&[t], &[x])?[0])
    }

    /// The [`temperature`](Self::temperature) at all `points`, for each of `times` in turn. For N elements and
    /// M values this costs O(N + M log N), far less than M single calls.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn temperatures(&self, times: &[f64], points: &[Point]) -> Result<Vec<f64>, Error> {
        let (problem, sides) = (self.equation().problem(), self.sides_of(times, points)?);
        let inside: Vec<Point> =
            points.iter().zip(&sides).filter(|(_, side)| side.is_none()).map(|(x, _)| *x).collect();
        let mut potentials = self.potentials(self.0.accuracy, times, &inside, None)?.into_iter();
        let mut values = Vec::with_capacity(times.len() * points.len());
        for (&t, (&x, side)) in
            times.iter().flat_map(|t| points.iter().zip(&sides).map(move |point| (t, point)))
        {
            values.push(match (side, side.is_none().then(|| potentials.next()).flatten()) {
                (Some(side), _) => problem.dirichlet_at(*side, t, x)?,
                (None, Some(potential)) if t > 0.0 => self.equation().0.offset + potential,
                (None, _) => problem.initial_at(x)?,
            });
        }
        Ok(values)
    }

    /// The [`gradient`](Self::gradient) at all `points`, for each of `times` in turn.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn gradients(&self, times: &[f64], points: &[Point]) -> Result<Vec<[f64; 2]>, Error> {
        self.sides_of(times, points)?;
        let boundary = self.mesh().boundary();
        let depth = LEAST_DEPTH * self.equation().0.scale.sqrt().min(boundary.diameter());
        let deep_enough = |&x: &Point| match boundary.nearest(x) {
            near if near.distance < depth || !matches!(boundary.locate(x), Location::Inside) => {
                just_inside(boundary, near.side, near.s, depth)
            }
            _ => x,
        };
        let points: Vec<Point> = points.iter().map(deep_enough).collect();
        let along_x = self.potentials(GRADIENT_ACCURACY, times, &points, Some([1.0, 0.0]))?;
        let along_y = self.potentials(GRADIENT_ACCURACY, times, &points, Some([0.0, 1.0]))?;
        Ok(along_x.into_iter().zip(along_y).map(<[f64; 2]>::from).collect())
    }

    /// Checks the times and points, and finds the side of each point that lies on the boundary.
    fn sides_of(&self, times: &[f64], points: &[Point]) -> Result<Vec<Option<usize>>, Error> {
        let end_time = self.mesh().end_time();
        if let Some(&t) = times.iter().find(|t| !(0.0..=end_time).contains(*t)) {
            return Err(Error::OutsideTime { t, end_time });
        }
        let side = |&x: &Point| match self.mesh().boundary().locate(x) {
            Location::Inside if x[0].is_finite() && x[1].is_finite() => Ok(None),
            Location::On { side, .. } => Ok(Some(side)),
            _ => Err(Error::OutsideDomain { x }),
        };
        points.iter().map(side).collect()
    }

    /// The fraction of the end time whose values stand for earlier ones next to the boundary, where the initial
    /// potential and the double layer cancel. Their gradients grow like 1/√t, so these stop sooner, unless the
    /// mesh shows that something happens so early.
    fn earliest(&self, gradient: bool) -> f64 {
        let (terms, frame) = (&*self.equation().0, self.mesh().frame());
        let Some(trace) = &terms.initial else { return 0.0 };
        let resolved = |unresolved: f64| {
            let durations = self.mesh().elements().iter().map(|element| frame.duration(element.time()));
            (1e-3 * durations.fold(f64::INFINITY, f64::min) / frame.end_time()).min(unresolved)
        };
        // A gradient loses digits like 1/√t, so a hundred million times later it has four more.
        let least = trace.least_time();
        if gradient { least.max(resolved(1e8 * least)) } else { least }
    }

    /// The sum of the three potentials, or of their derivatives along an axis, at points inside the domain.
    fn potentials(
        &self,
        accuracy: f64,
        times: &[f64],
        points: &[Point],
        derivative: Option<Vector>,
    ) -> Result<Vec<f64>, Error> {
        let (terms, end_time) = (&*self.equation().0, self.mesh().end_time());
        if times.is_empty() || points.is_empty() {
            return Ok(Vec::new());
        }
        let earliest = self.earliest(derivative.is_some());
        let fractions: Vec<f64> = times.iter().map(|t| (t / end_time).max(earliest)).collect();
        let test = Points::product(&terms.workspace, &fractions, points);
        let single = LayerOperator::new(Layer::Single, &test.space, self.space())?;
        let mut layers = single.accuracy(accuracy).derivative(derivative).apply(self.coefficients())?;
        if let Some(layer) = &terms.double_layer {
            add_scaled(&mut layers, -1.0, &layer.potential(&test.space, accuracy, derivative)?);
        }
        let mut layers = test.in_order(&layers);
        if let Some(trace) = &terms.initial {
            let depths: Vec<f64> =
                points.iter().map(|&x| self.mesh().boundary().nearest(x).distance).collect();
            for ((t, fraction), layers) in times.iter().zip(&fractions).zip(layers.chunks_mut(points.len())) {
                let (volume, time, squares) = (&trace.volume, t / end_time * terms.scale, Squares::default());
                let add = |((value, &x), &depth): ((&mut f64, &Point), &f64)| {
                    *value = match volume.is_in_the_open(time, depth) {
                        true => volume.in_the_open(time, x, depth, derivative)?,
                        false => *value + volume.at(fraction * terms.scale, x, derivative, &squares)?,
                    };
                    Ok(())
                };
                let results: Vec<Result<(), Error>> =
                    layers.par_iter_mut().zip(points).zip(&depths).map(add).collect();
                results.into_iter().collect::<Result<(), _>>()?;
            }
        }
        check_finite(&layers, "the temperature")?;
        Ok(layers)
    }
}
