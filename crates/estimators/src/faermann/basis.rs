//! The nodes on which the residual is sampled, and the Lagrange bases through them.
//!
//! The residual goes like √(t − t₀) after the start of an element and like x log x at its ends. So
//! it is interpolated by polynomials in u and v, with t = u² and s = sin²(πv/2).

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::OnceLock;

use heatbem_kernels::polynomial::Lagrange;
use heatbem_operators::internal::get_or_build;
use heatbem_quadrature::cached::gauss;
use heatbem_quadrature::{Rule, gauss_lobatto};

/// The most nodes that a basis has.
pub const MAX_NODES: usize = 24;

/// The number of time nodes on every cell. The residual of degree p is led by the degree p + 1 in t, which is
/// 2p + 2 in u, and one more node follows what is left.
pub fn time_nodes(degree: usize) -> usize {
    2 * degree + 4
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
        get_or_build(&BASES[self as usize][n - 1], || match self {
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
    polynomials: Lagrange,
}

impl Basis {
    fn new(axis: Axis, rule: &Rule) -> Self {
        let parameters = rule.nodes().to_vec();
        let scale = |p: &f64| 1.0 / parameters.iter().filter(|q| *q != p).map(|q| p - q).product::<f64>();
        Self {
            fractions: parameters.iter().map(|&p| axis.fraction(p).0).collect(),
            weights: rule.iter().map(|(p, weight)| weight * axis.fraction(p).1).collect(),
            polynomials: Lagrange::with_scales(parameters.clone(), parameters.iter().map(scale).collect()),
        }
    }

    pub fn len(&self) -> usize {
        self.polynomials.len()
    }

    /// The values of the polynomials at `parameter`, followed by zeros.
    pub fn at(&self, parameter: f64) -> [f64; MAX_NODES] {
        self.polynomials.padded_at(parameter)
    }
}
