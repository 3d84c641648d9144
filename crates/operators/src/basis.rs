//! The functions on one element.

use heatbem_kernels::polynomial::Polynomials;

/// What the coefficients of one element stand for. They have a row for each function of time.
#[derive(Clone, Debug)]
pub(crate) enum Basis {
    /// Products of polynomials; as test functions, the integrals against them.
    Polynomials { time: Polynomials, space: Polynomials },
    /// Values at tensor nodes.
    Samples { time: Vec<f64>, space: Vec<f64> },
}

impl Basis {
    /// Values at one time, at points that are not given by nodes on an element.
    pub fn points() -> Self {
        Self::Samples { time: vec![0.0], space: Vec::new() }
    }

    /// The nodes in time of samples; none for polynomials.
    pub fn sample_times(&self) -> &[f64] {
        match self {
            Self::Samples { time, .. } => time,
            Self::Polynomials { .. } => &[],
        }
    }

    /// The number of functions.
    pub fn len(&self) -> usize {
        match self {
            Self::Polynomials { time, space } => time.len() * space.len(),
            Self::Samples { time, space } => time.len() * space.len(),
        }
    }
}
