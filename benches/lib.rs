//! The problems, the meshes and the clock that the benchmarks share.

use std::f64::consts::PI;
use std::time::Instant;

use heatbem::{Adaptive, Boundary, Condition, Material, Method, Outline, Problem, Region, Step};

/// The problems that [`problem`] knows.
pub const PROBLEMS: [&str; 5] = ["singular", "smooth", "lshape", "plate", "mixed"];

/// Three problems of the paper; a plate with a hole by the direct method; and a square of two materials, with a given
/// temperature, a flux, convection and an insulated side.
///
/// # Panics
/// If `name` is not one of [`PROBLEMS`].
pub fn problem(name: &str) -> Problem {
    let indirect = |corners: &[[f64; 2]]| {
        Problem::new(Boundary::polygon(corners).unwrap(), 1.0).unwrap().method(Method::Indirect)
    };
    let square = [[0., 0.], [1., 0.], [1., 1.], [0., 1.]];
    match name {
        "singular" => indirect(&square).dirichlet_value(1.0),
        "smooth" => indirect(&square).initial(|[x, y]| (PI * x).sin() * (PI * y).sin()),
        "lshape" => {
            indirect(&[[0., 0.], [0., -1.], [1., -1.], [1., 0.], [1., 1.], [0., 1.], [-1., 1.], [-1., 0.]])
                .initial_value(1.0)
        }
        "plate" => {
            let rim = Outline::polygon(&[[0., 0.], [2., 0.], [2., 1.], [0., 1.]]).unwrap();
            let plate = Boundary::interior(rim, vec![Outline::circle([1.2, 0.5], 0.25).unwrap()]).unwrap();
            let spot = |t: f64, [x, y]: [f64; 2]| {
                (-((x - 0.3).powi(2) + (y - 0.4).powi(2)) / (4.0 * t + 0.2)).exp() / (1.0 + 20.0 * t)
            };
            Problem::new(plate, 0.5).unwrap().initial(move |x| spot(0.0, x)).dirichlet(spot)
        }
        "mixed" => {
            let half = Boundary::polygon(&[[0.5, 0.], [1., 0.], [1., 1.], [0.5, 1.]]).unwrap();
            let problem = Problem::new(Boundary::polygon(&square).unwrap(), 0.5).unwrap();
            problem
                .material(Material::new(1.0, 1.0).unwrap())
                .regions([Region::new(half, Material::new(10.0, 2.0).unwrap())])
                .unwrap()
                .condition([0], Condition::insulated())
                .condition([1], Condition::flux(2.0))
                .condition([2], Condition::convection(5.0, 0.0))
                .condition([3], Condition::temperature(1.0))
        }
        _ => panic!("the problems are {PROBLEMS:?}, not {name}"),
    }
}

/// The first step of the anisotropic run on the singular problem that has at least so many elements.
pub fn singular_step(elements: usize) -> Step {
    Adaptive::new(&problem("singular")).until(elements).last().unwrap().unwrap()
}

/// Prints the best times of two `sides` that take turns for so many `rounds`, and their ratio.
pub fn compare(title: &str, rounds: usize, sides: [&dyn Fn(); 2]) {
    let mut best = [f64::INFINITY; 2];
    for _ in 0..rounds {
        for (side, best) in sides.iter().zip(&mut best) {
            let start = Instant::now();
            side();
            *best = best.min(start.elapsed().as_secs_f64());
        }
    }
    println!("{title:<58} {:>8.3} s / {:>7.3} s = {:>5.2}", best[0], best[1], best[0] / best[1]);
}

/// The most memory that this process has held so far. Only Linux reports it.
pub fn peak_bytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.trim().strip_suffix(" kB")?;
    Some(1024.0 * kibibytes.parse::<f64>().ok()?)
}
