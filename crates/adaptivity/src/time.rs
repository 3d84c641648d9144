//! The ways to treat time.

/// How a run to an accuracy treats time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Time {
    /// Shifts where they apply, unless an option speaks of elements: a degree, a mesh, a size or an operator. If they do not
    /// reach the accuracy, the run goes on with elements.
    #[default]
    Auto,
    /// Polynomials on elements in space and time. They serve every problem that starts from a given temperature.
    Elements,
    /// A few solves at complex shifts, on a mesh in space alone. They serve linear problems in the plane whose laws do not
    /// change, and alone give steady and periodic states. [`Obstacle`](heatbem_shifts::Obstacle) lists what they cannot do.
    Shifts,
}
