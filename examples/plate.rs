//! The steel plate with a hot bore of `docs/tutorial.md` and `examples/problems/plate.toml`, through the
//! library, in metres, seconds and kelvin.
//!
//!     cargo run --release --example plate
//!
//! It prints temperatures and the heat balance, and writes a report and the tutorial's pictures into
//! `out/plate-rust`.

use std::error::Error;
use std::fs::{self, File};

use heatbem::{Adaptive, Boundary, Condition, Outline, Problem, Record, Step};
use heatbem_report::{Field, MeshPicture, Report, Sampling, format_estimate};

/// λ, in W/(m K).
const CONDUCTIVITY: f64 = 45.0;
/// ρc, in J/(m³ K).
const HEAT_CAPACITY: f64 = 3.75e6;
const ROOM: f64 = 293.0;
const END_TIME: f64 = 120.0;
const SIDES: [&str; 5] = ["bottom", "right", "top", "left", "bore"];
const PROBES: [[f64; 3]; 4] =
    [[15.0, 0.1, 0.05], [120.0, 0.1, 0.05], [120.0, 0.15, 0.05], [120.0, 0.07, 0.085]];

fn main() -> Result<(), Box<dyn Error>> {
    let edges = Outline::polygon(&[[0.0, 0.0], [0.2, 0.0], [0.2, 0.1], [0.0, 0.1]])?;
    let bore = Outline::circle([0.07, 0.05], 0.02)?;
    let problem = Problem::new(Boundary::interior(edges, vec![bore])?, END_TIME)?
        .diffusivity(CONDUCTIVITY / HEAT_CAPACITY)
        .initial_value(ROOM)
        .dirichlet_value(ROOM)
        .condition([4], Condition::dirichlet(|t, _x| ROOM + 80.0 * (t / 15.0).min(1.0)));

    let steps = Adaptive::new(&problem).probes(PROBES).accuracy(0.001).collect::<Result<Vec<_>, _>>()?;
    let last = steps.last().ok_or("the run had no step")?;
    let (solution, stop) = (last.solution(), last.stop().ok_or("the run has not ended")?);
    println!("{} elements of degree {}: {stop}\n", last.mesh().len(), solution.degree());

    let (temperatures, errors) =
        (solution.temperatures_at(&PROBES)?, last.errors()?.temperatures_at(&PROBES)?);
    let mut probes = Vec::new();
    for (([t, x, y], u), &error) in PROBES.into_iter().zip(temperatures).zip(&errors) {
        println!("u({t:>3} s, {x:.3} m, {y:.3} m) = {} K", format_estimate(u, error));
        probes.push([t, x, y, u]);
    }
    print_heat_balance(last)?;
    write_results(&steps, last, &probes, &errors)
}

/// The heat that came in through the sides must be what the plate has stored.
fn print_heat_balance(last: &Step) -> Result<(), Box<dyn Error>> {
    let (solution, errors) = (last.solution(), last.errors()?.heat_flows()?);
    println!("\nheat taken in by {END_TIME} s, in kJ for each metre of depth:");
    let (mut sum, mut sum_error) = (0.0, 0.0);
    for (side, name) in SIDES.iter().enumerate() {
        let [heat, error] =
            [solution.heat_flow(side)?.total(), errors[side].total].map(|total| CONDUCTIVITY * total / 1e3);
        println!("{name:<8} {:>18}", format_estimate(heat, error));
        (sum, sum_error) = (sum + heat, sum_error + error);
    }
    println!("{:<8} {:>18}", "sum", format_estimate(sum, sum_error));

    // ρc ∫ (u − u₀) dx dy, with u linear on each triangle.
    let field = Field::new(solution, &Sampling::new().vertices(10_000).times(vec![END_TIME]))?;
    let (vertices, u) = (field.triangulation().vertices(), field.temperatures(0));
    let mut stored = 0.0;
    for &[i, j, k] in field.triangulation().triangles() {
        let [a, b, c] = [vertices[i], vertices[j], vertices[k]];
        let area = 0.5 * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]));
        stored += HEAT_CAPACITY * area * ((u[i] + u[j] + u[k]) / 3.0 - ROOM);
    }
    println!("{:<8} {:>18.0}", "stored", stored / 1e3);
    Ok(())
}

fn write_results(
    steps: &[Step],
    last: &Step,
    probes: &[[f64; 4]],
    errors: &[f64],
) -> Result<(), Box<dyn Error>> {
    let history: Vec<_> = steps.iter().map(Record::from).collect();
    let sampling = Sampling::new().vertices(1200).times(vec![5.0, 15.0, 30.0, 60.0, 90.0, END_TIME]);
    let field = Field::new(last.solution(), &sampling)?;
    let flux = MeshPicture::of_density("∂u/∂n in K/m", last.solution()).title("Flux");

    fs::create_dir_all("out/plate-rust")?;
    fs::write("out/plate-rust/temperature.svg", field.svg())?;
    fs::write("out/plate-rust/flux.svg", flux.svg()?)?;
    fs::write("out/plate-rust/mesh.svg", MeshPicture::new(last.mesh()).svg()?)?;

    let report = Report::new("Steel plate with a hot bore", &history, last)
        .field(&field)
        .probes(probes)
        .probe_errors(errors);
    let report = SIDES.iter().enumerate().fold(report, |report, (side, name)| report.group(name, &[side]));
    report.write(File::create("out/plate-rust/report.html")?)?;
    println!("\nThe report and the pictures are in out/plate-rust.");
    Ok(())
}
