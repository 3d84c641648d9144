//! The cases in the plane with scales far apart: pulses, cycles, switched laws and tiny regions.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use heatbem::{Boundary, Condition, Datum, Point, Problem};

use super::case::{Case, Known, Power};
use super::physics::{Units, quench, wire, with_conditions};
use super::plane::{Field, Posed, power_of, probes};
use super::random::Random;
use super::walls::CooledWall;

pub const KINDS: [&str; 5] = ["a pulse", "cycles", "a switched h", "a tiny region", "a pulse of flux"];

/// A sheet of dipoles just left of a rectangle flashes up at the time `start`. Its left side has the flux or the temperature
/// of that: a smooth pulse of 1e-5 to 1e-2 of the time that is left.
fn pulse(
    random: &mut Random,
    units: Units,
    [start, end_time]: [f64; 2],
    is_flux: bool,
) -> (Problem, Field, Power) {
    let gap = ((end_time - start) * random.decades(-5.0, -2.0)).sqrt();
    let field = units.field(move |t, [x, _]: Point| {
        let (depth, age) = (1.0 + x / gap, (t - start) / (gap * gap));
        if age <= 0.0 {
            return [0.0; 3];
        }
        let bell = (-0.25 * depth * depth / age).exp() / age.powf(1.5);
        [0.3 * depth * bell, 0.3 * (1.0 - 0.5 * depth * depth / age) * bell / gap, 0.0]
    });
    let given = |part: usize, sign: f64| {
        let field = field.clone();
        Datum::function(move |t, x| sign * field(t, x)[part])
            .sample_at_times([(start + 0.1 * gap * gap) * units.clock])
    };
    let left = if is_flux { Condition::flux(given(1, -1.0)) } else { Condition::temperature(given(0, 1.0)) };
    let problem = units.problem(units.rectangle(random.decades(-0.8, 0.0)), end_time);
    let problem = problem.default_condition(Condition::insulated()).condition([3], left);
    let power = power_of(field.clone(), problem.boundary().clone());
    (problem.condition([1], Condition::temperature(given(0, 1.0))), field, power)
}

/// A wall between two ambients that swing, with the angular frequency `omega`.
fn cycles(random: &mut Random, units: Units, end_time: f64, omega: f64) -> (Problem, Field, Power) {
    let height = random.decades(-0.8, 0.0);
    let biot = random.decades(-1.0, 4.0);
    let ambient = Datum::function(move |t, _| units.level + units.span * (omega * t / units.clock).sin());
    let problem = units.problem(units.rectangle(height), end_time).default_condition(Condition::insulated());
    let problem =
        problem.condition([1, 3], Condition::convection(biot * units.conductivity / units.size, ambient));

    let wall = CooledWall::new(1.0, biot);
    let for_power = wall.clone();
    let power = move |side: usize, t: f64| {
        let inflow =
            if side % 2 == 1 { height * for_power.inflow_in_cycle(omega, t / units.clock) } else { 0.0 };
        // The terms of the series that are left out.
        let doubt = height * omega * omega / (400.0 * PI).powi(3) * (1.0 + 1.0 / (omega * t / units.clock));
        Some(Known { value: inflow, doubt }.times(units.conductivity * units.span))
    };
    (problem, units.field(move |t, [x, _]| [wall.in_cycle(omega, t, x), f64::NAN, f64::NAN]), Arc::new(power))
}

/// The [`KINDS`] take turns.
pub fn case(seed: u64) -> Case<Boundary> {
    let mut random = Random::new(seed);
    let units = Units::random(&mut random);
    let kind = seed as usize % KINDS.len();
    let end_time = if kind == 1 { random.decades(-0.5, 1.5) } else { random.decades(-2.0, 1.0) };
    let start = if kind.is_multiple_of(2) { random.between(0.05, 0.95) * end_time } else { 0.0 };
    let mut breaks = vec![start];
    let mut finest = 0.0;
    let (problem, field, power) = match kind {
        0 | 4 => {
            breaks.extend([1e-5, 1e-4, 1e-3, 1e-2].map(|share| start + share * (end_time - start)));
            pulse(&mut random, units, [start, end_time], kind == 4)
        }
        1 => {
            let count = random.decades(0.5, 1.5);
            breaks.extend((1..count as u32).map(|k| f64::from(k) / count * end_time));
            cycles(&mut random, units, end_time, TAU * count / end_time)
        }
        2 => quench(&mut random, units, [start, end_time], [-1.0, 5.0]),
        _ => {
            let radius = random.decades(-5.0, -2.0);
            // Its source would lift a wire that kept its heat by about T / r², and the sums are relative to that.
            finest = units.span * (1e-5 + 3e-10 * end_time / (radius * radius));
            let (problem, field) = wire(&mut random, units, end_time, radius);
            with_conditions(&mut random, units, problem, field)
        }
    };
    let skeleton = problem.partition().skeleton();
    let mut probes = probes(&mut random, skeleton, units.size, [end_time - start, units.clock], true);
    probes.iter_mut().for_each(|[t, ..]| *t = (*t + start * units.clock).min(problem.end_time()));
    let exact = Arc::new(move |t, x| field(t, x)[0]);
    let breaks = breaks.into_iter().map(|time| time * units.clock).collect();
    Posed { kind: KINDS[kind], problem, probes, exact, power, breaks, finest, span: units.span }
        .case(seed, &mut random)
}
