//! The program that `.ci/packages` builds outside the checkout: a steel bar in boiling water.

use heatbem::{Adaptive, Boundary, Problem};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let bar = Boundary::polygon(&[[0.0, 0.0], [0.1, 0.0], [0.1, 0.05], [0.0, 0.05]])?;
    let problem = Problem::new(bar, 60.0)?.diffusivity(1.1e-5).initial_value(293.0).dirichlet_value(373.0);
    let last = Adaptive::new(&problem).until(100).last().ok_or("the loop made no step")??;
    let centre = last.solution().temperature(60.0, [0.05, 0.025])?;
    println!("{} elements, eta = {:.3e}, {centre:.3} K at the centre", last.mesh().len(), last.eta());
    // The Fourier series gives 368.015 K, after a rise of 75 K.
    assert!((centre - 368.015).abs() < 0.2);
    Ok(())
}
