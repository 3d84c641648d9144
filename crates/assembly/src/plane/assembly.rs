//! The system of a mesh in the plane.

use heatbem_kernels::small_matrix::add_scaled;

use heatbem_operators::{DenseLayer, Layer, LayerOperator};

use super::budget::Budget;
use super::layers::PlaneLayers;
use super::matrix::Assembly;
use super::spaces::Spaces;
use crate::discretization::{Purpose, Storage};
use crate::engine::basis::Modes;
use crate::engine::block::BlockSystem;
use crate::engine::cauchy::Cauchy;
use crate::engine::cauchy_map::CauchyMap;
use crate::engine::condensed::Condensed;

use crate::engine::layers::Linearization;
use crate::engine::system::System;
use crate::error::Error;

use crate::solver::Solver;

impl Spaces {
    /// Whether a dense system can do without V and K beside it. A plain solve needs V for its energy.
    pub(super) fn can_condense(&self, purpose: Purpose) -> bool {
        self.tables.problem.is_dirichlet()
            || purpose == Purpose::Estimate && self.tables.exchanges.are_constant()
    }

    pub(super) fn block_system(
        &self,
        solver: &Solver,
        accuracy: f64,
        storage: Storage,
        purpose: Purpose,
    ) -> Result<System<PlaneLayers>, Error> {
        let mut budget = Budget::new(solver, self.mesh.len());
        if !self.tables.problem.is_dirichlet() {
            budget = budget.with_both_layers();
        }
        let ((load, laws), layers) = rayon::join(
            || rayon::join(|| self.load(accuracy), || self.laws()),
            || PlaneLayers::new(self, budget, accuracy, storage),
        );
        let layers = if purpose == Purpose::Estimate { layers?.with_coarse_solve(solver)? } else { layers? };
        Ok(System::Block(BlockSystem { laws: laws?, load: load?, layers }))
    }

    pub(super) fn condensed_system(
        &self,
        solver: &Solver,
        accuracy: f64,
        purpose: Purpose,
    ) -> Result<System<PlaneLayers>, Error> {
        let laws = self.laws()?;
        let map = CauchyMap::new(&laws, &Cauchy::default(), 0.0);
        let budget = Budget::new(solver, self.mesh.len());
        let matrix = || {
            if laws.are_given() {
                // The entries of a plain solve are as accurate as they can be, which a small matrix can afford.
                let accuracy = (purpose == Purpose::Estimate).then_some(accuracy);
                return Ok((self.single_layer(&budget, accuracy)?, Vec::new()));
            }
            let at = Linearization { laws: &laws, map: &map, modes: &Modes::all(laws.basis) };
            Assembly { spaces: self, at, budget: &budget }.integrated(accuracy)
        };
        let (load, matrix) = rayon::join(|| self.load(accuracy), matrix);
        let mut load = load?;
        let (matrix, of_gain) = matrix?;
        add_scaled(&mut load, -1.0, &of_gain);
        Ok(System::Condensed(Condensed { laws, map, matrix, load }))
    }

    fn single_layer(&self, budget: &Budget, accuracy: Option<f64>) -> Result<DenseLayer, Error> {
        let space = &self.parts[0].space;
        let mut operator = LayerOperator::new(Layer::Single, space, space)?;
        if let Some(accuracy) = accuracy {
            operator = operator.accuracy(accuracy);
        }
        budget.dense(|bytes| operator.memory(bytes).dense())
    }
}
