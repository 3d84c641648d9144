//! What the estimators have to know of a dimension.

use heatbem_assembly::{Solution, Solvable};
use heatbem_mesh::Boundary;
use heatbem_mesh::solid::Surface;

use crate::{Error, Indicators};

/// A geometry whose solutions have estimates: `Boundary` in the plane, and `Surface` in space.
pub trait Estimable: Solvable {
    #[doc(hidden)]
    fn faermann(solution: &Solution<Self>) -> Result<Indicators, Error>;
}

impl Estimable for Boundary {
    fn faermann(solution: &Solution) -> Result<Indicators, Error> {
        crate::faermann::of_solution(solution)
    }
}

impl Estimable for Surface {
    fn faermann(solution: &Solution<Self>) -> Result<Indicators, Error> {
        let (degree, residual) = solution.residual()?;
        crate::solid::Faermann::new(solution.mesh(), solution.problem().kappa())?.estimate(degree, &residual)
    }
}

/// The indicators of the residual f − VΦ of a Galerkin solution, as defined at [`Faermann`](crate::Faermann).
///
/// With regions, each subdomain has its own residual and diffusivity. On a side that exchanges heat, η also holds the
/// change of temperature that the flux would cause which the element's polynomials miss.
///
/// # Errors
/// [`Error::Assembly`] if the residual cannot be evaluated, or the error of one that is not finite.
pub fn faermann<D: Estimable>(solution: &Solution<D>) -> Result<Indicators, Error> {
    D::faermann(solution)
}
