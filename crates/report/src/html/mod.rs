//! One page that tells what a run did and what it found.

mod boundary;
mod content;
mod convergence;
mod figure;
mod heat;
mod outcome;
mod page;
mod peaks;
mod probes;
mod problem;
mod report;
mod reportable;
mod sections;
mod solid;

pub use figure::Figure;
pub use outcome::Outcome;
pub use report::Report;
pub use reportable::Reportable;
