//! The data of a problem in the plane, tabulated once for all meshes of a frame.

use heatbem_mesh::shape::Anchor;
use heatbem_mesh::{Boundary, Element, Frame, Mesh};
use rayon::prelude::*;

use super::data::{Tiling, jumps};
use super::exchange::Exchanges;
use super::junction::Junctions;
use super::terms::{Terms, perimeter, tabulate};
use crate::change::{self, Change};
use crate::discretization::{Inflow, Survey};
use crate::error::Error;
use crate::problem::{Condition, Method, Problem};
use crate::range::{EMPTY_RANGE, check_kelvin, widened};

/// The error of the right-hand side, over the span of the data.
const NOISE: f64 = 5e-8;
/// What covers less than this share of the area is a speck or a stripe. It is more than one line of the lattice.
const SPECK: f64 = 0.025;

#[derive(Debug)]
pub struct Tables {
    pub(super) problem: Problem,
    pub(super) frame: Frame,
    pub(super) subdomains: Vec<Terms>,
    pub(super) exchanges: Exchanges,
    /// Where u_D jumps along the boundary.
    pub(super) jumps: Vec<Anchor>,
    pub(super) junctions: Junctions,
    /// For each panel, ∫ ∂u/∂n at the end time if its flux is given and not constant.
    pub(super) last_inflows: Vec<Option<Inflow>>,
    pub(super) survey: Survey,
}

impl Tables {
    pub(super) fn tabulate(problem: &Problem, frame: &Frame, accuracy: f64) -> Result<Self, Error> {
        let problem = &problem.with_stand_in_for_start();
        problem.check(frame)?;
        let junctions = Junctions::new(problem, frame)?;
        let count = problem.partition().subdomains().len();
        let mut subdomains =
            (0..count).map(|k| Terms::new(problem, k, frame)).collect::<Result<Vec<_>, _>>()?;
        let samples = subdomains.iter().map(Terms::initial_samples).collect::<Result<Vec<_>, _>>()?;
        let ranges: Vec<_> = samples.iter().map(|values| [values[0], values[values.len() - 1]]).collect();
        let initial = widened(EMPTY_RANGE, ranges.iter().flatten().copied());
        let outside = problem.initial.constant().filter(|_| problem.boundary().is_exterior());
        let middle = problem.interior.baseline.or(outside).unwrap_or(0.5 * (initial[0] + initial[1]));

        let mut exchanges = Exchanges::new(problem, frame, middle)?;
        if accuracy.is_finite() {
            exchanges.project_rough_cells()?;
        }
        let tilings: Vec<_> =
            subdomains.par_iter().map(|terms| terms.tabulate(problem, middle, accuracy)).collect();
        let tilings = tilings.into_iter().collect::<Result<Vec<_>, _>>()?;
        // u_D alone, on the boundary itself: two sides that differ may belong to two subdomains.
        let is_bounded_by_data = problem.is_dirichlet() && subdomains[0].rise.is_none();
        let apart = if is_bounded_by_data {
            None
        } else {
            let whole = Mesh::new(problem.boundary(), problem.end_time())?;
            Some(tabulate(problem, whole.frame(), Some, None, initial[0], f64::INFINITY)?)
        };
        let given = apart.as_ref().unwrap_or(&tilings[0]);

        let with_others = |[least, most]: [f64; 2]| {
            [least.min(initial[0]).min(exchanges.ambient[0]), most.max(initial[1]).max(exchanges.ambient[1])]
        };
        let range = with_others(given.range);
        if exchanges.radiate() {
            check_kelvin(initial[0] + problem.to_kelvin, range[0] + problem.to_kelvin)?;
        }
        let data_size = data_size(&subdomains, with_others(given.bulk));
        let mut survey = Survey {
            baseline: if keeps_zero(problem, range) { 0.0 } else { middle },
            range,
            broad_initial: broad_range(problem, &samples),
            magnitudes: Vec::new(),
            inner_rise: subdomains.iter().map(Terms::inner_rise).fold(0.0, f64::max),
            floating_rise: subdomains[0].floating_rise(),
            time_jumps: time_jumps(given, &exchanges, &subdomains, problem.end_time()),
            changes: changes(given, &exchanges, &subdomains, problem.end_time()),
            has_varying_transfer: exchanges.have_varying_transfer(),
            is_bounded_by_data,
            leakiness: leakiness(problem, &subdomains),
            data_error: tilings.iter().map(Tiling::relative_error).fold(exchanges.relative_error(), f64::max),
            data_size,
            noise: NOISE * data_size,
        };
        let jumps = jumps::find(given, |side| problem.is_given_on(side));
        for ((terms, data), range) in subdomains.iter_mut().zip(tilings).zip(ranges) {
            terms.set_data(data, problem.formulation(), survey.baseline, range);
            survey
                .magnitudes
                .push(terms.dirichlet().map_or(0.0, |tiles| tiles.range[1].max(-tiles.range[0])));
        }
        let last_inflows =
            (0..frame.panel_count()).map(|panel| exchanges.last_inflow(panel)).collect::<Result<_, _>>()?;
        Ok(Self {
            problem: problem.clone(),
            frame: frame.clone(),
            subdomains,
            exchanges,
            jumps,
            junctions,
            last_inflows,
            survey,
        })
    }

    /// The terms of the subdomain that an element of the skeleton belongs to.
    pub(super) fn terms_of(&self, element: Element) -> &Terms {
        &self.subdomains[self.problem.partition().subdomain_of(self.frame.side(element.space()))]
    }
}

fn time_jumps(given: &Tiling, exchanges: &Exchanges, subdomains: &[Terms], end_time: f64) -> Vec<f64> {
    let mut times = given.time_jumps(jumps::least(given));
    times.extend(&exchanges.time_jumps);
    times.extend(subdomains.iter().filter_map(|terms| terms.rise.as_ref()).flat_map(|rise| &rise.jumps));
    times.retain(|&time| 0.0 < time && time < end_time);
    times.sort_by(f64::total_cmp);
    times.dedup();
    times
}

fn changes(given: &Tiling, exchanges: &Exchanges, subdomains: &[Terms], end_time: f64) -> Vec<Change> {
    let mut changes = given.changes();
    changes.extend(&exchanges.changes);
    changes.extend(subdomains.iter().filter_map(|terms| terms.rise.as_ref()).flat_map(|rise| &rise.changes));
    change::within(changes, end_time)
}

/// The range of the ascending `samples` of each subdomain, without what covers little of it or of the whole.
fn broad_range(problem: &Problem, samples: &[Vec<f64>]) -> [f64; 2] {
    let is_broad = |part: &Boundary| part.is_exterior() || part.area() >= SPECK * problem.boundary().area();
    let trimmed = |values: &Vec<f64>| {
        let left_out = (SPECK * values.len() as f64) as usize;
        [values[left_out], values[values.len() - 1 - left_out]]
    };
    let parts = problem.partition().subdomains().iter().zip(samples);
    widened(
        EMPTY_RANGE,
        parts.filter(|(part, _)| is_broad(part.boundary())).flat_map(|(_, values)| trimmed(values)),
    )
}

/// From the `bulk` of the temperatures in the data.
fn data_size(subdomains: &[Terms], bulk: [f64; 2]) -> f64 {
    let rises = subdomains.iter().filter_map(|terms| terms.rise.as_ref());
    let span = rises.map(|rise| rise.span()).fold(bulk[1] - bulk[0], f64::max);
    let square = |terms: &Terms| terms.scale + perimeter(&terms.problem) * terms.scale.sqrt();
    span * subdomains.iter().map(square).sum::<f64>().sqrt()
}

/// A leak adds up over κT / area in a subdomain that no given temperature holds.
fn leakiness(problem: &Problem, subdomains: &[Terms]) -> f64 {
    let is_given = |side| problem.condition_on(side).is_some_and(Condition::is_dirichlet);
    let all = problem.partition().subdomains().iter().zip(subdomains);
    let free = all.filter(|(subdomain, _)| !subdomain.sides().any(is_given));
    free.map(|(subdomain, terms)| terms.scale / subdomain.boundary().area()).fold(1.0, f64::max)
}

/// Whether the baseline is zero by default: with the indirect method, whose density depends on it, unless the `range` of
/// the data is far from zero.
fn keeps_zero(problem: &Problem, [least, most]: [f64; 2]) -> bool {
    let far_from_zero = least.max(-most) > 2.0 * (most - least);
    let shifts = problem.formulation() == Method::Direct || problem.boundary().is_exterior() || far_from_zero;
    problem.interior.baseline.is_none() && !shifts
}
