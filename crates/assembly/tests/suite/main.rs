//! The operators, potentials and solvers against closed forms, exact solutions and each other.

mod bounds;
mod common;
mod data;
mod entries;
mod errors;
mod fast;
mod flux;
mod temperature;
