//! The published benchmarks of `docs/published.md`, solved from the files in `examples/problems/published`.
//!
//!     cargo run --release --example published
//!
//! It prints that page's table, and fails if a result is further from the published one than the tolerance.

use std::error::Error;
use std::path::Path;

use heatbem::{Adaptive, Domain, Stop};
use heatbem_formats::AnyProblemFile;
use heatbem_formats::problem::ProblemFile;
use heatbem_report::format_estimate;

struct Benchmark {
    name: &'static str,
    file: &'static str,
    /// At the probes of the file.
    temperatures: &'static [f64],
    /// Through the sides of the first `[[boundary]]` tables, at the end time: what it is, the figure, and its tolerance.
    powers: &'static [(&'static str, f64, f64)],
    /// The benchmark's own, or else half a unit of its last digit.
    tolerance: f64,
    /// The file's temperature at the zero of the published scale.
    zero: f64,
    /// A published figure that hp finite elements contradict, and theirs, to which the result is held instead.
    corrected: Option<[f64; 2]>,
}

/// A published number beside ours.
struct Figure {
    quantity: String,
    published: f64,
    ours: f64,
    error: f64,
    tolerance: f64,
}

/// A row of the page's table.
struct Row {
    /// All cells but the last.
    published: String,
    ours: String,
    agrees: bool,
}

impl Benchmark {
    const fn new(
        name: &'static str,
        file: &'static str,
        temperatures: &'static [f64],
        tolerance: f64,
    ) -> Self {
        Self { name, file, temperatures, powers: &[], tolerance, zero: 0.0, corrected: None }
    }

    fn solve<D: Domain>(&self, file: &ProblemFile<D>) -> Result<Vec<Figure>, Box<dyn Error>> {
        let probes = file.output().probes();
        let accuracy = file.output().accuracy().ok_or("no accuracy")?;
        let adaptive = Adaptive::new(file.problem()).probes(probes.to_vec()).field(false).accuracy(accuracy);
        let last = adaptive.last().ok_or("the run had no step")??;
        if last.stop() != Some(Stop::Accuracy) || probes.len() != self.temperatures.len() {
            return Err(format!("{} is not solved at all its points", self.name).into());
        }

        let solution = last.solution();
        let errors = last.errors()?;
        let mut figures = Vec::new();
        for (&probe, &published) in probes.iter().zip(self.temperatures) {
            let arguments = probe.as_ref().iter().skip(usize::from(file.problem().is_steady()));
            figures.push(Figure {
                quantity: format!("u({})", arguments.map(f64::to_string).collect::<Vec<_>>().join(", ")),
                published,
                ours: solution.temperatures_at(&[probe])?[0] - self.zero,
                error: errors.temperatures_at(&[probe])?[0],
                tolerance: self.tolerance,
            });
        }
        for (&(name, published, tolerance), group) in self.powers.iter().zip(file.groups()) {
            let mut figure = Figure { quantity: name.into(), published, ours: 0.0, error: 0.0, tolerance };
            for &side in group.sides() {
                figure.ours += solution.power(side)?.last_rate();
                figure.error += errors.powers()?[side].last_rate;
            }
            figures.push(figure);
        }
        Ok(figures)
    }

    /// A row for each published figure.
    fn run(&self) -> Result<Vec<Row>, Box<dyn Error>> {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("problems/published");
        let figures = match AnyProblemFile::read(folder.join(self.file))? {
            AnyProblemFile::Plane(file) => self.solve(&file)?,
            AnyProblemFile::Solid(file) => self.solve(&file)?,
        };
        let mut table = Vec::new();
        for (k, Figure { quantity, published, ours, error, tolerance: allowed }) in
            figures.into_iter().enumerate()
        {
            let [name, tolerance] = match k {
                0 => [self.name.into(), format!("{:?}", self.tolerance)],
                _ => [String::new(), String::new()],
            };
            let (expected, shown) = match self.corrected {
                Some([wrong, right]) if wrong == published => {
                    (right, format!("{wrong} (finite elements: {right})"))
                }
                _ => (published, published.to_string()),
            };
            table.push(Row {
                published: format!("| {name} | {tolerance} | {quantity} | {shown} |"),
                ours: format_estimate(ours, error),
                agrees: (ours - expected).abs() <= allowed,
            });
        }
        Ok(table)
    }
}

const ROOF: [f64; 9] = [7.1, 0.8, 7.9, 6.3, 0.8, 16.4, 16.3, 16.8, 18.3];
const FIRE: [f64; 9] = [9.0, 127.0, 757.0, 721.0, 873.0, 1077.0, 809.0, 921.0, 1089.0];

const BENCHMARKS: [Benchmark; 10] = [
    Benchmark::new("NAFEMS T3", "nafems-t3.toml", &[36.6], 0.05),
    Benchmark::new("NAFEMS T4", "nafems-t4.toml", &[18.3], 0.05),
    Benchmark::new("Holman 4.2", "holman.toml", &[79.3], 0.05),
    Benchmark::new("van Everdingen and Hurst", "borehole.toml", &[0.3142, 0.8021, 1.6509], 5e-5),
    Benchmark::new("Code_Aster TTLL303", "ttll303.toml", &[28.62, 41.14, 22.38], 0.005),
    Benchmark {
        powers: &[("power in W/m", 9.5, 0.1)],
        ..Benchmark::new("ISO 10211, case 2", "iso-10211.toml", &ROOF, 0.1)
    },
    Benchmark::new("ISO 10211, case 3", "iso-10211-corner.toml", &[11.32, 11.11], 0.1),
    Benchmark {
        powers: &[("power in W, to 1%", 0.54, 0.0054)],
        ..Benchmark::new("ISO 10211, case 4", "iso-10211-bar.toml", &[0.805], 0.005)
    },
    Benchmark {
        zero: 273.15,
        corrected: Some([809.0, 809.7]),
        ..Benchmark::new("SFPE case 7", "fire.toml", &FIRE, 0.5)
    },
    // The time is what is published, to ten digits, and u rises by 1.3 in a unit of it.
    Benchmark::new("SIAM problem 8", "siam.toml", &[1.0], 1e-10),
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("| benchmark | tolerance | quantity | published | heatbem |\n|---|---|---|---|---|");
    let mut misses = 0;
    for benchmark in &BENCHMARKS {
        let rows = benchmark.run()?;
        rows.iter().for_each(|row| println!("{} {} |", row.published, row.ours));
        misses += rows.iter().filter(|row| !row.agrees).count();
    }
    match misses {
        0 => Ok(()),
        count => Err(format!("{count} results are not within their tolerance").into()),
    }
}

#[test]
fn every_figure_of_the_page_is_met() {
    let page = include_str!("../docs/published.md");
    let mut lines = page.lines().skip_while(|line| !line.starts_with("|---|---|---|---|---|")).skip(1);
    for row in BENCHMARKS.iter().flat_map(|benchmark| benchmark.run().unwrap()) {
        assert!(row.agrees, "{} {} |", row.published, row.ours);
        assert!(lines.next().unwrap().starts_with(&row.published), "the page lacks {}", row.published);
    }
    assert_eq!(lines.find(|line| line.starts_with('|')), None, "the page has a figure that is not solved");
}
