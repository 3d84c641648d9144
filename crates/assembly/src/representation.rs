//! The temperature and its gradient in the domain, by the representation formula.

use heatbem_mesh::shape::Anchor;
use heatbem_mesh::{Location, Point};
use rayon::prelude::*;

use crate::corners::just_inside;
use crate::error::{Error, check_finite};
use crate::fast::cells::Tree;
use crate::fast::summation::Summation;
use crate::initial::squares::Squares;
use crate::lag::support::Cloud;
use crate::plane::Vector;
use crate::small::add_scaled;
use crate::solution::Solution;

/// Points that share their tables.
const CLOUD: usize = 8;
/// A gradient is taken at least this far from the boundary, over the lesser of √(κT) and the diameter: the
/// derivative of the double layer loses as many digits.
const LEAST_DEPTH: f64 = 1e-7;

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
    /// Within an element's width of the boundary it is as rough as the piecewise constant Φ.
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
        let mut potentials = self.potentials(&self.0.tree, times, &inside, None)?.into_iter();
        let mut values = Vec::with_capacity(times.len() * points.len());
        for (&t, (&x, side)) in
            times.iter().flat_map(|t| points.iter().zip(&sides).map(move |point| (t, point)))
        {
            values.push(match (side, side.is_none().then(|| potentials.next()).flatten()) {
                (Some(side), _) => problem.dirichlet_at(*side, t, x)?,
                (None, Some(potential)) if t > 0.0 => self.equation().0.level + potential,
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
        let tree = self
            .0
            .finest_tree
            .get_or_init(|| self.equation().tree(self.mesh(), 1e-11))
            .as_ref()
            .map_err(Error::clone)?;
        let along_x = self.potentials(tree, times, &points, Some([1.0, 0.0]))?;
        let along_y = self.potentials(tree, times, &points, Some([0.0, 1.0]))?;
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
        let least = (trace.volume.least_time() / terms.scale).min(1e-6);
        if gradient { least.max(resolved(1e8 * least)) } else { least }
    }

    /// The sum of the three potentials, or of their derivatives along an axis, at points inside the domain.
    fn potentials(
        &self,
        trial: &Tree,
        times: &[f64],
        points: &[Point],
        derivative: Option<Vector>,
    ) -> Result<Vec<f64>, Error> {
        let (terms, end_time) = (&*self.equation().0, self.mesh().end_time());
        if times.is_empty() || points.is_empty() {
            return Ok(Vec::new());
        }
        let mut order: Vec<usize> = (0..points.len()).collect();
        cluster(&mut order, points);
        let cloud = |members: &[usize]| Cloud {
            points: members.iter().map(|&i| Anchor::from(points[i])).collect(),
            ..Cloud::default()
        };
        let earliest = self.earliest(derivative.is_some());
        let fractions: Vec<f64> = times.iter().map(|t| (t / end_time).max(earliest)).collect();
        let test = Tree::of_points(&trial.regions, &fractions, order.chunks(CLOUD).map(cloud).collect());
        let mut layers = Summation { test: &test, trial, derivative, compress: true }.of(self.density());
        if let Some(layer) = &terms.double_layer {
            add_scaled(&mut layers, -1.0, &layer.potential(&test, derivative));
        }
        if let Some(trace) = &terms.initial {
            let depths: Vec<f64> =
                order.iter().map(|&i| self.mesh().boundary().nearest(points[i]).distance).collect();
            for ((t, fraction), layers) in times.iter().zip(&fractions).zip(layers.chunks_mut(points.len())) {
                let (volume, time, squares) = (&trace.volume, t / end_time * terms.scale, Squares::default());
                let add = |((value, &i), &depth): ((&mut f64, &usize), &f64)| {
                    *value = match volume.is_in_the_open(time, depth) {
                        true => volume.in_the_open(time, points[i], depth, derivative)?,
                        false => {
                            *value + volume.at(fraction * terms.scale, points[i], derivative, &squares)?
                        }
                    };
                    Ok(())
                };
                let results: Vec<Result<(), Error>> =
                    layers.par_iter_mut().zip(&order).zip(&depths).map(add).collect();
                results.into_iter().collect::<Result<(), _>>()?;
            }
        }
        let mut values = vec![0.0; layers.len()];
        for (values, layers) in values.chunks_mut(points.len()).zip(layers.chunks(points.len())) {
            order.iter().zip(layers).for_each(|(&i, &value)| values[i] = value);
        }
        check_finite(&values, "the temperature").map(|()| values)
    }
}

/// Orders points so that each run of [`CLOUD`] lies close together.
fn cluster(order: &mut [usize], points: &[Point]) {
    if order.len() <= CLOUD {
        return;
    }
    let extent = |axis: usize| {
        let values = || order.iter().map(|&i| points[i][axis]);
        values().fold(f64::NEG_INFINITY, f64::max) - values().fold(f64::INFINITY, f64::min)
    };
    let (axis, middle) = (usize::from(extent(1) > extent(0)), order.len().div_ceil(2 * CLOUD) * CLOUD);
    order.select_nth_unstable_by(middle, |&a, &b| points[a][axis].total_cmp(&points[b][axis]));
    let (first, second) = order.split_at_mut(middle);
    cluster(first, points);
    cluster(second, points);
}
