//! Problems and runs that the tests share.

use heatbem::{Adaptive, Boundary, Outline, Point, Problem, Step};

/// A heat kernel that was released 0.05 before the start: an exact solution for κ = 1.
pub fn spot(t: f64, [x, y]: Point) -> f64 {
    (-((x - 0.3).powi(2) + (y - 0.4).powi(2)) / (4.0 * (t + 0.05))).exp() / (1.0 + 20.0 * t)
}

/// The rectangle (0, 2) × (0, 1), listed clockwise, less a disk of radius 1/4.
pub fn plate() -> Boundary {
    let rim = Outline::polygon(&[[0.0, 0.0], [0.0, 1.0], [2.0, 1.0], [2.0, 0.0]]).unwrap();
    Boundary::interior(rim, vec![Outline::circle([1.2, 0.5], 0.25).unwrap()]).unwrap()
}

/// The problem on the plate that `spot` solves, up to t = 1/2.
pub fn spot_on_plate() -> Problem {
    Problem::new(plate(), 0.5).unwrap().initial(|x| spot(0.0, x)).dirichlet(spot)
}

pub fn last_step(problem: &Problem, elements: usize) -> Step {
    Adaptive::new(problem).until(elements).last().unwrap().unwrap()
}
