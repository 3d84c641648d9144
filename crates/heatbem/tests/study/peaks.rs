//! The hottest and the coldest points of the other cases, and of some whose peaks lie inside the domain or the run.

use std::f64::consts::TAU;
use std::sync::Arc;

use heatbem::adaptivity::Error;
use heatbem::{Boundary, Condition, Extreme, Point, Problem, Stop, Time, TimeSeries, shifts};

use super::brute_force::{Among, Charted, greatest};
use super::case::{Case, Known, Outcome};
use super::physics::{self, Units};
use super::plane::{Field, Posed, polar, source, star};
use super::random::Random;
use super::walls::heated_wall;
use super::{extremes, states};

/// The kinds with a region.
const WITH_REGION: [&str; 3] = ["two bodies in contact", "wire with a source", "steady, with an inclusion"];
/// The brute force finds a peak to this share of the span. It starts at this share of the end time, where all is defined.
const DOUBT: f64 = 1e-10;
const FIRST_TIME: f64 = 1e-60;
/// Some known solutions stand in for a given temperature by a huge h, which takes a moment to act.
const FIRST_TIME_IF_GIVEN: f64 = 1e-5;

/// On each side a given temperature, a flux or convection that the `field` meets. Shifts apply to all of these.
fn with_linear_conditions(random: &mut Random, units: Units, mut problem: Problem, field: &Field) -> Problem {
    for side in 0..problem.boundary().side_count() {
        let kind = random.below(5);
        let h = if kind > 2 { random.decades(-1.0, 2.0) * units.conductivity / units.size } else { 0.0 };
        let boundary = problem.boundary().clone();
        let field = field.clone();
        let condition = if kind == 0 {
            Condition::temperature(move |t, x| field(t, x)[0])
        } else {
            let flux = move |t, x| {
                let [u, along_x, along_y] = field(t, x);
                let normal = boundary.normal(side, boundary.nearest(x).s);
                along_x * normal[0] + along_y * normal[1] + h * (u - units.level)
            };
            Condition::flux(flux).and(Condition::convection(h, units.level))
        };
        problem = problem.condition([side], condition);
    }
    problem
}

/// A line source in a hole is on for a while, and its heat passes the sides later.
fn passing_heat(random: &mut Random, units: Units, end_time: f64) -> (Problem, Field, Vec<f64>) {
    let radius = random.between(0.1, 0.2);
    let pole = polar(0.4 * radius, random.between(0.0, TAU));
    let off = end_time * random.decades(-1.5, -0.3);
    let [rising, falling] = [source(pole, 0.0), source(pole, off)];
    let field = units.field(move |t, x| std::array::from_fn(|k| rising(t, x)[k] - falling(t, x)[k]));
    let boundary = Boundary::interior(units.polygon(&star(random)), vec![units.circle([0.0; 2], radius)]);
    (
        with_linear_conditions(random, units, units.problem(boundary.unwrap(), end_time), &field),
        field,
        vec![off],
    )
}

/// A source that fades warms a part, which sinks round it cool.
fn fading_source(random: &mut Random, units: Units, end_time: f64) -> (Problem, Field, Vec<f64>) {
    let sink = |k: i32| {
        source(polar(random.between(1.1, 1.4), 0.2 * TAU * (f64::from(k) + random.between(-0.2, 0.2))), 0.0)
    };
    let sinks: Vec<_> = (0..5).map(sink).collect();
    let zero = end_time * random.between(0.4, 1.5);
    let rate = random.between(1.0, 4.0) / end_time;
    let field = units.field(move |t, x| {
        let uniform = [rate * t * (1.0 - 0.5 * t / zero), 0.0, 0.0];
        sinks
            .iter()
            .map(|sink| sink(t, x))
            .fold(uniform, |sum, sink| std::array::from_fn(|k| sum[k] - 0.3 * sink[k]))
    });
    let power = |t: f64| rate * (1.0 - t / zero) * units.conductivity * units.span / units.size.powi(2);
    let series = TimeSeries::new([0.0, end_time].map(|t| [t * units.clock, power(t)])).unwrap();
    let boundary = Boundary::interior(units.polygon(&star(random)), Vec::new()).unwrap();
    (
        with_linear_conditions(random, units, units.problem(boundary, end_time).source(series), &field),
        field,
        Vec::new(),
    )
}

/// One face of a wall takes in and gives off heat in turns, so that its peaks are nearly equal.
fn switched_load(random: &mut Random, units: Units, end_time: f64) -> (Problem, Field, Vec<f64>) {
    let count = 2 + random.below(9);
    let scale = units.conductivity * units.span / units.size;
    let mut rows = Vec::new();
    let mut steps = Vec::new();
    let mut last = 0.0;
    for k in 0..count {
        let flux =
            if k % 2 == 0 { 1.0 } else { -1.0 } * random.between(0.95, 1.05) * if k == 0 { 0.7 } else { 1.0 };
        let ends = [k, k + 1].map(|k| end_time * (k as f64 / count as f64));
        rows.extend(ends.map(|t| [t * units.clock, flux * scale]));
        steps.push([ends[0], flux - last]);
        last = flux;
    }
    let breaks = steps[1..].iter().map(|[start, _]| *start).collect();
    let field = units.field(move |t, [x, _]: Point| {
        [steps.iter().map(|[start, step]| step * heated_wall(1.0, t - start, x)).sum(), f64::NAN, f64::NAN]
    });
    let problem = units
        .problem(units.rectangle(random.decades(-0.7, 0.0)), end_time)
        .default_condition(Condition::insulated());
    (problem.condition([3], Condition::flux(TimeSeries::new(rows).unwrap())), field, breaks)
}

/// Every other case is one of the three kinds above. The rest come from the other studies in the plane.
pub fn case(seed: u64) -> Case<Boundary> {
    let turn = seed / 6;
    let mut random = Random::new(seed);
    let units = Units::random(&mut random);
    let end_time = random.decades(-0.7, 0.5);
    let (kind, (problem, field, breaks)) = match seed % 6 {
        0 => ("heat that passes", passing_heat(&mut random, units, end_time)),
        1 => ("a source that fades", fading_source(&mut random, units, end_time)),
        2 => ("a switched load", switched_load(&mut random, units, end_time)),
        3 => return physics::case(turn),
        4 => return extremes::case(turn),
        _ => return states::case(turn),
    };
    let [x, y] = problem.boundary().point(0, 0.5);
    Posed {
        kind,
        probes: vec![[problem.end_time(), x, y]],
        problem,
        exact: Arc::new(move |t, x| field(t, x)[0]),
        power: Arc::new(|_, _| None),
        breaks: breaks.iter().map(|t| t * units.clock).collect(),
        finest: 0.0,
        span: units.span,
    }
    .case(turn, &mut random)
}

/// An extreme as the brute force takes it.
#[derive(Clone, Copy, Debug)]
struct Wanted {
    is_max: bool,
    among: Among,
    from: Option<f64>,
}

impl Wanted {
    fn extreme(self) -> Extreme {
        let extreme = if self.is_max { Extreme::max() } else { Extreme::min() };
        let extreme = self.from.into_iter().fold(extreme, Extreme::from_time);
        match self.among {
            Among::All => extreme,
            Among::Side(side) => extreme.on_sides([side]),
            Among::Region(region) => extreme.in_regions([region]),
        }
    }
}

/// What came of the extremes of a run. Those that the data gives, and that are found as they should be, are left out.
#[derive(Debug)]
pub struct Peaks {
    pub kind: &'static str,
    pub is_success: bool,
    pub outcomes: Vec<Outcome>,
}

/// Runs a case for four extremes in place of its probes. None if it cannot treat `time` in that way.
pub fn run<D: Charted>(case: Case<D>, seed: u64, time: Time) -> Option<Peaks> {
    let mut random = Random::new(!seed);
    let end_time = case.probes.iter().map(|&(probe, _)| D::time_of(probe)).fold(0.0, f64::max);
    let from = (!case.kind.starts_with("steady,")).then(|| end_time * random.between(0.1, 0.9));
    let part = if WITH_REGION.contains(&case.kind) { Among::Region(0) } else { Among::All };
    let wanted = [
        Wanted { is_max: true, among: Among::All, from: None },
        Wanted { is_max: true, among: Among::Side(random.below(2)), from: None },
        Wanted { is_max: true, among: part, from },
        Wanted { is_max: false, among: [part, Among::Side(0)][random.below(2)], from },
    ];
    let step = match case.adaptive.probes([]).extremes(wanted.map(Wanted::extreme)).time(time).last().unwrap()
    {
        Err(
            Error::NeedsElements(_)
            | Error::Shifts(shifts::Error::DoNotApply(_))
            | Error::Assembly(
                heatbem::assembly::Error::NeedsShifts | heatbem::assembly::Error::BelowAbsoluteZero { .. },
            )
            | Error::ExtremePlace { .. },
        ) => return None,
        step => step.unwrap(),
    };
    let problem = step.solution().problem();
    let doubt = case.doubt + DOUBT * step.solution().span();
    let mut outcomes = Vec::new();
    for (wanted, peak) in wanted.iter().zip(step.extremes().unwrap()) {
        let sign = if wanted.is_max { 1.0 } else { -1.0 };
        let is_given = matches!(wanted.among, Among::Side(side) if problem.condition_of(side).is_dirichlet());
        let start = end_time * if is_given { FIRST_TIME_IF_GIVEN } else { FIRST_TIME };
        let first = if problem.is_steady() { problem.end_time() } else { wanted.from.unwrap_or(start) };
        let breaks = case.breaks.iter().copied().filter(|&t| first < t && t < problem.end_time());
        let times: Vec<f64> = [first].into_iter().chain(breaks).chain([problem.end_time()]).collect();
        let height = |t: f64, x: D::Point| sign * (case.exact)(t, x);
        // The true temperature where the run has found its peak guards the brute force against a miss of its own.
        let at_peak = height(D::time_of(peak.probe).max(first), D::point_of(peak.probe));
        let value = sign * greatest(&D::charts(problem, wanted.among), &times, height).max(at_peak);
        let outcome = Outcome::new(peak.temperature, peak.error, Known { value, doubt });
        if outcome.error > 0.0 || outcome.estimate > doubt {
            outcomes.push(outcome);
        }
    }
    Some(Peaks { kind: case.kind, is_success: step.stop().is_some_and(Stop::is_success), outcomes })
}
