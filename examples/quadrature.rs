//! The right rule for a singular integral: errors of plain Gauss rules beside Smith's and Duffy's.
//!
//!     cargo run --release --example quadrature

use std::f64::consts::{LN_2, PI};

use heatbem_quadrature::{Cubature, Error, duffy, gauss_legendre, smith_log};

fn main() -> Result<(), Error> {
    // ∫₀¹ ln x / (1 + x) dx, and ∫₀¹∫₀¹ ln(x² + y²) dy dx for two panels at a right angle.
    let (at_end, end_value) = (|x: f64| x.ln() / (1.0 + x), -PI * PI / 12.0);
    let (at_corner, corner_value) = (|[x, y]: [f64; 2]| (x * x + y * y).ln(), LN_2 - 3.0 + PI / 2.0);

    println!("        logarithm at an end   logarithm at a corner");
    println!("points     Gauss     Smith       Gauss     Duffy");
    for n in [2, 4, 8, 12] {
        let (gauss, smith) = (gauss_legendre(n)?, smith_log(n)?);
        let plain = Cubature::tensor([&gauss, &gauss])?;
        let touching = duffy::touching(&Cubature::tensor([&smith, &gauss])?);
        let end = [&gauss, &smith].map(|rule| (rule.integrate(at_end) - end_value).abs());
        let corner = [&plain, &touching].map(|rule| (rule.integrate(at_corner) - corner_value).abs());
        println!("{n:>6} {:>9.1e} {:>9.1e} {:>11.1e} {:>9.1e}", end[0], end[1], corner[0], corner[1]);
        assert!(end[1] < end[0] && corner[1] < corner[0]);
    }
    Ok(())
}
