//! A rule on the unit interval.

use crate::Error;
use crate::error::check_points;

/// A quadrature rule on [0, 1]: ∫₀¹ ω(x) f(x) dx ≈ Σ wᵢ f(xᵢ).
///
/// The weight function ω is 1 unless the function that built the rule says otherwise.
/// The nodes ascend. The weights of this crate's own rules are positive.
#[derive(Clone, Debug, PartialEq)]
pub struct Rule {
    nodes: Vec<f64>,
    weights: Vec<f64>,
}

#[expect(clippy::len_without_is_empty, reason = "a rule has at least one point")]
impl Rule {
    /// A rule of your own. Its points are sorted by their nodes.
    ///
    /// ```
    /// let simpson = heatbem_quadrature::Rule::new(&[0.0, 0.5, 1.0], &[1.0 / 6.0, 4.0 / 6.0, 1.0 / 6.0])?;
    /// assert!((simpson.integrate(|x| x * x * x) - 0.25).abs() < 1e-15);
    /// # Ok::<(), heatbem_quadrature::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of [`Cubature::new`](crate::Cubature::new), and [`Error::Range`] for a node outside [0, 1].
    pub fn new(nodes: &[f64], weights: &[f64]) -> Result<Self, Error> {
        check_points(nodes.len(), nodes, weights)?;
        if let Some(&value) = nodes.iter().find(|node| !(0.0..=1.0).contains(*node)) {
            return Err(Error::Range { what: "node of a rule", value, min: 0.0, max: 1.0 });
        }
        let mut points: Vec<_> = nodes.iter().copied().zip(weights.iter().copied()).collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(Self::from_points(points))
    }

    pub(crate) fn from_points(points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let (nodes, weights) = points.into_iter().unzip();
        Self { nodes, weights }
    }

    /// The nodes xᵢ, ascending.
    #[inline]
    pub fn nodes(&self) -> &[f64] {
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
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (f64, f64)> + ExactSizeIterator + Clone + '_ {
        self.nodes.iter().copied().zip(self.weights.iter().copied())
    }

    /// Σ wᵢ f(xᵢ).
    #[inline]
    pub fn integrate(&self, mut f: impl FnMut(f64) -> f64) -> f64 {
        self.iter().map(|(x, w)| w * f(x)).sum()
    }

    /// (b − a) Σ wᵢ f(a + (b − a) xᵢ): the rule moved to [a, b], with ω moved along but not rescaled.
    ///
    /// ```
    /// let integral = heatbem_quadrature::gauss_legendre(2)?.integrate_over([1.0, 3.0], |x| x * x * x);
    /// assert!((integral - 20.0).abs() < 1e-14);
    /// # Ok::<(), heatbem_quadrature::Error>(())
    /// ```
    #[inline]
    pub fn integrate_over(&self, [a, b]: [f64; 2], mut f: impl FnMut(f64) -> f64) -> f64 {
        (b - a) * self.integrate(|x| f(a + (b - a) * x))
    }

    /// The rule under x ↦ 1 − x, for a singularity or weight at the other end.
    ///
    /// Rounding 1 − xᵢ costs the nodes next to 1 the relative accuracy of their distance from it.
    /// Where that matters, keep this rule and write the integrand in terms of the distance.
    #[must_use]
    pub fn mirrored(&self) -> Self {
        Self::from_points(self.iter().rev().map(|(x, w)| (1.0 - x, w)))
    }
}
