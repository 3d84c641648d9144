//! The cases with fluxes, convection, radiation, sources and regions.
//!
//! Most are manufactured: each side gets a random kind of condition, and the flux that makes a known temperature meet it.

use std::f64::consts::PI;
use std::sync::Arc;

use heatbem::{Boundary, Condition, Datum, Material, Outline, Point, Problem, Region, Start};

use super::case::{Case, Known, Power};
use super::plane::{Field, Posed, power_of, probes, source, star};
use super::random::Random;
use super::walls::CooledWall;

const STEFAN_BOLTZMANN: f64 = 5.670_374_419_184_429e-8;

/// The units of a case, whose own size, conductivity and diffusivity are 1.
#[derive(Clone, Copy)]
pub struct Units {
    pub size: f64,
    pub clock: f64,
    pub conductivity: f64,
    pub span: f64,
    pub level: f64,
}

impl Units {
    pub fn random(random: &mut Random) -> Self {
        let size = random.decades(-3.0, 0.5);
        Self {
            size,
            clock: size * size / random.decades(-7.0, -4.0),
            conductivity: random.decades(-1.0, 2.0),
            span: random.decades(-1.0, 2.5),
            level: 300.0 * random.below(2) as f64,
        }
    }

    pub fn rectangle(self, height: f64) -> Boundary {
        Boundary::interior(self.polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, height], [0.0, height]]), Vec::new())
            .unwrap()
    }

    pub fn material(self, conductivity: f64, heat_capacity: f64) -> Material {
        let capacity = self.conductivity * self.clock / self.size.powi(2);
        Material::new(conductivity * self.conductivity, heat_capacity * capacity).unwrap()
    }

    pub fn polygon(self, corners: &[Point]) -> Outline {
        Outline::polygon(&corners.iter().map(|x| x.map(|x| self.size * x)).collect::<Vec<_>>()).unwrap()
    }

    pub fn circle(self, centre: Point, radius: f64) -> Outline {
        Outline::circle(centre.map(|x| self.size * x), self.size * radius).unwrap()
    }

    pub fn field(self, field: impl Fn(f64, Point) -> [f64; 3] + Send + Sync + 'static) -> Field {
        let flux = self.conductivity * self.span / self.size;
        Arc::new(move |t, x| {
            let [u, along_x, along_y] = field(t / self.clock, x.map(|x| x / self.size));
            [self.level + self.span * u, flux * along_x, flux * along_y]
        })
    }

    pub fn problem(self, boundary: Boundary, end_time: f64) -> Problem {
        let problem = Problem::new(boundary, end_time * self.clock).unwrap();
        problem.material(self.material(1.0, 1.0)).initial_value(self.level)
    }
}

/// A quarter of a bar with two sides insulated, which is quenched from the time `start` on, at a Biot number in these `decades`.
pub fn quench(
    random: &mut Random,
    units: Units,
    [start, end_time]: [f64; 2],
    decades: [f64; 2],
) -> (Problem, Field, Power) {
    let height = random.decades(-0.8, 0.0);
    let biot = random.decades(decades[0], decades[1]);
    let h = biot * units.conductivity / units.size;
    let switched = Datum::function(move |t, _| if t > start * units.clock { h } else { 0.0 });
    let cooled = Condition::convection(if start > 0.0 { switched } else { h.into() }, units.level);
    let problem = units.problem(units.rectangle(height), end_time);
    let problem = problem.initial_value(units.level + units.span).default_condition(Condition::insulated());

    let [along_x, along_y] = [2.0, 2.0 * height].map(|width| CooledWall::new(width, biot));
    let walls = [along_x.clone(), along_y.clone()];
    let field = move |t: f64, [x, y]: Point| {
        [walls[0].at(t - start, 1.0 - x) * walls[1].at(t - start, height - y), f64::NAN, f64::NAN]
    };
    let power = move |side, t: f64| {
        let t = t / units.clock - start;
        let outflow = match side {
            _ if t <= 0.0 => 0.0,
            1 => 0.5 * along_x.outflow(t) * along_y.content(t),
            2 => 0.5 * along_y.outflow(t) * along_x.content(t),
            _ => 0.0,
        };
        Some(Known::exactly(-units.conductivity * units.span * outflow))
    };
    (problem.condition([1, 2], cooled), units.field(field), Arc::new(power))
}

/// A line source in a hole of a polygon, or of the plane.
fn hole(random: &mut Random, units: Units, end_time: f64, exterior: bool, start: f64) -> (Problem, Field) {
    let radius = random.between(0.03, 0.12).min(2.0 * end_time.sqrt());
    let holes =
        vec![units.circle([-0.14, 0.0], radius), units.circle([0.14, 0.02], random.between(0.03, 0.12))];
    let field = source([-0.14 + 0.4 * radius, 0.2 * radius], start);
    let boundary = if exterior {
        Boundary::exterior(holes)
    } else {
        Boundary::interior(units.polygon(&star(random)), holes)
    };
    (units.problem(boundary.unwrap(), end_time), units.field(field))
}

/// A hot body on the right of x = 0 is put against a cold one of another material.
fn contact(random: &mut Random, units: Units, end_time: f64) -> (Problem, Field) {
    let (conductivity, capacity) = (random.decades(-2.0, 4.0), random.decades(-0.5, 0.5));
    let (kappa, effusivity) = (conductivity / capacity, (conductivity * capacity).sqrt());
    let between = effusivity / (1.0 + effusivity);
    let field = move |t: f64, [x, _]: Point| {
        let (k, kappa, step) =
            if x > 0.0 { (conductivity, kappa, 1.0 - between) } else { (1.0, 1.0, between) };
        let depth = (4.0 * kappa * t).sqrt().max(1e-100);
        [
            between + step * libm::erf(x / depth),
            k * step * 2.0 / (PI.sqrt() * depth) * (-(x / depth).powi(2)).exp(),
            0.0,
        ]
    };
    let (width, height) = (random.decades(-1.5, -0.3), random.decades(-0.7, 0.0));
    let rectangle = |left: f64| {
        let corners = [[left, 0.0], [width, 0.0], [width, height], [left, height]];
        Boundary::interior(units.polygon(&corners), Vec::new()).unwrap()
    };
    let hot = Region::new(rectangle(0.0), units.material(conductivity, capacity));
    let problem =
        units.problem(rectangle(-0.6), end_time).regions([hot.initial_value(units.level + units.span)]);
    (problem.unwrap(), units.field(field))
}

/// A round wire with a source, in a uniform gradient: everything warms at one rate.
pub fn wire(random: &mut Random, units: Units, end_time: f64, radius: f64) -> (Problem, Field) {
    let k = random.decades(-1.0, 4.0);
    let capacity = random.decades(-0.5, 0.5);
    let (rate, q, beta) = (0.5 / end_time.max(0.5), 0.5 / radius.powi(2), (1.0 - k) / (1.0 + k));
    // u = rate · t + b r² + c ln r + const in either material, with ρc · rate = 4 k b + q.
    let (inner, outer) = ((capacity * rate - q) / (4.0 * k), rate / 4.0);
    let logarithm = 2.0 * radius.powi(2) * (k * inner - outer);
    let field = move |t: f64, [x, y]: Point| {
        let (square, rim) = (x * x + y * y, radius.powi(2));
        if square < rim {
            return [1.0 + rate * t + inner * (square - rim) + 0.2 * (1.0 + beta) * x, f64::NAN, f64::NAN];
        }
        let dipole = 0.2 * beta * rim / square;
        let radial = 2.0 * outer + (logarithm - 2.0 * dipole * x) / square;
        let u = 1.0
            + rate * t
            + outer * (square - rim)
            + 0.5 * logarithm * (square / rim).ln()
            + (0.2 + dipole) * x;
        [u, radial * x + 0.2 + dipole, radial * y]
    };
    let (field, disk) =
        (units.field(field), Boundary::interior(units.circle([0.0; 2], radius), Vec::new()).unwrap());
    let source = q * units.conductivity * units.span / units.size.powi(2);
    let (at_start, boundary) =
        (field.clone(), Boundary::interior(units.polygon(&star(random)), Vec::new()).unwrap());
    let problem = units.problem(boundary, end_time).initial(move |x| at_start(0.0, x)[0]);
    (problem.regions([Region::new(disk, units.material(k, capacity)).source(source)]).unwrap(), field)
}

/// A random condition on `side` that the `field` meets.
fn condition(random: &mut Random, units: Units, problem: &Problem, side: usize, field: Field) -> Condition {
    let (h, end_time) = (random.decades(-1.0, 3.0) * units.conductivity / units.size, problem.end_time());
    let (kind, boundary, swing) = (random.below(4), problem.boundary().clone(), random.below(2) as f64);
    // Only elements in time take an h that changes, or radiation outside a steady state.
    let (is_given, is_steady) = (problem.starts_from() == Start::Given, problem.is_steady());
    let transfer = move |t: f64, x: Point| {
        h * (1.0 + 0.5 * swing * (5.0 * f64::from(is_given) * t / end_time + 3.0 * x[0] / units.size).sin())
    };
    let (h, emissivity) =
        (f64::from(kind >= 2), 0.9 * f64::from(kind == 3 && units.level > 0.0 && (is_given || is_steady)));
    let flux = {
        let field = field.clone();
        move |t, x| {
            let ([u, along_x, along_y], normal) = (field(t, x), boundary.normal(side, boundary.nearest(x).s));
            let radiated = emissivity * STEFAN_BOLTZMANN * (u.powi(4) - units.level.powi(4));
            along_x * normal[0] + along_y * normal[1] + h * transfer(t, x) * (u - units.level) + radiated
        }
    };
    let convection = Condition::convection(Datum::function(transfer), units.level);
    match kind {
        0 => Condition::temperature(Datum::function(move |t, x| field(t, x)[0])),
        1 => Condition::flux(flux),
        _ => Condition::flux(flux).and(convection).and(Condition::radiation(emissivity, units.level)),
    }
}

/// The problem with such a condition on each side.
pub fn with_conditions(
    random: &mut Random,
    units: Units,
    mut problem: Problem,
    field: Field,
) -> (Problem, Field, Power) {
    for side in 0..problem.boundary().side_count() {
        let met_by_field = condition(random, units, &problem, side, field.clone());
        problem = problem.condition([side], met_by_field);
    }
    let power = power_of(field.clone(), problem.boundary().clone());
    (problem, field, power)
}

/// The five kinds take turns.
pub fn case(seed: u64) -> Case<Boundary> {
    let mut random = Random::new(seed);
    let end_time = random.decades(-2.5, 0.5);
    let start = random.between(-0.5, 0.5).max(0.0) * end_time;
    let units = Units::random(&mut random);
    let (kind, (problem, field, power)) = if seed.is_multiple_of(5) {
        ("quenched by convection", quench(&mut random, units, [0.0, end_time], [-2.0, 2.0]))
    } else {
        let (kind, (problem, field)) = match seed % 5 {
            1 => ("mixed, with holes", hole(&mut random, units, end_time, false, start)),
            2 => ("mixed, exterior", hole(&mut random, units, end_time, true, start)),
            3 => ("two bodies in contact", contact(&mut random, units, end_time)),
            _ => {
                let radius = random.between(0.05, 0.2);
                ("wire with a source", wire(&mut random, units, end_time, radius))
            }
        };
        (kind, with_conditions(&mut random, units, problem, field))
    };
    let probes =
        probes(&mut random, problem.partition().skeleton(), units.size, [end_time, units.clock], true);
    let exact = Arc::new(move |t, x| field(t, x)[0]);
    Posed {
        kind,
        problem,
        probes,
        exact,
        power,
        breaks: vec![start * units.clock],
        finest: 0.0,
        span: units.span,
    }
    .case(seed, &mut random)
}
