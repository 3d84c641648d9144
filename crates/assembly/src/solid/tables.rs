//! What a problem in space keeps for all its meshes: the integrals over pairs of triangles, and a survey of its data.

use std::sync::Arc;

use heatbem_mesh::solid::{Mesh, Surface};
use heatbem_operators::Degree;
use heatbem_operators::solid::Workspace;
use heatbem_operators::solid::internal::FINEST_ACCURACY;

use super::data::{Care, Quantity, ambients, last_inflows, project};
use super::jumps::{self, Edge};
use super::projection::Projection;
use crate::discretization::{Inflow, Survey};
use crate::error::Error;
use crate::plane::rise::Rise;
use crate::problem::{Bulk, Datum, Problem, SideLaw};
use crate::range::{EMPTY_RANGE, check_kelvin, widened};

/// The first look at the data need only find its range, and whatever hides in it.
const SURVEY_TOLERANCE: f64 = 1e-4;
/// The cells that each element may take for its data, on a mesh of any size.
pub(super) const LEAST_CELLS: usize = 32;
/// The error of the residual, over the span of the data.
const NOISE: f64 = 10.0 * FINEST_ACCURACY;

#[derive(Debug)]
pub struct Tables {
    pub(super) problem: Problem<Surface>,
    pub(super) laws: Vec<SideLaw>,
    pub(super) workspace: Arc<Workspace>,
    /// For each side, the size of given data below which its errors do not matter.
    pub(super) scales: Vec<f64>,
    /// The range of G / k, with zero.
    pub(super) gains: [f64; 2],
    /// The area of the sides with a law in u, over the volume.
    pub(super) area_per_volume: f64,
    pub(super) jumps: Vec<Edge>,
    /// For each side, ∫ ∂u/∂n at the end time if its flux is given and not constant.
    pub(super) last_inflows: Vec<Option<Inflow>>,
    /// For each subdomain, what its source does.
    pub(super) rises: Vec<Option<Rise>>,
    pub(super) survey: Survey,
}

/// A first look at the data, on the coarsest mesh.
struct Look<'a> {
    laws: &'a [SideLaw],
    mesh: &'a Mesh,
}

/// What it shows on the sides of one kind: those with a given temperature, or the others.
#[derive(Clone, Copy, Default)]
struct Seen {
    /// With zero.
    range: [f64; 2],
    error: f64,
}

#[derive(Clone, Copy, Default)]
struct Kinds {
    given: Seen,
    others: Seen,
}

impl Seen {
    fn largest(self) -> f64 {
        self.range[1].max(-self.range[0])
    }

    fn relative_error(self) -> f64 {
        if self.error > 0.0 { (self.error / self.largest()).min(1.0) } else { 0.0 }
    }
}

impl Look<'_> {
    fn at(&self, quantity: Quantity) -> Result<Kinds, Error> {
        // Plain samples give the scale below which the second look need not go.
        let first = self.with(quantity, f64::MAX, &vec![1.0; self.laws.len()])?;
        let scale =
            |law: &SideLaw| if law.condition.is_dirichlet() { first.given } else { first.others }.largest();
        self.with(quantity, SURVEY_TOLERANCE, &self.laws.iter().map(scale).collect::<Vec<_>>())
    }

    fn with(&self, quantity: Quantity, tolerance: f64, scales: &[f64]) -> Result<Kinds, Error> {
        let care = Care { tolerance, scales, cells: LEAST_CELLS, with_missed: false };
        let projections = project(self.laws, self.mesh, quantity, Degree::new(2, 2)?, care)?;
        let mut kinds = Kinds::default();
        for (prism, Projection { range, error, .. }) in self.mesh.prisms().zip(projections) {
            let seen = if self.laws[prism.side].condition.is_dirichlet() {
                &mut kinds.given
            } else {
                &mut kinds.others
            };
            seen.range = widened(seen.range, range.into_iter().filter(|end| end.is_finite()));
            seen.error = seen.error.max(error);
        }
        Ok(kinds)
    }
}

impl Tables {
    pub(super) fn survey_data(problem: &Problem<Surface>) -> Result<Self, Error> {
        problem.check()?;
        let surface = problem.surface();
        let workspace = Workspace::new(surface, problem.end_time(), problem.kappa())?;
        let mesh = problem.mesh()?;
        let laws: Vec<_> = (0..surface.side_count()).map(|side| problem.law_of(side)).collect();

        let look = Look { laws: &laws, mesh: &mesh };
        let Kinds { given, others: gains } = look.at(Quantity::Given)?;
        let baseline = problem.initial_temperature();
        let initial = widened(EMPTY_RANGE, problem.initial_temperatures());
        let mut excess = widened(given.range, initial.map(|value| value - baseline));
        for number in 0..laws.iter().map(|law| ambients(law).count()).max().unwrap_or(0) {
            excess = widened(excess, look.at(Quantity::Ambient(number))?.others.range);
        }
        if laws.iter().any(|law| law.emission() > 0.0) {
            check_kelvin(baseline + problem.to_kelvin, baseline + excess[0] + problem.to_kelvin)?;
        }

        let spread = workspace.time_scale();
        let depth = spread.sqrt().min(surface.diameter());
        // About the largest change of temperature.
        let change = if excess[0] < excess[1] { excess[1] - excess[0] } else { gains.largest() * depth };
        let data_size = change * (spread * surface.area().sqrt() + surface.area() * spread.sqrt()).sqrt();
        let rises = rises(problem)?;
        let mut in_time = jumps::in_time(problem, &laws);
        for rise in rises.iter().flatten() {
            in_time.jumps.extend(&rise.jumps);
            in_time.changes.extend(&rise.changes);
        }
        in_time.jumps.sort_by(f64::total_cmp);
        let survey = Survey {
            baseline,
            range: excess.map(|excess| baseline + excess),
            broad_initial: initial,
            magnitudes: vec![given.largest()],
            inner_rise: inner_rise(problem, &rises),
            floating_rise: 0.0,
            time_jumps: in_time.jumps,
            changes: in_time.changes,
            has_varying_transfer: !laws.iter().all(SideLaw::has_constant_transfer),
            is_bounded_by_data: problem.is_dirichlet() && rises[0].is_none(),
            leakiness: leakiness(surface, &laws, spread),
            data_error: given.relative_error().max(gains.relative_error()),
            data_size,
            noise: NOISE * data_size,
        };
        // A large h makes G large on its own side, and that is no scale for a flux on another.
        let scale_of_gains = gains.largest().min(change / depth);
        let scale =
            |law: &SideLaw| if law.condition.is_dirichlet() { given.largest() } else { scale_of_gains };
        let scales = laws.iter().map(scale).collect();
        let area_in_u: f64 =
            laws.iter().filter(|law| law.has_law_in_u()).map(|law| surface.side_area(law.side)).sum();
        Ok(Self {
            problem: problem.clone(),
            jumps: jumps::edges(problem, &mesh),
            last_inflows: last_inflows(&laws, problem)?,
            laws,
            workspace,
            scales,
            gains: gains.range,
            area_per_volume: area_in_u / surface.volume(),
            rises,
            survey,
        })
    }
}

fn rises(problem: &Problem<Surface>) -> Result<Vec<Option<Rise>>, Error> {
    let of_bulk = |bulk: Bulk| {
        let (source, material) =
            problem.interior.source_of(bulk.region).zip(problem.material_of(bulk.region))?;
        Some(Rise::new(source, material.heat_capacity(), problem.end_time()))
    };
    problem.bulks().map(|bulk| of_bulk(bulk).transpose()).collect()
}

fn inner_rise(problem: &Problem<Surface>, rises: &[Option<Rise>]) -> f64 {
    let of_bulk = |(bulk, rise): (Bulk, &Option<Rise>)| {
        Some(rise.as_ref()?.inner(bulk.volume / bulk.wall, problem.kappa_of(bulk.region)))
    };
    problem.bulks().zip(rises).filter_map(of_bulk).fold(0.0, f64::max)
}

/// A leak adds up over the time κT, the `spread`, until the exchange with the outside stops it.
fn leakiness(surface: &Surface, laws: &[SideLaw], spread: f64) -> f64 {
    if surface.is_exterior() || laws.iter().any(|law| law.condition.is_dirichlet()) {
        return 1.0;
    }
    let conductance = |law: &SideLaw| {
        let h: f64 = Quantity::Transfer.data(law).into_iter().filter_map(Datum::constant).sum();
        surface.side_area(law.side) * h / law.conductivity
    };
    let holding = surface.volume() / spread + laws.iter().map(conductance).sum::<f64>();
    (surface.area().sqrt() / holding).max(1.0)
}
