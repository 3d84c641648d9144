//! Pictures as SVG documents, which need no scripts, no style sheet and no other file.
//!
//! `canvas`, `axis`, `chart`, `colour`, `curve`, `labels`, `outline`, `raster`, `scene` and `unrolled` are the drawing tools;
//! each other module draws one picture, or a part of one.

pub(crate) mod arrival;
mod axis;
mod canvas;
mod chart;
mod colour;
pub(crate) mod contour;
pub(crate) mod convergence;
mod curve;
pub(crate) mod domain;
pub(crate) mod flow;
mod labels;
pub(crate) mod mesh;
mod outline;
pub(crate) mod part;
pub(crate) mod probes;
mod raster;
pub(crate) mod regions;
pub(crate) mod scene;
pub(crate) mod temperature;
mod unrolled;

pub(crate) use chart::PAGE_SIZE;
