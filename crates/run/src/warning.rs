//! What casts doubt on the results.

use std::fmt;
use std::sync::Arc;

use heatbem_report::{format_error, format_estimate};

use crate::words::{boundary_data, figure};

/// A warning names the accuracy of about this share of the span, which most problems reach within a tenth of a second.
const SUGGESTED: f64 = 1e-3;

/// A reason to doubt the results of a run. It displays as a sentence for the user, with what to do about it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Warning {
    /// Errors could not be estimated, so results go without them.
    NotEstimated(Arc<heatbem::adaptivity::Error>),
    /// A run by η has ended with an error of the temperature above 1% of its span.
    Temperature {
        /// The largest error at the probes.
        error: f64,
        /// The span.
        span: f64,
    },
    /// A run to an accuracy has a heat total that is not within 1% of the largest.
    HeatTotal {
        /// The side with the largest error.
        side: usize,
        /// That error.
        error: f64,
    },
    /// A run to an accuracy has a field that is not within 1% of the span.
    Field {
        /// The time and the coordinates of the largest error.
        place: Vec<f64>,
        /// That error.
        error: f64,
    },
    /// The heat balance is off by more than its estimates allow.
    Imbalance {
        /// What came in, less what is stored.
        rest: f64,
        /// The estimate of its error.
        error: f64,
    },
    /// The data of the sides is not resolved in places.
    UnresolvedData {
        /// The error over the range of the data.
        error: f64,
        /// Whether all of that data is temperatures.
        is_dirichlet: bool,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NotEstimated(ref cause) => {
                write!(f, "the errors of the results could not be estimated: {cause}")
            }
            Self::Temperature { error, span } => write!(
                f,
                "the temperature may be off by {}, which is {:.0}% of its span. To refine until it is right, give \
                 --accuracy {} in place of --until and the other flags of a run by eta.",
                format_error(error),
                (100.0 * error / span).ceil(),
                figure(10f64.powf((SUGGESTED * span).log10().round())),
            ),
            Self::HeatTotal { side, error } => write!(
                f,
                "the heat totals are not within 1% of the largest: that of side {side} may be off by {}. A smaller \
                 --accuracy refines further.",
                format_error(error)
            ),
            Self::Field { ref place, error } => {
                let named = ["t", "x", "y", "z"].iter().zip(place);
                let place: Vec<_> =
                    named.map(|(name, &value)| format!("{name} = {}", figure(value))).collect();
                write!(
                    f,
                    "the temperature field is not within 1% of its span: at {} it may be off by {}. \
                     A probe there would refine for it. The VTK files give each value its error, which on the boundary may \
                     be larger.",
                    place.join(", "),
                    format_error(error)
                )
            }
            Self::Imbalance { rest, error } => write!(
                f,
                "the heat balance does not close: {} is left over. The energies or the stored heat are less \
                 accurate than their estimates say.",
                format_estimate(rest, error)
            ),
            Self::UnresolvedData { error, is_dirichlet } => write!(
                f,
                "in places {} is resolved only to {error:.0e} of its range, as happens with a moving jump, a very \
                 short pulse or a very fast oscillation. The errors at the probes include this, but eta does not.",
                boundary_data(is_dirichlet)
            ),
        }
    }
}
