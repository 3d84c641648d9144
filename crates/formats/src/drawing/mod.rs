//! DXF drawings: from a file to the outlines of one area. `docs/drawings.md` has the rules.
//!
//! | step | module | gives |
//! |---|---|---|
//! | split the file | `groups`, `record` | records, each a list of group codes with values |
//! | read the sections | `document`, `entity`, `spline` | the unit, layers, blocks and entities |
//! | place the blocks | `placing` | the curves of the layers that count, in the problem's coordinates |
//! | join them | `network`, `gaps` | a graph whose edges meet at their ends |
//! | walk round its faces | `faces` | the areas, and the edges that bound none |
//! | choose | `areas`, `border`, `intruders` | the outlines, or where the drawing is at fault |
//!
//! Crossings are not cut. They are errors where they concern the chosen area, and cost nothing elsewhere.

mod affine;
mod areas;
mod border;
mod curve;
mod document;
mod entity;
mod faces;
mod gaps;
mod groups;
mod intruders;
mod network;
mod options;
mod placing;
mod record;
mod sheet;
mod spline;

pub(crate) use areas::{Areas, Purpose};
pub(crate) use border::Drawn;
pub(crate) use document::Document;
pub(crate) use groups::recognizes;
pub use options::DrawingOptions;
