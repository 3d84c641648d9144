//! The operators through their public interface.

mod arguments;
mod calderon;
mod common;
mod entries;
mod fast;
mod hypersingular;
mod preconditioner;
mod probes;
mod projection;
mod solves;
mod spaces;
