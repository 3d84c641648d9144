//! What all steps share: the tolerances of a drawing, the bound on their work, and how they name a place.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use heatbem::Point;
use heatbem::mesh::bounds::Bounds;

use super::document::Document;
use super::options::DrawingOptions;
use super::placing::Stroke;
use crate::error::quoted;
use crate::{Error, Note, Remark};

/// Points this near, over the drawing's size, are one: they were printed to seven digits, or in single precision.
const SAME: f64 = 1e-6;

/// A free end this near to something, over the size, is meant to reach it. That is less than a pixel of the whole.
const GAP: f64 = 1e-4;

/// The size is at most so many times the median curve, so that a stray line far away does not blur the part.
const MEDIANS: f64 = 100.0;

/// Tests of a point against a segment. A real drawing takes some tens for each curve; a bundle of n long lines n².
const MAX_WORK: usize = 100_000_000;

/// A test against a curve halves it some twenty times, each as costly as several against a segment.
const CURVED_WORK: usize = 100;

#[derive(Debug)]
pub(super) struct Sheet {
    file: PathBuf,
    pub options: DrawingOptions,
    pub layer_names: Vec<String>,
    /// Points nearer than this are one.
    pub tolerance: f64,
    /// The widest gap that is closed.
    pub gap: f64,
    work: AtomicUsize,
}

impl Sheet {
    pub fn new(document: &Document, options: &DrawingOptions, strokes: &[Stroke]) -> Result<Self, Error> {
        let boxes: Vec<_> = strokes.iter().map(|stroke| stroke.curve.bounds()).collect();
        let mut sizes: Vec<_> = boxes.iter().map(Bounds::diagonal).filter(|&size| size > 0.0).collect();
        sizes.sort_by(f64::total_cmp);
        let all = boxes.into_iter().fold(Bounds::EMPTY, Bounds::union);
        let size = all.diagonal().min(MEDIANS * sizes.get(sizes.len() / 2).copied().unwrap_or(0.0));
        if SAME * size <= (64.0 * all.ulp()).max(1e-60) {
            let cause = "the curves have no length, or are so small or so far from the origin that rounding blurs them";
            return Err(document.text.error(None, cause));
        }
        Ok(Self {
            file: document.text.file().into(),
            options: options.clone(),
            layer_names: document.layers.iter().map(|layer| layer.name.clone()).collect(),
            tolerance: SAME * size,
            gap: options.gap.unwrap_or(GAP * size),
            work: AtomicUsize::new(0),
        })
    }

    /// Counts so many `tests` against a `stroke`.
    pub fn spend(&self, tests: usize, stroke: &Stroke) -> Result<(), Error> {
        self.count(tests * if stroke.curve.is_straight() { 1 } else { CURVED_WORK })
    }

    /// Counts so many tests against a segment or a box.
    pub fn count(&self, work: usize) -> Result<(), Error> {
        if self.work.fetch_add(work, Ordering::Relaxed) > MAX_WORK {
            return Err(self.error(
                None,
                "too many curves lie across each other or in one row; choose the `layers` of the outline",
            ));
        }
        Ok(())
    }

    pub fn error(&self, line: Option<usize>, cause: impl Into<String>) -> Error {
        Error::Content { file: self.file.clone(), line, cause: cause.into() }
    }

    pub fn note(&self, line: Option<usize>, remark: Remark) -> Note {
        Note { file: self.file.clone(), line, remark }
    }

    /// A point as the CAD program shows it, to the tolerance.
    pub fn as_drawn(&self, point: Point) -> Point {
        let decimals = -(self.tolerance / self.options.scale).log10().ceil() as i32;
        point.map(|x| rounded(x / self.options.scale, decimals))
    }

    pub fn place(&self, point: Point) -> String {
        let [x, y] = self.as_drawn(point);
        format!("({x}, {y})")
    }

    pub fn layer_of(&self, stroke: &Stroke) -> String {
        quoted(&self.layer_names[stroke.layers[0]])
    }
}

/// The number that is printed with so many `decimals`, which may be negative. It is never −0.
pub(super) fn rounded(x: f64, decimals: i32) -> f64 {
    let digits = (x * 10f64.powi(decimals)).round();
    format!("{digits}e{}", -decimals).parse().unwrap_or(x) + 0.0
}

/// A length to so many significant digits.
pub(super) fn significant(x: f64, digits: i32) -> f64 {
    if x > 0.0 { rounded(x, digits - 1 - x.log10().floor() as i32) } else { x }
}
