//! The few changes of a solution from which the error of any goal follows.

/// The factors of δ and of the tails. Where the error falls like a power of the degree, as at a reentrant corner, the
/// higher modes have the sign of δ and add about as much again. Both are fitted to the `errors` benchmark.
const DIFFERENCE: f64 = 1.25;
const TAILS: f64 = 1.0;

/// The error that the sums cause, over that of a residual of one sign that is as large as their accuracy allows. Their
/// errors have either sign, and stay well within it. Fitted likewise: a third of this changes no figure but the median.
pub(super) const SUMS: f64 = 0.03;

/// An estimate of an error, by its causes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ErrorParts {
    /// What refinement reduces.
    pub reducible: f64,
    /// What the errors of the data and of the sums add.
    pub rest: f64,
}

impl ErrorParts {
    /// The whole estimate.
    pub fn sum(self) -> f64 {
        self.reducible + self.rest
    }
}

/// Changes of the Cauchy data, or what a goal makes of each. They lie in one list, so that sums can take all at once:
/// the correction, its extrapolation, the coherent tails and the sketches, and then the effects of the
/// misfit of the data and of the noise of the sums, if there are any.
#[derive(Clone, Copy, Debug)]
pub(super) struct Samples {
    pub sketches: usize,
    pub has_misfit: bool,
    pub has_noise: bool,
}

impl Samples {
    /// The errors of a goal from its `values` at the changes, but for that of the sums.
    pub fn errors(self, values: &[f64]) -> ErrorParts {
        let [correction, extrapolated, coherent] = [0, 1, 2].map(|k| values[k].abs());
        let (sketches, floor) = values[3..].split_at(self.sketches);
        let scattered = sketches.iter().copied().fold(0.0, f64::hypot) / (self.sketches as f64).sqrt();
        ErrorParts {
            reducible: DIFFERENCE * correction.max(extrapolated) + TAILS * scattered.max(coherent),
            rest: if self.has_misfit { floor[0].abs() } else { 0.0 },
        }
    }

    /// What sums without a correct digit would make of that goal; at the `least`, that.
    pub fn sensitivity(self, values: &[f64], least: f64) -> f64 {
        values.last().filter(|_| self.has_noise).map_or(least, |noise| noise.abs().max(least))
    }
}
