//! A straight piece of the rim of a triangulation.

use heatbem::Point;

use crate::polyline::{along_and_across, distance};

/// A chord, with the domain on its left.
#[derive(Debug, Clone, Copy)]
pub(super) struct Chord {
    pub ends: [Point; 2],
    /// The side and the parameters of the ends; `None` on the window.
    pub piece: Option<(usize, [f64; 2])>,
}

/// The area on the left of a loop, which is negative round a hole.
pub(super) fn area(chords: &[Chord]) -> f64 {
    let triangle = |chord: &Chord| {
        0.5 * distance(chord.ends[0], chord.ends[1]) * along_and_across(chord.ends, chords[0].ends[0])[1]
    };
    chords.iter().map(triangle).sum()
}

pub(super) fn length(chords: &[Chord]) -> f64 {
    chords.iter().map(|chord| distance(chord.ends[0], chord.ends[1])).sum()
}
