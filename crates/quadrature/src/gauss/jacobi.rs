//! Nodes and weights for (1 − x)^α x^β on [0, 1].
//!
//! With u = √x, the orthonormal polynomials are the even members, pₖ(x) = P₂ₖ(u), of a family with
//! cⱼ₊₁ Pⱼ₊₁ = u Pⱼ − cⱼ Pⱼ₋₁. That recurrence subtracts no constant from x, so small nodes and their weights
//! keep their relative accuracy. Nodes above 1/2 come from the mirrored weight, for the same reason.

use super::eigenvalues::eigenvalues;

/// The `n` pairs of node and weight, ascending.
pub(super) fn points(n: usize, alpha: f64, beta: f64) -> Vec<(f64, f64)> {
    let (left, right) = (Recurrence::new(n, alpha, beta), Recurrence::new(n, beta, alpha));
    let mass = beta_function(alpha + 1.0, beta + 1.0);
    let mut points: Vec<_> = (left.approximate_zeros().into_iter())
        .map(|guess| {
            if guess <= 0.5 {
                let (x, w) = left.polish(guess);
                (x, mass * w)
            } else {
                let (x, w) = right.polish(1.0 - guess);
                (1.0 - x, mass * w)
            }
        })
        .collect();
    if alpha == beta {
        for i in 0..n / 2 {
            points[n - 1 - i] = (1.0 - points[i].0, points[i].1);
        }
        if n % 2 == 1 {
            points[n / 2].0 = 0.5;
        }
    }
    points
}

fn beta_function(a: f64, b: f64) -> f64 {
    libm::tgamma(a) / libm::tgamma(a + b) * libm::tgamma(b)
}

/// The coefficients c₀ = 0, c₁, …, c₂ₙ.
struct Recurrence(Vec<f64>);

impl Recurrence {
    fn new(n: usize, alpha: f64, beta: f64) -> Self {
        let (a, b) = (alpha + 1.0, beta + 1.0);
        let square = |j: usize| {
            let (k, m) = ((j / 2) as f64, j as f64 - 2.0 + (a + b));
            match j {
                0 => 0.0,
                1 => b / (a + b),
                _ if j % 2 == 1 => (k + b) * (k - 1.0 + (a + b)) / (m * (m + 1.0)),
                _ => k * (k - 1.0 + a) / (m * (m + 1.0)),
            }
        };
        Self((0..=2 * n).map(|j| square(j).sqrt()).collect())
    }

    /// The zeros of pₙ, to an absolute error of a few roundings: the eigenvalues of the Jacobi matrix.
    fn approximate_zeros(&self) -> Vec<f64> {
        let c = &self.0;
        let rows = 0..c.len() / 2;
        let diagonal = rows.clone().map(|k| c[2 * k].powi(2) + c[2 * k + 1].powi(2)).collect();
        eigenvalues(diagonal, rows.map(|k| c[2 * k + 1] * c[2 * k + 2]).collect())
    }

    /// The zero next to `guess` by Newton's method, and its weight 1 / Σₖ pₖ² for a weight function of mass 1.
    fn polish(&self, guess: f64) -> (f64, f64) {
        let mut x = guess.max(f64::EPSILON * f64::EPSILON);
        let mut weight = 0.0;
        for _ in 0..8 {
            let u = x.sqrt();
            let ([value, slope], [squares, squares_slope]) = self.evaluate(u);
            let step = value / slope;
            x -= 2.0 * u * step;
            weight = 1.0 / (squares - step * squares_slope);
            if step.abs() <= 1e-10 * u {
                break;
            }
        }
        (x, weight)
    }

    /// P₂ₙ(u) and Σ_{k<n} P₂ₖ(u)², each with its derivative.
    fn evaluate(&self, u: f64) -> ([f64; 2], [f64; 2]) {
        let (mut previous, mut p, mut squares) = ([0.0; 2], [1.0, 0.0], [0.0; 2]);
        for (j, c) in self.0.windows(2).enumerate() {
            if j % 2 == 0 {
                squares = [squares[0] + p[0] * p[0], squares[1] + 2.0 * p[0] * p[1]];
            }
            let next = [u * p[0] - c[0] * previous[0], u * p[1] + p[0] - c[0] * previous[1]];
            (previous, p) = (p, next.map(|value| value / c[1]));
        }
        (p, squares)
    }
}
