#![doc = include_str!("../README.md")]

mod event;
mod failure;
mod findings;
mod finish;
mod folder;
mod input;
mod journal;
mod locks;
mod note;
mod options;
mod pictures;
mod run;
mod runnable;
mod solve;
mod solved;
mod values;
mod warning;
mod words;

pub use event::Event;
pub use failure::Failure;
pub use findings::Findings;
pub use finish::Results;
pub use input::{AnyInput, Input};
pub use note::Note;
pub use options::Options;
pub use runnable::Runnable;
pub use solve::solve;
pub use solved::{Drawn, Solved, Table};
pub use warning::Warning;
pub use words::figure;
