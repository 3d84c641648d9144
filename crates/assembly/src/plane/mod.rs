//! Two space dimensions: the data of a problem on a boundary, and the integrals over its elements.

mod assembly;
mod budget;
pub(crate) mod data;
mod discretization;
mod double_layer;
mod exchange;
mod functionals;
mod initial;
mod junction;
mod laws;
mod layers;
mod matrix;
mod points;
mod powers;
mod problem;
mod projection;
mod representation;
pub(crate) mod residual;
mod rise;
mod rough;
mod roughness;
pub(crate) mod single_layer;
mod site;
mod solution;
mod spaces;
mod tables;
mod terms;
