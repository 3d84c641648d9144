//! The side of three dimensions of the seam with the engine.

use std::sync::Arc;

use heatbem_kernels::small_matrix::dot;
use heatbem_mesh::Lineage;
use heatbem_mesh::solid::{Location, Mesh, Point, Surface};
use heatbem_operators::Degree;
use heatbem_operators::solid::Space;
use heatbem_operators::solid::internal::FINEST_ACCURACY;

use super::jumps;
use super::layers::SolidLayers;
use super::representation::Part;
use super::spaces::{Spaces, check_degree};
use super::sums;
use super::tables::Tables;
use super::wedges;

use crate::discretization::{
    Assembled, Cell, Data, Discretization, Inflow, Precision, Purpose, Solvable, Storage, Surroundings,
    Survey,
};
use crate::engine::basis::Basis;
use crate::engine::cauchy::Cauchy;
use crate::error::Error;
use crate::flow_unit::Unit;
use crate::problem::Problem;
use crate::solver::{Operator, Solver};

/// The most elements and unknowns for which the factorization is about as fast as GMRES.
const DENSE_ELEMENTS: usize = 300;
const DENSE_UNKNOWNS: usize = 1500;
/// The most unknowns for which it takes over if GMRES fails.
const FALLBACK: usize = 15_000;
/// Each digit of the sums doubles their cost. So they stay only this far below the error that is expected, which changes
/// η by under 1%.
const SUMS: f64 = 3e-2;
/// GMRES measures the whole surface, of which the surroundings of a probe may hold little. So for an estimate it goes
/// this much further than the sums.
const CLOSE: f64 = 0.2;
/// Otherwise it stops at this share of their error. Going on would change η by under 0.1%.
const ENOUGH: f64 = 0.5;

/// The gradient of the double layer cancels like one over the depth, and its sums leave up to this share of that. It shows
/// where the temperature is uniform: half of it was measured there.
const SLOPES: f64 = 1e-5;

impl Solvable for Surface {
    type Data = Tables;
    type Discretization = Spaces;
}

impl Data<Surface> for Tables {
    /// The data is projected anew for each mesh, and as accurately as that needs.
    fn new(problem: &Problem<Surface>, surface: &Surface, _accuracy: f64) -> Result<Self, Error> {
        if surface != problem.surface() {
            return Err(heatbem_operators::Error::ForeignMesh.into());
        }
        Self::survey_data(&problem.with_stand_in_for_start())
    }

    fn problem(&self) -> &Problem<Surface> {
        &self.problem
    }

    fn survey(&self) -> &Survey {
        &self.survey
    }

    fn surroundings(&self, probe @ [_, x, y, z]: [f64; 4]) -> Result<Surroundings, Error> {
        let surface = self.problem.surface();
        let (is_given, error_of_slopes) = match self.problem.locate(probe)? {
            Location::On { triangle, .. } => (self.problem.is_given_on(surface.side_of(triangle)), 0.0),
            _ => (false, SLOPES / surface.nearest([x, y, z]).distance),
        };
        let is_singular = is_given && jumps::is_on(&self.jumps, surface, [x, y, z], 0.0);
        Ok(Surroundings { diffusivity: self.problem.kappa(), is_given, error_of_slopes, is_singular })
    }

    fn jump_weights(&self, mesh: &Mesh) -> Option<Vec<f64>> {
        let length = self.workspace.time_scale().sqrt().min(0.25 * self.problem.surface().diameter());
        (!self.jumps.is_empty()).then(|| jumps::weights(&self.jumps, mesh, length))
    }

    fn has_infinite_flow(&self, side: usize) -> bool {
        self.jumps.iter().any(|edge| edge.sides.contains(&side) && edge.sides[0] != edge.sides[1])
    }

    fn last_inflow(&self, side: usize, unit: Unit) -> Option<Inflow> {
        let factor = if unit == Unit::Power { self.laws[side].conductivity } else { 1.0 };
        self.last_inflows[side]
            .map(|Inflow { value, error }| Inflow { value: factor * value, error: factor * error })
    }

    fn heat_of_source(&self, subdomain: usize, t: f64) -> Option<Result<[f64; 2], Error>> {
        Some(self.rises[subdomain].as_ref()?.heat(t))
    }

    fn table_error(&self, _: f64) -> Result<f64, Error> {
        Ok(4.0 * f64::EPSILON * self.survey.baseline.abs())
    }
}

impl Discretization<Surface> for Spaces {
    type Data = Tables;
    type Layers = SolidLayers;

    const TABLES_HOLD_TEMPERATURES: bool = false;

    fn new(tables: &Arc<Tables>, mesh: &Mesh, degree: Degree) -> Result<Self, Error> {
        check_degree(degree)?;
        Ok(Self {
            tables: tables.clone(),
            mesh: mesh.clone(),
            space: Space::new(&tables.workspace, mesh, degree)?,
        })
    }

    fn with_degree(&self, degree: Degree) -> Result<Self, Error> {
        Ok(Self { space: self.space.with_degree(degree)?, ..self.clone() })
    }

    fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    fn basis(&self) -> Basis {
        self.functions()
    }

    fn side_of(&self, e: usize) -> Option<usize> {
        Some(self.mesh.side(self.mesh.elements()[e].facet()))
    }

    fn cell(&self, e: usize) -> Cell {
        let prism = self.mesh.prism(e);
        Cell {
            subdomain: 0,
            times: [prism.t0, prism.t1],
            duration: self.mesh.slabs().duration(self.mesh.elements()[e].time()),
            measure: prism.triangle.area(),
            width: prism.triangle.area().sqrt(),
            diffusivity: self.tables.problem.kappa(),
            conductivity: self.tables.problem.conductivity().unwrap_or(1.0),
            exponent: wedges::exponent(&self.tables.problem, &self.mesh, self.mesh.elements()[e].facet()),
        }
    }

    /// The first polynomial on a triangle is 1, and the others have the mean zero.
    fn moments_in_space(&self, e: usize) -> Vec<f64> {
        let mut moments = vec![0.0; self.functions().in_space()];
        moments[0] = self.mesh.prism(e).triangle.area();
        moments
    }

    fn precision(solver: &Solver, purpose: Purpose) -> Result<Precision, Error> {
        let accuracy = solver.accuracy_within(SUMS, 1e-3)?.max(FINEST_ACCURACY);
        let mut tolerance = solver.tolerance()?;
        let mut of_points = accuracy;
        match purpose {
            Purpose::Solution => tolerance.residual = tolerance.residual.max(ENOUGH * accuracy),
            Purpose::Estimate => {
                tolerance.residual = (CLOSE * tolerance.residual).max(0.1 * FINEST_ACCURACY);
                // Deep in a body and early on, their errors all have one sign, and reach a quarter of their accuracy.
                of_points = (0.1 * accuracy).max(FINEST_ACCURACY);
            }
        }
        Ok(Precision { accuracy, of_points, compress: solver.may_compress(), tolerance })
    }

    fn storage(&self, solver: &Solver, _: Purpose) -> (Storage, Option<Storage>) {
        let is_small = self.mesh.len() <= DENSE_ELEMENTS && self.space.len() <= DENSE_UNKNOWNS;
        match solver.chosen_operator() {
            Operator::Auto if !is_small => {
                (Storage::Fast, (self.space.len() <= FALLBACK).then_some(Storage::Dense))
            }
            Operator::Auto | Operator::Dense => (Storage::Dense, None),
            Operator::Fast => (Storage::Fast, None),
        }
    }

    fn assemble(
        &self,
        solver: &Solver,
        purpose: Purpose,
        storage: Storage,
    ) -> Result<Assembled<SolidLayers>, Error> {
        self.system(solver, Self::precision(solver, purpose)?, purpose, storage)
    }

    fn prolong(&self, coefficients: &[f64], lineage: &Lineage, fine: &Mesh) -> Result<Vec<f64>, Error> {
        self.on_finer(coefficients, lineage, fine)
    }

    fn energy(&self, flux: &[f64], precision: Precision) -> Result<f64, Error> {
        Ok(dot(flux, &sums::layers(&self.space, &self.space, flux, &[], sums::once(precision))?))
    }

    fn mean_temperatures(&self, data: &Cauchy) -> Vec<f64> {
        data.temperature
            .iter()
            .step_by(self.space.functions())
            .map(|w| self.tables.survey.baseline + w)
            .collect()
    }

    fn temperatures(&self, data: &Cauchy, probes: &[[f64; 4]], accuracy: f64) -> Result<Vec<f64>, Error> {
        let rises = self.rises(&[data], Part::Whole, probes, accuracy)?;
        Ok(rises.iter().map(|rise| self.tables.survey.baseline + rise[0]).collect())
    }

    fn gradients(&self, data: &Cauchy, probes: &[[f64; 4]], _: f64) -> Result<Vec<Point>, Error> {
        Ok(self.slopes(&[data], Part::Whole, probes)?.iter().map(|slope| slope[0]).collect())
    }

    fn potentials(
        &self,
        changes: &[&Cauchy],
        probes: &[[f64; 4]],
        accuracy: f64,
    ) -> Result<Vec<Vec<f64>>, Error> {
        Ok(after_time_zero(probes, self.rises(changes, Part::Change, probes, accuracy)?))
    }

    fn potential_gradients(
        &self,
        changes: &[&Cauchy],
        probes: &[[f64; 4]],
        _: f64,
    ) -> Result<Vec<Vec<Point>>, Error> {
        Ok(after_time_zero(probes, self.slopes(changes, Part::Change, probes)?))
    }

    fn potential_rows(&self, sums: &[Vec<([f64; 4], f64)>], accuracy: f64) -> Result<Vec<Cauchy>, Error> {
        sums.iter().map(|terms| self.row(terms, accuracy)).collect()
    }
}

/// Nothing depends on the Cauchy data at time 0.
fn after_time_zero<T>(probes: &[[f64; 4]], values: Vec<Vec<T>>) -> Vec<Vec<T>> {
    probes.iter().zip(values).map(|(&[t, ..], values)| if t > 0.0 { values } else { Vec::new() }).collect()
}
