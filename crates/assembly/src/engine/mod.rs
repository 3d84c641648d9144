//! The block system and its solution, for any dimension.
//!
//! Each element carries a flux φ and a temperature w, and has two equations: its subdomain's
//!
//! ```text
//! V φ − (K + ½) w = f,
//! ```
//!
//! and the [law](laws) of its side. The laws are local, and leave one unknown x for each function: (φ, w) is the data
//! that meets them, plus the [Cauchy map](cauchy_map) of x. With given temperatures that is φ = x, and the system is V.
//!
//! All that the engine knows of a dimension is the [basis] of an element, and the [layers] V and K.

pub(crate) mod basis;
pub(crate) mod block;
pub(crate) mod branches;
pub(crate) mod cauchy;
pub(crate) mod cauchy_map;
pub(crate) mod condensed;
pub(crate) mod gmres;
pub(crate) mod laws;
pub(crate) mod layers;
pub(crate) mod newton;
pub(crate) mod nonlinear;
pub(crate) mod rule;
pub(crate) mod system;
