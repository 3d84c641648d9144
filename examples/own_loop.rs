//! An adaptive loop of your own: Algorithm 4.1 of the paper, written once for the plane and for solids.
//!
//!     cargo run --release --example own_loop
//!
//! It runs on a square and a cube, quenched and with one hot side, and compares its η with that of `Adaptive` at the same
//! size. Any of its four steps can be replaced by one of yours.

use std::error::Error;

use heatbem::adaptivity::{Strategy, Weights};
use heatbem::assembly::Equation;
use heatbem::estimators::faermann;
use heatbem::solid::Surface;
use heatbem::{Adaptive, Boundary, Condition, Degree, Domain, DomainMesh, Problem, Refinement, Solver};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The size of a mesh, and η on it.
#[derive(Clone, Copy, Debug)]
struct Row {
    elements: usize,
    eta: f64,
}

/// Solves, estimates, marks and refines until the mesh has at least `size` elements.
fn own_loop<D: Domain>(problem: &Problem<D>, degree: Degree, size: usize) -> Result<Vec<Row>> {
    let mut mesh = problem.mesh()?;
    let equation = Equation::new(problem, D::frame(&mesh))?;
    let solver = Solver::new().degree(degree);
    let strategy = Strategy::new(Refinement::Anisotropic).theta(0.9);
    let mut rows = Vec::new();
    loop {
        // (i) Solve.
        let solution = equation.solve(&mesh, &solver)?;

        // (ii) Estimate. Without the weights, η would not fall between a hot and a cold side.
        let weights = Weights::new(&equation, &mesh);
        let indicators = weights.weigh(faermann(&solution)?)?;
        rows.push(Row { elements: mesh.len(), eta: indicators.totals().eta() });
        if mesh.len() >= size || strategy.is_stalled(&mesh, &indicators)? {
            return Ok(rows);
        }

        // (iii) Mark, and (iv) refine.
        let marking = weights.for_marking(&indicators)?;
        strategy.refine_for::<D>(&mut mesh, &marking, degree)?;
    }
}

/// The same by the library's loop.
fn adaptive<D: Domain>(problem: &Problem<D>, degree: Degree, size: usize) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for step in Adaptive::new(problem).degree(degree).until(size) {
        let step = step?;
        rows.push(Row { elements: step.mesh().len(), eta: step.eta() });
    }
    Ok(rows)
}

/// η of a run at so many `elements`, by the power law through the two nearest of its rows.
fn eta_at(rows: &[Row], elements: usize) -> f64 {
    let next = rows.partition_point(|row| row.elements < elements).clamp(1, rows.len() - 1);
    let (a, b) = (rows[next - 1], rows[next]);
    let rate = (b.eta / a.eta).ln() / (b.elements as f64 / a.elements as f64).ln();
    a.eta * (elements as f64 / a.elements as f64).powf(rate)
}

/// A body at the temperature 0 whose sides are all held at 1, and one with side 0 at 1 and the others at 0.
fn problems<D: Domain>(body: D) -> Result<[(&'static str, Problem<D>); 2]> {
    let problem = Problem::new(body, 1.0)?;
    let quenched = problem.clone().dirichlet_value(1.0);
    let hot_side = problem.dirichlet_value(0.0).condition([0], Condition::temperature(1.0));
    Ok([("quenched", quenched), ("one hot side", hot_side)])
}

fn square() -> Result<Boundary> {
    Ok(Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?)
}

fn cube() -> Result<Surface> {
    Ok(Surface::cuboid([0.0; 3], [1.0; 3])?)
}

fn compare<D: Domain>(name: &str, body: D, size: usize) -> Result<()> {
    for (case, problem) in problems(body)? {
        println!("\n{name}, {case}\n{:>8} {:>10} {:>10}", "elements", "own loop", "Adaptive");
        let library = adaptive(&problem, Degree::CONSTANT, size)?;
        for Row { elements, eta } in own_loop(&problem, Degree::CONSTANT, size)? {
            println!("{elements:>8} {eta:>10.3e} {:>10.3e}", eta_at(&library, elements));
        }
    }
    Ok(())
}

fn main() -> Result<()> {
    compare("square", square()?, 2000)?;
    compare("cube", cube()?, 1000)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// η is within 10% of the library's on every mesh, and does not stall: four times the elements take a quarter off it.
    fn check<D: Domain>(body: D, degree: Degree, size: usize) {
        for (case, problem) in problems(body).unwrap() {
            let own = own_loop(&problem, degree, size).unwrap();
            let library = adaptive(&problem, degree, size).unwrap();
            for row in &own {
                let ratio = row.eta / eta_at(&library, row.elements);
                assert!((ratio - 1.0).abs() < 0.1, "{case}: {own:?} against {library:?}");
            }
            let last = own[own.len() - 1];
            let earlier = eta_at(&own, last.elements / 4);
            assert!(last.elements >= size && last.eta < 0.75 * earlier, "{case}: {own:?}");
        }
    }

    #[test]
    fn it_matches_adaptive_in_the_plane() {
        check(square().unwrap(), Degree::CONSTANT, 300);
        check(square().unwrap(), Degree::new(3, 2).unwrap(), 100);
    }

    #[test]
    fn it_matches_adaptive_in_space() {
        check(cube().unwrap(), Degree::CONSTANT, 400);
    }
}
