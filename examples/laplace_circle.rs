//! A Galerkin boundary element method for Laplace's equation in a disk, on `heatbem-quadrature` alone.
//!
//!     cargo run --release --example laplace_circle
//!
//! The solution is sought as u(x) = ∫ G(x − y) φ(y) dy over the circle, with G = −ln|x|/2π and φ constant on
//! each arc. For the data u = r³ cos 3θ the exact density is 6 u / R. The density must converge like h,
//! and u inside like h³.

use std::f64::consts::TAU;

use heatbem_quadrature::{Cubature, Error, Rule, duffy, gauss_legendre, smith_log};

/// Below 1, so that the single-layer operator is positive definite.
const RADIUS: f64 = 0.5;

fn point(angle: f64) -> [f64; 2] {
    [RADIUS * angle.cos(), RADIUS * angle.sin()]
}

fn green(x: [f64; 2], y: [f64; 2]) -> f64 {
    -(x[0] - y[0]).hypot(x[1] - y[1]).ln() / TAU
}

fn exact([x, y]: [f64; 2]) -> f64 {
    x * x * x - 3.0 * x * y * y
}

struct Rules {
    arc: Rule,
    identical: Cubature<2>,
    touching: Cubature<2>,
    apart: Cubature<2>,
}

impl Rules {
    fn new(points: usize) -> Result<Self, Error> {
        let (gauss, log) = (gauss_legendre(points)?, smith_log(points)?);
        Ok(Self {
            identical: duffy::identical(&Cubature::tensor([&log, &log])?),
            touching: duffy::touching(&Cubature::tensor([&log, &gauss])?),
            apart: Cubature::tensor([&gauss, &gauss])?,
            arc: gauss,
        })
    }

    /// ∫∫ G over the arcs `i` and `j` of `n` equal ones.
    fn entry(&self, n: usize, i: usize, j: usize) -> f64 {
        let (step, start, other) = (TAU / n as f64, i as f64, j as f64);
        let kernel = |x: f64, y: f64| green(point(step * x), point(step * y));
        let integral = if i == j {
            self.identical.integrate(|[x, y]| kernel(start + x, start + y))
        } else if (i + 1) % n == j {
            // Both arcs are measured from their common end.
            self.touching.integrate(|[x, y]| kernel(other - x, other + y))
        } else if (j + 1) % n == i {
            self.touching.integrate(|[x, y]| kernel(start + x, start - y))
        } else {
            self.apart.integrate(|[x, y]| kernel(start + x, other + y))
        };
        (RADIUS * step).powi(2) * integral
    }

    /// ∫ f over the arc `i` of `n` equal ones.
    fn over_arc(&self, n: usize, i: usize, f: impl Fn([f64; 2]) -> f64) -> f64 {
        let angles = [i, i + 1].map(|k| TAU * k as f64 / n as f64);
        RADIUS * self.arc.integrate_over(angles, |angle| f(point(angle)))
    }
}

/// Gaussian elimination. A positive definite matrix needs no pivoting.
fn solve(mut matrix: Vec<Vec<f64>>, mut x: Vec<f64>) -> Vec<f64> {
    let n = x.len();
    for k in 0..n {
        for i in k + 1..n {
            let factor = matrix[i][k] / matrix[k][k];
            for j in k..n {
                matrix[i][j] -= factor * matrix[k][j];
            }
            x[i] -= factor * x[k];
        }
    }
    for k in (0..n).rev() {
        x[k] = (x[k] - (k + 1..n).map(|j| matrix[k][j] * x[j]).sum::<f64>()) / matrix[k][k];
    }
    x
}

/// The L² error of the density, and the error of u at a point inside, with `n` arcs.
fn errors(rules: &Rules, n: usize) -> [f64; 2] {
    let matrix = (0..n).map(|i| (0..n).map(|j| rules.entry(n, i, j)).collect()).collect();
    let density = solve(matrix, (0..n).map(|i| rules.over_arc(n, i, exact)).collect());

    let square = |i: usize| rules.over_arc(n, i, |y| (density[i] - 6.0 * exact(y) / RADIUS).powi(2));
    let probe = [0.2, 0.05];
    let value: f64 = (0..n).map(|i| density[i] * rules.over_arc(n, i, |y| green(probe, y))).sum();
    [(0..n).map(square).sum::<f64>().sqrt(), (value - exact(probe)).abs()]
}

fn main() -> Result<(), Error> {
    let rules = Rules::new(8)?;
    println!("arcs   density error  rate   error of u  rate");
    let mut previous = errors(&rules, 16);
    for n in [32, 64, 128, 256] {
        let error = errors(&rules, n);
        let rate = [0, 1].map(|k| (previous[k] / error[k]).log2());
        println!("{n:>4} {:>15.3e} {:>5.2} {:>12.3e} {:>5.2}", error[0], rate[0], error[1], rate[1]);
        assert!((rate[0] - 1.0).abs() < 0.1 && (rate[1] - 3.0).abs() < 0.2, "the rates should be 1 and 3");
        previous = error;
    }
    Ok(())
}
