//! The systems of all shifts once their lower unknowns are solved for: by elimination if they are small, and else by iteration.

use faer::Mat;
use heatbem_kernels::shift::Complex64;
use rayon::prelude::*;

use super::elimination::Eliminated;
use super::fast::{self, Iterated};
use super::operator::Operator;
use super::workspace::Workspace;
use crate::error::Error;

/// GMRES does not reach the residual that a finer precision asks for.
const FINEST_ITERATED: f64 = 1e-10;

#[derive(Debug)]
pub(crate) enum Systems {
    Eliminated(Vec<Eliminated>),
    Iterated(Box<Iterated>),
}

impl Systems {
    /// Within a `budget` of memory. If the iteration fails, elimination is tried after all.
    pub fn new(operator: &Operator, budget: u64, workspace: &mut Workspace) -> Result<Self, Error> {
        let of_dense = operator.bytes();
        let too_large = |bytes: u64| {
            Error::from(heatbem_assembly::Error::out_of_memory(operator.panels.all().len(), bytes, budget))
        };
        let mut failure = too_large(of_dense);
        // The cost of an iteration grows with the loads, and that of elimination with the unknowns.
        let most = operator.model.space.tuning().most_eliminated * operator.layout.loads.div_ceil(2);
        let is_large = operator.effective_size() > most;
        if operator.iterated_precision() / operator.stiffness >= FINEST_ITERATED
            && (is_large || of_dense > budget)
        {
            let bytes = fast::bytes(operator);
            failure = too_large(bytes.min(of_dense));
            if bytes <= budget {
                match Iterated::new(operator) {
                    Ok(iterated) => return Ok(Self::Iterated(Box::new(iterated))),
                    Err(error) => failure = error,
                }
            }
        }
        if of_dense > budget { Err(failure) } else { Ok(Self::Eliminated(operator.eliminate(workspace))) }
    }

    /// r of a shift, with a column for each load.
    pub fn residual(&self, shift: usize) -> &Mat<Complex64> {
        match self {
            Self::Eliminated(systems) => &systems[shift].residual,
            Self::Iterated(iterated) => &iterated.residuals[shift],
        }
    }

    /// [`Eliminated::solve`] for the `residuals` of each shift.
    pub fn solve(
        &self,
        residuals: impl Fn(usize) -> Mat<Complex64> + Sync,
    ) -> Result<Vec<Mat<Complex64>>, Error> {
        match self {
            Self::Eliminated(systems) => Ok(systems
                .par_iter()
                .enumerate()
                .map(|(shift, system)| system.solve(residuals(shift)))
                .collect()),
            Self::Iterated(iterated) => {
                iterated.solve((0..iterated.residuals.len()).map(residuals).collect())
            }
        }
    }

    /// [`Eliminated::duals`] for the `functionals` of each shift.
    pub fn duals(
        &self,
        functionals: impl Fn(usize) -> Mat<Complex64> + Sync,
    ) -> Result<Vec<Mat<Complex64>>, Error> {
        match self {
            Self::Eliminated(systems) => Ok(systems
                .par_iter()
                .enumerate()
                .map(|(shift, system)| system.duals(functionals(shift)))
                .collect()),
            Self::Iterated(iterated) => {
                iterated.duals(&(0..iterated.residuals.len()).map(functionals).collect::<Vec<_>>())
            }
        }
    }

    /// The error of the few entries of distant panels, over the precision of the sums.
    pub fn truncation(&self) -> f64 {
        if let Self::Iterated(_) = self { fast::TRUNCATION } else { 0.0 }
    }

    /// The error of their solutions that is not smooth in the shift, over the precision of the sums.
    pub fn noise(&self) -> f64 {
        if let Self::Iterated(_) = self { fast::OF_PRECISION } else { 0.0 }
    }
}
