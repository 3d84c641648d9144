//! The points and the time of the rules that are fitted to triangles.
//!
//!     cargo bench --bench triangles

use std::hint::black_box;
use std::time::{Duration, Instant};

use heatbem_quadrature::{Cubature, Error, Triangle, TriangleRules, gauss_legendre, sauter_schwab};

const ACCURACIES: [f64; 3] = [1e-3, 1e-6, 1e-9];

/// The points that `make` reports, and its seconds.
fn cost(make: impl Fn() -> usize) -> (usize, f64) {
    let (start, mut rounds) = (Instant::now(), 0.0);
    while start.elapsed() < Duration::from_millis(100) {
        black_box(make());
        rounds += 1.0;
    }
    (make(), start.elapsed().as_secs_f64() / (rounds + 1.0))
}

fn main() -> Result<(), Error> {
    let hypercube = Cubature::tensor([&gauss_legendre(8)?; 4])?;
    let (points, unit) = cost(|| black_box(sauter_schwab::identical(&hypercube)).len());
    println!(
        "Points, and the time to make a rule over that of Sauter and Schwab's with {points} points ({unit:.1e} s).\n"
    );
    println!("{:40}{}", "", ACCURACIES.map(|accuracy| format!("{accuracy:>18.0e}")).concat());
    for (shape, height) in [("fair", 1.0), ("1000 to 1", 1e-3)] {
        let at = |y: f64, z: f64| Triangle::new([[0.0, 0.0, z], [1.0, 0.0, z], [0.3, y, z]]);
        let own = at(height, 0.0)?;
        let others = [
            ("itself", Some(own)),
            ("a common edge", Some(at(-height, 0.0)?)),
            ("a gap of 1e-6", Some(at(height, 1e-6)?)),
            ("a gap of 2", Some(at(height, 2.0)?)),
            ("a point at 1e-6", None),
        ];
        for (place, other) in others {
            print!("{:40}", format!("{shape}, {place}"));
            for accuracy in ACCURACIES {
                let rules = TriangleRules::new(accuracy, 0)?;
                let (points, seconds) = cost(|| match &other {
                    Some(other) => black_box(rules.pair(&own, other)).len(),
                    None => {
                        black_box(rules.near(&own, [0.4, 0.3 * height, 1e-6])).map_or(0, |rule| rule.len())
                    }
                });
                print!("{points:>10}{:>8.3}", seconds / unit);
            }
            println!();
        }
    }
    Ok(())
}
