//! The cross-correlation w(z) = ∫ a(x) b(x − z) dx of polynomials a and b on two intervals of one line.
//!
//! It turns a double integral of a function of x − y into a single one. As z grows, the common part of the two
//! intervals rises, stays and falls, and on each of these three stretches w is a polynomial.

use heatbem_kernels::polynomial::MAX_NODES;
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_quadrature::cached::gauss;

/// The lengths of the test interval [t₀, t₁] and the trial interval [s₀, s₁], and the shifts between their ends.
pub(crate) struct Offsets {
    pub test: f64,
    pub trial: f64,
    /// t₀ − s₁, t₀ − s₀ and t₁ − s₁.
    pub shortest: f64,
    pub starts: f64,
    pub ends: f64,
}

/// Shifts on which w is one polynomial. The width is given on its own, as it may be far below the shifts.
#[derive(Clone, Copy)]
pub(crate) struct Stretch {
    pub start: f64,
    pub end: f64,
    pub width: f64,
}

/// What the length of the common part does on a stretch.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Slope {
    Rising,
    Level,
    Falling,
}

/// The common part of the two intervals at one shift.
#[derive(Clone, Copy)]
pub(crate) struct Common {
    /// How far it begins after the test interval, and ends before the trial interval.
    lead: f64,
    back: f64,
    pub length: f64,
}

impl Offsets {
    /// t₁ − s₀.
    pub fn longest(&self) -> f64 {
        if self.test <= self.trial { self.starts + self.test } else { self.ends + self.trial }
    }

    pub fn stretches(&self) -> [(Slope, Stretch); 3] {
        let (short, start, end) =
            (self.test.min(self.trial), self.starts.min(self.ends), self.starts.max(self.ends));
        [
            (Slope::Rising, Stretch { start: self.shortest, end: start, width: short }),
            (Slope::Level, Stretch { start, end, width: (self.test - self.trial).abs() }),
            (Slope::Falling, Stretch { start: end, end: self.longest(), width: short }),
        ]
    }

    /// The common part at the distance `u` from the start of a stretch.
    #[inline]
    pub fn common(&self, slope: Slope, u: f64) -> Common {
        let short = self.test.min(self.trial);
        match slope {
            Slope::Rising => Common { lead: 0.0, back: 0.0, length: u },
            Slope::Level if self.test < self.trial => Common { lead: 0.0, back: u, length: short },
            Slope::Level => Common { lead: u, back: 0.0, length: short },
            Slope::Falling => {
                Common { lead: self.test - (short - u), back: self.trial - (short - u), length: short - u }
            }
        }
    }

    /// The parameters of the test and the trial interval at the fraction `x` of their common part, from its end.
    #[inline]
    pub fn parameters(&self, Common { lead, back, length }: Common, x: f64) -> [f64; 2] {
        [(lead + (1.0 - x) * length) / self.test, 1.0 - (back + x * length) / self.trial]
    }

    /// Writes `factor` times w to a row for each of the `sizes[0]` functions of `test`, with a column for each of the
    /// `sizes[1]` of `trial`. Both take a parameter from 0 to 1.
    #[inline]
    pub fn correlate(
        &self,
        common: Common,
        sizes: [usize; 2],
        (test, trial): (impl Fn(f64) -> [f64; MAX_NODES], impl Fn(f64) -> [f64; MAX_NODES]),
        factor: f64,
        values: &mut [f64],
    ) {
        let length = common.length;
        if let [value] = values {
            *value = factor * length;
            return;
        }
        values.fill(0.0);
        for (x, weight) in gauss((sizes[0] + sizes[1]) / 2).iter() {
            let [t, s] = self.parameters(common, x);
            let (tests, trials) = (test(t), trial(s));
            for (row, test) in values.chunks_exact_mut(sizes[1]).zip(tests) {
                add_scaled(row, factor * length * weight * test, &trials);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use heatbem_kernels::polynomial::Polynomials;

    use super::*;

    /// ∫∫ (x − y)⁴ a(x) b(y), with the longer interval on either side.
    #[test]
    fn the_correlation_integrates_like_a_tensor_rule() {
        let basis = Polynomials::Legendre(3);
        for ([t0, t1], [s0, s1]) in [([1.0, 3.0], [0.0, 0.5]), ([0.0, 0.5], [-0.25, 3.0])] {
            let o =
                Offsets { test: t1 - t0, trial: s1 - s0, shortest: t0 - s1, starts: t0 - s0, ends: t1 - s1 };
            let (mut found, mut expected, mut w) = ([0.0; 9], [0.0; 9], [0.0; 9]);
            for (slope, stretch) in o.stretches() {
                for (x, weight) in gauss(8).iter() {
                    let (u, at) = (x * stretch.width, |x| basis.at(x));
                    o.correlate(o.common(slope, u), [3, 3], (at, at), 1.0, &mut w);
                    add_scaled(&mut found, weight * stretch.width * (stretch.start + u).powi(4), &w);
                }
            }
            for ((x, a), (y, b)) in gauss(8).iter().flat_map(|x| gauss(8).iter().map(move |y| (x, y))) {
                let factor = a * b * o.test * o.trial * (t0 + x * o.test - s0 - y * o.trial).powi(4);
                (0..9).for_each(|k| expected[k] += factor * basis.at(x)[k / 3] * basis.at(y)[k % 3]);
            }
            assert!((0..9).all(|k| (found[k] - expected[k]).abs() < 1e-12), "{found:?} {expected:?}");
        }
    }
}
