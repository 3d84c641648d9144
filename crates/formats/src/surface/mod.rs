//! Files of surfaces in space: STL, OBJ and Gmsh.

mod file;
mod obj;
mod point;
mod polygon;
mod soup;
mod stl;

use std::path::Path;

use crate::outline::Content;
use crate::text::{Text, read_bytes};
use crate::{Error, limits};
pub use file::SurfaceFile;
pub(crate) use soup::{OVERLAP, Soup};

impl SurfaceFile {
    /// Reads a file.
    ///
    /// # Errors
    /// [`Error::Read`]; [`Error::Content`] if the file is malformed or beyond the [`limits`]; [`Error::Surface`] if
    /// its triangles enclose no body.
    pub fn read(file: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read_scaled(file, 1.0)
    }

    /// Reads a file and multiplies its coordinates by `scale`: by 0.001 to turn millimetres into metres.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_scaled(file: impl AsRef<Path>, scale: f64) -> Result<Self, Error> {
        Drawing::read(file.as_ref())?.into_surface(scale, &[])
    }

    /// Reads the `content` of a file; `file` names it in messages.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(file: impl AsRef<Path>, content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Drawing::parse(file.as_ref(), content.into())?.into_surface(1.0, &[])
    }
}

/// A file of geometry whose dimension is known.
pub(crate) enum Drawing {
    Plane(Content),
    /// The text names the file.
    Solid(Text, Box<Soup>),
}

impl Drawing {
    pub fn read(file: &Path) -> Result<Self, Error> {
        Self::parse(file, read_bytes(file, limits::OUTLINE_BYTES)?)
    }

    fn parse(file: &Path, bytes: Vec<u8>) -> Result<Self, Error> {
        // The name only helps to say what is wrong with a damaged file.
        let is_named = |kind| file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(kind));
        if stl::is_binary(&bytes, is_named("stl")) {
            let text = Text::decode(file, Vec::new())?;
            let soup = stl::read_binary(&bytes).map_err(|cause| text.error(None, cause))?;
            return Ok(Self::Solid(text, Box::new(soup)));
        }
        let (soup, text) = match Content::decode(file, bytes)? {
            Content::Gmsh(text, mesh) if mesh.is_solid() => (mesh.soup(&text)?, text),
            Content::Text(text) if stl::recognizes(&text) => (stl::read_text(&text)?, text),
            Content::Text(text) if obj::recognizes(&text) => (obj::read(&text)?, text),
            Content::Text(text) if is_step(&text) => {
                return Err(
                    text.error(None, "STEP files are not read; export the part as STL, or mesh it with Gmsh")
                );
            }
            other => return Ok(Self::Plane(other)),
        };
        Ok(Self::Solid(text, Box::new(soup)))
    }

    /// The sides are cut as far as the `used_names` need.
    pub fn into_surface(self, scale: f64, used_names: &[&str]) -> Result<SurfaceFile, Error> {
        match self {
            Self::Solid(text, soup) => soup.into_file(&text, scale, used_names),
            Self::Plane(Content::Gmsh(text, _) | Content::Text(text)) => Err(text
                .error(None, "this is no STL or OBJ file, and no Gmsh mesh of a body in three dimensions")),
        }
    }
}

fn is_step(text: &Text) -> bool {
    text.as_str().trim_start().starts_with("ISO-10303-21")
}
