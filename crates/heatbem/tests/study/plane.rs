//! What the cases in the plane have in common.

use std::f64::consts::TAU;
use std::sync::Arc;

use heatbem::mesh::Location;
use heatbem::{Adaptive, Boundary, Degree, Point, Problem};

use super::case::{Case, Exact, Known, Power, integral};
use super::random::Random;

/// The temperature u and the two components of k ∇u.
pub type Field = Arc<dyn Fn(f64, Point) -> [f64; 3] + Send + Sync>;

pub fn polar(radius: f64, angle: f64) -> Point {
    [radius * angle.cos(), radius * angle.sin()]
}

/// A polygon round the origin that keeps a distance of 0.3 from it.
pub fn star(random: &mut Random) -> Vec<Point> {
    let count = 5 + random.below(6);
    (0..count)
        .map(|k| polar(random.between(0.5, 1.0), TAU * (k as f64 + random.between(-0.2, 0.2)) / count as f64))
        .collect()
}

/// The [`Field`] round a source at `at` that is switched on at the time `start`.
pub fn source(at: Point, start: f64) -> impl Fn(f64, Point) -> [f64; 3] {
    move |t, [x, y]| {
        if t <= start {
            return [0.0; 3];
        }
        let [dx, dy] = [x - at[0], y - at[1]];
        let square = dx * dx + dy * dy;
        let argument = square / (4.0 * (t - start));
        let slope = -2.0 * (-argument).exp() / square;
        [heatbem::kernels::e1(argument), slope * dx, slope * dy]
    }
}

/// The flux of `field` through each side.
pub fn power_of(field: Field, boundary: Boundary) -> Power {
    Arc::new(move |side, t| {
        let flux = |s: f64| {
            let [_, along_x, along_y] = field(t, boundary.point(side, s));
            let normal = boundary.normal(side, s);
            Some(Known::exactly(along_x * normal[0] + along_y * normal[1]))
        };
        Some(integral([0.0, 1.0], 64, flux)?.times(boundary.side_length(side)))
            .filter(|known| known.value.is_finite())
    })
}

/// Five probes in a domain of that `size`, whose end time is the product of one for size 1 and of a `clock`. If they may
/// be `on` the sides, a third of them are.
pub fn probes(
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

/// A problem with its solution.
pub struct Posed {
    pub kind: &'static str,
    pub problem: Problem,
    pub probes: Vec<[f64; 3]>,
    pub exact: Exact<Point>,
    pub power: Power,
    /// The times at which its data is not smooth, ascending.
    pub breaks: Vec<f64>,
    /// The finest accuracy that its sums allow.
    pub finest: f64,
    pub span: f64,
}

impl Posed {
    /// To a random accuracy, but in every fourth case to a random size.
    pub fn case(self, seed: u64, random: &mut Random) -> Case<Boundary> {
        let Self { kind, problem, probes, exact, power, breaks, finest, span } = self;
        let adaptive = Adaptive::new(&problem).probes(probes.clone()).field(false);
        let accuracy = (seed % 4 != 3).then(|| finest.max(span * random.decades(-6.0, -2.0)));
        let adaptive = match accuracy {
            Some(accuracy) => adaptive.accuracy(accuracy),
            None => adaptive
                .degree(Degree::new(random.below(2), random.below(2)).unwrap())
                .until(50 + random.below(400)),
        };
        // A difference quotient stays on its side of the boundary and the interfaces.
        let with_step = |probe @ [_, x, y]: [f64; 3]| {
            let depth = problem.partition().skeleton().nearest([x, y]).distance;
            (probe, if depth > 1e-9 * problem.boundary().diameter() { 0.02 * depth } else { 0.0 })
        };
        let doubt = 4.0 * f64::EPSILON * (300.0 + span);
        Case {
            kind,
            adaptive,
            accuracy,
            probes: probes.into_iter().map(with_step).collect(),
            exact,
            doubt,
            power,
            breaks,
        }
    }
}
