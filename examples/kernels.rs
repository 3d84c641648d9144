//! The heat kernel over two short time intervals: the textbook formula cancels, `TimeIntegral` does not.
//!
//!     cargo run --release --example kernels

use heatbem_kernels::{Error, TimeIntegral, batch, heat_kernel, line, second_antiderivative};

fn main() -> Result<(), Error> {
    let r2 = 0.25;
    println!("The mean of G over [1, 1 + h] × [0, h] tends to G(1, x) = {:.15}", heat_kernel(1.0, r2));
    println!("    h {:>22} {:>22}", "four antiderivatives", "TimeIntegral");
    for level in [4, 12, 20, 28, 40] {
        let h = 0.5_f64.powi(level);
        let [before, at, after] = [1.0 - h, 1.0, 1.0 + h].map(|t| second_antiderivative(t, r2));
        let textbook = 2.0 * at - before - after;
        let stable = TimeIntegral::two_intervals([1.0, 1.0 + h], [0.0, h])?.at(r2);
        println!("2^-{level:<2} {:>22.15} {:>22.15}", textbook / (h * h), stable / (h * h));
    }

    let mut values = [0.1, 0.5, 1.0, 2.0].map(|r| r * r);
    batch::time_integral(&TimeIntegral::one_interval(1.0, [0.0, 1.0])?, &mut values);
    println!("\nA point source after one unit of time, at the distances 0.1, 0.5, 1 and 2: {values:.6?}");

    let entry = -line::segment_segment(1.0, [0.0, 1.0], [0.0, 1.0])?;
    println!("The Galerkin entry of the element [0, 1] × [0, 1] with itself: {entry:.15}");
    Ok(())
}
