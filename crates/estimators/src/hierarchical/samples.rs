//! The few changes of a solution from which the error of any goal follows.

use crate::assessed::ErrorParts;

/// The factors of δ and of the tails. Where the error falls like a power of the degree, as at a reentrant corner, the
/// higher modes have the sign of δ and add about as much again. Both are fitted to the `errors` benchmark.
const DIFFERENCE: f64 = 1.25;
const TAILS: f64 = 1.0;
/// At a point, δ may pass through zero where the next mode has its peak. The tails then stand alone, and count so many times.
/// At 1, one temperature in 400 of that benchmark is off by more than twice its estimate.
const TAILS_ALONE: f64 = 2.7;

/// The error that the sums cause, over that of a residual of one sign that is as large as their accuracy allows. Their
/// errors have either sign, and stay well within it. Fitted likewise: a third of this changes no figure but the median.
pub(super) const SUMS: f64 = 0.03;

/// Changes of the Cauchy data, or what a goal makes of each. They lie in one list, so that sums can take all at once:
/// the correction, its extrapolation, the coherent tails and the sketches, and then the effects of the
/// misfit of the data and of the noise of the sums, if there are any.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Samples {
    pub sketches: usize,
    pub has_misfit: bool,
    pub has_noise: bool,
}

impl Samples {
    /// The errors of a goal from its `values` at the changes, but for that of the sums.
    pub fn errors(self, values: &[f64]) -> ErrorParts {
        let [correction, extrapolated] = [0, 1].map(|k| values[k].abs());
        ErrorParts {
            reducible: DIFFERENCE * correction.max(extrapolated) + TAILS * self.tails(values),
            rest: if self.has_misfit { values[3 + self.sketches].abs() } else { 0.0 },
        }
    }

    /// The same for a goal at a single point.
    pub fn errors_at_point(self, values: &[f64]) -> ErrorParts {
        let errors = self.errors(values);
        ErrorParts { reducible: errors.reducible.max(TAILS_ALONE * self.tails(values)), ..errors }
    }

    /// The larger of the coherent tails and the root mean square of the sketches.
    fn tails(self, values: &[f64]) -> f64 {
        let sketches = &values[3..][..self.sketches];
        let scattered = sketches.iter().copied().fold(0.0, f64::hypot) / (self.sketches as f64).sqrt();
        scattered.max(values[2].abs())
    }

    /// What sums without a correct digit would make of that goal; at the `least`, that.
    pub fn sensitivity(self, values: &[f64], least: f64) -> f64 {
        values.last().filter(|_| self.has_noise).map_or(least, |noise| noise.abs().max(least))
    }
}
