//! Exact integrals of the kernels over straight segments.
//!
//! Segments are intervals [c, d] on the first axis. A point is given by its coordinates along that axis and
//! across it. With u the distance along the line over 2√t, and v the one across, the closed forms follow from
//!
//! - ∫₀ᵘ E₁(v² + y²) dy = u E₁(v² + u²) + √π exp(−v²) erf u − 4π|v| T(√2 |v|, u/|v|), with [Owen's T](owens_t);
//! - ∫₀ᵘ F(y²) dy = (u + u³/3) E₁(u²) + (2√π/3) erf u − (u/3) exp(−u²), for F(z) = (1 + z) E₁(z) − e⁻ᶻ;
//! - ∫₀ᵘ y F(y²) dy = (u²/2 + u⁴/4) E₁(u²) + (1 − (1 + u²) exp(−u²))/4.
//!
//! Their differences cancel for segments that are short against their distance, or farther away than √t.
//! The integrand is smooth there, and Gauss rules take over. So the accuracy is relative to the result, from
//! the thinnest layer down to segments of 1e-150 √t. Differences between two times can still cancel.

use std::f64::consts::{FRAC_2_SQRT_PI, PI, SQRT_2, TAU};

use crate::error::{check_finite, check_interval};
use crate::exponential_integral::{OUT_OF_RANGE, e1, e1_minus_e2};
use crate::heat::FOUR_PI;
use crate::ramp::{EXPONENT_STEP, GAUSS, Ramp};
use crate::{Error, owens_t};

const SQRT_PI: f64 = 2.0 / FRAC_2_SQRT_PI;

/// Below this distance the kernels are pure logarithms, and its square is about to underflow.
const TINY: f64 = 1e-100;

/// ∫ 𝔤ₜ(x − y) dy over y in `segment`, for the point x = (`along`, `across`); 0 for t ≤ 0.
///
/// The point may lie on the segment. The relative error is below 1e-13 + 1e-15 z, where z is the squared
/// distance from the segment over 4t.
///
/// ```
/// // Along the whole line, the integral is −√(t/π).
/// let value = heatbem_kernels::line::point_segment(1e-6, [0.5, 0.0], [0.0, 1.0])?;
/// assert!((value + (1e-6 / std::f64::consts::PI).sqrt()).abs() < 1e-18);
/// # Ok::<(), heatbem_kernels::Error>(())
/// ```
///
/// # Errors
/// If a number is not finite, or the segment is reversed.
pub fn point_segment(t: f64, [along, across]: [f64; 2], segment: [f64; 2]) -> Result<f64, Error> {
    check_point(t, [along, across], segment)?;
    if t <= 0.0 {
        return Ok(0.0);
    }
    let unit = 2.0 * t.sqrt();
    let v = across.abs() / unit;
    let sides = [Ramp::window(along, segment), Ramp::window(-along, [-segment[1], -segment[0]])];
    let integrals = sides.into_iter().flatten().map(|ramp| in_units(ramp, unit)).map(|ramp| {
        if closed_form_is_stable(ramp, v) {
            e1_primitive(ramp.end(), v) - e1_primitive(ramp.start, v)
        } else {
            by_panels(ramp, v, e1_of_square)
        }
    });
    Ok(-unit / FOUR_PI * integrals.sum::<f64>())
}

/// ∫∫ 𝔊ₜ(x − y) dy dx over two segments of one line, which may overlap in any way; 0 for t ≤ 0.
///
/// The relative error is below 1e-13 + 1e-15 z, where z is the squared gap between them over 4t.
///
/// ```
/// use heatbem_kernels::line::segment_segment;
///
/// let whole = segment_segment(0.1, [0.0, 1.0], [0.0, 1.0])?;
/// let half = segment_segment(0.1, [0.0, 1.0], [0.0, 0.5])?;
/// assert!((whole - 2.0 * half).abs() < 1e-16);
/// # Ok::<(), heatbem_kernels::Error>(())
/// ```
///
/// # Errors
/// If a number is not finite, or a segment is reversed.
pub fn segment_segment(t: f64, first: [f64; 2], second: [f64; 2]) -> Result<f64, Error> {
    check_finite("time", t)?;
    check_interval("first segment", first)?;
    check_interval("second segment", second)?;
    if t <= 0.0 {
        return Ok(0.0);
    }
    let unit = 2.0 * t.sqrt();
    let ramps = Ramp::trapezoid(first, second).chain(Ramp::trapezoid(second, first));
    let integrals = ramps.map(|ramp| in_units(ramp, unit)).map(|ramp| {
        if closed_form_is_stable(ramp, 0.0) {
            let (lower, upper) = (moments(ramp.start), moments(ramp.end()));
            let (mass, moment) = (upper[0] - lower[0], upper[1] - lower[1]);
            let towards_end = (moment - ramp.start * mass) / ramp.width;
            ramp.heights[0] * (mass - towards_end) + ramp.heights[1] * towards_end
        } else {
            by_panels(ramp, 0.0, |r| if r < TINY { e1_of_square(r) - 1.0 } else { e1_minus_e2(r * r) })
        }
    });
    Ok(-t * unit / FOUR_PI * integrals.sum::<f64>())
}

/// ∫ G(t, x − y) dy over the triangle of x = (`along`, `across`) and `segment`, with the sign of `across`;
/// 0 for t ≤ 0.
///
/// It is the difference of atan(p/d)/2π − T(d/√(2t), p/d) between the segment's ends, with p measured from
/// the foot of x and d = `across`. Summed over the sides of a polygon, with `across` positive on the inner
/// side, it is the initial potential of the constant 1. The error is below 1e-15, absolute.
///
/// ```
/// // The centre of the unit square, where the potential is erf(1/(4√t))².
/// let side = heatbem_kernels::line::point_triangle(0.0625, [0.5, 0.5], [0.0, 1.0])?;
/// assert!((4.0 * side - 0.842_700_792_949_714_9_f64.powi(2)).abs() < 1e-15);
/// # Ok::<(), heatbem_kernels::Error>(())
/// ```
///
/// # Errors
/// If a number is not finite, or the segment is reversed.
pub fn point_triangle(t: f64, [along, across]: [f64; 2], segment: [f64; 2]) -> Result<f64, Error> {
    check_point(t, [along, across], segment)?;
    if t <= 0.0 || across == 0.0 {
        return Ok(0.0);
    }
    let [lower, upper] = segment.map(|end| {
        let slope = (end - along) / across;
        slope.atan() / TAU - owens_t(across / (2.0 * t).sqrt(), slope)
    });
    Ok(upper - lower)
}

fn check_point(t: f64, [along, across]: [f64; 2], segment: [f64; 2]) -> Result<(), Error> {
    check_finite("time", t)?;
    check_finite("coordinate along the line", along)?;
    check_finite("coordinate across the line", across)?;
    check_interval("segment", segment)
}

/// The ramp with distances in units of 2√t. The cap keeps the width finite.
fn in_units(ramp: Ramp, unit: f64) -> Ramp {
    Ramp { start: ramp.start / unit, width: (ramp.width / unit).min(1e300), ..ramp }
}

/// Whether the ramp starts within √t of the singularity, and is longer than that distance.
fn closed_form_is_stable(ramp: Ramp, v: f64) -> bool {
    ramp.start.hypot(v) < ramp.width.min(0.5)
}

/// ∫ w(u) f(√(u² + v²)) du for an f that decays like a Gaussian,
/// on panels that suit [`GAUSS`], until f has fallen by e⁻⁴⁴.
fn by_panels(ramp: Ramp, v: f64, f: fn(f64) -> f64) -> f64 {
    let (mut offset, mut sum) = (0.0, 0.0);
    while offset < ramp.width && offset * (offset + 2.0 * ramp.start) < 44.0 {
        let u = ramp.start + offset;
        if u * u + v * v > OUT_OF_RANGE {
            break;
        }
        let next = (offset + u.hypot(v).min(EXPONENT_STEP / (2.0 * u + 2.0))).min(ramp.width);
        sum += GAUSS
            .integrate_over([offset, next], |y| ramp.height(y / ramp.width) * f((ramp.start + y).hypot(v)));
        offset = next;
    }
    sum
}

/// E₁(r²), also where r² underflows.
fn e1_of_square(r: f64) -> f64 {
    if r < TINY { e1(TINY * TINY) - 2.0 * (r / TINY).ln() } else { e1(r * r) }
}

/// ∫₀ᵘ E₁(v² + y²) dy.
fn e1_primitive(u: f64, v: f64) -> f64 {
    if u == 0.0 {
        return 0.0;
    }
    let wedge = if v == 0.0 { 0.0 } else { 4.0 * PI * v * owens_t(SQRT_2 * v, u / v) };
    u * e1_of_square(u.hypot(v)) + SQRT_PI * (-v * v).exp() * libm::erf(u) - wedge
}

/// ∫₀ᵘ F(y²) dy and ∫₀ᵘ y F(y²) dy, for F = E₁ − E₂.
fn moments(u: f64) -> [f64; 2] {
    if u == 0.0 {
        return [0.0; 2];
    }
    // Both are constant to rounding long before u = 10.
    let u = u.min(10.0);
    let (z, e1) = (u * u, e1_of_square(u));
    let mass = u * (1.0 + z / 3.0) * e1 + (2.0 * SQRT_PI * libm::erf(u) - u * (-z).exp()) / 3.0;
    [mass, 0.25 * (z * (2.0 + z) * e1 - (-z).exp_m1() - z * (-z).exp())]
}
