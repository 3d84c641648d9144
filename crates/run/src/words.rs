//! Numbers as messages show them.

use heatbem::Domain;

/// A number to seven significant digits, without an exponent where that is short.
#[doc(hidden)]
pub fn figure(value: f64) -> String {
    let rounded: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-4..1e9).contains(&rounded.abs()) {
        (rounded + 0.0).to_string()
    } else {
        format!("{rounded:e}")
    }
}

/// The default accuracy, in words.
pub fn default_accuracy<D: Domain>() -> String {
    format!("{}% of the range of temperatures", figure(100.0 * D::TUNING.default_share))
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// What messages call the data of the sides.
pub fn boundary_data(is_dirichlet: bool) -> &'static str {
    if is_dirichlet { "the boundary temperature" } else { "the data of the sides" }
}
