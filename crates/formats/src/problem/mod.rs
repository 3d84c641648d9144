//! The problem file of either dimension: TOML → keys → domain, data and output.

mod any;
mod conditions;
mod datum;
mod demands;
mod dimension;
mod domain;
mod file;
mod initial;
mod keys;
mod law;
mod material;
mod open;
mod output;
mod plane;
mod reader;
mod regions;
mod slice;
mod solid;
mod source;
pub(crate) mod syntax;
mod values;

pub use any::AnyProblemFile;
pub use conditions::SideGroup;
pub use file::ProblemFile;
pub use output::Output;
pub use slice::Slice;
