//! The weights that the adaptive loop puts on the indicators.

use heatbem_assembly::Equation;
use heatbem_estimators::Indicators;
use heatbem_mesh::Boundary;
use heatbem_mesh::refinable::Refinable;

use crate::{Domain, Error};

/// All that [`Adaptive`](crate::Adaptive) does to the indicators of a mesh, for a loop of your own in either dimension.
///
/// Where u_D jumps from one place to the next, as between a hot and a cold side, the flux goes like 1/distance and
/// its energy is infinite. Every level of refinement towards the jump then finds the same error: the plain η never
/// falls, and marking spends all elements there. [`weigh`](Self::weigh) measures the error in a weighted norm instead,
/// which governs the temperature away from the jump. [`for_marking`](Self::for_marking) then sends the refinement in
/// the direction that reduces it.
///
/// ```
/// use heatbem_adaptivity::{Refinement, Strategy, Weights};
/// use heatbem_assembly::{Condition, Equation, Problem, Solver};
/// use heatbem_estimators::faermann;
/// use heatbem_mesh::{Boundary, Mesh};
///
/// let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
/// let mut mesh = Mesh::new(&square, 1.0)?;
/// let problem = Problem::new(square, 1.0)?.dirichlet_value(0.0).condition([0], Condition::temperature(1.0));
/// let equation = Equation::new(&problem, mesh.frame())?;
/// loop {
///     let weights = Weights::new(&equation, &mesh);
///     let indicators = weights.weigh(faermann(&equation.solve(&mesh, &Solver::new())?)?)?;
///     if indicators.totals().eta() < 0.25 {
///         break;
///     }
///     let marking = weights.for_marking(&indicators)?;
///     Strategy::new(Refinement::Anisotropic).refine(&mut mesh, &marking)?;
///     assert!(mesh.len() < 1000);
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Weights<'a, D: Domain = Boundary> {
    equation: &'a Equation<D>,
    mesh: &'a D::Mesh,
}

impl<'a, D: Domain> Weights<'a, D> {
    /// The weights of `equation` on the elements of `mesh`.
    pub fn new(equation: &'a Equation<D>, mesh: &'a D::Mesh) -> Self {
        Self { equation, mesh }
    }

    /// The indicators to report and to stop by: times [`Equation::jump_weights`], which vanish towards the places
    /// where the data jumps and are one away from them. On an element that hides a jump in time or a short pulse,
    /// η^t is first raised to the least that this adds to it.
    ///
    /// # Errors
    /// [`Error::OtherMesh`] unless there is an indicator for each element; [`Error::OtherBoundary`] for a mesh that is not
    /// the equation's.
    pub fn weigh(&self, indicators: Indicators) -> Result<Indicators, Error> {
        self.check(&indicators)?;
        let indicators = D::with_hidden_data(self.equation, self.mesh, indicators)?;
        Ok(match self.equation.jump_weights(self.mesh) {
            Some(weights) => indicators.weighted(&weights)?,
            None => indicators,
        })
    }

    /// The indicators to mark by, from those of [`weigh`](Self::weigh).
    ///
    /// On an element that lasts longer than heat needs to cross the domain, an error in time shows mostly in
    /// η^x, which no split in space reduces. There η^t counts √(κh_t)/diameter times as much. In space, where η^x
    /// counts each element's seminorm more often, only 45% of that is taken.
    ///
    /// # Errors
    /// Those of [`weigh`](Self::weigh).
    pub fn for_marking(&self, indicators: &Indicators) -> Result<Indicators, Error> {
        self.check(indicators)?;
        let mesh = self.mesh;
        let crossings = |i| mesh.slabs().duration(mesh.time(i)) / D::crossing_time(self.equation, mesh, i);
        let eta_x = indicators.eta_x().iter().map(|eta| D::TUNING.share_of_space * eta).collect();
        let eta_t = indicators
            .eta_t()
            .iter()
            .enumerate()
            .map(|(i, eta)| eta * crossings(i).max(1.0).sqrt())
            .collect();
        Ok(Indicators::new(eta_x, eta_t, indicators.zeta_x().to_vec(), indicators.zeta_t().to_vec())?)
    }

    fn check(&self, indicators: &Indicators) -> Result<(), Error> {
        if !D::has_frame_of(self.equation, self.mesh) {
            return Err(Error::OtherBoundary);
        }
        if indicators.len() != self.mesh.len() {
            return Err(Error::OtherMesh { indicators: indicators.len(), elements: self.mesh.len() });
        }
        Ok(())
    }
}
