//! What a reader tells the user about a file that it has accepted.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::error::place;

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
    /// A problem with radiation has no initial temperature, and so starts from 0 K.
    StartsFromZeroKelvin,
    /// Probes that miss a solid by the rounding of its file are moved onto its surface.
    MovedProbes {
        /// The farthest that one was moved.
        distance: f64,
    },
}

impl Note {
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
            Self::StartsFromZeroKelvin => f.write_str("without `initial`, a problem with radiation starts from 0 K"),
            Self::MovedProbes { distance } => {
                write!(f, "probes that miss the domain by up to {distance:.1e} were moved onto its surface")
            }
        }
    }
}
