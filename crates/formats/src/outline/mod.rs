//! Outline files: point lists, airfoil tables and Gmsh meshes.

mod clean;
mod gmsh;
mod points;

use std::collections::BTreeMap;
use std::path::Path;

use heatbem::{Outline, Point};

use crate::text::Text;
use crate::{Error, limits};
pub(crate) use clean::Cleaned;

/// The closed curves of a file, with the names of their sides.
///
/// The content decides the format, not the file's name:
///
/// - **A list of points**, x and y in each row, is one polygon in the order given; Selig's airfoil order is
///   such a list. Lednicer's order (a row with two counts, then the upper and the lower surface from the
///   leading edge) is turned into Selig's. Repeated points are dropped, and so is a last point that almost
///   repeats the first.
/// - **A Gmsh mesh**, ASCII version 2.2 or 4.1, gives the boundary of its triangles and quadrangles. The
///   outline of the largest area comes first, the others by their first vertex. Each runs counter-clockwise
///   from the lowest of its leftmost vertices. Edges that continue each other and have the same physical
///   names form one side; edges of higher order become circular arcs through their nodes.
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
    pub(crate) notes: Vec<String>,
    /// The first side whose number would be another if repeated points were counted.
    pub(crate) first_renumbered: Option<usize>,
}

impl OutlineFile {
    /// Reads a file.
    ///
    /// # Errors
    /// [`Error::Read`]; [`Error::Content`] if the file is malformed, ambiguous or beyond the [`limits`];
    /// [`Error::Geometry`] if a curve is no outline.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_text(&Text::read(file.as_ref(), limits::OUTLINE_BYTES)?)
    }

    /// Reads the `content` of a file; `file` names it in messages.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(file: impl AsRef<Path>, content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::from_text(&Text::decode(file.as_ref(), content.into())?)
    }

    /// The curves; there is at least one.
    pub fn outlines(&self) -> &[Outline] {
        &self.outlines
    }

    /// Each physical name with its sides, which are numbered through the outlines in order. A physical group
    /// without a name goes by its number.
    pub fn names(&self) -> impl Iterator<Item = (&str, &[usize])> {
        self.names.iter().map(|(name, sides)| (name.as_str(), sides.as_slice()))
    }

    /// What was changed in reading, in sentences for the user.
    pub fn notes(&self) -> &[String] {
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
        self.side_count += other.side_count;
        self.outlines.extend(other.outlines);
        self.notes.extend(other.notes);
    }

    fn from_text(text: &Text) -> Result<Self, Error> {
        if gmsh::recognizes(text) {
            return gmsh::read(text);
        }
        let cleaned = Cleaned::new(&points::read(text)?);
        if cleaned.points.len() > limits::VERTICES {
            return Err(text.error(None, too_many_vertices()));
        }
        cleaned.into_outline(None, text.file()).map_err(|source| text.geometry_error(None, source))
    }
}

pub(crate) fn too_many_vertices() -> String {
    format!("there are more vertices than the limit of {}", limits::VERTICES)
}

fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

/// The diagonal of the bounding box.
fn diameter(points: &[Point]) -> f64 {
    let corner = |pick: fn(f64, f64) -> f64| {
        points.iter().copied().reduce(|a, b| [pick(a[0], b[0]), pick(a[1], b[1])]).unwrap_or_default()
    };
    distance(corner(f64::min), corner(f64::max))
}

/// The area of a polygon, positive if it runs counter-clockwise. Differences from the first vertex keep it
/// accurate far from the origin.
fn signed_area(points: &[Point]) -> f64 {
    let Some(&[x, y]) = points.first() else { return 0.0 };
    let cross = |pair: &[Point]| (pair[0][0] - x) * (pair[1][1] - y) - (pair[0][1] - y) * (pair[1][0] - x);
    points.windows(2).map(cross).sum::<f64>() / 2.0
}

/// How far rounding may have moved a point.
fn rounding(point: Point) -> f64 {
    4.0 * f64::EPSILON * point[0].abs().max(point[1].abs())
}
