//! What a long history and many inclusions cost by shifts.

use std::f64::consts::TAU;
use std::hint::black_box;

use heatbem::{Adaptive, Boundary, Condition, Datum, Material, Problem, Region, Stop, Time, TimeSeries};
use heatbem_benches::compare;

const HOUR: f64 = 3600.0;
const HOURS: usize = 8760;

fn rectangle([left, bottom]: [f64; 2], [right, top]: [f64; 2]) -> Boundary {
    Boundary::polygon(&[[left, bottom], [right, bottom], [right, top], [left, top]]).unwrap()
}

/// Solves, and takes the temperature and its error at each probe.
fn solve(problem: &Problem, probes: &[[f64; 3]], accuracy: f64) {
    let run = Adaptive::new(problem).probes(probes.iter().copied()).accuracy(accuracy);
    let step = run.time(Time::Shifts).field(false).last().unwrap().unwrap();
    assert_eq!(step.stop(), Some(Stop::Accuracy));
    black_box(step.solution().temperatures_at(probes).unwrap());
    black_box(step.errors().unwrap().temperatures_at(probes).unwrap());
}

/// An insulated wall that a concrete floor passes through, for a year with that temperature `outside`.
fn wall(outside: Datum) -> Problem {
    let concrete = Region::new(rectangle([0.0, 0.4], [0.3, 0.6]), Material::new(2.0, 2.2e6).unwrap());
    Problem::new(rectangle([0.0; 2], [0.3, 1.0]), HOURS as f64 * HOUR)
        .unwrap()
        .material(Material::new(0.2, 8e5).unwrap())
        .regions([concrete])
        .unwrap()
        .initial_value(20.0)
        .default_condition(Condition::insulated())
        .condition([1], Condition::convection(8.0, 20.0))
        .condition([3], Condition::convection(25.0, outside))
}

/// The seasons, the days, and spells that do not repeat.
fn weather() -> TimeSeries {
    let row = |hour: usize| {
        let day = hour as f64 / 24.0;
        let spells = 3.0 * (day / 1.7).sin() * (day / 0.61).cos();
        [hour as f64 * HOUR, 10.0 - 10.0 * (TAU * day / 365.0).cos() - 4.0 * (TAU * day).cos() + spells]
    };
    TimeSeries::new((0..=HOURS).map(row)).unwrap()
}

/// A square that is heated from one side, with so many `rows` of ten fibres.
fn fibres(rows: usize) -> Problem {
    let fibre = |k: usize| {
        let centre = [0.05 + 0.1 * (k % 10) as f64, ((k / 10) as f64 + 0.5) / rows as f64];
        Region::new(Boundary::circle(centre, 0.03).unwrap(), Material::new(20.0, 2.0).unwrap())
    };
    Problem::new(rectangle([0.0; 2], [1.0; 2]), 0.2)
        .unwrap()
        .material(Material::new(1.0, 1.0).unwrap())
        .regions((0..10 * rows).map(fibre))
        .unwrap()
        .default_condition(Condition::insulated())
        .condition([3], Condition::temperature(1.0))
}

fn main() {
    // On the inside of the floor. The ten times span the same lags as the hours.
    let hourly: Vec<[f64; 3]> = (1..=HOURS).map(|hour| [hour as f64 * HOUR, 0.3, 0.5]).collect();
    let ten: Vec<[f64; 3]> =
        (0..10).map(|k| [(HOURS as f64).powf(f64::from(k) / 9.0) * HOUR, 0.3, 0.5]).collect();
    let (year, step) = (wall(weather().into()), wall((-5.0).into()));
    compare(
        "a year at 8,760 times over a step at ten, to 1e-4",
        5,
        [&|| solve(&year, &hourly, 3e-3), &|| solve(&step, &ten, 3e-3)],
    );

    let probes: Vec<[f64; 3]> = (1..=10).map(|k| [0.02 * f64::from(k), 0.2, 0.4]).collect();
    let (many, few) = (fibres(10), fibres(1));
    compare(
        "100 inclusions over 10, to 1e-3",
        2,
        [&|| solve(&many, &probes, 1e-3), &|| solve(&few, &probes, 1e-3)],
    );
}
