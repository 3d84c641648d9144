//! Outline files: point lists, airfoil tables, Gmsh meshes and DXF drawings.

mod clean;
mod file;
pub(crate) mod gmsh;
pub(crate) mod plane;
mod points;

use std::path::Path;

use crate::drawing::{self, Areas, Document, DrawingOptions, Purpose};
use crate::limits::too_many_vertices;
use crate::text::{Text, read_bytes};
use crate::{Error, limits};
pub(crate) use clean::Cleaned;
pub(crate) use file::Hints;
pub use file::OutlineFile;
pub(crate) use gmsh::Surfaces;

impl OutlineFile {
    /// Reads a file.
    ///
    /// # Errors
    /// [`Error::Read`]; [`Error::Content`] if the file is malformed, ambiguous or beyond the [`limits`];
    /// [`Error::Geometry`] if a curve is no outline.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_scaled(file, 1.0)
    }

    /// Reads a file and multiplies its coordinates by `scale`: by 0.001 to turn millimetres into metres.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_scaled(file: impl AsRef<Path>, scale: f64) -> Result<Self, Error> {
        Self::from_content(Content::read(file.as_ref())?, scale)
    }

    /// Reads an area of a DXF drawing.
    ///
    /// # Errors
    /// [`Error::Read`]; [`Error::Content`] if the file is no drawing or beyond the [`limits`], has several areas and
    /// none is chosen, or has a gap, a crossing or an entity that is not understood.
    pub fn read_drawing(file: impl AsRef<Path>, options: &DrawingOptions) -> Result<Self, Error> {
        match Content::read(file.as_ref())? {
            Content::Dxf(document) => {
                Areas::new(&document, options)?.outlines(Purpose::Body(&[])).map(Self::from)
            }
            other => Err(other.text().error(None, "this is no DXF drawing")),
        }
    }

    /// Reads the `content` of a file; `file` names it in messages.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(file: impl AsRef<Path>, content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::from_content(Content::decode(file.as_ref(), content.into())?, 1.0)
    }

    pub(crate) fn from_content(content: Content, scale: f64) -> Result<Self, Error> {
        let text = match content {
            Content::Gmsh(text, mesh) => return gmsh::outlines(&text, &mesh.scaled(scale)),
            Content::Dxf(document) => {
                let options = DrawingOptions { scale, ..DrawingOptions::default() };
                return Areas::new(&document, &options)?.outlines(Purpose::Body(&[])).map(Self::from);
            }
            Content::Text(text) => text,
        };
        let (points, unit) = points::read(&text)?;
        let cleaned = Cleaned::new(&points.iter().map(|point| point.map(|x| scale * x)).collect::<Vec<_>>());
        if cleaned.points.len() > limits::VERTICES {
            return Err(text.error(None, too_many_vertices()));
        }
        let file =
            cleaned.into_outline(None, text.file()).map_err(|source| text.geometry_error(None, source))?;
        Ok(Self { hints: Hints { unit, ..Hints::default() }, ..file })
    }
}

/// A file of geometry, as far as it can be read without knowing its dimension.
pub(crate) enum Content {
    /// The text names the file.
    Gmsh(Text, Box<gmsh::Mesh>),
    Dxf(Box<Document>),
    Text(Text),
}

impl Content {
    pub fn read(file: &Path) -> Result<Self, Error> {
        Self::decode(file, read_bytes(file, limits::OUTLINE_BYTES)?)
    }

    /// It names the file.
    pub fn text(&self) -> &Text {
        match self {
            Self::Gmsh(text, _) | Self::Text(text) => text,
            Self::Dxf(document) => &document.text,
        }
    }

    pub fn decode(file: &Path, bytes: Vec<u8>) -> Result<Self, Error> {
        if drawing::recognizes(&bytes) {
            return Ok(Self::Dxf(Box::new(Document::decode(file, bytes)?)));
        }
        let (mesh, text) = if let Some(binary) = gmsh::binary_part(&bytes) {
            let text = Text::decode(file, Vec::new())?;
            (gmsh::read(&text, binary)?, text)
        } else {
            let text = Text::decode(file, bytes)?;
            if !gmsh::recognizes(&text) {
                return Ok(Self::Text(text));
            }
            (gmsh::read(&text, text.as_str().as_bytes())?, text)
        };
        Ok(Self::Gmsh(text, Box::new(mesh)))
    }
}
