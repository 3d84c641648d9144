//! The search for the hottest and the coldest point, in time and place.
//!
//! A minimum of u is a maximum of −u, so all of it speaks of the *height* ±u. It samples that at fixed [places] and [times]
//! ([scan]), and then [climbs](climb) from each local maximum that could turn out the highest. With heights hᵢ, their errors
//! eᵢ, and rᵢ what the search may have left to gain next to each, the true maximum lies between
//!
//! ```text
//! max (hᵢ − eᵢ)    and    max (hᵢ + eᵢ + rᵢ).
//! ```
//!
//! The result is the summit that gives the first, and its error reaches to both ([search]). All that a dimension has to
//! supply are its [walls].

mod climb;
pub(crate) mod extreme;
mod newton;
mod places;
mod scan;
pub(crate) mod search;
mod terrain;
mod times;
pub(crate) mod walls;
