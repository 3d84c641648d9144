//! What an outline file describes.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use heatbem::Outline;

use super::gmsh::Volumes;
use crate::Note;
use crate::drawing::{Areas, Drawn};
use crate::units::Unit;

/// The closed curves of a file, with the names of their sides.
///
/// The content decides the format, not the file's name:
///
/// - **A list of points**, x and y in each row, is one polygon in the order given; Selig's airfoil order is
///   such a list. Lednicer's order (a row with two counts, then the upper and the lower surface from the
///   leading edge) is turned into Selig's. Repeated points are dropped, and so is a last point that almost
///   repeats the first.
/// - **A Gmsh mesh**, of version 2.2 or 4.1, ASCII or binary, gives the boundary of its cells. The
///   outline of the largest area comes first, the others by their first vertex. Each runs counter-clockwise
///   from the lowest of its leftmost vertices. Edges that continue each other and have the same physical
///   names form one side; edges of higher order become circular arcs through their nodes.
/// - **A DXF drawing**, ASCII or binary, gives the outline of its one area and then the holes, numbered in the same
///   way. Each layer is a name. [`read_drawing`](Self::read_drawing) chooses among several areas.
///
/// ```
/// use heatbem::Boundary;
/// use heatbem_formats::OutlineFile;
///
/// let file = OutlineFile::parse("wedge.csv", "x;y\r\n0;0\r\n1,5;0\r\n0;2\r\n0;0\r\n")?;
/// let boundary = Boundary::interior(file.outlines()[0].clone(), vec![])?;
/// assert_eq!(boundary.side_count(), 3);
/// assert_eq!(boundary.side_length(0), 1.5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct OutlineFile {
    pub(crate) outlines: Vec<Outline>,
    pub(crate) side_count: usize,
    pub(crate) names: BTreeMap<String, Vec<usize>>,
    pub(crate) notes: Vec<Note>,
    /// The first side whose number would be another if repeated points were counted.
    pub(crate) first_renumbered: Option<usize>,
    pub(crate) hints: Hints,
}

/// What is odd about a file, and is a fault or not depending on the problem that uses it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {
    /// Why the outlines bound no one domain, though they may be obstacles or holes.
    pub bodies: Option<String>,
    /// Why a name may be missing.
    pub names: Option<String>,
    /// Why a part of the domain may be missing.
    pub extent: Option<String>,
    /// What Gmsh's geometry has and the file has no cells for, and how to save it.
    pub unsaved: Option<String>,
    /// The unit of length that the file states.
    pub unit: Option<Unit>,
    /// The physical groups that have elements off the boundary.
    pub inner_names: BTreeSet<String>,
    /// The volumes of a mesh in space, which regions may ask for.
    pub volumes: Option<Arc<Volumes>>,
    /// The areas of a drawing, likewise.
    pub areas: Option<Arc<Areas>>,
}

impl Hints {
    /// Adds what the file of a hole says of its names.
    pub fn append(&mut self, other: Self) {
        self.names = self.names.take().or(other.names);
        self.inner_names.extend(other.inner_names);
    }
}

impl OutlineFile {
    /// The curves; there is at least one.
    pub fn outlines(&self) -> &[Outline] {
        &self.outlines
    }

    /// Each physical name or layer with its sides, which are numbered through the outlines in order. A physical group
    /// without a name goes by its number.
    pub fn names(&self) -> impl Iterator<Item = (&str, &[usize])> {
        self.names.iter().map(|(name, sides)| (name.as_str(), sides.as_slice()))
    }

    /// What was changed in reading or may be missing.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    pub(crate) fn single(outline: Outline, side_count: usize) -> Self {
        Self { outlines: vec![outline], side_count, ..Self::default() }
    }

    /// Adds the curves of `other`, whose sides are numbered after ours.
    pub(crate) fn append(&mut self, other: Self) {
        let offset = self.side_count;
        for (name, sides) in other.names {
            self.names.entry(name).or_default().extend(sides.into_iter().map(|side| side + offset));
        }
        self.first_renumbered = self.first_renumbered.or(other.first_renumbered.map(|side| side + offset));
        self.hints.append(other.hints);
        self.side_count += other.side_count;
        self.outlines.extend(other.outlines);
        self.notes.extend(other.notes);
    }
}

impl From<Drawn> for OutlineFile {
    fn from(Drawn { outlines, names, notes }: Drawn) -> Self {
        let side_count = outlines.iter().map(Outline::side_count).sum();
        Self { outlines, side_count, names, notes, ..Self::default() }
    }
}
