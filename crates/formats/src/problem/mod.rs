//! The problem file of either dimension: TOML → keys → domain, data and output.

mod any;
mod conditions;
mod datum;
mod demands;
mod dimension;
mod domain;
mod extremes;
mod file;
mod file_keys;
mod given;
mod initial;
mod keys;
mod law;
mod material;
mod measured;
mod open;
mod origins;
mod output;
mod paths;
mod plane;
mod probes;
mod reader;
mod regions;
mod series_keys;
mod slice;
mod solid;
mod source;
pub(crate) mod syntax;
mod temperatures;
mod times;
mod values;

pub use any::AnyProblemFile;
pub use conditions::SideGroup;
pub use file::ProblemFile;
pub use output::Output;
pub use slice::Slice;
