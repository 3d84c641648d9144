//! The boundary integral equations of a problem.

use std::sync::Arc;

use heatbem_mesh::Boundary;

use crate::discretization::{Data, Solvable, Survey};
use crate::error::Error;
use crate::problem::Problem;

/// The equation V φ = f of a [`Problem`], for all meshes of one frame. Where the temperature on the boundary is not
/// given it is a second unknown w, and each subdomain has the equation V φ − (K + ½) w = f, which the conditions on its
/// sides and interfaces close.
///
/// It keeps tables of the data and of integrals, so keep it from one mesh to the next. Clones share them.
///
/// A function can only be sampled: in the plane u_D at over a thousand times and places on each side, and u₀ on
/// 320 × 320 points of the bounding box; in space at a hundred times and places of each element. It is then followed
/// wherever it turns out to be rough. A pulse or spot that slips between all those samples is missed, unless its
/// [`Datum`](crate::Datum) or [`Problem::search_initial`] leads to it.
#[derive(Debug)]
pub struct Equation<D: Solvable = Boundary>(pub(crate) Arc<D::Data>);

// A derived one would ask the data itself to be `Clone`.
impl<D: Solvable> Clone for Equation<D> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<D: Solvable> Equation<D> {
    /// Checks `problem` and tabulates its data. `frame` is that of a mesh in the plane, and the surface in space.
    ///
    /// # Errors
    /// [`Error::Operator`] unless the frame is the problem's, and the error of any value that a setter of the problem
    /// was given, such as [`Error::UnknownSide`], [`Error::NoCondition`], [`Error::SideData`],
    /// [`Error::NegativeTransfer`] or [`Error::NeedsConductivity`].
    pub fn new(problem: &Problem<D>, frame: &D::Frame) -> Result<Self, Error> {
        Self::for_accuracy(problem, frame, f64::INFINITY)
    }

    /// The same for temperatures within `accuracy`. Below 1e-7 of their [span](Self::span) the data is tabulated
    /// more finely. For any finite accuracy, jumps that move along the boundary are integrated closely, which takes about a second.
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    pub fn for_accuracy(problem: &Problem<D>, frame: &D::Frame, accuracy: f64) -> Result<Self, Error> {
        Ok(Self(Arc::new(D::Data::new(problem, frame, accuracy)?)))
    }

    /// The problem that this is the equation of.
    pub fn problem(&self) -> &Problem<D> {
        self.0.problem()
    }

    /// The temperature that has been subtracted from the data; see [`Problem::baseline`]. In space it is u₀.
    pub fn baseline(&self) -> f64 {
        self.survey().baseline
    }

    /// The greatest less the least of the initial, given and ambient temperatures. All temperatures lie between these,
    /// unless a flux or a source takes them beyond; see [`Solution::span`](crate::Solution::span).
    pub fn span(&self) -> f64 {
        self.survey().range[1] - self.survey().range[0]
    }

    /// The power of all sources at the time `t`, and the energy that they have given until then. In the plane they are for unit
    /// depth.
    ///
    /// # Errors
    /// [`Error::OutsideTime`]; [`Error::SourceData`].
    pub fn source_heat(&self, t: f64) -> Result<[f64; 2], Error> {
        let end_time = self.problem().end_time();
        if !(0.0..=end_time).contains(&t) {
            return Err(Error::OutsideTime { t, end_time });
        }
        let mut heat = [0.0; 2];
        for (subdomain, bulk) in self.problem().bulks().enumerate() {
            if let Some([power, energy]) = self.0.heat_of_source(subdomain, t).transpose()? {
                heat = [heat[0] + bulk.volume * power, heat[1] + bulk.volume * energy];
            }
        }
        Ok(heat)
    }

    /// An estimate of the largest error of the data as it is integrated, over its span. It is up to 1 if a
    /// [search](crate::Datum::search) could not rule out a pulse.
    ///
    /// In the plane it leaves out slivers of 1e-12 round the jumps. It is 1e-7 or less unless a jump or kink moves along
    /// the boundary, which confines the error to a band along that path, or the data needs more than 130,000 tiles.
    /// In space it is that of the means on the coarsest mesh, and 1e-4 or less unless the data jumps within a triangle.
    pub fn data_error(&self) -> f64 {
        self.survey().data_error
    }

    /// The size of the data in the units of η: its span times the norm of a function of size 1 that changes in space and
    /// in time. That is √(κT + |Γ| √(κT)) in the plane, and √(κT √|Γ| + |Γ| √(κT)) in space. Errors in the right-hand
    /// side are relative to this.
    pub fn data_size(&self) -> f64 {
        self.survey().data_size
    }

    /// The size of η that the errors of the data and the integrals can cause on their own. Refining below it gains
    /// nothing.
    #[doc(hidden)]
    pub fn noise(&self) -> f64 {
        self.survey().noise
    }

    /// If u_D jumps along the boundary: a factor of at most 1 for the error indicators of each element.
    ///
    /// At such a jump φ is like 1/r and its energy is infinite, so no refinement reduces η. The factor
    /// √((r + h_x)/ℓ), with r the distance from the jump and ℓ the lesser of √(κT) and a quarter of the
    /// domain's diameter, measures the error in a weighted norm in which it does converge. In space, jumps count only
    /// across the edges of the surface's triangles.
    #[doc(hidden)]
    pub fn jump_weights(&self, mesh: &D::Mesh) -> Option<Vec<f64>> {
        self.0.jump_weights(mesh)
    }

    #[doc(hidden)]
    pub fn survey(&self) -> &Survey {
        self.0.survey()
    }

    #[doc(hidden)]
    pub fn data(&self) -> &D::Data {
        &self.0
    }
}
