//! The factor of space in two dimensions: the profile p(τ) of [`crate::time`], for pieces of plane curves.
//!
//! A [`table`] keeps the profiles of pairs of [`support`]s. [`profile`] computes one band of one, from Gauss rules
//! ([`sources`]) and closed forms ([`gaussians`]). A [`skeleton`] is the support of a whole region seen from afar.

pub(crate) mod cache;
mod collinear;
pub(crate) mod gaussians;
mod profile;
pub(crate) mod skeleton;
mod sources;
pub(crate) mod support;
pub(crate) mod table;
pub(crate) mod trace;
