//! The cases in the plane whose temperature is given all round.

use std::f64::consts::PI;
use std::sync::Arc;

use heatbem::{Boundary, Condition, Method, Outline, Point, Problem};

use super::case::{Case, Exact, Known, Power};
use super::plane::{Field, Posed, polar, power_of, probes, source, star};
use super::random::Random;
use super::walls::{CooledWall, wall};

/// A problem of size 1 with κ = 1, before it is scaled.
struct Shape {
    kind: &'static str,
    corners: Vec<Point>,
    holes: Vec<(Point, f64)>,
    /// Its gradient is NaN where it is not known.
    field: Field,
    /// u₀ if it is constant, and u_D on each side if they are.
    initial: Option<f64>,
    sides: Option<[f64; 4]>,
    /// The heat flows, unless they are those of the field.
    power: Option<Power>,
}

impl Shape {
    fn new(
        kind: &'static str,
        corners: Vec<Point>,
        field: impl Fn(f64, Point) -> [f64; 3] + Send + Sync + 'static,
    ) -> Self {
        Self {
            kind,
            corners,
            holes: Vec::new(),
            field: Arc::new(field),
            initial: Some(0.0),
            sides: None,
            power: None,
        }
    }
}

/// A rectangle that starts at 0 with its bottom at 1, by the integral over time of the flux of its Green's function.
pub fn hot_bottom([width, height]: [f64; 2], t: f64, [x, y]: Point) -> f64 {
    let rule = heatbem::quadrature::gauss_legendre(16).unwrap();
    let rate = |s: f64| {
        let image = |k: i32| y + 2.0 * f64::from(k) * height;
        let flux: f64 = (-60..=60).map(|k| image(k) * (-image(k).powi(2) / (4.0 * s)).exp()).sum();
        wall(width, s, x) * flux / (4.0 * PI * s.powi(3)).sqrt()
    };
    (1..60).map(|k| t * 0.5f64.powi(k)).map(|start| start * rule.integrate(|u| rate(start * (1.0 + u)))).sum()
}

fn rectangle(height: f64) -> Vec<Point> {
    vec![[0.0, 0.0], [1.0, 0.0], [1.0, height], [0.0, height]]
}

fn quenched(height: f64) -> Shape {
    let walls = [1.0, height].map(|width| CooledWall::new(width, CooledWall::HELD));
    let power = move |side: usize, t| {
        Some(Known::exactly(-walls[1 - side % 2].outflow(t) * walls[side % 2].content(t)))
    };
    let field = move |t, [x, y]: Point| [wall(1.0, t, x) * wall(height, t, y), f64::NAN, f64::NAN];
    let shape = Shape::new("quenched rectangle", rectangle(height), field);
    Shape { initial: Some(1.0), sides: Some([0.0; 4]), power: Some(Arc::new(power)), ..shape }
}

/// The side from the first corner to the second lies on y = 0, and is switched on at once.
fn front(random: &mut Random, start: f64) -> Shape {
    let top = (1..4).map(|k| polar(random.between(0.5, 1.0), PI * f64::from(k) / 4.0));
    let field = move |t: f64, [_, y]: Point| {
        if t <= start {
            return [0.0; 3];
        }
        let depth = 2.0 * (t - start).sqrt();
        let a = y.max(0.0) / depth;
        [libm::erfc(a), 0.0, -2.0 / (PI.sqrt() * depth) * (-a * a).exp()]
    };
    Shape::new("front from one side", [[-0.6, 0.0], [0.7, 0.0]].into_iter().chain(top).collect(), field)
}

/// The leading singularity of a reentrant corner at the origin, spreading from there.
fn reentrant(random: &mut Random, end_time: f64) -> Shape {
    let angle = random.between(1.2, 1.9) * PI;
    let age = end_time * random.between(0.3, 1.0);
    let rim = (0..5).map(|k| polar(random.between(0.6, 1.0), angle * (f64::from(k) / 4.0 - 0.5)));
    let alpha = PI / angle;
    let field = move |t: f64, [x, y]: Point| {
        let r = x.hypot(y);
        let radial = (r / age.sqrt().min(1.0)).powf(alpha)
            * (-r * r / (4.0 * (t + age))).exp()
            * (1.0 + t / age).powf(-1.0 - alpha);
        let (sin, cos) = (alpha * y.atan2(x)).sin_cos();
        let outwards = radial * cos * (alpha / r - r / (2.0 * (t + age)));
        let around = -radial * sin * alpha / r;
        [radial * cos, (outwards * x - around * y) / r, (outwards * y + around * x) / r]
    };
    Shape {
        initial: None,
        ..Shape::new("reentrant corner", [[0.0, 0.0]].into_iter().chain(rim).collect(), field)
    }
}

fn shape(random: &mut Random, seed: u64, end_time: f64, height: f64, start: f64) -> Shape {
    match seed % 7 {
        0 => quenched(height),
        1 => {
            let field = move |t, x| [hot_bottom([1.0, height], t, x), f64::NAN, f64::NAN];
            let shape = Shape::new("hot side", rectangle(height), field);
            Shape { sides: Some([1.0, 0.0, 0.0, 0.0]), power: Some(Arc::new(|_, _| None)), ..shape }
        }
        2 => {
            let corners = star(random);
            let further = 1.0 + end_time.sqrt().min(1.0) * random.between(0.3, 1.0);
            let outside = corners[0].map(|x| x * further);
            Shape::new("source outside a polygon", corners, source(outside, start))
        }
        turn @ (3 | 4) => {
            let radius = random.between(0.03, 0.12).min(2.0 * end_time.sqrt());
            let holes = vec![([-0.14, 0.0], radius), ([0.14, 0.02], random.between(0.03, 0.12))];
            let (kind, corners) =
                if turn == 3 { ("source in a hole", star(random)) } else { ("exterior", Vec::new()) };
            Shape { holes, ..Shape::new(kind, corners, source([-0.14 + 0.4 * radius, 0.2 * radius], start)) }
        }
        5 => front(random, start),
        _ => reentrant(random, end_time),
    }
}

fn boundary(shape: &Shape, size: f64) -> Boundary {
    let place = |x: &Point| x.map(|x| size * x);
    let holes = shape
        .holes
        .iter()
        .map(|(centre, radius)| Outline::circle(place(centre), size * radius).unwrap())
        .collect();
    let corners: Vec<Point> = shape.corners.iter().map(place).collect();
    if corners.is_empty() {
        Boundary::exterior(holes)
    } else {
        Boundary::interior(Outline::polygon(&corners).unwrap(), holes)
    }
    .unwrap()
}

/// The seven kinds take turns, and every fifth case has the indirect method.
pub fn case(seed: u64) -> Case<Boundary> {
    let mut random = Random::new(seed);
    let end_time = random.decades(-2.5, 0.5);
    let height = random.decades(-0.8, 0.0);
    let start = if random.below(2) == 0 { 0.0 } else { random.between(0.0, 0.5) * end_time };
    let shape = shape(&mut random, seed, end_time, height, start);
    let size = random.decades(-4.0, 3.0);
    let kappa = random.decades(-7.0, 1.0);
    let span = random.decades(-2.0, 3.0);
    let level = 300.0 * random.below(2) as f64;
    let clock = size * size / kappa;

    let field = shape.field.clone();
    let exact: Exact<Point> = Arc::new(move |t, x| level + span * field(t / clock, x.map(|x| x / size))[0]);
    let flow = shape.power.clone().unwrap_or_else(|| power_of(shape.field.clone(), boundary(&shape, 1.0)));
    let power = Arc::new(move |side, t| Some(flow(side, t / clock)?.times(span)));

    let method = if seed % 5 == 4 { Method::Indirect } else { Method::Direct };
    let mut problem =
        Problem::new(boundary(&shape, size), end_time * clock).unwrap().diffusivity(kappa).method(method);
    let [at_start, on_sides] = [exact.clone(), exact.clone()];
    problem = match shape.initial {
        Some(value) => problem.initial_value(level + span * value),
        None => problem.initial(move |x| at_start(0.0, x)),
    };
    problem = match shape.sides {
        Some(values) => (0..4)
            .fold(problem, |all, k| all.condition([k], Condition::temperature(level + span * values[k]))),
        None => problem.dirichlet(move |t, x| on_sides(t, x)),
    };
    let probes = probes(&mut random, problem.boundary(), size, [end_time, clock], false);
    Posed { kind: shape.kind, problem, probes, exact, power, breaks: vec![start * clock], finest: 0.0, span }
        .case(seed, &mut random)
}
