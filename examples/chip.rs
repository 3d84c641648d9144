//! The chip on a water-cooled heat sink of `docs/tutorial.md` and `examples/problems/chip.toml`, through the
//! library, in metres, seconds, watts and kelvin.
//!
//!     cargo run --release --example chip
//!
//! It prints temperatures, the peak and the heat balance, and writes a report and the tutorial's pictures
//! into `out/chip-rust`.

use std::error::Error;
use std::fs::{self, File};

use heatbem::{
    Adaptive, Boundary, Condition, Extreme, Material, Outline, Problem, Record, Region, TimeSeries,
};
use heatbem_report::{Field, HeatBalance, MeshPicture, ProbeChart, Report, Sampling, Units, format_estimate};

const WATER: f64 = 298.0;
/// The sides of holes are numbered after the eight of the outline.
const CHANNELS: [usize; 2] = [8, 9];
const PROBES: [[f64; 3]; 4] =
    [[0.5, 0.012, 0.0065], [3.0, 0.012, 0.0065], [4.0, 0.012, 0.0065], [3.0, 0.012, 0.003]];

fn problem() -> Result<Problem, Box<dyn Error>> {
    let metres = |corners: &[[u8; 2]]| -> Vec<_> {
        corners.iter().map(|millimetres| millimetres.map(|x| f64::from(x) / 1e3)).collect()
    };
    let outline = metres(&[[0, 0], [24, 0], [24, 6], [17, 6], [17, 7], [7, 7], [7, 6], [0, 6]]);
    let channels = vec![Outline::circle([0.007, 0.0027], 0.0015)?, Outline::circle([0.017, 0.0027], 0.0015)?];
    let part = Boundary::interior(Outline::polygon(&outline)?, channels)?;
    let die = Boundary::polygon(&metres(&[[7, 6], [17, 6], [17, 7], [7, 7]]))?;

    let (copper, silicon) = (Material::new(390.0, 8930.0 * 385.0)?, Material::new(130.0, 1.63e6)?);
    let load = TimeSeries::new([[0.0, 1e9], [3.0, 1e9], [3.0, 2e8], [4.0, 2e8]])?;

    Ok(Problem::new(part, 4.0)?
        .material(copper)
        .regions([Region::new(die, silicon).source(load)])?
        .initial_value(WATER)
        .default_condition(Condition::insulated())
        .condition(CHANNELS, Condition::convection(20_000.0, WATER)))
}

/// Prints the hottest point, and draws the temperature over time there and at an end of the bar.
fn curve_and_peak() -> Result<String, Box<dyn Error>> {
    let curve = (1..=80).map(|k| [f64::from(k) / 20.0, 0.0, 0.003]);
    let adaptive = Adaptive::new(&problem()?).probes(curve).extremes([Extreme::max()]).accuracy(0.01);
    let last = adaptive.last().ok_or("the run had no step")??;
    let peak = last.extremes()?[0];
    let [t, x, y] = peak.probe;
    println!("\nhottest: u({t} s, {x:.4} m, {y:.4} m) = {} K", format_estimate(peak.temperature, peak.error));
    let chart = ProbeChart::with_errors(&last.errors()?, &[&[peak.probe], last.probes()].concat())?;
    Ok(chart.units(Units::Si).svg())
}

fn main() -> Result<(), Box<dyn Error>> {
    let steps = Adaptive::new(&problem()?).probes(PROBES).accuracy(0.01).collect::<Result<Vec<_>, _>>()?;
    let last = steps.last().ok_or("the run had no step")?;
    let (solution, stop) = (last.solution(), last.stop().ok_or("the run has not ended")?);
    println!("{} unknowns: {stop}\n", solution.size().unknowns);

    let errors = last.errors()?.temperatures_at(&PROBES)?;
    let mut probes = Vec::new();
    for (([t, x, y], u), &error) in PROBES.into_iter().zip(solution.temperatures_at(&PROBES)?).zip(&errors) {
        println!("u({t:>3} s, {x} m, {y:.4} m) = {} K", format_estimate(u, error));
        probes.push([t, x, y, u]);
    }
    let balance = HeatBalance::new(solution, Some(&last.errors()?))?;
    println!("\nheat in J/m:");
    balance.rows().iter().for_each(|[name, energy]| println!("{name:>20}  {energy}"));

    let times = vec![0.1, 0.5, 1.5, 3.0, 3.2, 4.0];
    let mut field = Field::new(solution, &Sampling::new().vertices(1200).times(times))?;
    field.estimate(&last.errors()?)?;
    fs::create_dir_all("out/chip-rust")?;
    fs::write("out/chip-rust/temperature.svg", field.svg())?;
    fs::write("out/chip-rust/mesh.svg", MeshPicture::of_solution(solution).svg()?)?;
    fs::write("out/chip-rust/curve.svg", curve_and_peak()?)?;

    let history: Vec<_> = steps.iter().map(Record::from).collect();
    Report::new("Chip on a heat sink", &history, last)
        .region_names(&[Some("chip".into())])
        .group("water", &CHANNELS)
        .balance(&balance)
        .field(&field)
        .probes(&probes)
        .probe_errors(&errors)
        .write(File::create("out/chip-rust/report.html")?)?;
    println!("\nThe report and the pictures are in out/chip-rust.");
    Ok(())
}
