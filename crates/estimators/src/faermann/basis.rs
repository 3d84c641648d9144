//! The nodes on which the residual is sampled, and the Lagrange bases through them.
//!
//! The residual goes like √(t − t₀) after the start of an element and like x log x at its ends. So
//! it is interpolated by polynomials in u and v, with t = u² and s = sin²(πv/2).

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::OnceLock;

use heatbem_quadrature::{Rule, gauss_legendre, gauss_lobatto};

/// The most nodes that a basis has.
pub const MAX_NODES: usize = 24;

/// The number of time nodes on every cell.
pub const TIME_NODES: usize = 4;

/// The most points that [`gauss`] gives.
const MAX_GAUSS: usize = 64;

/// The Gauss–Legendre rule with 1 ≤ `n` ≤ 64 points on [0, 1].
pub fn gauss(n: usize) -> &'static Rule {
    static RULES: [OnceLock<Rule>; MAX_GAUSS] = [const { OnceLock::new() }; MAX_GAUSS];
    RULES[n - 1].get_or_init(|| gauss_legendre(n).expect("a Gauss rule exists for 1 to 64 points"))
}

/// A direction of the space-time surface, with its change of variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Axis {
    /// s = sin²(πv/2). Lobatto nodes: a layer at an element's end counts in H^(1/2) by its height,
    /// however thin it is.
    Space,
    /// t = u². Gauss nodes: a layer at an element's start counts by its width only, and a node
    /// inside it would spoil the interpolant everywhere else.
    Time,
}

impl Axis {
    /// The fraction s or t of the interval at the parameter v or u, and its derivative.
    pub fn fraction(self, parameter: f64) -> (f64, f64) {
        match self {
            Self::Space => {
                let (sin, cos) = (FRAC_PI_2 * parameter).sin_cos();
                (sin * sin, PI * sin * cos)
            }
            Self::Time => (parameter * parameter, 2.0 * parameter),
        }
    }

    /// The inverse of [`Axis::fraction`].
    pub fn parameter(self, fraction: f64) -> f64 {
        match self {
            Self::Space => fraction.sqrt().asin() / FRAC_PI_2,
            Self::Time => fraction.sqrt(),
        }
    }

    /// The basis with 2 ≤ `n` ≤ [`MAX_NODES`] nodes.
    pub fn basis(self, n: usize) -> &'static Basis {
        static BASES: [[OnceLock<Basis>; MAX_NODES]; 2] =
            [const { [const { OnceLock::new() }; MAX_NODES] }; 2];
        BASES[self as usize][n - 1].get_or_init(|| match self {
            Self::Space => Basis::new(self, &gauss_lobatto(n).expect("a Lobatto rule exists from 2 points")),
            Self::Time => Basis::new(self, gauss(n)),
        })
    }
}

/// Lagrange polynomials in the parameter of an [`Axis`].
#[derive(Debug)]
pub struct Basis {
    /// The nodes as fractions of the interval.
    pub fractions: Vec<f64>,
    /// The weights of the nodes in an integral over the fraction.
    pub weights: Vec<f64>,
    parameters: Vec<f64>,
    /// 1 / Π (p_i − p_j) over j ≠ i.
    scales: Vec<f64>,
}

impl Basis {
    fn new(axis: Axis, rule: &Rule) -> Self {
        let parameters = rule.nodes().to_vec();
        let scale = |p: &f64| 1.0 / parameters.iter().filter(|q| *q != p).map(|q| p - q).product::<f64>();
        Self {
            fractions: parameters.iter().map(|&p| axis.fraction(p).0).collect(),
            weights: rule.iter().map(|(p, weight)| weight * axis.fraction(p).1).collect(),
            scales: parameters.iter().map(scale).collect(),
            parameters,
        }
    }

    pub fn len(&self) -> usize {
        self.parameters.len()
    }

    /// The values of the polynomials at `parameter`, followed by zeros.
    pub fn at(&self, parameter: f64) -> [f64; MAX_NODES] {
        let mut values = [0.0; MAX_NODES];
        let mut product = 1.0;
        for i in 0..self.len() {
            values[i] = self.scales[i] * product;
            product *= parameter - self.parameters[i];
        }
        product = 1.0;
        for i in (0..self.len()).rev() {
            values[i] *= product;
            product *= parameter - self.parameters[i];
        }
        values
    }
}
