//! The two units of a heat flow.

/// What a flow is measured in.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    /// ∫ ∂u/∂n.
    Gradient,
    /// ∫ k ∂u/∂n, with k = 1 if there is no conductivity.
    Power,
}
