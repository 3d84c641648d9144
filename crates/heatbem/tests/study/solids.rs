//! Seeded random problems in three dimensions with known solutions.

use std::f64::consts::PI;
use std::sync::Arc;

use heatbem::solid::{Point, Problem, Surface};
use heatbem::{Adaptive, Condition, Datum, Degree, Material};

use super::{Outcome, Random};

pub type Exact = Arc<dyn Fn(f64, Point) -> f64 + Send + Sync>;

/// The conductivity of all problems, whose diffusivity is 1, and the temperature at which those with a source start.
pub const K: f64 = 2.0;
pub const START: f64 = 300.0;

/// The temperature in a wall that starts at 1 and loses heat on both sides with h/k = `transfer`, by its series.
pub fn cooled_wall(width: f64, transfer: f64, t: f64, x: f64) -> f64 {
    let biot = 0.5 * width * transfer;
    let mode = |n: usize| {
        // μ tan μ = Bi.
        let root = (0..200).fold(0.5, |rest: f64, _| 0.5 * (rest + (biot / (n as f64 * PI + rest)).atan()));
        let mu = n as f64 * PI + root;
        let amplitude = 4.0 * mu.sin() / (2.0 * mu + (2.0 * mu).sin());
        amplitude * (mu * (2.0 * x / width - 1.0)).cos() * (-4.0 * mu * mu * t / (width * width)).exp()
    };
    (0..120).map(mode).sum()
}

/// A burst of heat at `source`, which lifts the temperature at the distance `gap` by 100 K: the temperature, and its gradient.
pub fn burst(
    source: Point,
    gap: f64,
) -> (Exact, impl Fn(f64, Point) -> Point + Clone + Send + Sync + 'static) {
    let rise = move |t: f64, x: Point| {
        let square: f64 = (0..3).map(|k| (x[k] - source[k]).powi(2)).sum();
        if t > 0.0 {
            100.0 * (gap * gap / (6.0 * t)).powf(1.5) * (1.5 - square / (4.0 * t)).exp()
        } else {
            0.0
        }
    };
    let gradient =
        move |t: f64, x: Point| [0, 1, 2].map(|k| (source[k] - x[k]) * rise(t, x) / (2.0 * t).max(1e-300));
    (Arc::new(move |t, x| START + rise(t, x)), gradient)
}

/// The problem that a [`burst`] solves on a surface of flat sides. `kind` gives each side a temperature (0), a flux (1),
/// convection with a constant (2) or a varying h (3), or radiation (4).
pub fn with_burst(
    surface: Surface,
    end: f64,
    (source, gap): (Point, f64),
    mut kind: impl FnMut(usize) -> usize,
) -> Problem {
    let mut problem = Problem::new(surface.clone(), end)
        .unwrap()
        .material(Material::new(K, K).unwrap())
        .initial_value(START);
    for side in 0..surface.side_count() {
        let normal = surface.triangle(surface.nearest(surface.side_point(side)).triangle).normal();
        let (u, gradient) = burst(source, gap);
        let flux = move |t, x| K * gradient(t, x).iter().zip(normal).map(|(a, b)| a * b).sum::<f64>();
        let condition = match kind(side) {
            0 => Condition::temperature(Datum::in_space(move |t, x| u(t, x))),
            1 => Condition::flux(Datum::in_space(flux)),
            2 => Condition::convection(7.0, Datum::in_space(move |t, x| u(t, x) + flux(t, x) / 7.0)),
            3 => {
                let h = move |t: f64, x: Point| 6.0 + 4.0 * (3.0 * t / end + x[0] - 2.0 * x[2]).sin();
                Condition::convection(
                    Datum::in_space(h),
                    Datum::in_space(move |t, x| u(t, x) + flux(t, x) / h(t, x)),
                )
            }
            _ => {
                let lost = move |t, x| 0.9 * 5.670_374_419e-8 * (u(t, x).powi(4) - 250f64.powi(4));
                Condition::radiation(0.9, 250.0)
                    .and(Condition::flux(Datum::in_space(move |t, x| flux(t, x) + lost(t, x))))
            }
        };
        problem = problem.condition([side], condition);
    }
    problem
}

/// A run, with the true temperatures at its probes.
pub struct SolidCase {
    pub kind: &'static str,
    adaptive: Adaptive<Problem>,
    probes: Vec<[f64; 4]>,
    expected: Vec<f64>,
    /// The accuracy that is asked for, unless the run stops at a size.
    pub accuracy: Option<f64>,
}

impl SolidCase {
    /// The kinds take turns, and every seventh case stops at a size.
    pub fn new(seed: u64) -> Self {
        let mut random = Random(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15) ^ 0x5eed);
        let (size, end) =
            ([1.0, random.between(0.4, 1.0), random.decades(-0.8, 0.0)], random.decades(-1.7, 0.0));
        let (cuboid, middle) = (Surface::cuboid([0.0; 3], size).unwrap(), size.map(|own| 0.5 * own));
        let kind = ["quenched", "convection", "burst, given", "burst, mixed", "exterior"][seed as usize % 5];
        let (problem, exact, span): (_, Exact, _) = match seed % 5 {
            0 | 1 => {
                let transfer = if seed.is_multiple_of(5) { 1e12 } else { random.decades(-0.5, 1.7) };
                let condition = if transfer > 1e9 {
                    Condition::temperature(0.0)
                } else {
                    Condition::convection(K * transfer, 0.0)
                };
                let problem = Problem::new(cuboid, end).unwrap().material(Material::new(K, K).unwrap());
                let exact =
                    move |t, x: Point| (0..3).map(|k| cooled_wall(size[k], transfer, t, x[k])).product();
                (problem.initial_value(1.0).default_condition(condition), Arc::new(exact), 1.0)
            }
            turn => {
                let gap = if turn == 4 {
                    0.5 * size[2].min(size[1])
                } else {
                    end.sqrt() * random.between(0.7, 1.5)
                };
                let outside = [size[0] * random.between(0.0, 1.0), -gap, size[2] * random.between(0.0, 1.0)];
                let (surface, source) =
                    if turn == 4 { (cuboid.complement(), middle) } else { (cuboid, outside) };
                let end = if turn == 4 { end * 4.0 * gap * gap + gap * gap } else { end };
                let kinds = |_| if turn == 2 { 0 } else { random.below(5) };
                (with_burst(surface, end, (source, gap), kinds), burst(source, gap).0, 100.0)
            }
        };
        // Inside, near a side, on it, near an edge, and early.
        let (end, sign) = (problem.end_time(), if seed % 5 == 4 { -1.0 } else { 1.0 });
        let mut probe = |late: f64, depths: [f64; 2]| {
            let (t, x) = (end * late * random.between(0.6, 1.0), random.between(0.1, 0.9));
            [t, x, sign * depths[0] * size[1].min(end.sqrt()), depths[1] * size[2]]
        };
        let probes = vec![
            probe(1.0, [0.45, 0.5]),
            probe(1.0, [0.05, 0.6]),
            probe(0.7, [0.0, 0.3]),
            probe(0.8, [0.1, 0.1]),
            probe(0.1, [0.2, 0.4]),
        ];
        let accuracy = (seed % 7 != 6).then(|| span * random.decades(-3.2, -1.7));
        let adaptive = Adaptive::solid(&problem).probes(probes.clone()).field(false);
        let adaptive = match accuracy {
            Some(accuracy) => adaptive.accuracy(accuracy),
            None => adaptive.degree(Degree::new(seed as usize % 2, seed as usize % 2).unwrap()).until(200),
        };
        let expected = probes.iter().map(|&[t, x, y, z]| exact(t, [x, y, z])).collect();
        Self { kind, adaptive, probes, expected, accuracy }
    }

    /// What came of each probe, and whether the run has done what it was asked.
    pub fn run(self) -> (Vec<Outcome>, bool) {
        let step = self.adaptive.last().unwrap().unwrap();
        let found = step.solution().temperatures_at(&self.probes).unwrap();
        let estimates = step.errors().unwrap().temperatures_at(&self.probes).unwrap();
        // The series are good to 1e-9.
        let outcome = |k: usize| Outcome {
            error: ((found[k] - self.expected[k]).abs() - 1e-9).max(0.0),
            estimate: estimates[k],
        };
        ((0..found.len()).map(outcome).collect(), step.stop().is_some_and(heatbem::Stop::is_success))
    }
}
