//! The geometry decides the dimension of a problem.

use std::path::Path;

use heatbem::solid::Surface;
use heatbem::{Boundary, Geometry};

use super::file::ProblemFile;
use super::keys::Keys;
use super::peaks::{self, Parts};
use super::reader::Reader;
use super::source::Source;
use crate::surface::{Cells, Drawing};
use crate::text::Text;
use crate::{Error, limits};

/// A problem file of either dimension. A `box`, `boxes`, a `sphere`, a `cylinder`, a STEP, STL or OBJ file and a Gmsh mesh that is not flat have three.
///
/// ```
/// use heatbem_formats::AnyProblemFile;
///
/// let text = "end_time = 1\ndirichlet = 'x*y*z'\ndomain.box = [[0, 0, 0], [1, 2, 3]]";
/// let AnyProblemFile::Solid(file) = AnyProblemFile::parse("box.toml", text)? else { panic!("a box is solid") };
/// assert_eq!(file.problem().surface().area(), 22.0);
/// # Ok::<(), heatbem_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
#[allow(clippy::large_enum_variant, reason = "a program holds one, and takes it apart at once")]
pub enum AnyProblemFile {
    /// Two space dimensions.
    Plane(ProblemFile<Boundary>),
    /// Three space dimensions.
    Solid(ProblemFile<Surface>),
}

impl AnyProblemFile {
    /// Reads a problem file, and the files that it names.
    ///
    /// # Errors
    /// [`Error::Read`]; [`Error::Geometry`] or [`Error::Surface`] if the outlines or the triangles bound no domain;
    /// [`Error::Content`] for all else, such as an unknown key, a wrong formula, a side with no data or with data twice,
    /// or a probe outside the domain. Formulas that are not finite at some points only are found when solving.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_text(&Text::read(file.as_ref(), limits::PROBLEM_BYTES)?, Cells::Curved)
    }

    /// Reads the `content` of a problem file. `file` names it in messages, and other files are relative to it.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(file: impl AsRef<Path>, content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::from_text(&Text::decode(file.as_ref(), content.into())?, Cells::Curved)
    }

    pub(super) fn from_text(text: &Text, cells: Cells) -> Result<Self, Error> {
        let keys = Keys::read(text)?;
        let source = Source(text, cells);
        let reader = Reader::new(&source, &keys)?;
        let shape = reader.shape.get_ref();
        let file = shape.file.as_ref().filter(|_| !shape.is_drawn_in_plane() && !shape.is_drawn_in_space());
        match file.map(|name| source.file(name, |path| Drawing::read(&path))).transpose()? {
            Some(Drawing::Plane(content)) => {
                with_extremes(&source, &keys, reader.read(Some(content))?).map(Self::Plane)
            }
            None if !shape.is_drawn_in_space() => {
                with_extremes(&source, &keys, reader.read(None)?).map(Self::Plane)
            }
            drawing => with_extremes(&source, &keys, reader.read(drawing)?).map(Self::Solid),
        }
    }
}

/// The extremes refer to the tables and the regions of the whole `file`.
fn with_extremes<D: Geometry>(
    source: &Source<'_>,
    keys: &Keys,
    mut file: ProblemFile<D>,
) -> Result<ProblemFile<D>, Error> {
    let parts = Parts {
        problem: file.problem(),
        tables: &file.groups[..file.tables],
        side_names: file.names().collect(),
        region_names: file.region_names(),
    };
    file.output.extremes = peaks::read(source, &keys.output.extremes, &parts)?;
    Ok(file)
}
