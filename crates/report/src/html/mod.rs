//! One page that tells what a run did and what it found.

mod content;
mod convergence;
mod outcome;
mod page;
mod probes;
mod report;
mod sections;

pub use outcome::Outcome;
pub use report::Report;
