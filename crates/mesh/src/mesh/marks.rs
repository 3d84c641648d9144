//! Marks for refinement, in either dimension.

use crate::Split;

pub(crate) type Mark = (usize, Split);

/// The marks in order of their elements, with one for each.
pub(crate) fn merged(mut marks: Vec<Mark>) -> Vec<Mark> {
    marks.sort_unstable_by_key(|mark| mark.0);
    marks.dedup_by(|mark, kept| {
        if mark.0 == kept.0 && mark.1 != kept.1 {
            kept.1 = Split::Both;
        }
        mark.0 == kept.0
    });
    marks
}

/// The split that brings the `ratio` κ h_t / h_x² nearer to [1/2, 2], unless it is there within rounding.
pub(crate) fn parabolic_split(ratio: f64) -> Option<Split> {
    const LIMIT: f64 = 2.0 * (1.0 + 1e-6);
    if ratio > LIMIT { Some(Split::Time) } else { (ratio < 1.0 / LIMIT).then_some(Split::Space) }
}
