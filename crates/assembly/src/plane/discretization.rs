//! The plane's side of the seam with the engine.

use std::sync::Arc;

use heatbem_kernels::small_matrix::dot;
use heatbem_mesh::geometry::Capsule;
use heatbem_mesh::{Boundary, Frame, Lineage, Mesh, Point, Span};
use heatbem_operators::internal::prolong;
use heatbem_operators::{Degree, Layer, LayerOperator};

use super::budget::Budget;
use super::data::jumps;
use super::functionals::Functionals;
use super::layers::PlaneLayers;
use super::points::Query;
use super::representation::Representation;
use super::site::Kind;
use super::spaces::{Part, Spaces, mass_in_space};
use super::tables::Tables;
use crate::discretization::{
    Assembled, Cell, Data, Discretization, Inflow, Precision, Purpose, Solvable, Storage, Surroundings,
    Survey,
};
use crate::engine::basis::Basis;
use crate::engine::cauchy::Cauchy;
use crate::error::Error;
use crate::flow_unit::Unit;
use crate::problem::{Geometry, Method, Problem};
use crate::solver::{Operator, Solver};

/// GMRES measures the energy of the whole, of which the surroundings of a probe may hold little. So for an estimate it
/// goes this much further than the sums.
const CLOSE: f64 = 1.0 / 30.0;
/// All that the operators offer.
const FINEST_ACCURACY: f64 = 1e-11;

impl Solvable for Boundary {
    type Data = Tables;
    type Discretization = Spaces;
}

impl Data<Boundary> for Tables {
    fn new(problem: &Problem, frame: &Frame, accuracy: f64) -> Result<Self, Error> {
        Self::tabulate(problem, frame, accuracy)
    }

    fn problem(&self) -> &Problem {
        &self.problem
    }

    fn survey(&self) -> &Survey {
        &self.survey
    }

    fn surroundings(&self, [t, x, y]: [f64; 3]) -> Result<Surroundings, Error> {
        let site = Query::product(&[t], &[[x, y]]).sites(self)?[0];
        let diffusivity = self.subdomains[site.subdomain].problem.kappa();
        // The sums of a gradient take as many more digits as they lose next to the boundary.
        Ok(Surroundings {
            diffusivity,
            is_given: site.given().is_some(),
            error_of_slopes: 0.0,
            is_singular: site.kind != Kind::Inside && self.is_singular([x, y]),
        })
    }

    fn jump_weights(&self, mesh: &Mesh) -> Option<Vec<f64>> {
        let scale = self.subdomains.iter().map(|terms| terms.scale).fold(f64::INFINITY, f64::min);
        let length = scale.sqrt().min(0.25 * self.problem.boundary().diameter());
        (!self.jumps.is_empty()).then(|| jumps::weights(&self.jumps, mesh, length))
    }

    fn has_infinite_flow(&self, side: usize) -> bool {
        let boundary = self.problem.boundary();
        let jumps_at = |s| self.jumps_near(&Capsule::point(boundary.point(side, s).into()));
        boundary.next_side(side) != side && (jumps_at(0.0) || jumps_at(1.0))
    }

    fn last_inflow(&self, side: usize, unit: Unit) -> Option<Inflow> {
        let mut sum: Option<Inflow> = None;
        for (panel, inflow) in
            self.last_inflows.iter().enumerate().filter_map(|(k, inflow)| Some((k, (*inflow)?)))
        {
            let inner = self.frame.side(Span::whole(panel));
            if self.problem.partition().outer_side(inner) == Some(side) {
                let factor = if unit == Unit::Power { self.problem.conductivity_on(inner) } else { 1.0 };
                let sum = sum.get_or_insert_default();
                sum.value += factor * inflow.value;
                sum.error += factor * inflow.error;
            }
        }
        sum
    }

    fn heat_of_source(&self, subdomain: usize, t: f64) -> Option<Result<[f64; 2], Error>> {
        Some(self.subdomains[subdomain].rise.as_ref()?.heat(t))
    }

    fn table_error(&self, t: f64) -> Result<f64, Error> {
        self.error_at(t)
    }
}

impl Discretization<Boundary> for Spaces {
    type Data = Tables;
    type Layers = PlaneLayers;

    const TABLES_HOLD_TEMPERATURES: bool = true;

    fn new(tables: &Arc<Tables>, mesh: &Mesh, degree: Degree) -> Result<Self, Error> {
        Self::of(tables, mesh, degree)
    }

    fn with_degree(&self, degree: Degree) -> Result<Self, Error> {
        if degree == self.degree { Ok(self.clone()) } else { Self::of(&self.tables, &self.mesh, degree) }
    }

    fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    fn basis(&self) -> Basis {
        Boundary::basis(self.degree)
    }

    fn side_of(&self, e: usize) -> Option<usize> {
        self.tables.problem.partition().outer_side(self.mesh.frame().side(self.mesh.elements()[e].space()))
    }

    fn cell(&self, e: usize) -> Cell {
        let problem = &self.tables.problem;
        let prism = self.mesh.prism(e);
        let element = self.mesh.elements()[e];
        let width = self.mesh.frame().length(element.space());
        Cell {
            subdomain: problem.partition().subdomain_of(prism.side),
            times: [prism.t0, prism.t1],
            duration: self.mesh.frame().duration(element.time()),
            measure: width,
            width,
            diffusivity: problem.kappa_on(prism.side),
            conductivity: problem.conductivity_on(prism.side),
            exponent: (0..2)
                .filter_map(|end| self.tables.exponent_at(element.space(), end))
                .fold(1.0, f64::min),
        }
    }

    /// On a curve the parameter is not the length, so that more than the first is not zero.
    fn moments_in_space(&self, e: usize) -> Vec<f64> {
        mass_in_space(&self.mesh, self.mesh.elements()[e], self.degree).row(0).to_vec()
    }

    fn precision(solver: &Solver, purpose: Purpose) -> Result<Precision, Error> {
        let mut tolerance = solver.tolerance()?;
        if purpose == Purpose::Estimate {
            tolerance.residual *= CLOSE;
            tolerance.without_leaks *= CLOSE;
        }
        let accuracy = solver.accuracy_within(1e-3, 1e-5)?;
        // The errors of the sums at a point do not average out as those of the system do, and reach a fifth of their accuracy.
        let of_points =
            if purpose == Purpose::Estimate { (0.1 * accuracy).max(FINEST_ACCURACY) } else { accuracy };
        Ok(Precision { accuracy, of_points, compress: solver.may_compress(), tolerance })
    }

    fn storage(&self, solver: &Solver, purpose: Purpose) -> (Storage, Option<Storage>) {
        let mut budget = Budget::new(solver, self.mesh.len());
        if !self.can_condense(purpose) {
            budget = budget.with_both_layers();
        }
        let is_dense = match (solver.chosen_operator(), purpose) {
            (Operator::Auto, Purpose::Solution) => Self::precision(solver, purpose)
                .is_ok_and(|precision| budget.suits_one_solve(precision.accuracy)),
            (Operator::Auto, Purpose::Estimate) => {
                budget.suits_an_estimate(&self.mesh, !self.tables.problem.is_dirichlet())
            }
            (operator, _) => operator == Operator::Dense,
        };
        if is_dense {
            (Storage::Dense, None)
        } else {
            (Storage::Fast, budget.may_choose_dense().then_some(Storage::Dense))
        }
    }

    fn assemble(
        &self,
        solver: &Solver,
        purpose: Purpose,
        storage: Storage,
    ) -> Result<Assembled<PlaneLayers>, Error> {
        let accuracy = Self::precision(solver, purpose)?.accuracy;
        let system = if storage == Storage::Dense && self.can_condense(purpose) {
            self.condensed_system(solver, accuracy, purpose)?
        } else {
            self.block_system(solver, accuracy, storage, purpose)?
        };
        let unresolved = match purpose {
            Purpose::Solution => Vec::new(),
            Purpose::Estimate => self.tables.unresolved(&self.mesh, self.degree)?,
        };
        // The tiles of a given temperature are in the load as they are.
        Ok(Assembled { system, known: None, unresolved })
    }

    fn prolong(&self, coefficients: &[f64], lineage: &Lineage, fine: &Mesh) -> Result<Vec<f64>, Error> {
        Ok(prolong(self.mesh.elements(), self.degree.polynomials(), coefficients, lineage, fine)?)
    }

    fn energy(&self, flux: &[f64], precision: Precision) -> Result<f64, Error> {
        let of_part = |part: &Part| {
            let share = part.gather(flux);
            let single =
                LayerOperator::new(Layer::Single, &part.space, &part.space)?.accuracy(precision.accuracy);
            Ok(dot(&share, &single.apply(&share)?))
        };
        self.parts.iter().map(of_part).sum()
    }

    fn mean_temperatures(&self, data: &Cauchy) -> Vec<f64> {
        let Tables { problem, survey, subdomains, frame, .. } = &*self.tables;
        let mut means: Vec<f64> = self.means(&data.temperature).iter().map(|w| survey.baseline + w).collect();
        means.resize(self.mesh.len(), f64::NAN);
        for (terms, part) in subdomains.iter().zip(&self.parts) {
            let (tiles, level) = match problem.formulation() {
                Method::Direct => (terms.double_layer.as_ref().map(|layer| &layer.data), terms.offset),
                Method::Indirect => (terms.plain.as_ref(), survey.baseline),
            };
            let sums = tiles.map(|tiles| tiles.moments(part.space.elements(), Degree::CONSTANT));
            for i in 0..part.space.elements().len() {
                let cell = self.cell(part.element(i));
                // The source was finite at all the times that its tiles have sampled.
                let rise =
                    || terms.rise.as_ref().map_or(0.0, |rise| rise.mean(cell.times).unwrap_or(f64::NAN));
                if terms.floats {
                    means[part.element(i)] += rise();
                } else if self.side_of(part.element(i)).is_some_and(|side| problem.is_given_on(side)) {
                    let size = cell.measure * cell.duration / frame.end_time();

                    means[part.element(i)] =
                        level + sums.as_ref().map_or(0.0, |sums| sums[i] / size) + rise();
                }
            }
        }
        means
    }

    fn temperatures(&self, data: &Cauchy, probes: &[[f64; 3]], accuracy: f64) -> Result<Vec<f64>, Error> {
        Representation { spaces: self, data, accuracy }.temperatures(&Query::scattered(probes))
    }

    fn gradients(&self, data: &Cauchy, probes: &[[f64; 3]], accuracy: f64) -> Result<Vec<Point>, Error> {
        Representation { spaces: self, data, accuracy }.gradients(Query::scattered(probes))
    }

    fn potentials(
        &self,
        changes: &[&Cauchy],
        probes: &[[f64; 3]],
        accuracy: f64,
    ) -> Result<Vec<Vec<f64>>, Error> {
        Functionals { spaces: self, accuracy }.potentials(probes, changes)
    }

    fn potential_gradients(
        &self,
        changes: &[&Cauchy],
        probes: &[[f64; 3]],
        accuracy: f64,
    ) -> Result<Vec<Vec<Point>>, Error> {
        Functionals { spaces: self, accuracy }.gradients(probes, changes)
    }

    fn potential_rows(&self, sums: &[Vec<([f64; 3], f64)>], accuracy: f64) -> Result<Vec<Cauchy>, Error> {
        Functionals { spaces: self, accuracy }.rows(sums)
    }
}
