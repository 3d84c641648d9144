//! Laws that are not linear or that change, by a march in time on the solves at the shifts. It knows no dimension.
//!
//! On such a side the flux ψ = f(t, x, w) is split into a constant exchange and a rest, which is a sum of a few further loads:
//!
//! ```text
//! ψ = g − h₀ w,      g = f + h₀ w ≈ Σₗ aₗ(t) φₗ(x).
//! ```
//!
//! The shapes φₗ are a reduced [basis] of the functions of the [walls]. The shifts give the [transfer] from each load to the
//! temperatures there, as a mixture of decays. So w(t) is linear in the past of the profiles aₗ, and
//!
//! ```text
//! aₗ(t) = ⟨φₗ, f(t, ·, w(t)) + h₀ w(t)⟩
//! ```
//!
//! is a Volterra equation. It is collocated on one [element] in time after another, in adaptive [steps]. With the profiles
//! known, the problem is a linear one. The march takes the temperatures of the higher degree, so the usual estimate holds all but
//! the errors of the profiles themselves. Their [variations] give those, as the [feedback] of the law, also for
//! [fronts] that the panels do not resolve. [rounds] puts it together.

mod basis;
mod dense;
mod element;
pub(crate) mod feedback;
mod fronts;
pub(crate) mod rounds;
mod snapshots;
mod steps;
mod transfer;
mod trial;
mod variations;
mod walls;
mod watch;
