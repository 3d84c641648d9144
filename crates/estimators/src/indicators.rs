//! The four indicators of each element, and their totals.

use crate::Error;

const NAMES: [&str; 4] = ["eta_x", "eta_t", "zeta_x", "zeta_t"];

/// The error indicators η^x, η^t, ζ^x and ζ^t, in the order of the mesh's elements.
///
/// They are norms, not squares, and always finite and not negative. [`Faermann`](crate::Faermann)
/// defines and computes them; [`Indicators::new`] takes those of another estimator.
#[derive(Clone, Debug, PartialEq)]
pub struct Indicators {
    /// In the order of `NAMES`.
    values: [Vec<f64>; 4],
    totals: Totals,
}

impl Indicators {
    /// Indicators from a caller's own four vectors. Marking reads only the first two.
    ///
    /// # Errors
    /// [`Error::Length`] if the lengths differ, and [`Error::InvalidValue`] for a value that is
    /// negative or not finite.
    pub fn new(eta_x: Vec<f64>, eta_t: Vec<f64>, zeta_x: Vec<f64>, zeta_t: Vec<f64>) -> Result<Self, Error> {
        let values = [eta_x, eta_t, zeta_x, zeta_t];
        for (what, vector) in NAMES.into_iter().zip(&values) {
            check(what, vector, values[0].len())?;
        }
        let [eta_x, eta_t, zeta_x, zeta_t] = values.each_ref().map(|vector| norm(vector));
        Ok(Self { values, totals: Totals { eta_x, eta_t, zeta_x, zeta_t } })
    }

    /// Multiplies all four indicators of each element by its weight.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one weight for each element, and [`Error::InvalidValue`]
    /// for a weight that is negative or not finite.
    pub fn weighted(mut self, weights: &[f64]) -> Result<Self, Error> {
        check("the vector of weights", weights, self.len())?;
        for vector in &mut self.values {
            vector.iter_mut().zip(weights).for_each(|(value, weight)| *value *= weight);
        }
        let [eta_x, eta_t, zeta_x, zeta_t] = self.values;
        Self::new(eta_x, eta_t, zeta_x, zeta_t)
    }

    /// The number of elements.
    pub fn len(&self) -> usize {
        self.values[0].len()
    }

    /// Whether there are no elements.
    pub fn is_empty(&self) -> bool {
        self.values[0].is_empty()
    }

    /// η^x: the residual's H^(1/2) seminorms in space, on each element and with its neighbours.
    pub fn eta_x(&self) -> &[f64] {
        &self.values[0]
    }

    /// η^t: the residual's H^(1/4) seminorms in time, on each element and with its neighbours.
    pub fn eta_t(&self) -> &[f64] {
        &self.values[1]
    }

    /// ζ^x = diam(K)^(−1/2) ‖r‖ on each element J × K.
    pub fn zeta_x(&self) -> &[f64] {
        &self.values[2]
    }

    /// ζ^t = |J|^(−1/4) ‖r‖ on each element J × K.
    pub fn zeta_t(&self) -> &[f64] {
        &self.values[3]
    }

    /// The Euclidean norms of the four vectors.
    pub fn totals(&self) -> Totals {
        self.totals
    }
}

/// The estimators of a whole mesh: the Euclidean norms of the [`Indicators`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Totals {
    eta_x: f64,
    eta_t: f64,
    zeta_x: f64,
    zeta_t: f64,
}

impl Totals {
    /// The Faermann estimator η = √((η^x)² + (η^t)²).
    pub fn eta(&self) -> f64 {
        self.eta_x.hypot(self.eta_t)
    }

    /// The part of η that refinement in space reduces.
    pub fn eta_x(&self) -> f64 {
        self.eta_x
    }

    /// The part of η that refinement in time reduces.
    pub fn eta_t(&self) -> f64 {
        self.eta_t
    }

    /// The weighted L² term ζ = √((ζ^x)² + (ζ^t)²).
    pub fn zeta(&self) -> f64 {
        self.zeta_x.hypot(self.zeta_t)
    }

    /// The part of ζ that is weighted by the elements' diameters.
    pub fn zeta_x(&self) -> f64 {
        self.zeta_x
    }

    /// The part of ζ that is weighted by the elements' durations.
    pub fn zeta_t(&self) -> f64 {
        self.zeta_t
    }
}

fn check(what: &'static str, vector: &[f64], expected: usize) -> Result<(), Error> {
    if vector.len() != expected {
        return Err(Error::Length { what, expected, found: vector.len() });
    }
    match vector.iter().position(|value| !(value.is_finite() && *value >= 0.0)) {
        Some(element) => Err(Error::InvalidValue { what, element, value: vector[element] }),
        None => Ok(()),
    }
}

/// The Euclidean norm, scaled so that the squares neither overflow nor vanish.
fn norm(vector: &[f64]) -> f64 {
    let largest = vector.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    largest * vector.iter().fold(0.0, |sum, value| sum + (value / largest).powi(2)).sqrt()
}
