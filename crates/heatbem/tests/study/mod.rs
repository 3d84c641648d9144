//! Seeded random problems with known solutions, and the errors of runs on them against their estimates.

pub mod brute_force;
pub mod case;
pub mod extremes;
pub mod figures;
pub mod given;
pub mod parts;
pub mod peaks;
pub mod physics;
mod plane;
mod random;
pub mod shapes;
pub mod solid_states;
pub mod solids;
pub mod states;
pub mod walls;
