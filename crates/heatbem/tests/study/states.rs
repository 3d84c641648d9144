//! The cases of steady and periodic states, and of curves after a steady start.
//!
//! Each is manufactured from a known temperature, which a random kind of condition on each side meets.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use heatbem::kernels::shift::Complex64;
use heatbem::{Boundary, Condition, Point, Problem, Region, Start};

use super::case::Case;
use super::physics::{Units, with_conditions};
use super::plane::{Field, Posed, polar, probes, source, star};
use super::random::Random;

pub const KINDS: [&str; 5] =
    ["steady, with a hole", "steady, at a corner", "steady, with an inclusion", "periodic", "a steady start"];

/// The temperature and the gradient of the real part of an analytic function, from that and its derivative.
fn harmonic([value, slope]: [Complex64; 2]) -> [f64; 3] {
    [value.re, slope.re, -slope.im]
}

/// A line source and a dipole at `pole`.
fn round_pole(pole: Point, [x, y]: Point) -> [f64; 3] {
    let z = Complex64::new(x - pole[0], y - pole[1]);
    harmonic([1.0 - 0.2 * z.ln() + 0.005 / z, -0.2 / z - 0.005 / (z * z)])
}

fn with_hole(random: &mut Random, units: Units) -> (Boundary, Point) {
    let radius = random.between(0.03, 0.2);
    let boundary = Boundary::interior(units.polygon(&star(random)), vec![units.circle([0.05, 0.0], radius)]);
    (boundary.unwrap(), [0.05 + 0.5 * radius, 0.2 * radius])
}

fn steady(units: Units, boundary: Boundary) -> Problem {
    Problem::steady(boundary).material(units.material(1.0, 1.0))
}

/// r^α cos αθ in a sector of up to 340°, whose two straight sides are insulated or have a given temperature.
fn corner(random: &mut Random, units: Units) -> (Problem, Field) {
    let angle = random.between(0.6, 1.9) * PI;
    let rim = (0..=4).map(|k| polar(random.between(0.7, 1.0), angle * f64::from(k) / 4.0));
    let corners: Vec<Point> = [[0.0, 0.0]].into_iter().chain(rim).collect();
    let is_mixed = random.below(2) == 0;
    let alpha = if is_mixed { 0.5 } else { 1.0 } * PI / angle;
    let field = units.field(move |_, [x, y]| {
        // The cut of the power lies opposite the sector.
        let turn = Complex64::cis(-0.5 * angle);
        let power = (Complex64::new(x, y) * turn).powf(alpha) / turn.powf(alpha);
        let power = if x == 0.0 && y == 0.0 { Complex64::ZERO } else { power };
        harmonic([1.0 + power, alpha * power / Complex64::new(x, y)])
    });
    let boundary = Boundary::interior(units.polygon(&corners), Vec::new()).unwrap();
    let (problem, field, _) = with_conditions(random, units, steady(units, boundary), field);
    let last = match is_mixed {
        true => Condition::temperature(units.level + units.span),
        false => Condition::insulated(),
    };
    (problem.condition([0], Condition::insulated()).condition([5], last), field)
}

/// A disk with a source and a conductivity of its own, in a uniform gradient.
fn inclusion(random: &mut Random, units: Units) -> (Problem, Field) {
    let (radius, k) = (random.decades(-3.0, -0.6), random.decades(-3.0, 4.0));
    let (q, beta) = (0.5 / radius.powi(2) * k.min(1.0), (1.0 - k) / (1.0 + k));
    let field = units.field(move |_, [x, y]| {
        let z = Complex64::new(x, y);
        if z.norm() < radius {
            return [
                1.0 + q * (radius.powi(2) - z.norm_sqr()) / (4.0 * k) + 0.2 * (1.0 + beta) * x,
                f64::NAN,
                f64::NAN,
            ];
        }
        let (strength, dipole) = (0.5 * q * radius.powi(2), 0.2 * beta * radius.powi(2));
        harmonic([
            1.0 - strength * (z / radius).ln() + 0.2 * z + dipole / z,
            -strength / z + 0.2 - dipole / (z * z),
        ])
    });
    let disk = Boundary::interior(units.circle([0.0; 2], radius), Vec::new()).unwrap();
    let region = Region::new(disk, units.material(k, 1.0))
        .source(q * units.conductivity * units.span / units.size.powi(2));
    let boundary = Boundary::interior(units.polygon(&star(random)), Vec::new()).unwrap();
    (steady(units, boundary).regions([region]).unwrap(), field)
}

/// A damped wave of the period `end_time` that runs along x, on top of a steady state.
fn periodic(random: &mut Random, units: Units, end_time: f64) -> (Problem, Field) {
    let (boundary, pole) = with_hole(random, units);
    let frequency = TAU * (1 + random.below(3)) as f64 / end_time;
    let number = (Complex64::I * frequency).sqrt();
    let field = units.field(move |t, x| {
        let wave = (Complex64::I * frequency * t - number * (x[0] + 1.0)).exp();
        let [u, along_x, along_y] = round_pole(pole, x);
        [u + wave.re, along_x - (number * wave).re, along_y]
    });
    (units.problem(boundary, end_time).start(Start::Periodic), field)
}

/// A line source in the hole is switched on at the time `start`, on top of a steady state.
fn after_steady_start(random: &mut Random, units: Units, [start, end_time]: [f64; 2]) -> (Problem, Field) {
    let (boundary, pole) = with_hole(random, units);
    let switched = source(pole, start);
    let field = units.field(move |t, x| {
        let (before, added) = (round_pole(pole, x), switched(t, x));
        std::array::from_fn(|k| before[k] + 0.3 * added[k])
    });
    (units.problem(boundary, end_time).start(Start::Steady), field)
}

/// The kinds take turns.
pub fn case(seed: u64) -> Case<Boundary> {
    let mut random = Random::new(seed);
    let index = seed as usize % KINDS.len();
    let mut units = Units::random(&mut random);
    let mut end_time = random.decades(-1.5, 0.5);
    let start = random.between(-0.5, 0.5).max(0.0) * end_time;
    if index < 3 {
        (units.clock, end_time) = (1.0, 1.0);
    }
    let (problem, field) = match index {
        0 => {
            let (boundary, pole) = with_hole(&mut random, units);
            (steady(units, boundary), units.field(move |_, x| round_pole(pole, x)))
        }
        1 => corner(&mut random, units),
        2 => inclusion(&mut random, units),
        3 => periodic(&mut random, units, end_time),
        _ => after_steady_start(&mut random, units, [start, end_time]),
    };
    let (problem, field, power) = match index {
        // The flux at the corner is infinite.
        1 => (problem, field, Arc::new(|_, _| None) as _),
        _ => with_conditions(&mut random, units, problem, field),
    };
    // Something has to hold the temperature.
    let held = field.clone();
    let problem = problem.condition([2], Condition::temperature(move |t, x| held(t, x)[0]));
    let probes =
        probes(&mut random, problem.partition().skeleton(), units.size, [end_time, units.clock], true);
    let exact = Arc::new(move |t, x| field(t, x)[0]);
    let breaks = vec![start * units.clock];
    // The fourth seed of every four would be a run by η.
    Posed { kind: KINDS[index], problem, probes, exact, power, breaks, finest: 0.0, span: units.span }
        .case(0, &mut random)
}
