//! Files of surfaces in space: STEP, STL, OBJ and Gmsh.

mod file;
mod mesher;
mod obj;
mod point;
mod polygon;
mod reading;
mod soup;
mod step;
mod stl;

use std::path::Path;
use std::sync::Arc;

use crate::outline::Content;
use crate::outline::gmsh::{Mesh, Volumes};
use crate::text::{Text, read_bytes};
use crate::{Error, Remark, drawing, limits};
pub use file::SurfaceFile;
pub use reading::Cells;
pub(crate) use reading::Reading;
pub(crate) use soup::Soup;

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
        Drawing::read(file.as_ref())?.into_surface(Reading::scaled(scale))
    }

    /// Reads the `content` of a file; `file` names it in messages.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(file: impl AsRef<Path>, content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Drawing::parse(file.as_ref(), content.into())?.into_surface(Reading::scaled(1.0))
    }
}

/// A file of geometry whose dimension is known. Each text names the file.
pub(crate) enum Drawing {
    Plane(Content),
    Triangles(Text, Box<Soup>),
    Mesh(Text, Box<Mesh>),
    Step(Text),
}

impl Drawing {
    pub fn read(file: &Path) -> Result<Self, Error> {
        Self::parse(file, read_bytes(file, limits::OUTLINE_BYTES)?)
    }

    fn parse(file: &Path, bytes: Vec<u8>) -> Result<Self, Error> {
        // The name only helps to say what is wrong with a damaged file.
        let is_named = |kind| file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(kind));
        if !drawing::recognizes(&bytes) && stl::is_binary(&bytes, is_named("stl")) {
            let text = Text::decode(file, Vec::new())?;
            let soup = stl::read_binary(&bytes).map_err(|cause| text.error(None, cause))?;
            return Ok(Self::Triangles(text, Box::new(soup)));
        }
        let (soup, text) = match Content::decode(file, bytes)? {
            Content::Gmsh(text, mesh) if mesh.is_solid() => return Ok(Self::Mesh(text, mesh)),
            Content::Text(text) if step::recognizes(&text) => return Ok(Self::Step(text)),
            Content::Text(text) if stl::recognizes(&text) => (stl::read_text(&text)?, text),
            Content::Text(text) if obj::recognizes(&text) => (obj::read(&text)?, text),
            other => return Ok(Self::Plane(other)),
        };
        Ok(Self::Triangles(text, Box::new(soup)))
    }

    pub fn into_surface(self, reading: Reading<'_>) -> Result<SurfaceFile, Error> {
        match self {
            Self::Triangles(text, soup) => soup.into_file(&text, reading.scale, reading.used_names),
            Self::Mesh(text, mesh) => of_mesh(Volumes { text, mesh: *mesh, scale: reading.scale }, reading),
            Self::Step(text) => step::read(&text, reading),
            Self::Plane(content) => Err(content.text().error(
                None,
                "this is no STEP, STL or OBJ file, and no Gmsh mesh of a body in three dimensions",
            )),
        }
    }
}

fn of_mesh(volumes: Volumes, reading: Reading<'_>) -> Result<SurfaceFile, Error> {
    let Volumes { text, mesh, scale } = &volumes;
    let is_flattened = mesh.has_higher_order() && reading.cells == Cells::Flat && !reading.has_regions;
    let keeps_cells = reading.has_regions || mesh.has_higher_order() && !is_flattened;
    let mut soup = mesh.soup(text, keeps_cells.then_some(*scale))?;
    soup.remarks.extend(is_flattened.then_some(Remark::CurvedElements));
    if !reading.has_regions {
        soup.drop_flat_cells();
    }
    let mut file = soup.into_file(text, *scale, reading.used_names)?;
    file.hints.volumes = reading.has_regions.then(|| Arc::new(volumes));
    Ok(file)
}
