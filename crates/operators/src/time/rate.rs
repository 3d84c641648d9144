//! The weights of ∫ v ∂ₜW dt, the rate of change of a potential W against test functions v.
//!
//! With w(τ) = ∫ v(t) u(t − τ) dt, the derivative turns w into −w′ and leaves the profile as it is. However u and v
//! jump, w is continuous, so −w′ is bounded and again a polynomial on each stretch.

use heatbem_kernels::polynomial::{Lagrange, Polynomials};
use heatbem_kernels::small_matrix::add_scaled;

use super::overlap::{Builder, Pairs};
use super::window::TimeBasis;
use crate::basis::slopes;
use crate::correlation::{Offsets, Slope};

impl Builder<'_> {
    /// Weights for the rates against the polynomials `test`.
    ///
    /// The rules are those for the degree of w itself: on a short window −w′ nearly integrates to zero, and what is
    /// left is of the size of the next degree.
    pub fn rates(&mut self, test: Polynomials, o: &Offsets) {
        let TimeBasis::Polynomial(trial) = self.bases[1] else { return self.rates_of_nodes(test, o) };
        for (slope, stretch) in o.stretches() {
            self.add(Pairs::all([test, trial], slope), stretch, |u, values| {
                falling_rate([test, trial], o, slope, u, values)
            });
        }
    }

    /// For point sources in time: ∫ v ∂ₜW dt = v(t₁) W(t₁) − v(t₀) W(t₀) − ∫ v′ W dt.
    fn rates_of_nodes(&mut self, test: Polynomials, o: &Offsets) {
        let (tests, duration) = (test.len(), o.test * self.lags.scale);
        for (j, &xi) in Lagrange::chebyshev(self.bases[1].len()).nodes().iter().enumerate() {
            let stretch = o.seen_from_trial(xi);
            if tests > 1 {
                self.add(
                    Pairs { tests: 0..tests, trials: j..j + 1, degree: tests - 1 },
                    stretch,
                    |u, values| {
                        values
                            .iter_mut()
                            .zip(slopes(test, u / o.test))
                            .for_each(|(w, slope)| *w = -slope / duration)
                    },
                );
            }
            for (lag, end, sign) in [(stretch.start, 0.0, -1.0), (stretch.end, 1.0, 1.0)] {
                if lag > 0.0 {
                    let values = test.at(end);
                    (0..tests).for_each(|i| self.add_value(i, j, lag, sign * values[i]));
                }
            }
        }
    }
}

/// Writes −w′ at the distance `u` from the start of a stretch, with a row for each test function.
///
/// It is ∫ v u′ or −∫ v′ u over the common part of the windows, and ± v u at an end of the differentiated window that
/// lies within the other. Differentiating on the longer window leaves no large terms that cancel.
fn falling_rate([test, trial]: [Polynomials; 2], o: &Offsets, slope: Slope, u: f64, values: &mut [f64]) {
    let (common, sizes, trial_is_longer) = (o.common(slope, u), [test.len(), trial.len()], o.test < o.trial);
    if sizes == [1, 1] {
        values.fill(0.0);
    } else if trial_is_longer {
        o.correlate(common, sizes, (|t| test.at(t), |s| slopes(trial, s)), 1.0 / o.trial, values);
    } else {
        o.correlate(common, sizes, (|t| slopes(test, t), |s| trial.at(s)), -1.0 / o.test, values);
    }
    if slope != Slope::Level {
        let rising = slope == Slope::Rising;
        let [t, s] = o.parameters(common, if rising == trial_is_longer { 0.0 } else { 1.0 });
        let (trials, sign) = (trial.at(s), if rising { -1.0 } else { 1.0 });
        for (row, test) in values.chunks_exact_mut(sizes[1]).zip(test.at(t)) {
            add_scaled(row, sign * test, &trials);
        }
    }
}
