//! The Faermann estimator on a mesh of triangles.

use heatbem_assembly::Degree;
use heatbem_kernels::polynomial::Dubiner;
use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::solid::{Element, Mesh, Point};
use heatbem_quadrature::cached::{gauss, triangle};
use rayon::prelude::*;

use super::sums;
use crate::{Error, Indicators};

/// The Faermann estimator η and the weighted L² terms ζ on a mesh in three dimensions, for any residual.
///
/// They are defined as [in the plane](crate::Faermann), where K is now a triangle: each that touches it counts in
/// η^x, if only in a corner.
///
/// ```
/// use heatbem_assembly::Degree;
/// use heatbem_estimators::solid::Faermann;
/// use heatbem_mesh::solid::{Mesh, Surface};
///
/// let mesh = Mesh::new(&Surface::cuboid([0.0; 3], [1.0; 3])?, 1.0)?;
/// let indicators = Faermann::new(&mesh, 1.0)?.estimate_pointwise(Degree::new(0, 1)?, |_element, t, _x| t)?;
///
/// // ∫∫ |t − s|² / |t − s|^(3/2) ds dt = 8/15, on an area of 6.
/// assert!((indicators.totals().eta_t().powi(2) - 6.0 * 8.0 / 15.0).abs() < 1e-6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Accuracy
/// The residual is a polynomial on each element. If it is continuous in space, the indicators are within 1% of the
/// definition, and within 2% on slivers of 1 in 1000. A function that jumps in space has no finite H^(1/2) seminorm:
/// where the residual jumps from one element to the next, the mean of the jump is taken out.
///
/// Time and memory are near-linear in the number of elements, and the result does not depend on the number of
/// threads.
#[derive(Debug)]
pub struct Faermann<'a> {
    mesh: &'a Mesh,
    diffusivity: f64,
}

impl<'a> Faermann<'a> {
    /// The estimator on `mesh`, for the equation u_t = κ Δu with κ = `diffusivity`.
    ///
    /// # Errors
    /// [`Error::Diffusivity`] unless κ times the duration of each element is a positive, finite number.
    pub fn new(mesh: &'a Mesh, diffusivity: f64) -> Result<Self, Error> {
        let is_sound = |element: &Element| (diffusivity * mesh.slabs().duration(element.time())).is_normal();
        if diffusivity > 0.0 && mesh.elements().iter().all(is_sound) {
            Ok(Self { mesh, diffusivity })
        } else {
            Err(Error::Diffusivity(diffusivity))
        }
    }

    /// The indicators of a residual that is a polynomial of this `degree` on each element.
    ///
    /// The `coefficients` are laid out like those of a solution: by element, then by Legendre polynomial in time,
    /// then by Dubiner polynomial on the triangle.
    ///
    /// # Errors
    /// [`Error::Degree`] above 6 in space, [`Error::Length`], and [`Error::ResidualUnbounded`].
    pub fn estimate(&self, degree: Degree, coefficients: &[f64]) -> Result<Indicators, Error> {
        let (functions, found) = (functions(degree)?, coefficients.len());
        let expected = functions * self.mesh.len();
        if found != expected {
            return Err(Error::Length { what: "the residual", expected, found });
        }
        if let Some(k) = coefficients.iter().position(|value| !value.is_finite()) {
            return Err(Error::ResidualUnbounded { element: k / functions });
        }
        // Squares of the values themselves could overflow or vanish.
        let scale = coefficients.iter().fold(f64::MIN_POSITIVE, |largest, value| value.abs().max(largest));
        let scaled: Vec<f64> = coefficients.iter().map(|value| value / scale).collect();
        let squares = sums::squared_indicators(self.mesh, self.diffusivity, degree, &scaled);
        // Rounding can take a vanishing form below zero.
        let [eta_x, eta_t, zeta_x, zeta_t] =
            [0, 1, 2, 3].map(|kind| squares.iter().map(|own| scale * own[kind].abs().sqrt()).collect());
        Indicators::new(eta_x, eta_t, zeta_x, zeta_t)
    }

    /// The same for the L² projection of `residual(element, t, x)` to that `degree`, which is sampled inside each
    /// element, on all threads.
    ///
    /// # Errors
    /// Those of [`estimate`](Self::estimate).
    pub fn estimate_pointwise(
        &self,
        degree: Degree,
        residual: impl Fn(usize, f64, Point) -> f64 + Sync,
    ) -> Result<Indicators, Error> {
        let (mesh, functions, space) = (self.mesh, functions(degree)?, Dubiner(degree.space()));
        let places: Vec<_> =
            triangle(space.0 + 2).iter().map(|(at, weight)| (at, weight, space.at(at))).collect();
        let mut coefficients = vec![0.0; functions * mesh.len()];
        coefficients.par_chunks_mut(functions).zip(mesh.elements()).enumerate().for_each(
            |(i, (own, element))| {
                let facet = mesh.triangle(element.facet());
                for (tau, in_time) in gauss(degree.time() + 2).iter() {
                    let (t, mut now) = (mesh.slabs().time(element.time(), tau), [0.0; Dubiner::MOST]);
                    for (at, weight, values) in &places {
                        add_scaled(
                            &mut now[..space.len()],
                            2.0 * weight * residual(i, t, facet.point(*at)),
                            values,
                        );
                    }
                    let rows = own.chunks_mut(space.len()).zip(degree.polynomials()[0].at(tau));
                    for (a, (row, legendre)) in rows.enumerate() {
                        add_scaled(row, (2 * a + 1) as f64 * in_time * legendre, &now);
                    }
                }
            },
        );
        self.estimate(degree, &coefficients)
    }
}

/// The number of functions on an element.
fn functions(degree: Degree) -> Result<usize, Error> {
    match degree.space() {
        value if value > Dubiner::MAX => Err(Error::Degree { value, most: Dubiner::MAX }),
        space => Ok(Dubiner(space).len() * (degree.time() + 1)),
    }
}
