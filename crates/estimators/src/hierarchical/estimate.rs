//! The estimates of the errors of temperatures and their gradients.

use heatbem_assembly::Solution;
use heatbem_assembly::internal::{Cauchy, Data, Discretization, Enriched};
use heatbem_mesh::Boundary;

use super::samples::{SUMS, Samples};
use crate::assessed::ErrorParts;
use crate::{Error, Estimable};

/// The dual of a gradient is rougher than that of a temperature, so that more of its error lies in the higher modes.
const SLOPES: f64 = 2.0;

/// A solution with the estimates of its errors, at any point and for any side. They are no proven bounds.
///
/// The methods that take probes fail with [`Error::Assembly`] for one outside the domain or the time.
#[derive(Debug)]
pub struct Estimate<D: Estimable = Boundary> {
    solution: Solution<D>,
    /// The polynomials of one degree more, and the changes in them that `samples` describes.
    pub(super) spaces: D::Discretization,
    pub(super) changes: Vec<Cauchy>,
    pub(super) samples: Samples,
    /// The relative accuracy of the sums, which is a power of ten, and the size of the temperatures in them.
    pub(super) accuracy: f64,
    pub(super) magnitude: f64,
}

impl<D: Estimable> Estimate<D> {
    pub(super) fn new(
        enriched: &Enriched<D>,
        changes: Vec<Cauchy>,
        samples: Samples,
        magnitude: f64,
    ) -> Self {
        // The margin keeps a power of ten from being rounded down to the next.
        let digits = (-enriched.precision.accuracy.log10() - 1e-9).ceil();
        let accuracy = 0.1f64.powf(digits);
        Self {
            solution: enriched.solution.clone(),
            spaces: enriched.spaces.clone(),
            changes,
            samples,
            accuracy,
            magnitude,
        }
    }

    /// The solution.
    pub fn solution(&self) -> &Solution<D> {
        &self.solution
    }

    fn data(&self) -> &D::Data {
        self.solution.equation().data()
    }

    fn changes(&self) -> Vec<&Cauchy> {
        self.changes.iter().collect()
    }

    /// The error of the temperature at each probe. It is zero where the temperature is given, and at time 0.
    pub fn temperatures(&self, probes: &[D::Probe]) -> Result<Vec<ErrorParts>, Error> {
        let potentials = self.spaces.potentials(&self.changes(), probes, self.accuracy)?;
        let error = |(values, &probe): (&Vec<f64>, &D::Probe)| {
            if values.is_empty() {
                Ok(ErrorParts::default())
            } else {
                self.of_temperature(values, D::time_of(probe))
            }
        };
        potentials.iter().zip(probes).map(error).collect()
    }

    /// From its `values` at the changes, at the time `t`.
    fn of_temperature(&self, values: &[f64], t: f64) -> Result<ErrorParts, Error> {
        let mut errors = self.samples.errors_at_point(values);
        errors.rest += SUMS * self.accuracy * self.samples.sensitivity(values, self.magnitude);
        errors.rest += self.data().table_error(t)?;
        Ok(errors)
    }

    /// The errors of the components of the gradient at each probe; infinite at time 0, and where the gradient is.
    pub fn gradients(&self, probes: &[D::Probe]) -> Result<Vec<D::Point>, Error> {
        let gradients = self.spaces.potential_gradients(&self.changes(), probes, self.accuracy)?;
        let errors = |(gradients, &probe): (&Vec<D::Point>, &D::Probe)| {
            let mut errors = D::Point::default();
            let surroundings = self.data().surroundings(probe)?;
            if gradients.is_empty() || surroundings.is_singular {
                errors.as_mut().fill(f64::INFINITY);
                return Ok(errors);
            }
            // An error of the temperature changes over about the distance that heat has covered, or a coarse element.
            let t = D::time_of(probe);
            let spread = (surroundings.diffusivity * t).sqrt();
            let length = spread.min(0.05 * self.solution.problem().geometry().diameter());
            let floor = self.data().table_error(t)? / length + surroundings.error_of_slopes * self.magnitude;
            for (axis, error) in errors.as_mut().iter_mut().enumerate() {
                let values: Vec<f64> = gradients.iter().map(|gradient| gradient.as_ref()[axis]).collect();
                let of_sums = self.accuracy * self.samples.sensitivity(&values, self.magnitude / length);
                *error = SLOPES * self.samples.errors_at_point(&values).sum() + of_sums + floor;
            }
            Ok(errors)
        };
        gradients.iter().zip(probes).map(errors).collect()
    }

    /// The temperatures of the next higher degree, which are better than the estimate says.
    pub fn better_temperatures(&self, probes: &[D::Probe]) -> Result<Vec<f64>, Error> {
        let (temperatures, corrections) = rayon::join(
            || self.solution.temperatures_at(probes),
            || self.spaces.potentials(&self.changes()[..1], probes, self.accuracy),
        );
        let corrected = |(value, correction): (f64, Vec<f64>)| value + correction.iter().sum::<f64>();
        Ok(temperatures?.into_iter().zip(corrections?).map(corrected).collect())
    }

    /// About the largest error of the temperatures at `probes` that sums without a correct digit would cause.
    #[doc(hidden)]
    pub fn sensitivity(&self, probes: &[D::Probe]) -> Result<f64, Error> {
        let Some(noise) = self.changes.last().filter(|_| self.samples.has_noise) else {
            return Ok(self.magnitude);
        };
        let values = self.spaces.potentials(&[noise], probes, self.accuracy)?;
        Ok(values.iter().flatten().fold(self.magnitude, |most, value| most.max(value.abs())))
    }
}
