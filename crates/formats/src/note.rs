//! What a reader tells the user about a file that it has accepted.

use std::fmt;
use std::path::{Path, PathBuf};

use heatbem::Point;

use crate::error::{listed, place, quoted};

/// How to mend a Gmsh file that lacks a part of its domain.
pub(crate) const SAVE_SURFACE: &str = "Gmsh saves only what is in physical groups, so put the whole domain in a Physical Surface and mesh it in 2D";

/// Something that was changed in reading, has no effect or may be missing. It displays as a sentence for the user.
///
/// ```
/// use heatbem_formats::{OutlineFile, Remark};
///
/// let file = OutlineFile::parse("wedge.csv", "0,0\n1,0\n1,0\n0,2\n")?;
/// assert_eq!(file.notes()[0].remark, Remark::RepeatedPoints { count: 1 });
/// assert_eq!(file.notes()[0].to_string(), "wedge.csv: repeated points (1) are dropped, and start no side");
/// # Ok::<(), heatbem_formats::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Note {
    /// The file.
    pub file: PathBuf,
    /// The line, counted from 1, unless the note is on the file as a whole.
    pub line: Option<usize>,
    /// What was found.
    pub remark: Remark,
}

/// What a [`Note`] says.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Remark {
    /// Points of a polygon that repeat the one before are dropped.
    RepeatedPoints {
        /// How many.
        count: usize,
    },
    /// The last point of a polygon is so near the first that it is taken to repeat it.
    ClosedGap {
        /// Their distance.
        gap: f64,
    },
    /// A surface of a Gmsh geometry was saved without cells.
    SurfaceWithoutCells {
        /// Its number in Gmsh.
        surface: i64,
    },
    /// A Gmsh file has lines and no cells, so it may lack a part of the boundary.
    OnlyLines,
    /// No line of a Gmsh file of version 2.2 is in a physical group.
    LostGroups,
    /// Curved elements of a Gmsh mesh in space are taken as flat.
    CurvedElements,
    /// The condition at the top of a problem file applies to no side.
    UnusedCondition {
        /// Its first key.
        key: &'static str,
    },
    /// The material at the top applies nowhere, since the regions cover the domain.
    UnusedMaterial,
    /// The same for the source.
    UnusedSource,
    /// Probes that miss the domain by rounding are moved onto its boundary.
    MovedProbes {
        /// The farthest that one was moved.
        distance: f64,
    },
    /// Rows of a series are left out, as `missing` allows. The note has the line of the first.
    DroppedRows {
        /// How many.
        count: usize,
    },
    /// The times of a series are intervals, and each value is taken at the start of its own.
    Intervals,
    /// The months of a series come from different years, and are read as one.
    TypicalYear,
    /// The changes to and from summer time that were found in a series.
    ClockChanges {
        /// How many.
        count: usize,
    },
    /// A Gmsh file of version 2.2 has only surfaces in space, so it may lack a cavity.
    OnlySurfaces,
    /// The name of a solid, an object or a material is used, and holds only a part of a side.
    CutSides,
    /// Flat facets or straight edges seem to stand for something curved.
    Facets {
        /// Whether they are the edges of a Gmsh mesh in the plane.
        in_plane: bool,
        /// The largest angle between two of them.
        degrees: f64,
        /// By about what share the volume or the area differs from that of the curved shape.
        share: f64,
    },
    /// Free ends in a drawing are moved to what they almost reach.
    ClosedGaps {
        /// How many.
        count: usize,
        /// The widest gap, as drawn.
        widest: f64,
        /// Where it is, as drawn.
        near: Point,
    },
    /// Straight lines of a drawing that bound nothing are left out.
    LooseLines {
        /// How many.
        count: usize,
        /// The middle of one, as drawn.
        near: Point,
    },
    /// Layers of a drawing have curves, and are not read since they are off or frozen.
    HiddenLayers {
        /// Their names.
        names: Vec<String>,
    },
    /// Filled shapes of a drawing, or arcs between equal angles, are left out. The note has the line of the first.
    UnreadEntities {
        /// Their type in DXF.
        kind: String,
        /// How many.
        count: usize,
    },
    /// A curve of a drawing rises or falls in z, and is projected onto the xy plane.
    SeenFromAbove,
}

/// A change of size by some share changes the time constants by about as much, and so exp(−t/τ) by up to 1/e of it. A
/// bar with twelve flats has 4.5% less volume than the round one, and when quenched is 1.3% of the span off.
const EFFECT_OF_SIZE: f64 = 0.37;

impl Remark {
    /// The remark on facets, unless they cost less than 0.1% of the range of temperatures, which is a run's default.
    pub(crate) fn of_facets(in_plane: bool, radians: f64, share: f64) -> Option<Self> {
        (EFFECT_OF_SIZE * share > 1e-3).then_some(Self::Facets {
            in_plane,
            degrees: radians.to_degrees(),
            share,
        })
    }
}

impl Note {
    /// A note on one line.
    pub(crate) fn at(file: &Path, line: usize, remark: Remark) -> Self {
        Self { file: file.into(), line: Some(line), remark }
    }

    /// A note on a file as a whole.
    pub(crate) fn on(file: &Path, remark: Remark) -> Self {
        Self { file: file.into(), line: None, remark }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", place(&self.file, self.line), self.remark)
    }
}

impl fmt::Display for Remark {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const COVERED: &str = "applies nowhere, since the regions cover the whole domain";
        match self {
            Self::RepeatedPoints { count } => write!(f, "repeated points ({count}) are dropped, and start no side"),
            Self::ClosedGap { gap } => write!(f, "the last point, {gap:.1e} from the first, is taken to repeat it"),
            Self::SurfaceWithoutCells { surface } => write!(
                f,
                "surface {surface} of the geometry has no cells, and is no part of the domain; {SAVE_SURFACE}"
            ),
            Self::OnlyLines => {
                write!(f, "the file has only lines, which are taken for the whole boundary; {SAVE_SURFACE}")
            }
            Self::LostGroups => f.write_str(
                "no line has a physical group. In version 2.2, Mesh.SaveAll = 1 (\"Save all elements\") drops the \
                 groups: turn it off and add a Physical Surface, or save as 4.1",
            ),
            Self::CurvedElements => f.write_str("elements of higher order are taken as flat between their corners"),
            Self::UnusedCondition { key } => {
                write!(f, "this `{key}` applies to no side, since each is in a [[boundary]] table")
            }
            Self::UnusedMaterial => write!(f, "this material {COVERED}"),
            Self::UnusedSource => write!(f, "this `source` {COVERED}"),
            Self::MovedProbes { distance } => {
                write!(f, "probes that miss the domain by up to {distance:.1e} were moved onto its boundary")
            }
            Self::DroppedRows { count } => write!(f, "rows with a missing value ({count}) are left out, this one first"),
            Self::Intervals => f.write_str("the times are intervals, and each value is taken at the start of its own"),
            Self::TypicalYear => {
                f.write_str("the months come from different years, and are read as one year without a leap day")
            }
            Self::ClockChanges { count: 0 } => f.write_str(
                "no change to or from summer time was found, so the times are taken as they stand; it shows only in \
                 rows at regular steps",
            ),
            Self::ClockChanges { count } => write!(f, "changes to or from summer time ({count}) are taken out"),
            Self::OnlySurfaces => f.write_str(
                "the file has only surfaces, which are taken for the whole boundary; Gmsh saves only what is in physical \
                 groups, so a cavity needs a Physical Surface too",
            ),
            Self::CutSides => f.write_str(
                "a name in a [[boundary]] table holds only a part of a side, so the sides are cut by the file's solids, \
                 objects and materials, and numbered anew",
            ),
            Self::ClosedGaps { count, widest, near: [x, y] } => {
                write!(f, "gaps ({count}) are closed; the widest is {widest:.1e}, at ({x}, {y}) of the drawing")
            }
            Self::LooseLines { count, near: [x, y] } => {
                write!(f, "lines that bound nothing ({count}) are left out, such as that through ({x}, {y}) of the drawing")
            }
            Self::HiddenLayers { names } => {
                write!(f, "layers that are off or frozen are not read, unless `layers` names them: {}", listed(names))
            }
            Self::UnreadEntities { kind, count } => {
                let what = if kind == "ARC" { "that end at the angle where they start" } else { "that are fills" };
                write!(f, "entities {} {what} ({count}) are left out", quoted(kind))
            }
            Self::SeenFromAbove => f.write_str("the drawing is not flat, and is taken as seen along z"),
            Self::Facets { in_plane, degrees, share } => {
                let [size, advice] = match in_plane {
                    true => ["area", "Mesh.ElementOrder = 2 keeps curves round"],
                    false => ["volume", "facets at half the angle cost a quarter as much"],
                };
                write!(
                    f,
                    "flat facets meet at up to {degrees:.0}°. If they stand for a curved face, the {size} behind it is off \
                     by about {:.1}%, and temperatures by up to about {:.1}% of their range. The errors of a run do not \
                     include that; {advice}",
                    100.0 * share,
                    100.0 * EFFECT_OF_SIZE * share
                )
            }
        }
    }
}
