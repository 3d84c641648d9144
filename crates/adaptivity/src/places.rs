//! Points under the boundary, for probes that nobody has named.

/// The places of the default probes. Each costs a little in every step.
pub(crate) const PLACES: usize = 6;

/// A point with short coordinates at `depth` under the `foot`, against its `normal`, or as deep as there is room.
/// `depth_of` gives the distance of a point from the boundary, if it lies inside.
pub(crate) fn under<const N: usize>(
    foot: [f64; N],
    normal: [f64; N],
    depth: f64,
    depth_of: impl Fn([f64; N]) -> Option<f64>,
) -> Option<[f64; N]> {
    // Forty halvings reach the thinnest domain that a boundary may enclose.
    (0..40).map(|k| depth * 0.5f64.powi(k)).find_map(|depth| {
        let x = std::array::from_fn(|axis| short(foot[axis] - depth * normal[axis], depth));
        (depth_of(x)? > 0.7 * depth).then_some(x)
    })
}

/// `x`, rounded to the second digit of `depth`.
fn short(x: f64, depth: f64) -> f64 {
    let decimals = 1 - depth.log10().floor() as i32;
    format!("{:.0}e{}", x * 10f64.powi(decimals), -decimals).parse().unwrap_or(x) + 0.0
}
