//! Outline files: point lists, airfoil tables and Gmsh meshes.

mod clean;
mod file;
mod gmsh;
mod plane;
mod points;

use std::path::Path;

use crate::text::{Text, read_bytes};
use crate::{Error, limits};
pub(crate) use clean::Cleaned;
pub use file::OutlineFile;
pub(crate) use file::{Hints, too_many_vertices};
pub(crate) use gmsh::Surfaces;

impl OutlineFile {
    /// Reads a file.
    ///
    /// # Errors
    /// [`Error::Read`]; [`Error::Content`] if the file is malformed, ambiguous or beyond the [`limits`];
    /// [`Error::Geometry`] if a curve is no outline.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        Self::parse(&file, read_bytes(file.as_ref(), limits::OUTLINE_BYTES)?)
    }

    /// Reads the `content` of a file; `file` names it in messages.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(file: impl AsRef<Path>, content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let (file, content) = (file.as_ref(), content.into());
        if let Some(binary) = gmsh::binary_part(&content) {
            return gmsh::read(&Text::decode(file, Vec::new())?, binary);
        }
        let text = Text::decode(file, content)?;
        if gmsh::recognizes(&text) {
            return gmsh::read(&text, text.as_str().as_bytes());
        }
        let cleaned = Cleaned::new(&points::read(&text)?);
        if cleaned.points.len() > limits::VERTICES {
            return Err(text.error(None, too_many_vertices()));
        }
        cleaned.into_outline(None, file).map_err(|source| text.geometry_error(None, source))
    }
}
