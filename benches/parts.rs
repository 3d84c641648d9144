//! Time and memory against the faces of a part, and against its facets: a quenched plate with bores, to 3e-3 of the span.
//!
//!     cargo bench --bench parts
//!     cargo bench --bench parts -- 10 10 32      # one plate: its bores each way, and their flats
//!
//! The peak memory is that of the process, so each plate runs in a process of its own. Only Linux reports it.

#[allow(dead_code, reason = "the tests have the other shapes")]
#[path = "../crates/heatbem/tests/study/shapes.rs"]
mod shapes;

use std::env;
use std::process::Command;
use std::time::Instant;

use heatbem::solid::Problem;
use heatbem::{Adaptive, Condition, Material, Stop};
use heatbem_benches::peak_bytes;

/// A title, and the smaller and the larger plate. Each bore is a face, beside the six of the plate.
const PAIRS: [(&str, [[usize; 3]; 2]); 3] = [
    ("100 faces over 10", [[2, 2, 48], [12, 8, 48]]),
    ("220 faces over 22", [[4, 4, 48], [18, 12, 48]]),
    ("ten times the facets", [[4, 4, 48], [4, 4, 480]]),
];

/// Prints the seconds, the bytes and the panels.
fn measure([across, along, flats]: [usize; 3]) {
    let start = Instant::now();
    let problem = Problem::new(shapes::plate_with_bores([across, along], 0.5, 0.25, flats), 0.1).unwrap();
    let problem = problem.material(Material::new(1.0, 1.0).unwrap()).initial_value(1.0);
    let problem = problem.default_condition(Condition::convection(1.0, 0.0));
    let run = Adaptive::new(&problem).probes([[0.1, 1.0, 1.0, 0.25], [0.1, 0.1, 0.1, 0.4]]).accuracy(3e-3);
    let step = run.field(false).last().unwrap().unwrap();
    assert_eq!(step.stop(), Some(Stop::Accuracy));
    let (seconds, bytes) = (start.elapsed().as_secs_f64(), peak_bytes().unwrap_or(f64::NAN));
    println!("{seconds} {bytes} {}", step.solution().size().elements);
}

fn in_own_process(plate: [usize; 3]) -> Vec<f64> {
    let output = Command::new(env::current_exe().unwrap())
        .args(plate.map(|count| count.to_string()))
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).split_whitespace().map(|word| word.parse().unwrap()).collect()
}

fn main() {
    let counts: Vec<usize> = env::args().filter_map(|argument| argument.parse().ok()).collect();
    if let [across, along, flats] = counts[..] {
        return measure([across, along, flats]);
    }
    for (title, plates) in PAIRS {
        let [small, large] = plates.map(in_own_process);
        let ratio = |k: usize, unit: f64| {
            format!("{:.2} / {:.2} = {:.1}", large[k] / unit, small[k] / unit, large[k] / small[k])
        };
        println!(
            "{title:<22} seconds {:<22} GB {:<20} panels {} / {}",
            ratio(0, 1.0),
            ratio(1, 1e9),
            large[2],
            small[2]
        );
    }
}
