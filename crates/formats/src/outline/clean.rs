//! Drops the repeated points of a polygon.

use std::path::Path;

use heatbem::{Outline, Point};

use super::file::OutlineFile;
use super::plane::{diameter, distance, rounding, signed_area};
use crate::{Note, Remark};

/// Neighbours closer than this fraction of the diameter are one point: they differ only in the last digits of
/// a computed coordinate.
const REPEATED: f64 = 1e-11;

/// A last point this close to the first is the first again, printed to six digits or computed in single
/// precision.
pub(super) const CLOSING: f64 = 1e-5;

/// ... unless the gap is a feature: more than this fraction of the sides next to it, or of the thickness.
const FEATURE: f64 = 1e-3;

/// A polygon's vertices, each once.
pub(crate) struct Cleaned {
    pub points: Vec<Point>,
    /// The first side whose number would be another if repeated points were counted.
    pub first_renumbered: Option<usize>,
    repeated: usize,
    closed_gap: Option<f64>,
}

impl Cleaned {
    pub fn new(listed: &[Point]) -> Self {
        let size = diameter(listed);
        let same = |a: Point, b: Point| distance(a, b) <= REPEATED * size + rounding(a) && size.is_finite();
        let mut end = listed.len();
        while end > 1 && same(listed[end - 1], listed[0]) {
            end -= 1;
        }
        let (mut points, mut first_renumbered) = (Vec::with_capacity(end), None);
        for &point in &listed[..end] {
            if points.last().is_some_and(|&last| same(last, point)) {
                first_renumbered.get_or_insert(points.len() - 1);
            } else {
                points.push(point);
            }
        }
        let repeated = end - points.len();
        let closed_gap = closing_gap(&points, size).inspect(|_| points.truncate(points.len() - 1));
        Self { points, first_renumbered, repeated, closed_gap }
    }

    /// The polygon, or with `angles` the outline with arcs. `file` is named in the notes.
    pub fn into_outline(
        self,
        angles: Option<&[f64]>,
        file: &Path,
    ) -> Result<OutlineFile, heatbem::mesh::Error> {
        let outline = match angles {
            Some(angles) => Outline::with_arcs(&self.points, angles)?,
            None => Outline::polygon(&self.points)?,
        };
        let mut result = OutlineFile::single(outline, self.points.len());
        result.first_renumbered = self.first_renumbered;
        if self.repeated > 0 {
            result.notes.push(Note::on(file, Remark::RepeatedPoints { count: self.repeated }));
        }
        result.notes.extend(self.closed_gap.map(|gap| Note::on(file, Remark::ClosedGap { gap })));
        Ok(result)
    }
}

/// The distance of the last point from the first, if it almost repeats it.
fn closing_gap(points: &[Point], size: f64) -> Option<f64> {
    let &[first, second, .., before, last] = points else { return None };
    let gap = distance(last, first);
    // Area over diameter is about the width of a thin strip, whose short side must stay.
    let scale = distance(first, second).min(distance(before, last)).min(signed_area(points).abs() / size);
    (gap <= CLOSING * size && gap <= FEATURE * scale).then_some(gap)
}
