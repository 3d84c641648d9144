//! The heat that flows through groups of sides.

mod averages;
mod groups;
mod table;

pub(crate) use averages::{Figure, Flows, INTERVALS, Interval};
pub(crate) use groups::{ALL_SIDES, Group, MAX_DRAWN_GROUPS, grouped, grouped_by_area};
pub use table::HeatTable;
