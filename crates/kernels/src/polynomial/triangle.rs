//! Orthogonal polynomials on the triangle u, v ≥ 0, u + v ≤ 1.

use super::Polynomials;

/// Dubiner's polynomials up to a total degree, in the order of their degrees, so that those of a lower degree come
/// first. Each has the mean square 1, and the first is the constant 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Dubiner(pub usize);

impl Dubiner {
    /// The highest degree.
    pub const MAX: usize = 6;
    /// The number of polynomials of that degree.
    pub const MOST: usize = Self(Self::MAX).len();

    #[inline]
    pub const fn len(self) -> usize {
        (self.0 + 1) * (self.0 + 2) / 2
    }

    /// The degree of the polynomial with this `number`.
    pub fn degree_of(number: usize) -> usize {
        (0..).take_while(|&degree| Self(degree).len() <= number).count()
    }

    /// All polynomials at a point, followed by zeros. That of the degrees i and j is
    /// √((2i + 1)(i + j + 1)) (1 − v)ⁱ Pᵢ(2u/(1 − v) − 1) Pⱼ^(2i+1, 0)(2v − 1).
    pub fn at(self, [u, v]: [f64; 2]) -> [f64; Self::MOST] {
        let (mut values, width, x) = ([0.0; Self::MOST], 1.0 - v, 2.0 * v - 1.0);
        let legendre = Polynomials::Legendre(self.0 as u8 + 1).at(if width == 0.0 { 0.0 } else { u / width });
        for i in 0..=self.0 {
            let (a, first) = ((2 * i + 1) as f64, legendre[i] * width.powi(i as i32));
            let (mut before, mut jacobi) = (0.0, 1.0);
            for j in 0..=self.0 - i {
                values[(i + j) * (i + j + 1) / 2 + j] = (a * (i + j + 1) as f64).sqrt() * first * jacobi;
                let (n, s) = ((j + 1) as f64, (2 * j + 2) as f64 + a);
                let next = (s - 1.0) * (s * (s - 2.0) * x + a * a) * jacobi
                    - 2.0 * (n + a - 1.0) * (n - 1.0) * s * before;
                (before, jacobi) = (jacobi, next / (2.0 * n * (n + a) * (s - 2.0)));
            }
        }
        values
    }
}

#[cfg(test)]
mod tests {
    use heatbem_quadrature::cached::gauss;

    use super::*;

    #[test]
    fn they_are_orthonormal_in_the_mean() {
        let mut mass = [[0.0; Dubiner::MOST]; Dubiner::MOST];
        for ((s, first), (v, second)) in gauss(8).iter().flat_map(|s| gauss(8).iter().map(move |v| (s, v))) {
            let values = Dubiner(Dubiner::MAX).at([s * (1.0 - v), v]);
            for (row, own) in mass.iter_mut().zip(values) {
                row.iter_mut()
                    .zip(values)
                    .for_each(|(sum, other)| *sum += 2.0 * first * second * (1.0 - v) * own * other);
            }
        }
        for (i, j) in (0..Dubiner::MOST).flat_map(|i| (0..Dubiner::MOST).map(move |j| (i, j))) {
            assert!((mass[i][j] - f64::from(i == j)).abs() < 1e-12, "{i}, {j}: {}", mass[i][j]);
        }
        assert_eq!([0, 1, 2, 3, 5, 6].map(Dubiner::degree_of), [0, 1, 1, 2, 2, 3]);
    }
}
