//! Time: from the values of a transfer function at a few shifts to its response at any time. It knows no geometry.
//!
//! The data is a sum of [loads](loads), each a [profile](profile) g(t) times a function of place. The response of any
//! temperature or heat flow to one load is a mixture, over the rates λ ≥ 0, of what single [decays](decays) make of g:
//!
//! ```text
//! R(λ, t) = ∫ g(t − τ) λ exp(−λτ) dτ.
//! ```
//!
//! Its transfer function H(s) is the same mixture of λ / (s + λ). So [weights](fit) with
//!
//! ```text
//! Re Σₖ wₖ(t) λ / (sₖ + λ) ≈ R(λ, t)  for every λ
//! ```
//!
//! give the response as Re Σₖ wₖ(t) H(sₖ), whatever the mixture is. The [choice](choice) of the shifts sₖ sets the residual.

pub(crate) mod choice;
pub(crate) mod decays;
mod factors;
pub(crate) mod fit;
pub(crate) mod grid;
pub(crate) mod loads;
pub(crate) mod profile;
