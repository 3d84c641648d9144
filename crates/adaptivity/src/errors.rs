//! The errors of a solution's temperatures and heat flows, in their own units.

mod curves;

use std::sync::Arc;

use heatbem_assembly::internal::{Flow, Unit};
use heatbem_assembly::{Solution, Solver};
use heatbem_estimators::SideHeat;
use heatbem_mesh::Boundary;

use crate::accuracy::approximation::Estimate;
use crate::heat_rows::{self, HeatRow};
use crate::peaks::search::without_estimate;
use crate::{Domain, Error, Extreme, Peak, reference};

/// Estimates of the errors of one [`Solution`], for any point and any side. They err on the safe side, but are no
/// proven bounds: docs/estimate.md has the method, and docs/accuracy.md how often it holds. Clones are cheap.
///
/// ```
/// use heatbem_adaptivity::Adaptive;
/// use heatbem_assembly::Problem;
/// use heatbem_mesh::Boundary;
///
/// // u = x² + 2t.
/// let problem = Problem::new(Boundary::circle([0.0, 0.0], 1.0)?, 1.0)?;
/// let problem = problem.initial(|[x, _]| x * x).dirichlet(|t, [x, _]| x * x + 2.0 * t);
/// let step = Adaptive::new(&problem).until(50).last().expect("a run has a step")?;
///
/// let estimate = step.errors()?.temperature(0.5, [0.5, 0.0])?;
/// let error = (step.solution().temperature(0.5, [0.5, 0.0])? - 1.25).abs();
/// assert!(error <= estimate && estimate < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Errors<D: Domain = Boundary> {
    /// The solution, unless it is that of the estimate.
    other: Option<Solution<D>>,
    reference: Estimate<D>,
    peaks: Arc<[Peak<D::Probe>]>,
}

/// The errors of the [`HeatFlow`](heatbem_assembly::HeatFlow) through one side. Where the temperature jumps on the rim
/// of the side, the true flow is infinite, and so are these.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct HeatFlowError {
    /// Of the integral over all time.
    pub total: f64,
    /// Of the rate at the end time.
    pub last_rate: f64,
}

impl<D: Domain> Errors<D> {
    /// The errors of any solution, sharp at the `probes`, or without any at the [default ones](crate::default_probes).
    ///
    /// The problem is solved again at a higher degree, on a mesh of its own and within the memory budget of `solver`,
    /// until the error of that reference is well below its distance from `solution`. The estimate is the sum of both.
    ///
    /// # Errors
    /// [`Error::Assembly`] for a probe outside the domain or the time, and if not even the first mesh can be solved.
    pub fn of(solution: &Solution<D>, probes: &[D::Probe], solver: &Solver) -> Result<Self, Error> {
        Self::with_extremes(solution, probes, &[], solver)
    }

    /// The same, with these [`extremes`](Self::extremes) of the solution. The error of each is its distance from that of the
    /// reference, plus the error of the latter.
    ///
    /// # Errors
    /// Those of [`of`](Self::of), and for an extreme that does not fit the problem one such as [`Error::ExtremePlace`].
    pub fn with_extremes(
        solution: &Solution<D>,
        probes: &[D::Probe],
        extremes: &[Extreme],
        solver: &Solver,
    ) -> Result<Self, Error> {
        let probes = if probes.is_empty() { &D::default_probes(solution.problem()) } else { probes };
        let peaks = extremes
            .iter()
            .map(|extreme| without_estimate(solution, extreme))
            .collect::<Result<Vec<_>, _>>()?;
        let reference = reference::solve(solution, probes, extremes, &peaks, solver)?;
        let with_error = |(peak, better): (&Peak<D::Probe>, &Peak<D::Probe>)| Peak {
            error: (peak.temperature - better.temperature).abs() + better.error,
            ..*peak
        };
        let peaks = peaks.iter().zip(&reference.peaks).map(with_error).collect();
        Ok(Self { other: Some(solution.clone()), reference: reference.estimate, peaks })
    }

    pub(crate) fn of_estimate(reference: Estimate<D>, peaks: Vec<Peak<D::Probe>>) -> Self {
        Self { other: None, reference, peaks: peaks.into() }
    }

    /// The extremes that were asked for, in their order, with their errors.
    pub fn extremes(&self) -> &[Peak<D::Probe>] {
        &self.peaks
    }

    /// The solution that they are the errors of.
    pub fn solution(&self) -> &Solution<D> {
        self.other.as_ref().unwrap_or(self.reference.solution())
    }

    /// The error of the temperature at the time `t` and the point `x`. It is zero where it is given, and at time 0.
    ///
    /// Far from all probes it may be far too large. At a point that is much closer than any probe to the start, a
    /// jump, an edge or a corner, it may be too small: make such a point a probe.
    ///
    /// # Errors
    /// [`Error::Assembly`] for a point outside the domain or the time.
    pub fn temperature(&self, t: f64, x: D::Point) -> Result<f64, Error> {
        Ok(self.temperatures_at(&[D::probe(t, x)])?[0])
    }

    /// The same at each `[t, x, y]` or `[t, x, y, z]`, far faster than one by one.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn temperatures_at(&self, probes: &[D::Probe]) -> Result<Vec<f64>, Error> {
        match &self.other {
            Some(other) => self.with_distances(probes, &other.temperatures_at(probes)?, 1.0),
            None => Ok(self.reference.temperatures(probes)?.iter().map(|error| error.sum()).collect()),
        }
    }

    /// The errors of any `values` that stand for the temperatures at `probes`, such as those of a picture: their distance
    /// from the best solution at hand, plus the error of that. The latter gets half as much again, since no mesh has been
    /// graded for such points, and among thousands of them some lie where all terms of the estimate happen to be small.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    ///
    /// # Panics
    /// Unless there is a value for each probe.
    #[doc(hidden)]
    pub fn of_values(&self, probes: &[D::Probe], values: &[f64]) -> Result<Vec<f64>, Error> {
        assert_eq!(probes.len(), values.len(), "there must be a value for each probe");
        self.with_distances(probes, values, 1.5)
    }

    fn with_distances(&self, probes: &[D::Probe], values: &[f64], margin: f64) -> Result<Vec<f64>, Error> {
        let (errors, best) = rayon::join(
            || self.reference.temperatures(probes),
            || self.reference.solution().temperatures_at(probes),
        );
        let (errors, best) = (errors?, best?);
        Ok((0..probes.len()).map(|k| margin * errors[k].sum() + (values[k] - best[k]).abs()).collect())
    }

    /// The errors of the components of the [gradient](Solution::gradient) at each probe; infinite at time 0. No run refines
    /// for them, and within an element's width of the boundary they are rough.
    ///
    /// # Errors
    /// Those of [`temperature`](Self::temperature).
    pub fn gradients_at(&self, probes: &[D::Probe]) -> Result<Vec<D::Point>, Error> {
        let mut errors = self.reference.gradients(probes)?;
        if let Some(other) = &self.other {
            let gradients =
                other.gradients_at(probes)?.into_iter().zip(self.reference.solution().gradients_at(probes)?);
            for (errors, (gradient, best)) in errors.iter_mut().zip(gradients) {
                for (axis, error) in errors.as_mut().iter_mut().enumerate() {
                    *error += (gradient.as_ref()[axis] - best.as_ref()[axis]).abs();
                }
            }
        }
        Ok(errors)
    }

    /// The errors of the heat flow through each side.
    ///
    /// # Errors
    /// [`Error::Assembly`] unless the method is the direct one.
    pub fn heat_flows(&self) -> Result<Vec<HeatFlowError>, Error> {
        Ok(self.of_flows(&self.reference.heat(Unit::Gradient)?, Unit::Gradient))
    }

    /// The errors of the [power](Solution::power) through each side, and of its energy.
    ///
    /// # Errors
    /// [`Error::Assembly`] unless the method is the direct one and the problem has a conductivity.
    pub fn powers(&self) -> Result<Vec<HeatFlowError>, Error> {
        self.solution().power(0)?;
        Ok(self.of_flows(&self.reference.heat(Unit::Power)?, Unit::Power))
    }

    fn of_flows(&self, best: &[SideHeat], unit: Unit) -> Vec<HeatFlowError> {
        let error = |(best, flow): (&SideHeat, Flow)| HeatFlowError {
            total: best.total_error().sum() + (flow.total() - best.total()).abs(),
            last_rate: best.last_rate_error().sum() + (flow.last_rate() - best.last_rate()).abs(),
        };
        best.iter().zip(self.solution().flows(unit)).map(error).collect()
    }

    /// For each side, its heat flow over time with the errors, in rows that are no shorter than the solution resolves.
    ///
    /// # Errors
    /// [`Error::Assembly`] unless the method is the direct one.
    pub fn heat_rows(&self) -> Result<Vec<Vec<HeatRow>>, Error> {
        Ok(heat_rows::of_sides(self.solution(), &self.reference.heat(Unit::Power)?))
    }
}
