//! Why a run ends.

use std::fmt;

/// Why the loop has ended.
///
/// If several reasons hold, the first of these is given: η is zero (`Exact`); the tolerance or the accuracy is reached;
/// the error is down to the noise (`Noise`, or `Exact` if nothing lower was asked for); `Size`; `Stalled`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Stop {
    /// η is zero, as it is for zero data, or no more than the [noise](heatbem_assembly::Equation::noise) of the
    /// data, as when the flux is constant on each side.
    Exact,
    /// η has reached the tolerance.
    Tolerance,
    /// The mesh has the number of elements that was asked for.
    Size,
    /// Nearly all of η lies on elements that cannot be split any more, or the error at the probes has stopped
    /// falling. Nothing that was asked for has been reached.
    Stalled,
    /// η is down to the [noise](heatbem_assembly::Equation::noise) of the data, and the tolerance lies below that.
    /// Or the error at the probes is down to that of the data and the sums, and the accuracy lies below that.
    Noise,
    /// The temperature at every probe is within the accuracy.
    Accuracy,
}

impl Stop {
    /// Whether the loop has done what it was asked.
    pub fn is_success(self) -> bool {
        !matches!(self, Self::Stalled | Self::Noise)
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Exact => "the solution is exact to the accuracy of the data",
            Self::Tolerance => "the tolerance is reached",
            Self::Size => "the number of elements is reached",
            Self::Accuracy => "the accuracy is reached",
            Self::Stalled => "refinement does not reduce the error any more",
            Self::Noise => "what is asked for lies below the accuracy of the data and the sums",
        })
    }
}
