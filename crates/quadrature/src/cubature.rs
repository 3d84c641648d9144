//! Rules in several dimensions.

use crate::error::{MAX_POINTS, check_count, check_points};
use crate::{Error, Rule};

/// A rule in `D` dimensions: ∫ f(x) dx ≈ Σ wᵢ f(xᵢ).
///
/// [`Cubature::tensor`] builds one on the unit cube, and the maps of [`duffy`](crate::duffy) transform it.
#[derive(Clone, Debug, PartialEq)]
pub struct Cubature<const D: usize> {
    nodes: Vec<[f64; D]>,
    weights: Vec<f64>,
}

#[expect(clippy::len_without_is_empty, reason = "a rule has at least one point")]
impl<const D: usize> Cubature<D> {
    /// A rule of your own, on any domain.
    ///
    /// # Errors
    /// [`Error::Lengths`] unless there is a weight for each node, [`Error::PointCount`] unless there are 1 to 2²⁴, and [`Error::NotFinite`].
    pub fn new(nodes: Vec<[f64; D]>, weights: Vec<f64>) -> Result<Self, Error> {
        check_points(nodes.len(), nodes.as_flattened(), &weights)?;
        Ok(Self { nodes, weights })
    }

    /// The product of one rule for each axis, on [0, 1]ᴰ. The last axis runs fastest.
    ///
    /// It is exact for every product of functions that the factors integrate exactly, and its weight
    /// function is the product of theirs.
    ///
    /// ```
    /// use heatbem_quadrature::{Cubature, gauss_legendre, smith_log};
    ///
    /// let square = Cubature::tensor([&smith_log(2)?, &gauss_legendre(2)?])?;
    /// assert!((square.integrate(|[x, y]| x.ln() * y.powi(3)) + 0.25).abs() < 1e-15);
    /// # Ok::<(), heatbem_quadrature::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::PointCount`] if the product has more than 2²⁴ points.
    pub fn tensor(rules: [&Rule; D]) -> Result<Self, Error> {
        let count = rules.iter().fold(1, |count: usize, rule| count.saturating_mul(rule.len()));
        check_count("tensor product", count, 1, MAX_POINTS)?;
        Ok(Self::from_points((0..count).map(|mut index| {
            let (mut node, mut weight) = ([0.0; D], 1.0);
            for (axis, rule) in rules.iter().enumerate().rev() {
                node[axis] = rule.nodes()[index % rule.len()];
                weight *= rule.weights()[index % rule.len()];
                index /= rule.len();
            }
            (node, weight)
        })))
    }

    /// The nodes xᵢ.
    #[inline]
    pub fn nodes(&self) -> &[[f64; D]] {
        &self.nodes
    }

    /// The weights wᵢ, in the order of the nodes.
    #[inline]
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The number of points, at least 1.
    #[inline]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The pairs (xᵢ, wᵢ).
    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = ([f64; D], f64)> + ExactSizeIterator + Clone + '_ {
        self.nodes.iter().copied().zip(self.weights.iter().copied())
    }

    /// Σ wᵢ f(xᵢ).
    #[inline]
    pub fn integrate(&self, mut f: impl FnMut([f64; D]) -> f64) -> f64 {
        self.iter().map(|(x, w)| w * f(x)).sum()
    }

    /// The rule under `N` maps with a common Jacobian: `maps` gives a node's images and that Jacobian.
    pub(crate) fn transform<const N: usize>(&self, maps: impl Fn([f64; D]) -> ([[f64; D]; N], f64)) -> Self {
        Self::from_points(self.iter().flat_map(|(node, weight)| {
            let (images, jacobian) = maps(node);
            images.map(|image| (image, weight * jacobian))
        }))
    }

    pub(crate) fn from_parts(nodes: Vec<[f64; D]>, weights: Vec<f64>) -> Self {
        Self { nodes, weights }
    }

    pub(crate) fn from_points(points: impl Iterator<Item = ([f64; D], f64)>) -> Self {
        let (nodes, weights) = points.unzip();
        Self { nodes, weights }
    }
}
