//! The cases of steady and periodic states in three dimensions.

use std::f64::consts::TAU;
use std::sync::Arc;

use heatbem::kernels::shift::Complex64;
use heatbem::mesh::solid::Partition;
use heatbem::mesh::solid::vector::{distance, dot, scaled, sub};
use heatbem::solid::{Point, Problem, Surface};
use heatbem::{Adaptive, Boundary, Condition, Datum, Material, Start};

use super::case::Case;
use super::random::Random;
use super::solids::{K, Posed, START, body, cuboid, l_shape, no_box, power_of, prism, probes};

pub const KINDS: [&str; 4] = ["steady", "steady, exterior", "periodic", "steady, with singular edges"];

/// The wave Re exp(iωt − r √(iω)) / r round a `pole`, which with ω = 0 is steady.
#[derive(Clone, Copy)]
pub(super) struct Wave {
    pub pole: Point,
    pub frequency: f64,
    /// The distance at which 1/r stands for 100 K.
    pub gap: f64,
}

impl Wave {
    /// Its value and its derivative by r.
    fn radial(self, t: f64, x: Point) -> [f64; 2] {
        let (r, number) = (distance(x, self.pole), (Complex64::I * self.frequency).sqrt());
        let value =
            100.0 * self.gap / r * (Complex64::I * self.frequency * t - number * (r - self.gap)).exp();
        [value.re, -((number + r.recip()) * value).re]
    }

    fn temperature(self, t: f64, x: Point) -> f64 {
        START + self.radial(t, x)[0]
    }

    fn gradient(self, t: f64, x: Point) -> Point {
        scaled(sub(x, self.pole), self.radial(t, x)[1] / distance(x, self.pole))
    }

    /// The `problem` with a random kind of condition on each side that this meets. The first side holds the temperature.
    pub fn posed(self, random: &mut Random, mut problem: Problem) -> (Posed, Vec<[f64; 4]>) {
        let surface = problem.surface().clone();
        for side in 0..surface.side_count() {
            let normal = normal_of(&surface, side);
            let flux = move |t, x| K * dot(self.gradient(t, x), normal(x));
            let h = K * random.decades(-1.0, 2.0);
            let condition = match random.below(if side == 0 { 2 } else { 3 }) {
                0 => Condition::temperature(Datum::in_space(move |t, x| self.temperature(t, x))),
                1 => Condition::convection(
                    h,
                    Datum::in_space(move |t, x| self.temperature(t, x) + flux(t, x) / h),
                ),
                _ => Condition::flux(Datum::in_space(flux)),
            };
            problem = problem.condition([side], condition);
        }
        let probes = probes(random, &problem);
        let power = power_of(surface, move |t, x| self.gradient(t, x));
        (Posed::new(problem, 100.0, Arc::new(move |t, x| self.temperature(t, x)), power), probes)
    }
}

/// The normal of a side, which goes on smoothly beyond its rim.
fn normal_of(surface: &Surface, side: usize) -> impl Fn(Point) -> Point + Send + Sync + use<> {
    let patches = Partition::whole(surface).patches().to_vec();
    let charts: Vec<_> =
        patches.iter().filter(|patch| patch.side() == Some(side)).map(|patch| patch.chart.clone()).collect();
    let is_flat = distance(charts[0].normal([0.0; 2]), charts[0].normal([0.5; 2])) < 1e-9;
    move |x| {
        if is_flat {
            return charts[0].normal([0.5; 2]);
        }
        let feet = charts.iter().map(|chart| (chart, chart.nearest(x)));
        let (chart, at) =
            feet.min_by(|a, b| distance(a.0.point(a.1), x).total_cmp(&distance(b.0.point(b.1), x))).unwrap();
        chart.normal(at)
    }
}

pub(super) fn steady(surface: Surface) -> Problem {
    Problem::steady(surface).material(Material::new(K, K).unwrap())
}

/// An L with insulated lids, one hot wall and one cooled one: the solution in the plane, to a millionth.
fn bridge(random: &mut Random) -> (Posed, Vec<[f64; 4]>) {
    let corners = l_shape(random);
    let height = random.between(0.3, 1.0);
    let hot = random.below(6);
    let cooled = (hot + 1 + random.below(5)) % 6;
    let conditions = [
        (hot, Condition::temperature(100.0)),
        (cooled, Condition::convection(K * random.decades(0.0, 2.0), 0.0)),
    ];
    let (surface, outline) = (prism(&corners, height), Boundary::polygon(&corners).unwrap());
    let mut problem = steady(surface.clone()).default_condition(Condition::insulated());
    let mut section = heatbem::Problem::steady(outline.clone())
        .material(Material::new(K, K).unwrap())
        .default_condition(Condition::insulated());
    for (wall, condition) in conditions {
        let [x, y] = outline.point(wall, 0.5);
        problem = problem
            .condition([surface.side_of(surface.nearest([x, y, 0.5 * height]).triangle)], condition.clone());
        section = section.condition([wall], condition);
    }
    let probes = probes(random, &problem);
    let in_plane = probes.iter().map(|&[t, x, y, _]| [t, x, y]);
    let step = Adaptive::new(&section).probes(in_plane).field(false).accuracy(1e-4).last().unwrap().unwrap();
    let exact = move |t, [x, y, _]: Point| step.solution().temperature(t, [x, y]).unwrap_or(f64::NAN);
    let mut posed = Posed::new(problem, 100.0, Arc::new(exact), Arc::new(|_, _| None));
    posed.doubt = 1e-4;
    (posed, probes)
}

/// The [`KINDS`] take turns.
pub fn case(seed: u64) -> Case<Surface> {
    let mut random = Random::new(seed ^ 0x57a7_0000);
    let turn = seed as usize % KINDS.len();
    let gap = random.between(0.2, 0.6);
    let beside =
        Wave { pole: [random.between(0.0, 1.0), -gap, random.between(0.0, 0.5)], frequency: 0.0, gap };
    let surface = no_box(&mut random);
    let (posed, probes) = match turn {
        0 => beside.posed(&mut random, steady(surface)),
        1 => {
            let size = [1.0, random.between(0.5, 1.0), random.between(0.5, 1.0)];
            let inside =
                Wave { pole: size.map(|width| width * random.between(0.4, 0.6)), frequency: 0.0, gap: 0.25 };
            inside.posed(&mut random, steady(cuboid(size).complement()).initial_value(START))
        }
        2 => {
            let period = random.decades(-0.7, 0.7);
            Wave { frequency: TAU / period, ..beside }
                .posed(&mut random, body(surface, period).start(Start::Periodic))
        }
        _ => bridge(&mut random),
    };
    posed.case(KINDS[turn], probes, Some(100.0 * random.decades(-3.5, -1.7)), seed)
}
