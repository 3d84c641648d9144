//! The four layer operators of the heat equation.

/// The kernel of a layer operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Layer {
    /// V, with the heat kernel G.
    Single,
    /// K, with the derivative of G along the outward normal at the source. On the boundary it lacks the jump of ½.
    Double,
    /// K′, with the derivative of G along the outward normal at the test point. It too lacks the jump of ½.
    AdjointDouble,
    /// D = −∂/∂n K, by its weak form ⟨V ∂ₛu, ∂ₛv⟩ + ⟨∂ₜV (u n), v n⟩, with ∂ₛ taken on each element. On a
    /// surface ∂ₛ is the surface curl n × ∇.
    ///
    /// That is ⟨Du, v⟩ only if both u and v are continuous along the boundary: use it through a
    /// [`ContinuousSpace`](crate::ContinuousSpace).
    Hypersingular,
}
