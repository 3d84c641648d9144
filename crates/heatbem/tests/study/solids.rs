//! The cases in three dimensions. Their bodies are of size 1, with κ = 1.

use std::f64::consts::TAU;
use std::sync::Arc;

use heatbem::mesh::solid::chart::Chart;
use heatbem::mesh::solid::vector::{dot, scaled};
use heatbem::mesh::solid::{Location, Partition, Patch};
use heatbem::solid::{Point, Problem, Surface, Triangle};
use heatbem::{Adaptive, Boundary, Condition, Datum, Degree, Material, TimeSeries};

use super::case::{self, Case, Known, Power};
use super::random::Random;
use super::walls::{CooledWall, heated_wall};

type Exact = case::Exact<Point>;

/// The conductivity of all problems, whose diffusivity is 1, and the temperature at which those with a source start.
pub const K: f64 = 2.0;
pub const START: f64 = 300.0;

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

/// A problem with its solution.
pub(super) struct Posed {
    problem: Problem,
    exact: Exact,
    /// The error of that, and its span.
    pub doubt: f64,
    span: f64,
    power: Power,
    breaks: Vec<f64>,
}

impl Posed {
    pub(super) fn new(problem: Problem, span: f64, exact: Exact, power: Power) -> Self {
        Self { problem, exact, doubt: 1e-9 * span, span, power, breaks: Vec::new() }
    }

    /// To the `accuracy`, or without one to a size.
    pub(super) fn case(
        self,
        kind: &'static str,
        probes: Vec<[f64; 4]>,
        accuracy: Option<f64>,
        seed: u64,
    ) -> Case<Surface> {
        let Self { problem, exact, doubt, power, breaks, .. } = self;
        let adaptive = Adaptive::new(&problem).probes(probes.clone()).field(false);
        let adaptive = match accuracy {
            Some(accuracy) => adaptive.accuracy(accuracy),
            None => adaptive.degree(Degree::new(seed as usize % 2, seed as usize % 2).unwrap()).until(200),
        };
        // The closed forms go on smoothly beyond the surface. A solution in the plane does not.
        let with_step = |probe @ [t, x, y, z]: [f64; 4]| {
            let step = 1e-3 * t.sqrt().min(0.02);
            let is_known = [-4.0, 4.0].iter().all(|k| {
                exact(t, [x + k * step, y, z]).is_finite() && exact(t, [x, y + k * step, z]).is_finite()
            });
            (probe, if is_known { step } else { 0.0 })
        };
        let probes = probes.into_iter().map(with_step).collect();
        Case { kind, adaptive, accuracy, probes, exact, doubt, power, breaks }
    }
}

pub(super) fn body(surface: Surface, end: f64) -> Problem {
    Problem::new(surface, end).unwrap().material(Material::new(K, K).unwrap())
}

pub(super) fn cuboid(size: Point) -> Surface {
    Surface::cuboid([0.0; 3], size).unwrap()
}

/// Convection with h/k = `transfer`, or a given temperature.
fn exchange(transfer: f64, ambient: impl Into<Datum>) -> Condition {
    if transfer == CooledWall::HELD {
        Condition::temperature(ambient)
    } else {
        Condition::convection(K * transfer, ambient)
    }
}

/// A prism over a polygon whose first corner sees all others.
pub fn prism(corners: &[[f64; 2]], height: f64) -> Surface {
    let point = |k: usize, z: f64| [corners[k % corners.len()][0], corners[k % corners.len()][1], z];
    let lids =
        (2..corners.len()).flat_map(|k| [0.0, height].map(|z| [point(0, z), point(k - 1, z), point(k, z)]));
    let walls = (0..corners.len()).flat_map(|k| {
        let diagonal = [point(k, 0.0), point(k + 1, height)];
        [point(k + 1, 0.0), point(k, height)].map(|third| [diagonal[0], diagonal[1], third])
    });
    Surface::from_triangles(lids.chain(walls).map(Triangle)).unwrap()
}

/// The outline of an L with its reentrant corner first.
pub(super) fn l_shape(random: &mut Random) -> Vec<[f64; 2]> {
    let [x, y] = [random.between(0.3, 0.7), random.between(0.3, 0.7)];
    vec![[x, y], [x, 1.0], [0.0, 1.0], [0.0, 0.0], [1.0, 0.0], [1.0, y]]
}

/// A body above y = 0 that is no box: an L, a wedge, a prism over a hexagon, or a tetrahedron.
pub(super) fn no_box(random: &mut Random) -> Surface {
    let height = random.between(0.3, 1.0);
    let apex = [random.between(0.1, 0.9), random.between(0.5, 1.0)];
    let hexagon = |k: i32| {
        [0.5 + 0.5 * (f64::from(k) * TAU / 6.0).cos(), 0.45 + 0.5 * (f64::from(k) * TAU / 6.0).sin()]
    };
    match random.below(4) {
        0 => prism(&l_shape(random), height),
        1 => prism(&[[0.0, 0.0], [1.0, 0.0], apex], height),
        2 => prism(&(0..6).map(hexagon).collect::<Vec<_>>(), height),
        _ => {
            let [a, b, c, d] =
                [[0.0; 3], [1.0, 0.0, 0.0], [apex[0], apex[1], 0.0], [0.4, 0.2, 0.5 + 0.5 * height]];
            Surface::from_triangles([[a, b, c], [a, b, d], [a, c, d], [b, c, d]].map(Triangle)).unwrap()
        }
    }
}

/// A box that starts at 1 and cools on all sides: the product of three walls. It runs for so many of its `lifetimes`.
fn cooled(size: Point, transfer: f64, lifetimes: f64) -> Posed {
    let walls = Arc::new(size.map(|width| CooledWall::new(width, transfer)));
    // About the rate at which its slowest mode decays.
    let rate: f64 = size.iter().map(|width| 1.0 / (0.1 * width * width + 0.5 * width / transfer)).sum();
    let problem =
        body(cuboid(size), lifetimes / rate).initial_value(1.0).default_condition(exchange(transfer, 0.0));
    let across = walls.clone();
    let power = move |side: usize, t| {
        let factor = |axis: usize| {
            if axis == side / 2 { -K * across[axis].outflow(t) } else { across[axis].content(t) }
        };
        Some(Known::exactly((0..3).map(factor).product()))
    };
    Posed::new(
        problem,
        1.0,
        Arc::new(move |t, x| (0..3).map(|axis| walls[axis].at(t, x[axis])).product()),
        Arc::new(power),
    )
}

/// A box that is insulated but for its bottom, where the `flux` is k times that.
fn from_below(
    size: Point,
    end: f64,
    condition: Condition,
    flux: impl Fn(f64) -> f64 + Send + Sync + 'static,
) -> (Problem, Power) {
    let problem = body(cuboid(size), end).default_condition(Condition::insulated()).condition([4], condition);
    (
        problem,
        Arc::new(move |side, t| {
            Some(Known::exactly(if side == 4 { K * size[0] * size[1] * flux(t) } else { 0.0 }))
        }),
    )
}

/// Up to eight cycles of the temperature under a box.
fn cycles(random: &mut Random, size: Point) -> Posed {
    let transfer = if random.below(3) == 0 { CooledWall::HELD } else { random.decades(0.0, 3.0) / size[2] };
    let omega = random.decades(0.0, 1.7) / size[2].powi(2);
    let end = random.between(1.0, 8.0) * TAU / omega;
    let wall = CooledWall::new(2.0 * size[2], transfer);
    let at_face = wall.clone();
    let condition = exchange(transfer, Datum::function(move |t, _| (omega * t).sin()));
    let (problem, power) = from_below(size, end, condition, move |t| at_face.inflow_in_cycle(omega, t));
    let posed = Posed::new(problem, 2.0, Arc::new(move |t, [.., z]| wall.in_cycle(omega, t, z)), power);
    Posed { doubt: 1e-8, breaks: (1..8).map(|k| f64::from(k) * TAU / omega).collect(), ..posed }
}

/// A pulse of the flux or of the ambient temperature under a box, as a series or as a function.
fn pulse(random: &mut Random, size: Point) -> Posed {
    let depth = size[2];
    let end = depth * depth * random.decades(-0.7, 2.0);
    let on = random.between(-0.3, 0.4).max(0.0) * end;
    let off = on + random.decades(-2.0, -0.4) * end;
    let shape = move |t: f64| f64::from(on < t && t < off);
    let datum = |height: f64, is_series: bool| {
        if is_series {
            let rows = [[-1.0, 0.0], [on, 0.0], [on, height], [off, height], [off, 0.0], [end, 0.0]];
            return Datum::from(TimeSeries::new(rows).unwrap());
        }
        Datum::function(move |t, _| height * shape(t)).sample_at_times([on, off])
    };
    let is_series = random.below(2) == 0;
    let posed = if random.below(2) == 0 {
        let flux = 1.0 / heated_wall(depth, off - on, 0.0);
        let (problem, power) =
            from_below(size, end, Condition::flux(datum(K * flux, is_series)), move |t| flux * shape(t));
        let exact =
            move |t, [.., z]: Point| flux * (heated_wall(depth, t - on, z) - heated_wall(depth, t - off, z));
        Posed::new(problem, 1.0, Arc::new(exact), power)
    } else {
        let transfer = random.decades(0.0, 2.0) / depth;
        let wall = CooledWall::new(2.0 * depth, transfer);
        let at_face = wall.clone();
        let since = move |age: f64| if age > 0.0 { at_face.outflow(age) } else { 0.0 };
        let (problem, power) = from_below(size, end, exchange(transfer, datum(1.0, is_series)), move |t| {
            since(t - on) - since(t - off)
        });
        Posed::new(problem, 1.0, Arc::new(move |t, [.., z]| wall.at(t - off, z) - wall.at(t - on, z)), power)
    };
    Posed { breaks: vec![on, off], ..posed }
}

/// An L that starts at 1 and cools on all sides: a wall, times the solution in the plane to a millionth at `probes`.
fn cooled_l(random: &mut Random) -> (Posed, Vec<[f64; 4]>) {
    let corners = l_shape(random);
    let height = random.between(0.3, 1.0);
    let transfer = if random.below(2) == 0 { CooledWall::HELD } else { random.decades(0.0, 2.0) };
    let end = random.decades(-2.0, -1.0);
    let problem =
        body(prism(&corners, height), end).initial_value(1.0).default_condition(exchange(transfer, 0.0));
    let mut probes = probes(random, &problem);
    // One lies behind the reentrant edge.
    let behind = random.decades(-1.5, -0.8);
    probes[1] = [end, corners[0][0] - behind, corners[0][1] - 0.7 * behind, 0.4 * height];

    let section = heatbem::Problem::new(Boundary::polygon(&corners).unwrap(), end).unwrap();
    let section = section
        .material(Material::new(K, K).unwrap())
        .initial_value(1.0)
        .default_condition(exchange(transfer, 0.0));
    let in_plane = probes.iter().map(|&[t, x, y, _]| [t, x, y]);
    let step = Adaptive::new(&section).probes(in_plane).field(false).accuracy(1e-6).last().unwrap().unwrap();
    let wall = CooledWall::new(height, transfer);
    let exact =
        move |t, [x, y, z]: Point| step.solution().temperature(t, [x, y]).unwrap_or(f64::NAN) * wall.at(t, z);
    (Posed { doubt: 1e-6, ..Posed::new(problem, 1.0, Arc::new(exact), Arc::new(|_, _| None)) }, probes)
}

/// A [`burst`], with a given temperature on all sides or with any conditions.
fn bursting(random: &mut Random, surface: Surface, end: f64, source: (Point, f64), is_mixed: bool) -> Posed {
    let problem = with_burst(surface.clone(), end, source, |_| if is_mixed { random.below(5) } else { 0 });
    let (exact, gradient) = burst(source.0, source.1);
    Posed::new(problem, 100.0, exact, power_of(surface, gradient))
}

/// The power through the sides of a `surface`, from the `gradient` of the temperature.
pub(super) fn power_of(
    surface: Surface,
    gradient: impl Fn(f64, Point) -> Point + Send + Sync + 'static,
) -> Power {
    let patches = Partition::whole(&surface).patches().to_vec();
    power_through(patches, move |t, x| scaled(gradient(t, x), K))
}

/// The same of a `flux` k ∇u through the sides of these `patches`, on each of which it is smooth.
pub(super) fn power_through(
    patches: Vec<Patch>,
    flux: impl Fn(f64, Point) -> Point + Send + Sync + 'static,
) -> Power {
    const THIRDS: [[f64; 2]; 3] = [[0.0, 1.0 / 3.0], [1.0 / 3.0, 2.0 / 3.0], [2.0 / 3.0, 1.0]];
    let rules = [8, 12].map(|points| heatbem::quadrature::gauss_legendre(points).unwrap());
    Arc::new(move |side: usize, t: f64| {
        let charts =
            patches.iter().filter(|patch| patch.side() == Some(side)).map(|patch| patch.chart.clone());
        let parts: Vec<Chart> = charts
            .flat_map(|chart| THIRDS.map(|us| THIRDS.map(|vs| chart.part([us, vs]))))
            .flatten()
            .collect();
        let [coarse, fine] = rules.each_ref().map(|rule| {
            let through = |part: &Chart| {
                rule.integrate(|u| {
                    rule.integrate(|v| dot(flux(t, part.point([u, v])), part.vector_area([u, v])))
                })
            };
            parts.iter().map(through).sum::<f64>()
        });
        Some(Known { value: fine, doubt: (fine - coarse).abs() })
    })
}

/// Deep, near a side, on it, near an edge, and early.
pub(super) fn probes(random: &mut Random, problem: &Problem) -> Vec<[f64; 4]> {
    let surface = problem.surface();
    let thickness = if surface.is_exterior() { 0.5 } else { 6.0 * surface.volume() / surface.area() };
    let mut probe = |late: f64, share: f64, margin: f64| loop {
        let t = problem.end_time() * if late == 1.0 { 1.0 } else { late * random.between(0.6, 1.0) };
        let side = random.below(surface.side_count());
        let triangles: Vec<usize> = (0..surface.len()).filter(|&k| surface.side_of(k) == side).collect();
        let triangle = triangles[random.below(triangles.len())];
        let at = [random.between(0.05, 0.6), margin * random.between(0.5, 1.0)];
        let foot = surface.point(triangle, at);
        let depth = share * t.sqrt().min(0.5 * thickness);
        let [x, y, z] = [0, 1, 2].map(|axis| foot[axis] - depth * surface.normal(triangle, at)[axis]);
        if surface.locate([x, y, z]) != Location::Outside {
            break [t, x, y, z];
        }
    };
    vec![
        probe(1.0, 0.45, 0.35),
        probe(0.9, 0.05, 0.35),
        probe(0.7, 0.0, 0.35),
        probe(0.8, 0.1, 0.05),
        probe(0.1, 0.2, 0.35),
    ]
}

pub const KINDS: [&str; 9] = [
    "quenched, early to late",
    "Biot 1e-4 to 1e8",
    "thin plate",
    "cycles",
    "pulse",
    "burst, given",
    "burst, mixed",
    "exterior, mixed",
    "L, cooled",
];

fn pose(random: &mut Random, turn: usize) -> (Posed, Vec<[f64; 4]>) {
    let size = [1.0, random.between(0.4, 1.0), random.decades(-0.8, 0.0)];
    let lifetimes = random.decades(-0.7, 0.8);
    let end = random.decades(-1.7, 0.0);
    let posed = match turn {
        0 => cooled(size, CooledWall::HELD, lifetimes),
        1 => cooled(size, random.decades(-4.0, 8.0), lifetimes),
        2 => cooled([size[0], size[1], random.decades(-1.7, -1.2)], random.decades(-1.5, 1.5), lifetimes),
        3 => cycles(random, [size[0], size[1], size[2].max(0.3)]),
        4 => pulse(random, size),
        5 | 6 => {
            let gap = end.sqrt() * random.between(0.7, 1.5);
            let source = [random.between(0.0, 1.0), -gap, random.between(0.0, 0.5)];
            let surface = no_box(random);
            bursting(random, surface, end, (source, gap), turn == 6)
        }
        7 => {
            let size = [size[0], size[1], size[2].max(0.3)];
            let gap = 0.5 * size[2].min(size[1]);
            bursting(
                random,
                cuboid(size).complement(),
                (1.0 + 4.0 * end) * gap * gap,
                (size.map(|width| 0.5 * width), gap),
                true,
            )
        }
        _ => return cooled_l(random),
    };
    let probes = probes(random, &posed.problem);
    (posed, probes)
}

/// The [`KINDS`] take turns, and every seventh case stops at a size.
pub fn case(seed: u64) -> Case<Surface> {
    let mut random = Random::new(seed ^ 0x5eed_0000);
    let turn = seed as usize % KINDS.len();
    let (posed, probes) = pose(&mut random, turn);
    let accuracy = (seed % 7 != 6).then(|| posed.span * random.decades(-3.0, -1.7));
    posed.case(KINDS[turn], probes, accuracy, seed)
}
