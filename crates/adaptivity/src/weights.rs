//! The weights that the adaptive loop puts on the indicators.

use heatbem_assembly::Equation;
use heatbem_assembly::internal::Roughness;
use heatbem_estimators::Indicators;
use heatbem_mesh::refinable::Refinable;
use heatbem_mesh::{Element, Mesh};

use crate::Error;

/// All that [`Adaptive`](crate::Adaptive) does to the indicators of a mesh, for a loop of your own.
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
/// let problem = Problem::new(square, 1.0)?.condition([0], Condition::dirichlet_value(1.0));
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
#[derive(Clone, Copy, Debug)]
pub struct Weights<'a> {
    equation: &'a Equation,
    mesh: &'a Mesh,
}

impl<'a> Weights<'a> {
    /// The weights of `equation` on the elements of `mesh`.
    pub fn new(equation: &'a Equation, mesh: &'a Mesh) -> Self {
        Self { equation, mesh }
    }

    /// The indicators to report and to stop by: times [`Equation::jump_weights`], which vanish towards the places
    /// where the data jumps and are one away from them. On an element that hides a jump in time or a short pulse,
    /// η^t is first raised to the least that this adds to it.
    ///
    /// # Errors
    /// [`Error::OtherMesh`] unless there is an indicator for each element; [`Error::Assembly`] for a mesh that is not
    /// the equation's.
    pub fn weigh(&self, indicators: Indicators) -> Result<Indicators, Error> {
        self.check(&indicators)?;
        let indicators = self.with_sudden_changes(indicators)?;
        Ok(match self.equation.jump_weights(self.mesh) {
            Some(weights) => indicators.weighted(&weights)?,
            None => indicators,
        })
    }

    /// The indicators to mark by, from those of [`weigh`](Self::weigh).
    ///
    /// On an element that lasts longer than heat needs to cross the domain, an error in time shows mostly in
    /// η^x, which no split in space reduces. There η^t counts √(κh_t)/diameter times as much.
    ///
    /// # Errors
    /// Those of [`weigh`](Self::weigh).
    pub fn for_marking(&self, own: &Indicators) -> Result<Indicators, Error> {
        self.check(own)?;
        let (mesh, data) = (self.mesh, Roughness::of(self.equation));
        favour_time(mesh, own, |i| mesh.boundary().diameter().powi(2) / data.kappa(mesh.elements()[i]))
    }

    /// A step of height A inside an element J × K has a seminorm of at least A √(|K| √(κ|J|)) / 2, though none of the
    /// estimator's samples may show it. Its flux is over once the heat has crossed the domain.
    fn with_sudden_changes(&self, own: Indicators) -> Result<Indicators, Error> {
        let (frame, data) = (self.mesh.frame(), Roughness::of(self.equation));
        let raised = |(&element, &eta): (&Element, &f64)| match data.sudden_change(element) {
            0.0 => eta,
            height => {
                let depth = (data.kappa(element) * frame.duration(element.time()))
                    .sqrt()
                    .min(0.25 * frame.boundary().diameter());
                eta.max(0.5 * height * (frame.length(element.space()) * depth).sqrt())
            }
        };
        let eta_t: Vec<f64> = self.mesh.elements().iter().zip(own.eta_t()).map(raised).collect();
        if eta_t == own.eta_t() { Ok(own) } else { with_eta_t(&own, eta_t) }
    }

    fn check(&self, indicators: &Indicators) -> Result<(), Error> {
        if self.mesh.frame() != self.equation.frame() {
            return Err(heatbem_assembly::Error::ForeignMesh.into());
        }
        match (indicators.len(), self.mesh.len()) {
            (indicators, elements) if indicators != elements => {
                Err(Error::OtherMesh { indicators, elements })
            }
            _ => Ok(()),
        }
    }
}

/// [`Weights::for_marking`] in either dimension. `crossing` is the time that heat needs to cross an element's domain.
pub(crate) fn favour_time(
    mesh: &impl Refinable,
    own: &Indicators,
    crossing: impl Fn(usize) -> f64,
) -> Result<Indicators, Error> {
    let factor = |i| (mesh.slabs().duration(mesh.time(i)) / crossing(i)).max(1.0).sqrt();
    with_eta_t(own, own.eta_t().iter().enumerate().map(|(i, eta)| eta * factor(i)).collect())
}

fn with_eta_t(own: &Indicators, eta_t: Vec<f64>) -> Result<Indicators, Error> {
    Ok(Indicators::new(own.eta_x().to_vec(), eta_t, own.zeta_x().to_vec(), own.zeta_t().to_vec())?)
}
