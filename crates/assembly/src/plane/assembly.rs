//! The laws, the load and the layers of a mesh in the plane.

use std::f64::consts::FRAC_PI_2;

use heatbem_kernels::small_matrix::add_scaled;
use heatbem_mesh::Boundary;
use heatbem_operators::{DenseLayer, Layer, LayerOperator};
use rayon::prelude::*;

use super::budget::Budget;
use super::layers::PlaneLayers;
use super::matrix::Assembly;
use super::spaces::{Spaces, mass_in_space};
use crate::discretization::{Purpose, Storage};
use crate::engine::basis::Modes;
use crate::engine::block::BlockSystem;
use crate::engine::cauchy::Cauchy;
use crate::engine::cauchy_map::CauchyMap;
use crate::engine::condensed::Condensed;
use crate::engine::laws::{Contact, Law, Laws, Local};
use crate::engine::layers::Linearization;
use crate::engine::system::System;
use crate::error::Error;
use crate::problem::Geometry;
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
    ) -> Result<System<PlaneLayers>, Error> {
        let mut budget = Budget::new(solver, self.mesh.len());
        if !self.tables.problem.is_dirichlet() {
            budget = budget.with_both_layers();
        }
        let ((load, laws), layers) = rayon::join(
            || rayon::join(|| self.load(accuracy), || self.laws()),
            || PlaneLayers::new(self, budget, accuracy, storage),
        );
        Ok(System::Block(BlockSystem { laws: laws?, load: load?, layers: layers? }))
    }

    pub(super) fn condensed_system(
        &self,
        solver: &Solver,
        accuracy: f64,
        purpose: Purpose,
    ) -> Result<System<PlaneLayers>, Error> {
        let laws = self.laws()?;
        let map = CauchyMap::new(&laws, &Cauchy::default());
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

    fn laws(&self) -> Result<Laws, Error> {
        let survey = &self.tables.survey;
        let twins = self.mesh.twins();
        let locals: Vec<_> = twins.par_iter().enumerate().map(|(e, &twin)| self.local(e, twin)).collect();
        let locals = locals.into_iter().collect::<Result<_, _>>()?;
        Ok(Laws::new(Boundary::basis(self.degree), locals, survey.baseline, survey.range)
            .in_kelvin(self.tables.problem.to_kelvin))
    }

    fn local(&self, e: usize, twin: Option<usize>) -> Result<Local, Error> {
        let frame = self.mesh.frame();
        let element = self.mesh.elements()[e];
        let side = frame.side(element.space());
        let width = frame.length(element.space());
        let spread = self.tables.problem.kappa_on(side) * frame.duration(element.time());
        let is_curved = self.degree.space() > 0 && !frame.boundary().is_straight(side);
        let curved_mass = (is_curved && !self.tables.problem.is_dirichlet()).then(|| {
            let mut mass = mass_in_space(&self.mesh, element, self.degree);
            mass.values.iter_mut().for_each(|value| *value *= spread);
            Box::new(mass)
        });
        // The symbol of V is 1 / 2√(ξ² + iω), and a constant has about the frequency π/2 over its interval.
        let length = ((FRAC_PI_2 / width).powi(2) + FRAC_PI_2 / spread).sqrt().recip();
        Ok(Local { law: self.law(e, twin)?, length, size: width * spread, curved_mass })
    }

    fn law(&self, e: usize, twin: Option<usize>) -> Result<Law, Error> {
        let problem = &self.tables.problem;
        let element = self.mesh.elements()[e];
        let side = self.mesh.frame().side(element.space());
        if let Some((twin, face)) = twin.zip(self.mesh.boundary().twin(side)) {
            let [here, there] = [side, face.side].map(|side| problem.conductivity_on(side));
            let leads = (here, side) > (there, face.side);
            return Ok(Law::Contact(Contact { twin, reversed: face.reversed, ratio: there / here, leads }));
        }
        let [least, most] = self.tables.survey.range;
        let exchange = self.tables.exchanges.project(element, self.degree, most - least)?;
        Ok(exchange.map_or(Law::Given, |exchange| Law::Exchange(Box::new(exchange))))
    }
}
