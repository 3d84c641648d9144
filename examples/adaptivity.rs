//! The three refinement strategies on a problem that is singular at t = 0 and in the corners.
//!
//!     cargo run --release --example adaptivity

use heatbem::{Adaptive, Boundary, Method, Problem, Refinement};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let square = Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])?;
    let problem = Problem::new(square, 1.0)?.dirichlet_value(1.0).method(Method::Indirect);

    for refinement in [Refinement::Uniform, Refinement::Isotropic, Refinement::Anisotropic] {
        println!("\n{refinement:?}\n{:>8} {:>10} {:>8}", "elements", "eta", "seconds");
        for step in Adaptive::new(&problem).refinement(refinement).until(1000) {
            let step = step?;
            println!("{:>8} {:>10.3e} {:>8.3}", step.mesh().len(), step.eta(), step.seconds());
        }
    }
    Ok(())
}
