//! Seeded random problems with known solutions, and the errors of runs on them against their estimates.

mod physics;
pub mod solids;

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use heatbem::mesh::Location;
use heatbem::{Adaptive, Boundary, Condition, Degree, Method, Outline, Point, Problem};

type Exact = Arc<dyn Fn(f64, Point) -> f64 + Send + Sync>;

/// A linear congruential generator, of which the high bits are used.
struct Random(u64);

impl Random {
    fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        low + (high - low) * (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    fn decades(&mut self, low: f64, high: f64) -> f64 {
        10f64.powf(self.between(low, high))
    }

    fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }
}

/// A problem of size 1 with κ = 1, before it is scaled.
struct Shape {
    kind: &'static str,
    corners: Vec<Point>,
    holes: Vec<(Point, f64)>,
    exact: Exact,
    /// u₀ if it is constant, and u_D on each side if they are.
    initial: Option<f64>,
    sides: Option<[f64; 4]>,
}

fn polar(radius: f64, angle: f64) -> Point {
    [radius * angle.cos(), radius * angle.sin()]
}

/// A polygon round the origin that keeps a distance of 0.3 from it.
fn star(random: &mut Random) -> Vec<Point> {
    let count = 5 + random.below(6);
    (0..count)
        .map(|k| polar(random.between(0.5, 1.0), TAU * (k as f64 + random.between(-0.2, 0.2)) / count as f64))
        .collect()
}

/// The temperature round a source at `at` that is switched on at the time `start`.
fn source(at: Point, start: f64) -> impl Fn(f64, Point) -> f64 {
    move |t, [x, y]| match t - start {
        age if age > 0.0 => heatbem::kernels::e1(((x - at[0]).powi(2) + (y - at[1]).powi(2)) / (4.0 * age)),
        _ => 0.0,
    }
}

/// A wall of that `width` that starts at 1 with both faces at 0, by images early and by Fourier's series late.
pub fn wall(width: f64, t: f64, x: f64) -> f64 {
    if t < 0.05 * width * width {
        let tail = |distance: f64| libm::erfc(distance / (2.0 * t.sqrt()));
        let image =
            |k: i32| (-1f64).powi(k) * (tail(f64::from(k) * width + x) + tail(f64::from(k + 1) * width - x));
        return 1.0 - (0..6).map(image).sum::<f64>();
    }
    let mode = |k: f64| 4.0 / (k * PI) * (k * PI * x / width).sin() * (-(k * PI / width).powi(2) * t).exp();
    (0..8).map(|k| mode(f64::from(2 * k + 1))).sum()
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

fn shape(random: &mut Random, seed: u64, end_time: f64) -> Shape {
    let new = |kind, corners, exact| Shape {
        kind,
        corners,
        holes: Vec::new(),
        exact,
        initial: Some(0.0),
        sides: None,
    };
    let height = random.decades(-0.8, 0.0);
    let rectangle = vec![[0.0, 0.0], [1.0, 0.0], [1.0, height], [0.0, height]];
    let start = if random.below(2) == 0 { 0.0 } else { random.between(0.0, 0.5) * end_time };
    match seed % 7 {
        0 => {
            let exact = Arc::new(move |t, [x, y]: Point| wall(1.0, t, x) * wall(height, t, y));
            Shape { initial: Some(1.0), sides: Some([0.0; 4]), ..new("quenched rectangle", rectangle, exact) }
        }
        1 => {
            let exact = Arc::new(move |t, x| hot_bottom([1.0, height], t, x));
            Shape { sides: Some([1.0, 0.0, 0.0, 0.0]), ..new("hot side", rectangle, exact) }
        }
        2 => {
            let corners = star(random);
            let further = 1.0 + end_time.sqrt().min(1.0) * random.between(0.3, 1.0);
            let outside = corners[0].map(|x| x * further);
            new("source outside a polygon", corners, Arc::new(source(outside, start)))
        }
        3 | 4 => {
            let radius = random.between(0.03, 0.12).min(2.0 * end_time.sqrt());
            let holes = vec![([-0.14, 0.0], radius), ([0.14, 0.02], random.between(0.03, 0.12))];
            let exact = Arc::new(source([-0.14 + 0.4 * radius, 0.2 * radius], start));
            let (kind, corners) =
                if seed % 7 == 3 { ("source in a hole", star(random)) } else { ("exterior", Vec::new()) };
            Shape { holes, ..new(kind, corners, exact) }
        }
        5 => {
            // The side from the first corner to the second lies on y = 0, and is switched on at once.
            let top = (1..4).map(|k| polar(random.between(0.5, 1.0), PI * f64::from(k) / 4.0));
            let corners = [[-0.6, 0.0], [0.7, 0.0]].into_iter().chain(top).collect();
            let exact = move |t: f64, [_, y]: Point| {
                if t > start { libm::erfc(y.max(0.0) / (2.0 * (t - start).sqrt())) } else { 0.0 }
            };
            new("front from one side", corners, Arc::new(exact))
        }
        _ => {
            // The leading singularity of a reentrant corner at the origin, spreading from there.
            let (angle, age) = (random.between(1.2, 1.9) * PI, end_time * random.between(0.3, 1.0));
            let rim = (0..5).map(|k| polar(random.between(0.6, 1.0), angle * (f64::from(k) / 4.0 - 0.5)));
            let exact = move |t: f64, [x, y]: Point| {
                let (alpha, r) = (PI / angle, x.hypot(y));
                let radial = (r / age.sqrt().min(1.0)).powf(alpha) * (-r * r / (4.0 * (t + age))).exp();
                radial * (alpha * y.atan2(x)).cos() * (1.0 + t / age).powf(-1.0 - alpha)
            };
            Shape {
                initial: None,
                ..new("reentrant corner", [[0.0, 0.0]].into_iter().chain(rim).collect(), Arc::new(exact))
            }
        }
    }
}

/// Five probes in a domain of that `size`, whose end time is the product of one for size 1 and of a `clock`. If they may
/// be `on` the sides, a third of them are.
fn probes(
    random: &mut Random,
    boundary: &Boundary,
    size: f64,
    [end_time, clock]: [f64; 2],
    on: bool,
) -> Vec<[f64; 3]> {
    let mut probes = Vec::new();
    while probes.len() < 5 {
        // Early, late or anywhere in time; in the reach of the heat, and often very close to the boundary.
        let fraction = [1.0, random.decades(-3.0, -1.0), random.between(0.1, 1.0)][probes.len().min(2)];
        let (side, s) = (
            random.below(boundary.side_count()),
            [0.5, 0.01, random.between(0.0, 1.0)][random.below(4).min(2)],
        );
        let depth = size * (fraction * end_time).sqrt().min(0.3) * random.decades(-2.5, 0.5);
        let [x, y] = [0, 1].map(|k| boundary.point(side, s)[k] - depth * boundary.normal(side, s)[k]);
        if on && random.below(3) == 0 {
            let [x, y] = boundary.point(side, if s == 0.01 { 0.0 } else { s });
            probes.push([fraction * end_time * clock, x, y]);
        } else if matches!(boundary.locate([x, y]), Location::Inside) {
            probes.push([fraction * end_time * clock, x, y]);
        }
    }
    probes
}

/// One problem with its probes, their temperatures, and how it is to be solved.
pub struct Case {
    pub kind: &'static str,
    adaptive: Adaptive,
    probes: Vec<[f64; 3]>,
    expected: Vec<f64>,
    /// The accuracy that is asked for, unless the run stops at a size.
    pub accuracy: Option<f64>,
}

/// What came of a probe.
pub struct Outcome {
    pub error: f64,
    pub estimate: f64,
}

impl Outcome {
    /// The error over its estimate. Both vanish where the temperature is given.
    pub fn ratio(&self) -> f64 {
        if self.error > 0.0 { self.error / self.estimate } else { 0.0 }
    }
}

impl Case {
    /// The kinds take turns, and every fourth case stops at a size.
    pub fn new(seed: u64) -> Self {
        let mut random = Random(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let end_time = random.decades(-2.5, 0.5);
        let Shape { kind, corners, holes, exact, initial, sides } = shape(&mut random, seed, end_time);
        let (size, kappa, span) =
            (random.decades(-4.0, 3.0), random.decades(-7.0, 1.0), random.decades(-2.0, 3.0));
        let (level, clock) = (300.0 * random.below(2) as f64, size * size / kappa);
        let place = |x: Point| x.map(|x| size * x);
        let holes: Vec<_> = holes
            .iter()
            .map(|&(centre, radius)| Outline::circle(place(centre), size * radius).unwrap())
            .collect();
        let boundary = match corners.into_iter().map(place).collect::<Vec<_>>() {
            corners if corners.is_empty() => Boundary::exterior(holes),
            corners => Boundary::interior(Outline::polygon(&corners).unwrap(), holes),
        }
        .unwrap();
        let exact: Exact = Arc::new(move |t, x| level + span * exact(t / clock, x.map(|x| x / size)));

        let probes = probes(&mut random, &boundary, size, [end_time, clock], false);
        let expected = probes.iter().map(|&[t, x, y]| exact(t, [x, y])).collect();

        let method = if seed % 5 == 4 { Method::Indirect } else { Method::Direct };
        let (problem, at_start) = (
            Problem::new(boundary, end_time * clock).unwrap().diffusivity(kappa).method(method),
            exact.clone(),
        );
        let problem = match initial {
            Some(value) => problem.initial_value(level + span * value),
            None => problem.initial(move |x| at_start(0.0, x)),
        };
        let problem = match sides {
            Some(values) => (0..4).fold(problem, |all, k| {
                all.condition([k], Condition::dirichlet_value(level + span * values[k]))
            }),
            None => problem.dirichlet(move |t, x| exact(t, x)),
        };
        Self::of(kind, &problem, probes, expected, (seed % 4 != 3).then_some(span), &mut random)
    }

    /// To a random accuracy if there is a `span`, and else to a random size.
    fn of(
        kind: &'static str,
        problem: &Problem,
        probes: Vec<[f64; 3]>,
        expected: Vec<f64>,
        span: Option<f64>,
        random: &mut Random,
    ) -> Self {
        let adaptive = Adaptive::new(problem).probes(probes.clone()).field(false);
        let accuracy = span.map(|span| span * random.decades(-6.0, -2.0));
        let adaptive = match accuracy {
            Some(accuracy) => adaptive.accuracy(accuracy),
            None => adaptive
                .degree(Degree::new(random.below(2), random.below(2)).unwrap())
                .until(50 + random.below(400)),
        };
        Self { kind, adaptive, probes, expected, accuracy }
    }

    /// The outcome at each probe, and whether the run has done what it was asked.
    pub fn run(self) -> (Vec<Outcome>, bool) {
        let step = self.adaptive.last().unwrap().unwrap();
        let found = step.solution().temperatures_at(&self.probes).unwrap();
        let estimates = step.errors().unwrap().temperatures_at(&self.probes).unwrap();
        let outcome =
            |k: usize| Outcome { error: (found[k] - self.expected[k]).abs(), estimate: estimates[k] };
        ((0..found.len()).map(outcome).collect(), step.stop().unwrap().is_success())
    }
}
