//! The estimator on a mesh in the plane.

use rayon::prelude::*;

use heatbem_assembly::internal::SubdomainResidual;
use heatbem_assembly::{Degree, Solution};
use heatbem_mesh::{Grid, Mesh, Point};

use super::plan::Plan;
use super::sums;
use crate::{Error, Indicators};

/// Samples for one task, in passes that do little with each.
const SAMPLES_PER_TASK: usize = 1 << 16;

/// The Faermann estimator η and the weighted L² terms ζ on one mesh, for any residual r.
///
/// For an element J × K, with κt as time and Euclidean distances in space,
///
/// ```text
/// (η^x)² = Σ |r|² in L²(J ∩ J̃; H^(1/2)(K ∪ K̃))    over J̃ × K̃ with |J ∩ J̃| > 0, K ∩ K̃ ≠ ∅,
/// (η^t)² = Σ |r|² in H^(1/4)(J ∪ J̃; L²(K ∩ K̃))    over J̃ × K̃ with J ∩ J̃ ≠ ∅, |K ∩ K̃| > 0,
/// (ζ^x)² = ‖r‖² / diam(K),    (ζ^t)² = ‖r‖² / √|J|,    with the norm of L²(J × K).
/// ```
///
/// Both sums include the element itself. For r = f − VΦ, η is a lower bound of the error of Φ in
/// H^(−1/2,−1/4), and √(η² + ζ²) an upper bound, up to constants. For a Galerkin solution on a mesh
/// with |J| ≈ diam(K)², η alone is an upper bound too.
///
/// # Accuracy
/// The residual is sampled once, at about 50 points an element for constants, and the integrals are those of its
/// interpolant. The points suit residuals of this method, which go like √(t − t₀) after the time
/// nodes of the mesh and like x log x at the ends of elements. On Galerkin residuals each vector of
/// indicators was measured to be within 1% in the Euclidean norm; that is no guarantee. Less accurate
/// are η^x on elements with h_x² far above κ h_t, where it is small against η^t, and an element inside which
/// the data itself jumps or oscillates. If such an element also lasts far longer than the heat takes to cross
/// the domain, the residual of the jump can fall between the samples; at t = 0 it cannot.
///
/// A function that jumps in space has no finite H^(1/2) seminorm. If r jumps from one element to
/// the next, η^x is that of r with the jump taken out. Jumps in time count in full.
///
/// Time and memory are linear in the number of elements, and the result does not depend on the
/// number of threads.
#[derive(Debug)]
pub struct Faermann<'a> {
    plan: Plan<'a>,
}

impl<'a> Faermann<'a> {
    /// Chooses the sample points on `mesh`, for the equation u_t = κ Δu with κ = `diffusivity`.
    ///
    /// # Errors
    /// [`Error::Diffusivity`] unless κ times the duration of each element is a positive, finite number.
    pub fn new(mesh: &'a Mesh, diffusivity: f64) -> Result<Self, Error> {
        Self::with_degree(mesh, diffusivity, Degree::CONSTANT)
    }

    /// The same for the residual of polynomials of that `degree`, which needs more points.
    ///
    /// # Errors
    /// Those of [`new`](Self::new).
    pub fn with_degree(mesh: &'a Mesh, diffusivity: f64, degree: Degree) -> Result<Self, Error> {
        Plan::new(mesh, diffusivity, degree).map(|plan| Self { plan })
    }

    /// The points at which the residual is needed. The cells of these one to three grids tile the mesh; each
    /// is an element, or a dyadic piece of one in time.
    pub fn grids(&self) -> &[Grid] {
        self.plan.sampling.grids()
    }

    /// The indicators of a residual that is evaluated on a whole grid at a time.
    ///
    /// `residual` is called once for each of [`Faermann::grids`], and returns the values in the
    /// grid's order: by cell, then time node, then space node.
    ///
    /// # Errors
    /// [`Error::Residual`] with the error of `residual`, [`Error::Length`] if it returns too few or
    /// too many values, and [`Error::ResidualNotFinite`].
    pub fn estimate<E>(&self, residual: impl FnMut(&Grid) -> Result<Vec<f64>, E>) -> Result<Indicators, Error>
    where
        E: Into<Box<dyn std::error::Error + Send + Sync>>,
    {
        let samples = self.grids().iter().map(residual).collect::<Result<_, _>>();
        self.indicators(samples.map_err(|error| Error::Residual(error.into()))?)
    }

    /// The indicators of a residual that is evaluated point by point, on all threads.
    ///
    /// `residual(element, t, x)` is the value at a point of the mesh's element with that index; `x`
    /// may be an end of it, but `t` lies inside. As `t` and `x` are rounded, elements that are only
    /// a few thousand roundings across need [`Faermann::estimate`], whose points are exact.
    ///
    /// # Errors
    /// [`Error::ResidualNotFinite`].
    pub fn estimate_pointwise(
        &self,
        residual: impl Fn(usize, f64, Point) -> f64 + Sync,
    ) -> Result<Indicators, Error> {
        let frame = self.plan.mesh.frame();
        let sample = |(number, grid): (usize, &Grid)| {
            let (times, places) = (grid.time_nodes(), grid.space_nodes());
            let mut values = vec![0.0; grid.len()];
            let blocks = values.par_chunks_mut(times.len() * places.len());
            blocks.zip(grid.cells()).zip(self.plan.sampling.owners(number)).for_each(
                |((block, cell), element)| {
                    for (j, &xi) in places.iter().enumerate() {
                        let point = frame.point(cell.space(), xi);
                        for (k, &tau) in times.iter().enumerate() {
                            block[k * places.len() + j] =
                                residual(element, frame.time(cell.time(), tau), point);
                        }
                    }
                },
            );
            values
        };
        self.indicators(self.grids().iter().enumerate().map(sample).collect())
    }

    fn indicators(&self, mut samples: Vec<Vec<f64>>) -> Result<Indicators, Error> {
        let mut scale = f64::MIN_POSITIVE;
        for (grid, values) in samples.iter().enumerate() {
            scale = scale.max(self.largest_sample(grid, values)?);
        }
        // Squares of values beyond these bounds could overflow or vanish.
        if (1e-50..1e50).contains(&scale) {
            scale = 1.0;
        } else {
            samples.iter_mut().flatten().for_each(|value| *value /= scale);
        }
        let mut values = sums::squared_indicators(&self.plan, &samples);
        // Rounding can take a vanishing form below zero.
        values.iter_mut().flatten().for_each(|square| *square = scale * square.abs().sqrt());
        let [eta_x, eta_t, zeta_x, zeta_t] = values;
        Indicators::new(eta_x, eta_t, zeta_x, zeta_t)
    }

    /// The largest magnitude among the samples of grid number `number`, which are checked.
    fn largest_sample(&self, number: usize, values: &[f64]) -> Result<f64, Error> {
        let grid = &self.grids()[number];
        if values.len() != grid.len() {
            return Err(Error::Length {
                what: "the residual on a grid",
                expected: grid.len(),
                found: values.len(),
            });
        }
        // As integers, magnitudes keep their order, and infinity and NaN come last.
        let largest = |chunk: &[f64]| chunk.iter().map(|value| value.abs().to_bits()).max().unwrap_or(0);
        let largest = f64::from_bits(values.par_chunks(SAMPLES_PER_TASK).map(largest).max().unwrap_or(0));
        if largest.is_finite() {
            return Ok(largest);
        }
        let k = values.iter().take_while(|value| value.is_finite()).count();
        let (times, places, frame) = (grid.time_nodes(), grid.space_nodes(), self.plan.mesh.frame());
        let (row, cell) = (k / places.len(), k / (places.len() * times.len()));
        Err(Error::ResidualNotFinite {
            element: self.plan.sampling.owners(number)[cell],
            time: frame.time(grid.cells()[cell].time(), times[row % times.len()]),
            point: frame.point(grid.cells()[cell].space(), places[k % places.len()]),
            value: values[k],
        })
    }
}

/// The indicators of a solution, subdomain by subdomain.
pub(crate) fn of_solution(solution: &Solution) -> Result<Indicators, Error> {
    let mut all = [0; 4].map(|_| vec![0.0; solution.mesh().len()]);
    for residual in SubdomainResidual::all(solution) {
        // Inside the pool, the many short parallel loops need not each wake a thread.
        let found = rayon::scope(|_| {
            let estimator = Faermann::with_degree(residual.mesh(), residual.kappa(), solution.degree())?;
            let samples: Vec<_> = estimator.grids().par_iter().map(|grid| residual.on(grid)).collect();
            estimator.indicators(samples.into_iter().collect::<Result<_, _>>()?)
        })?;
        for i in 0..found.len() {
            let missed = residual.missed(i);
            let values = [
                found.eta_x()[i].hypot(missed.space),
                found.eta_t()[i].hypot(missed.time),
                found.zeta_x()[i],
                found.zeta_t()[i],
            ];
            all.iter_mut().zip(values).for_each(|(all, value)| all[residual.element(i)] = value);
        }
    }
    let [eta_x, eta_t, zeta_x, zeta_t] = all;
    Indicators::new(eta_x, eta_t, zeta_x, zeta_t)
}
