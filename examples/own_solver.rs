//! A code with its own solver and residual, which takes only the mesh, the estimator and the marking.
//!
//! Its "solver" is the L² projection of a function onto piecewise constants. A BEM code puts its own
//! solve in `project`, and f − VΦ in place of the residual; the loop stays as it is. Such a residual
//! is continuous, and can drive `Refinement::Anisotropic` too. That of a projection jumps from element
//! to element, which blurs the split of η into space and time.
//!
//!     cargo run --release --example own_solver

use heatbem_adaptivity::{Refinement, Strategy};
use heatbem_estimators::Faermann;
use heatbem_mesh::{Boundary, Element, Mesh, Point};

const DIFFUSIVITY: f64 = 1.0;

/// A hot spot at the point (1, 0) that is switched on at t = 0, with a layer there.
fn data(t: f64, [x, y]: Point) -> f64 {
    (1.0 - (-200.0 * t).exp()) * (-30.0 * ((x - 1.0).powi(2) + y * y)).exp()
}

/// The mean of the data on each element, by the midpoint rule on 8 × 8 parts.
fn project(mesh: &Mesh) -> Vec<f64> {
    let frame = mesh.frame();
    let middle = |k: u32| (f64::from(k) + 0.5) / 8.0;
    let mean = |element: &Element| {
        let at = |k: u32| {
            data(frame.time(element.time(), middle(k / 8)), frame.point(element.space(), middle(k % 8)))
        };
        (0..64).map(at).sum::<f64>() / 64.0
    };
    mesh.elements().iter().map(mean).collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let disk = Boundary::circle([0.0, 0.0], 1.0)?;
    for refinement in [Refinement::Uniform, Refinement::Isotropic] {
        println!("\n{refinement:?}\n{:>8} {:>10}", "elements", "eta");
        let strategy = Strategy::new(refinement).theta(0.9);
        let mut mesh = Mesh::new(&disk, 1.0)?;
        loop {
            let means = project(&mesh);
            let residual = |element: usize, t, x| data(t, x) - means[element];
            let indicators = Faermann::new(&mesh, DIFFUSIVITY)?.estimate_pointwise(residual)?;
            println!("{:>8} {:>10.3e}", mesh.len(), indicators.totals().eta());
            if mesh.len() >= 10_000 || strategy.is_stalled(&mesh, &indicators)? {
                break;
            }
            strategy.refine(&mut mesh, &indicators)?;
        }
    }
    Ok(())
}
