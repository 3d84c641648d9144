//! The temperature and its gradient in the domain, by the representation formula.

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::Point;
use heatbem_mesh::vector::Vector;
use heatbem_operators::internal::{band_of, check_finite};
use heatbem_operators::{Degree, Layer, LayerOperator};
use rayon::prelude::*;

use crate::error::Error;
use crate::initial::squares::Squares;
use crate::points::{Points, Query};
use crate::solution::Solution;

/// Next to the boundary, the sums of a gradient have to be as accurate as they can be. For constants, that costs little.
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
        self.temperatures_of(&Query::product(times, points))
    }

    /// The [`gradient`](Self::gradient) at all `points`, for each of `times` in turn.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn gradients(&self, times: &[f64], points: &[Point]) -> Result<Vec<[f64; 2]>, Error> {
        self.gradients_of(Query::product(times, points))
    }

    /// The [`temperature`](Self::temperature) at each `[t, x, y]`, far faster than one by one.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn temperatures_at(&self, probes: &[[f64; 3]]) -> Result<Vec<f64>, Error> {
        self.temperatures_of(&Query::scattered(probes))
    }

    /// The [`gradient`](Self::gradient) at each `[t, x, y]`.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn gradients_at(&self, probes: &[[f64; 3]]) -> Result<Vec<[f64; 2]>, Error> {
        self.gradients_of(Query::scattered(probes))
    }

    fn temperatures_of(&self, query: &Query) -> Result<Vec<f64>, Error> {
        let (problem, sides) = (self.equation().problem(), query.sides(self.mesh().frame())?);
        let inside = query.by_time(|t, place| t > 0.0 && sides[place].is_none());
        let potentials = self.potentials(self.0.accuracy, query, &inside, None)?;
        let value = |(&(t, place), potential): (&(f64, usize), f64)| match sides[place] {
            Some(side) => problem.dirichlet_at(side, t, query.places[place]),
            None if t > 0.0 => Ok(self.equation().0.offset + potential),
            None => problem.initial_at(query.places[place]),
        };
        query.values.iter().zip(potentials).map(value).collect()
    }

    fn gradients_of(&self, mut query: Query) -> Result<Vec<[f64; 2]>, Error> {
        let kept = query.for_gradients(self.space().workspace())?;
        let accuracy = if self.degree() == Degree::CONSTANT { 0.0 } else { self.0.accuracy * kept }
            .max(GRADIENT_ACCURACY);
        let groups = query.by_time(|_, _| true);
        let along = |direction| self.potentials(accuracy, &query, &groups, Some(direction));
        let (along_x, along_y) = rayon::join(|| along([1.0, 0.0]), || along([0.0, 1.0]));
        Ok(along_x?.into_iter().zip(along_y?).map(<[f64; 2]>::from).collect())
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

    /// The sum of the three potentials, or of their derivatives along an axis, for `groups` of values of one time
    /// inside the domain.
    fn potentials(
        &self,
        accuracy: f64,
        query: &Query,
        groups: &[Vec<usize>],
        derivative: Option<Vector>,
    ) -> Result<Vec<f64>, Error> {
        let (terms, earliest) = (&*self.equation().0, self.earliest(derivative.is_some()));
        if groups.is_empty() {
            return Ok(vec![0.0; query.values.len()]);
        }
        let test = Points::new(&terms.workspace, query, groups, earliest);
        let single = LayerOperator::new(Layer::Single, &test.space, self.space())?;
        let (layers, double) = rayon::join(
            || single.accuracy(accuracy).derivative(derivative).apply(self.coefficients()),
            || terms.double_layer.as_ref().map(|layer| layer.potential(&test.space, accuracy, derivative)),
        );
        let mut layers = layers?;
        add_scaled(&mut layers, -1.0, &double.transpose()?.unwrap_or_default());
        let mut values = test.in_order(&layers);
        if let Some(trace) = &terms.initial {
            let depths: Vec<f64> =
                query.places.iter().map(|&x| self.mesh().boundary().nearest(x).distance).collect();
            // Times within a factor of a few have their squares in common.
            let fraction = |group: &[usize]| query.values[group[0]].0 / self.mesh().end_time();
            for groups in groups.chunk_by(|a, b| band_of(fraction(a)) == band_of(fraction(b))) {
                let (volume, squares, numbers) = (&trace.volume, Squares::default(), groups.concat());
                let total = |&k: &usize| {
                    let (place, fraction) = (query.values[k].1, fraction(&[k]));
                    let (x, depth, time) = (query.places[place], depths[place], fraction * terms.scale);
                    match volume.is_in_the_open(time, depth) {
                        true => volume.in_the_open(time, x, depth, derivative),
                        false => Ok(values[k]
                            + volume.at(fraction.max(earliest) * terms.scale, x, derivative, &squares)?),
                    }
                };
                for (&k, total) in numbers.iter().zip(numbers.par_iter().map(total).collect::<Vec<_>>()) {
                    values[k] = total?;
                }
            }
        }
        check_finite(&values, "the temperature")?;
        Ok(values)
    }
}
