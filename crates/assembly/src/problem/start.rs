//! The state that a problem starts from.

/// Where the temperature at time 0 comes from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Start {
    /// It is the problem's u₀.
    #[default]
    Given,
    /// It is the steady state of the data at time 0.
    Steady,
    /// The data repeats with the end time as its period, and the start equals the end.
    Periodic,
}
