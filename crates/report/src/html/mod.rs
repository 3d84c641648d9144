//! One page that tells what a run did and what it found.

mod content;
mod outcome;
mod page;
mod report;
mod sections;

pub use outcome::Outcome;
pub use report::Report;
