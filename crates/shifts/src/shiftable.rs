//! What a solve by shifts has to know of a dimension.

use std::sync::Arc;

use heatbem_assembly::Equation;
use heatbem_assembly::internal::Sketch;
use heatbem_estimators::Estimable;

use crate::error::Error;
use crate::history::History;
use crate::model::Model;
use crate::panels::Panels;
use crate::piece::Marks;

/// A mesh in space alone.
pub(crate) trait Mesh<D: Estimable>: Panels {
    /// With each panel refined as it is marked, and graded for shifts up to `top`. Its rules have that relative `precision`.
    fn adapted(&self, marks: &[Marks], top: f64, precision: f64) -> Arc<dyn Mesh<D>>;

    /// The projection of a solution on it.
    fn sketch(&self, history: &History) -> Sketch<D>;
}

/// A problem in separated form, with its coarsest mesh.
#[derive(Debug)]
pub struct Separated<D: Estimable> {
    pub(crate) model: Arc<Model>,
    pub(crate) mesh: Arc<dyn Mesh<D>>,
}

/// A geometry that [`Shifts`](crate::Shifts) can be asked to solve on: `Boundary` in the plane, and `Surface` in space.
pub trait Shiftable: Estimable {
    /// For results with about so many digits, of whose span the error of the shape may take that share.
    #[doc(hidden)]
    fn separate(equation: &Equation<Self>, digits: f64, of_shape: f64) -> Result<Separated<Self>, Error>;
}
