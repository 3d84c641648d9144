//! The jumps and pulses of the data, which a mesh has to be graded towards before an estimate can see them.

/// Data changes suddenly where it moves by this share of its range within one tile, or from one row to the next.
pub(crate) const NOTABLE: f64 = 0.02;

/// A stretch of time in which the data changes notably: the flank of a pulse or a cycle, or without duration a jump.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Change {
    /// Its middle.
    pub time: f64,
    /// Its length.
    pub duration: f64,
}

impl Change {
    pub(crate) fn during([start, end]: [f64; 2]) -> Self {
        Self { time: start.midpoint(end), duration: end - start }
    }
}

/// Those of `changes` that lie within the run, in the order of time and each once.
pub(crate) fn within(mut changes: Vec<Change>, end_time: f64) -> Vec<Change> {
    changes.retain(|change| 0.0 < change.time && change.time < end_time);
    changes.sort_by(|a, b| a.time.total_cmp(&b.time).then(a.duration.total_cmp(&b.duration)));
    changes.dedup();
    changes
}
