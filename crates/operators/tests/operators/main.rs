//! The operators through their public interface.

mod arguments;
mod common;
mod entries;
mod fast;
mod solves;
