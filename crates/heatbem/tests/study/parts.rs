//! The cases in three dimensions with curved faces or with regions.

use std::f64::consts::TAU;
use std::sync::Arc;

use heatbem::mesh::solid::vector::{add, distance, norm, scaled, sub};
use heatbem::solid::{Point, Problem, Region, Surface};
use heatbem::{Condition, Datum, Material, Start};

use super::case::Case;
use super::random::Random;
use super::shapes::{ball_of_cells, plate_with_bores};
use super::solid_states::{Wave, steady};
use super::solids::{K, Posed, START, body, cuboid, power_through, probes};

pub const KINDS: [&str; 7] = [
    "curved, steady",
    "curved, periodic",
    "a quenched sphere",
    "two materials",
    "a heated inclusion",
    "a sphere of cells",
    "bores of facets",
];

fn direction(random: &mut Random) -> Point {
    let vector = [(); 3].map(|()| random.between(-1.0, 1.0));
    scaled(vector, norm(vector).recip())
}

/// A ball, a shell, a slanted rod or coin, or all that is outside a ball; and a pole that is not in it.
fn curved(random: &mut Random) -> (Surface, Wave) {
    let ball = |radius: f64| Surface::sphere([0.0; 3], radius).unwrap();
    let gap = random.between(0.2, 0.6);
    let beside =
        |reach: f64, towards: Point| Wave { pole: scaled(towards, reach + gap), frequency: 0.0, gap };
    let towards = direction(random);
    let inside =
        |radius: f64| Wave { pole: scaled(towards, 0.4 * radius), frequency: 0.0, gap: 0.6 * radius };
    match random.below(4) {
        0 => (ball(0.5), beside(0.5, towards)),
        1 => {
            let radius = random.between(0.1, 0.45);
            (ball(0.5).with_holes(&[ball(radius)]).unwrap(), inside(radius))
        }
        2 => (ball(0.5).complement(), inside(0.5)),
        _ => {
            let angle = random.between(0.15, 1.4);
            let end = scaled(direction(random), 0.5 * angle.sin());
            (Surface::cylinder(scaled(end, -1.0), end, 0.5 * angle.cos()).unwrap(), beside(0.5, towards))
        }
    }
}

/// A `ball` that starts at 100 K above its surface. Its modes are sin(2πkr) / 2πkr.
fn quenched(random: &mut Random, ball: Surface) -> (Posed, Vec<[f64; 4]>) {
    let problem = body(ball, random.decades(-3.0, -0.7)).initial_value(START).dirichlet_value(START - 100.0);
    let exact = |t: f64, x: Point| {
        let r = norm(x).max(1e-4);
        let term = |k: i32| {
            let number = TAU * f64::from(k);
            -2.0 * f64::from((-1i32).pow(k as u32)) * (number * r).sin() / (number * r)
                * (-number * number * t).exp()
        };
        START - 100.0 + 100.0 * (1..400).map(term).sum::<f64>()
    };
    let probes = probes(random, &problem);
    (Posed::new(problem, 100.0, Arc::new(exact), Arc::new(|_, _| None)), probes)
}

/// The temperature and k ∇u.
type Known = (f64, Point);

/// The steady state in which all sides have the temperature of a `field`.
fn held(
    random: &mut Random,
    problem: Problem,
    field: impl Fn(Point) -> Known + Copy + Send + Sync + 'static,
) -> (Posed, Vec<[f64; 4]>) {
    let problem = problem.default_condition(Condition::temperature(Datum::in_space(move |_, x| field(x).0)));
    let probes = probes(random, &problem);
    let power = power_through(problem.partition().patches().to_vec(), move |_, x| field(x).1);
    (Posed::new(problem, 100.0, Arc::new(move |_, x| field(x).0), power), probes)
}

/// A source beside a box whose upper part has another conductivity, with its image in the interface.
fn two_materials(random: &mut Random) -> (Posed, Vec<[f64; 4]>) {
    let size = [1.0, random.between(0.5, 1.0), random.between(0.5, 1.0)];
    let level = size[2] * (1.0 - random.decades(-2.0, -0.3));
    let ratio = random.decades(-4.0, 4.0);
    let pole = [random.between(0.0, 1.0), -0.4, level - random.between(0.1, 0.4)];
    let image = [pole[0], pole[1], 2.0 * level - pole[2]];
    let reflected = (1.0 - ratio) / (1.0 + ratio);
    let round = |pole: Point, strength: f64, x: Point| {
        (strength / distance(x, pole), scaled(sub(pole, x), strength / distance(x, pole).powi(3)))
    };
    let field = move |x: Point| {
        if x[2] > level {
            let (u, gradient) = round(pole, 40.0 * (1.0 + reflected), x);
            return (START + u, scaled(gradient, ratio * K));
        }
        let [direct, mirrored] = [round(pole, 40.0, x), round(image, 40.0 * reflected, x)];
        (START + direct.0 + mirrored.0, scaled(add(direct.1, mirrored.1), K))
    };
    let layer =
        Region::new(Surface::cuboid([0.0, 0.0, level], size).unwrap(), Material::new(ratio * K, K).unwrap());
    held(random, steady(cuboid(size)).regions([layer]).unwrap(), field)
}

/// A ball with a source and a conductivity of its own, in a uniform gradient, under a face of a cube.
fn inclusion(random: &mut Random) -> (Posed, Vec<[f64; 4]>) {
    let radius = random.decades(-2.5, -0.7);
    let centre = [0.4, 0.55, radius * random.between(1.5, 4.0)];
    let ratio = random.decades(-3.0, 4.0);
    let source = 150.0 * K * ratio.min(1.0) / radius.powi(2);
    let dipole = (1.0 - ratio) / (2.0 + ratio);
    let field = move |x: Point| {
        let offset = sub(x, centre);
        let r = norm(offset);
        let strength = source * radius.powi(3) / (3.0 * K);
        if r < radius {
            let rise = source * (radius.powi(2) - r * r) / (6.0 * ratio * K);
            return (START + strength / radius + rise + 50.0 * (1.0 + dipole) * offset[0], [f64::NAN; 3]);
        }
        let near = 50.0 * dipole * (radius / r).powi(3);
        let radial = scaled(offset, -(strength / r + 3.0 * near * offset[0]) / (r * r));
        (START + strength / r + (50.0 + near) * offset[0], scaled(add(radial, [50.0 + near, 0.0, 0.0]), K))
    };
    let ball = Region::new(Surface::sphere(centre, radius).unwrap(), Material::new(ratio * K, K).unwrap());
    let (posed, mut probes) =
        held(random, steady(cuboid([1.0; 3])).regions([ball.source(source)]).unwrap(), field);
    for (probe, share) in probes.iter_mut().zip([0.5, 1.2]) {
        probe[1..].copy_from_slice(&add(centre, scaled(direction(random), share * radius)));
    }
    (posed, probes)
}

/// A plate with bores, and a source just above one of them. The truth is the facets, which the patches miss.
fn bores(random: &mut Random) -> (Posed, Vec<[f64; 4]>) {
    let thickness = random.between(0.2, 0.8);
    let plate = plate_with_bores(
        [1 + random.below(2), 1],
        thickness,
        random.between(0.1, 0.35),
        8 * (4 + random.below(8)),
    );
    let pole = [random.between(0.3, 0.7), 0.5, thickness + 0.4];
    let field = move |x: Point| {
        (START + 40.0 / distance(x, pole), scaled(sub(pole, x), 40.0 * K / distance(x, pole).powi(3)))
    };
    held(random, steady(plate), field)
}

/// The [`KINDS`] take turns.
pub fn case(seed: u64) -> Case<Surface> {
    let mut random = Random::new(seed ^ 0x9a27_0000);
    let turn = seed as usize % KINDS.len();
    let (surface, wave) = curved(&mut random);
    let (posed, probes) = match turn {
        0 => wave.posed(&mut random, steady(surface).initial_value(START)),
        1 => {
            let period = random.decades(-0.7, 0.7);
            Wave { frequency: TAU / period, ..wave }
                .posed(&mut random, body(surface, period).initial_value(START).start(Start::Periodic))
        }
        2 => quenched(&mut random, Surface::sphere([0.0; 3], 0.5).unwrap()),
        3 => two_materials(&mut random),
        4 => inclusion(&mut random),
        5 => {
            // The truth is the sphere, which the cells miss.
            let (order, halvings) = [(2, 3), (3, 3), (4, 2), (5, 2)][random.below(4)];
            let (posed, mut probes) = quenched(&mut random, ball_of_cells(0.5, order, halvings));
            for probe in &mut probes {
                let within = (0.495 / norm([probe[1], probe[2], probe[3]])).min(1.0);
                probe[1..].iter_mut().for_each(|x| *x *= within);
            }
            (posed, probes)
        }
        _ => bores(&mut random),
    };
    let finest = if turn < 5 { -4.0 } else { -2.7 };
    posed.case(KINDS[turn], probes, Some(100.0 * random.decades(finest, -2.0)), seed)
}
