//! The distance measure of two triangles: the factor of space in every entry between them.
//!
//! For polynomials f on the test triangle and g on the trial triangle, μ is the measure with
//!
//! ```text
//! mean of f(x) k(|x − y|) g(y) = ∫ k(r) dμ(r)    for every k.
//! ```
//!
//! The double layer has a second one, with the further factor (x − y) · n(y), the *height* of x over the trial triangle.
//! Its adjoint has (y − x) · n(x) instead.
//!
//! Octave o holds the distances 2⁻ᵒ⁻¹ < r ≤ 2⁻ᵒ, and so the squares of one band. On it μ is replaced by masses at the
//! nodes of the band, which is exact for polynomials in log r. If the triangles touch, μ has a polynomial density near
//! zero. That *tail* is held as the masses of the densities j ρʲ⁻¹, with ρ from 0 to 1 below the last octave.

pub(super) mod cache;
pub(super) mod octave;
pub(super) mod patch;
mod separated;
mod touching;

use heatbem_kernels::simd::{Lanes, flat, flat_mut};
use heatbem_kernels::small_matrix::{SmallMatrix, add_product, add_scaled};

use self::octave::{LEAST_POWER, Octave};
use super::basis::exponents;

/// The measures of all pairs of a test and a trial function.
#[derive(Clone, Debug, Default)]
pub(super) struct Measure {
    pub pairs: usize,
    /// The first octave, and their number.
    pub top: i32,
    count: i32,
    /// The masses of each pair, octave by octave.
    pub body: Vec<Lanes>,
    /// Those of the first eight powers for each pair, and then those of the second eight; or none.
    pub tail: Vec<Lanes>,
}

/// Those of the single and of the double layer. The second is empty for triangles in one plane.
pub(super) type Measures = [Measure; 2];

impl Measure {
    pub fn zeros(pairs: usize) -> Measures {
        [0; 2].map(|_| Self { pairs, ..Self::default() })
    }

    pub fn is_empty(&self) -> bool {
        self.body.is_empty()
    }

    /// The octave after the last, where the tail begins.
    #[inline]
    pub fn end(&self) -> i32 {
        self.top + self.count
    }

    pub fn bytes(&self) -> usize {
        (self.body.len() + self.tail.len()) * size_of::<Lanes>()
    }

    /// Makes room for the octaves from `top` to before `end`, and moves into them what the tail has there.
    pub fn cover(&mut self, top: i32, end: i32) {
        if self.is_empty() {
            self.top = top;
        } else if top < self.top {
            let count = (self.top - top) as usize * self.pairs;
            self.body.splice(..0, std::iter::repeat_n(Lanes::ZERO, count));
            (self.top, self.count) = (top, self.end() - top);
        }
        while self.end() < end {
            let first = self.body.len();
            self.count += 1;
            self.body.resize(first + self.pairs, Lanes::ZERO);
            for (k, masses) in self.tail.iter_mut().enumerate() {
                let (first_power, nodes) =
                    (LEAST_POWER + k / self.pairs * 8, &mut self.body[first + k % self.pairs]);
                for (power, mass) in (first_power..).zip(masses.iter_mut()).filter(|own| *own.1 != 0.0) {
                    add_scaled(&mut nodes.0, *mass, &Octave::get().spread[power].0);
                    *mass *= 0.5f64.powi(power as i32);
                }
            }
        }
    }

    /// Adds `factor` times another measure.
    pub fn add(&mut self, factor: f64, mut other: Self) {
        if other.is_empty() {
            return;
        }
        if !self.is_empty() {
            other.cover(other.top, self.end());
        }
        self.cover(other.top, other.end());
        let first = (other.top - self.top) as usize * self.pairs;
        add_scaled(flat_mut(&mut self.body[first..]), factor, flat(&other.body));
        self.tail.resize(self.tail.len().max(other.tail.len()), Lanes::ZERO);
        add_scaled(flat_mut(&mut self.tail), factor, flat(&other.tail));
    }

    /// The measures of the combinations of the test functions (`side` 0) or of the trial functions that the rows of a
    /// square matrix give.
    pub fn combined(&self, side: usize, matrix: &SmallMatrix) -> Self {
        let columns = if side == 0 { 8 * self.pairs / matrix.rows } else { 8 };
        let [body, tail] = [&self.body, &self.tail].map(|old| {
            let (mut new, size) = (vec![Lanes::ZERO; old.len()], matrix.rows * columns);
            for (new, old) in flat_mut(&mut new).chunks_exact_mut(size).zip(flat(old).chunks_exact(size)) {
                add_product(new, &matrix.values, old, columns);
            }
            new
        });
        Self { body, tail, ..*self }
    }

    /// With its two triangles exchanged, the first of which has had so many functions.
    pub fn transposed(&self, rows: usize) -> Self {
        let columns = self.pairs / rows;
        let [body, tail] = [&self.body, &self.tail].map(|old| {
            let slots = old.chunks_exact(self.pairs);
            slots.flat_map(|slot| (0..self.pairs).map(move |k| slot[k % rows * columns + k / rows])).collect()
        });
        Self { body, tail, ..*self }
    }

    /// Replaces the measure ν of each pair of monomials up to `degrees` with ∫₀¹ λᵐ⁻¹ (ν shrunk by λ) dλ, where m is
    /// `dimension` plus the degrees of the two.
    pub fn shrink(&mut self, dimension: usize, degrees: [usize; 2]) {
        if self.is_empty() {
            return;
        }
        let (octave, pairs) = (Octave::get(), self.pairs);
        self.tail.resize(2 * pairs, Lanes::ZERO);
        let totals = |degree| exponents(degree).map(|[i, j]| i + j);
        let powers = totals(degrees[0]).flat_map(|a| totals(degrees[1]).map(move |b| dimension + a + b));
        for (pair, m) in powers.enumerate() {
            // The mass that has come down from the octaves above, with the density m ρᵐ⁻¹.
            let (mut carried, (within, below)) = (0.0, &octave.shrunk[m]);
            for masses in self.body[pair..].iter_mut().step_by(pairs) {
                let old = std::mem::replace(masses, Lanes::ZERO);
                add_scaled(&mut masses.0, carried, &octave.spread[m].0);
                carried *= 0.5f64.powi(m as i32);
                for n in 0..8 {
                    add_scaled(&mut masses.0, old[n], &within[n].0);
                    carried += old[n] * below[n];
                }
            }
            // The density j ρʲ⁻¹ becomes j (ρʲ⁻¹ − ρᵐ⁻¹) / (m − j). A face has a lower dimension, so that j < m.
            let place = |power: usize| ((power - LEAST_POWER) / 8 * pairs + pair, (power - LEAST_POWER) % 8);
            for j in LEAST_POWER..m {
                let mass = &mut self.tail[place(j).0][place(j).1];
                *mass /= (m - j) as f64;
                carried -= *mass * j as f64 / m as f64;
            }
            self.tail[place(m).0][place(m).1] = carried;
        }
    }
}
