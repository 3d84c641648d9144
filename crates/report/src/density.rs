//! The density Φ of a solution, or another function on its mesh, as a polynomial on each element.

use heatbem::quadrature::{Rule, gauss_legendre};
use heatbem::{Mesh, Solution};

/// An interval of each local coordinate of an element: of τ in time, and of σ along the side.
pub(crate) type Patch = [[f64; 2]; 2];

/// What the heat flows, the pictures and the VTK surface need to know of Φ.
pub(crate) struct Density<'a> {
    pub mesh: &'a Mesh,
    /// The mean over each element.
    pub means: &'a [f64],
    /// The degrees in τ and in σ.
    pub degrees: [usize; 2],
    values: Box<dyn Fn(usize, [f64; 2]) -> f64 + 'a>,
    /// The Gauss rules that are exact for the degrees.
    rules: [Rule; 2],
}

impl<'a> Density<'a> {
    pub fn of(solution: &'a Solution) -> Self {
        let degrees = [solution.degree().time(), solution.degree().space()];
        Self::new(solution.mesh(), solution.density(), degrees, move |element, at| {
            solution.density_at(element, at)
        })
    }

    /// `values(element, [τ, σ])` is Φ at the fractions τ of the way from t0 to t1 and σ from s0 to s1.
    pub fn new(
        mesh: &'a Mesh,
        means: &'a [f64],
        degrees: [usize; 2],
        values: impl Fn(usize, [f64; 2]) -> f64 + 'a,
    ) -> Self {
        Density { mesh, means, degrees, values: Box::new(values), rules: degrees.map(exact_rule) }
    }

    pub fn at(&self, element: usize, local: [f64; 2]) -> f64 {
        (self.values)(element, local)
    }

    /// The mean over a part of an element, whose intervals may be single points or run backwards.
    pub fn mean(&self, element: usize, patch: Patch) -> f64 {
        if (0..2).all(|axis| self.degrees[axis] == 0 || patch[axis] == [0.0, 1.0]) {
            return self.means[element];
        }
        let [time, space] = &self.rules;
        mean_of(time, patch[0], |tau| mean_of(space, patch[1], |sigma| self.at(element, [tau, sigma])))
    }
}

/// The shortest Gauss rule that is exact for this degree.
fn exact_rule(degree: usize) -> Rule {
    gauss_legendre(degree / 2 + 1).expect("the rules go far beyond the degrees of a solution")
}

/// The mean of a function over an interval, or its value if that is a point.
fn mean_of(rule: &Rule, [a, b]: [f64; 2], function: impl Fn(f64) -> f64) -> f64 {
    if a == b { function(a) } else { rule.integrate(|x| function(a + x * (b - a))) }
}

/// A density for tests, whose integrals are known.
#[cfg(test)]
pub(crate) mod monomial {
    use heatbem::Boundary;
    use heatbem::mesh::Split;

    use super::*;

    pub const END_TIME: f64 = 2.0;

    /// Φ = tᵐ sⁿ on each side of a triangle whose sides have the lengths 4, 5 and 3.
    pub struct Monomial {
        pub mesh: Mesh,
        means: Vec<f64>,
        powers: [usize; 2],
    }

    /// The mean of xᵏ from a to b.
    pub fn mean_power(k: usize, [a, b]: [f64; 2]) -> f64 {
        (0..=k).map(|j| a.powi(j as i32) * b.powi((k - j) as i32)).sum::<f64>() / (k + 1) as f64
    }

    impl Monomial {
        /// The mesh is uneven, so that long elements lie beside short ones.
        pub fn new(powers @ [m, n]: [usize; 2]) -> Self {
            let triangle = Boundary::polygon(&[[0.0, 0.0], [4.0, 0.0], [0.0, 3.0]]).unwrap();
            let mut mesh = Mesh::new(&triangle, END_TIME).unwrap();
            mesh.refine_uniformly(Split::Both).unwrap();
            for split in [Split::Time, Split::Both, Split::Time] {
                mesh.refine(&[(0, split)]).unwrap();
            }
            let prisms = (0..mesh.len()).map(|element| mesh.prism(element));
            let means = prisms.map(|p| mean_power(m, [p.t0, p.t1]) * mean_power(n, [p.s0, p.s1])).collect();
            Monomial { mesh, means, powers }
        }

        pub fn density(&self) -> Density<'_> {
            Density::new(&self.mesh, &self.means, self.powers, |element, [tau, sigma]| {
                let (p, [m, n]) = (self.mesh.prism(element), self.powers.map(|power| power as i32));
                (p.t0 + tau * (p.t1 - p.t0)).powi(m) * (p.s0 + sigma * (p.s1 - p.s0)).powi(n)
            })
        }
    }
}
