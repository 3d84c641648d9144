//! The heat sink of `docs/tutorial-stl.md` and `examples/problems/fins.toml`, through the library, in metres, seconds,
//! watts and kelvin.
//!
//!     cargo run --release --example fins
//!
//! It prints temperatures and the heat that the air takes, and writes a report into `out/fins-rust`.

use std::error::Error;
use std::fs::{self, File};

use heatbem::solid::Problem;
use heatbem::{Adaptive, Condition, Material, Record};
use heatbem_formats::solid::SurfaceFile;
use heatbem_report::solid::{Field, Plane, Sampling};
use heatbem_report::{Report, format_estimate};

const AIR: f64 = 293.0;
const PROBES: [[f64; 4]; 3] =
    [[5.0, 0.02, 0.015, 0.001], [30.0, 0.02, 0.015, 0.001], [30.0, 0.003, 0.015, 0.019]];

fn main() -> Result<(), Box<dyn Error>> {
    let file = SurfaceFile::read_scaled(concat!(env!("CARGO_MANIFEST_DIR"), "/problems/fins.stl"), 0.001)?;
    let surface = file.surface();
    let base = surface.side_of(surface.nearest([0.02, 0.015, 0.0]).triangle);
    let problem = Problem::new(surface.clone(), 30.0)?
        .material(Material::new(170.0, 2.4e6)?)
        .initial_value(AIR)
        .default_condition(Condition::convection(100.0, AIR))
        .condition([base], Condition::flux(5e4));

    let steps = Adaptive::solid(&problem).probes(PROBES).accuracy(0.25).collect::<Result<Vec<_>, _>>()?;
    let last = steps.last().ok_or("the run had no step")?;
    let (solution, errors, stop) =
        (last.solution(), last.errors()?, last.stop().ok_or("the run has not ended")?);
    println!("{} elements of degree {}: {stop}\n", last.mesh().len(), solution.degree());
    for [t, x, y, z] in PROBES {
        let (u, error) = (solution.temperature(t, [x, y, z])?, errors.temperature(t, [x, y, z])?);
        println!("u({t:>2} s, {x:.3} m, {y} m, {z} m) = {} K", format_estimate(u, error));
    }
    let (mut energy, mut error) = (0.0, 0.0);
    for (side, of_side) in errors.powers()?.iter().enumerate().filter(|&(side, _)| side != base) {
        energy -= solution.power(side)?.total();
        error += of_side.total;
    }
    println!("\nThe air has taken {} J.", format_estimate(energy, error));

    let mut field = Field::new(solution, &Sampling::new().slices(vec![Plane::Y(0.015)]))?;
    field.estimate(&errors)?;
    let history: Vec<_> = steps.iter().map(Record::from).collect();
    fs::create_dir_all("out/fins-rust")?;
    Report::new("A heat sink", &history, last)
        .group("base", &[base])
        .field(&field)
        .write(File::create("out/fins-rust/report.html")?)?;
    println!("The report is in out/fins-rust.");
    Ok(())
}
