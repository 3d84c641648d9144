//! The inverse of a mass matrix, by conjugate gradients.
//!
//! Scaled by its diagonal, a mass matrix has a condition number that depends on the degree, but not on the number or the
//! sizes of the elements. So a solve costs O(N).

use heatbem_kernels::small_matrix::{add_scaled, dot};

use crate::continuous::{Continuous, ContinuousSpace};
use crate::error::{Error, check_finite};
use crate::mass::Mass;
use crate::space::Space;

/// The residual to reach, over the load: close to rounding, so that a solve is a linear map to any outer iteration.
const TOLERANCE: f64 = 1e-13;
/// Only a guard against a hang: the highest degree, on a mesh that is graded 45 times, converges before.
const MOST_STEPS: usize = 2000;

/// The mass matrix M of a [`Space`] with itself, or Cᵀ M C of a [`ContinuousSpace`].
#[derive(Clone, Debug)]
pub(crate) struct Gram {
    /// M.
    pub mass: Mass,
    continuous: Option<ContinuousSpace>,
    /// The diagonal, as it would be if the elements were straight.
    diagonal: Vec<f64>,
}

impl Gram {
    pub fn of_broken(space: &Space) -> Result<Self, Error> {
        let [time, along] = space.polynomials().ok_or(Error::NoPolynomials)?;
        let (workspace, frame) = (space.workspace(), space.workspace().frame());
        let mut diagonal = Vec::with_capacity(space.len());
        for element in space.elements() {
            let duration = workspace.time_scale() * frame.duration(element.time()) / frame.end_time();
            let area = duration * frame.length(element.space());
            for a in 0..time.len() {
                diagonal.extend((0..along.len()).map(|i| area / ((2 * a + 1) * (2 * i + 1)) as f64));
            }
        }
        Ok(Self { mass: Mass::new(space, space)?, continuous: None, diagonal })
    }

    pub fn of_continuous(space: &ContinuousSpace) -> Result<Self, Error> {
        let Self { mass, diagonal, .. } = Self::of_broken(space.broken())?;
        Ok(Self { mass, continuous: Some(space.clone()), diagonal: continuous_masses(space, &diagonal) })
    }

    fn apply(&self, coefficients: &[f64]) -> Result<Vec<f64>, Error> {
        match &self.continuous {
            Some(space) => space.restrict(&self.mass.apply(&space.embed(coefficients)?)?),
            None => self.mass.apply(coefficients),
        }
    }

    /// The coefficients of the function whose integrals against the basis are `load`.
    pub fn solve(&self, load: &[f64]) -> Result<Vec<f64>, Error> {
        solve(|coefficients| self.apply(coefficients), &self.diagonal, load)
    }
}

/// The diagonal of Cᵀ M C in either dimension, for a diagonal M of these `masses`.
pub(crate) fn continuous_masses<S>(space: &Continuous<S>, masses: &[f64]) -> Vec<f64> {
    space.columns().map(|column| column.map(|(i, c)| c * c * masses[i]).sum()).collect()
}

/// The solution for a mass `matrix` with about this `diagonal`.
pub(crate) fn solve(
    matrix: impl Fn(&[f64]) -> Result<Vec<f64>, Error>,
    diagonal: &[f64],
    load: &[f64],
) -> Result<Vec<f64>, Error> {
    let scaled = |load: &[f64]| -> Vec<f64> { load.iter().zip(diagonal).map(|(a, b)| a / b).collect() };
    let mut direction = scaled(load);
    check_finite(&direction, "the load over the sizes of the elements")?;
    let (mut solution, unit) = (vec![0.0; load.len()], largest(&direction));
    if unit == 0.0 {
        return Ok(solution);
    }
    // In this unit the squares neither overflow nor vanish.
    direction.iter_mut().for_each(|value| *value /= unit);
    let mut residual: Vec<f64> = load.iter().map(|value| value / unit).collect();
    let mut square = dot(&residual, &direction);
    let goal = TOLERANCE.powi(2) * square;
    for _ in 0..MOST_STEPS {
        let product = matrix(&direction)?;
        let step = square / dot(&direction, &product);
        add_scaled(&mut solution, step, &direction);
        add_scaled(&mut residual, -step, &product);
        let mut next = scaled(&residual);
        let before = std::mem::replace(&mut square, dot(&residual, &next));
        // The L² norm alone would overlook the smallest elements.
        if square <= goal && largest(&next) <= TOLERANCE {
            return Ok(solution.iter().map(|value| unit * value).collect());
        }
        add_scaled(&mut next, square / before, &direction);
        direction = next;
    }
    Err(Error::MassNotInverted)
}

fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}
