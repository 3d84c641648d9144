//! The hierarchical estimate of the error of a temperature or a heat flow, and where on the mesh it comes from.
//!
//! Such a *goal* J is a linear functional of the density. With r the residual of the solution Φ of degree p, and z
//! the dual solution of V* z = J,
//!
//! ```text
//! J(φ) − J(Φ) = ⟨r, z⟩ = Σ over the elements and their modes above p of (mode of r) (mode of z).
//! ```
//!
//! The modes p + 1 sum to δ = J(Φ₊) − J(Φ), with Φ₊ the solution of degree p + 1. Alone that deceives: its terms may
//! cancel, or vanish by symmetry, and both degrees are blind to data that oscillates inside an element. So each
//! element also gets a [tail](tails) load in each direction, which stands for all higher modes, and the estimate is
//!
//! ```text
//! DIFFERENCE · |δ| + TAILS · √(Σ ⟨tail, z⟩²) + the errors of the data's tables and of the sums.
//! ```
//!
//! The root needs no dual solution: for the sum of all tails with random signs, J(V⁻¹ sum)² has it as its mean. A
//! few such *sketches* serve any number of goals. Duals are solved only to tell where to refine.

mod estimate;
mod estimator;
mod floor;
mod heat;
mod samples;
mod tails;
mod trespass;

pub use self::estimate::Estimate;
pub use self::estimator::{Goal, Hierarchical};
pub use self::samples::Samples;
