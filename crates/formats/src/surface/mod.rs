//! Files of surfaces in space: STL, OBJ and Gmsh.

mod obj;
mod point;
mod polygon;
mod soup;
mod stl;

use std::collections::BTreeMap;
use std::path::Path;

use heatbem::solid::Surface;

use crate::outline::Content;
use crate::text::{Text, read_bytes};
use crate::{Error, Note, limits};
pub(crate) use soup::Soup;

/// The surface in a file, with the names of its sides.
///
/// The content decides the format:
///
/// - **STL**, ASCII or binary. Its normals are not used.
/// - **OBJ**: the vertices `v`, the polygons `f` and the groups `g`.
/// - **A Gmsh mesh**, of version 2.2 or 4.1, ASCII or binary: the boundary of its volumes, or if it has none its
///   triangles and quadrangles.
///
/// A side is a physical surface or an OBJ group, and where there is none a patch between sharp edges.
/// [`Surface::from_triangles`] tells how the triangles are repaired and replaced.
///
/// ```
/// use heatbem_formats::solid::SurfaceFile;
///
/// let obj = "v 0 0 0\nv 3 0 0\nv 0 2 0\nv 0 0 1\ng floor\nf 1 2 3\ng walls\nf 1 2 4\nf 1 3 4\nf 2 3 4";
/// let file = SurfaceFile::parse("corner.obj", obj)?;
/// assert!((file.surface().volume() - 1.0).abs() < 1e-12);
/// assert!(file.names().eq([("floor", &[0][..]), ("walls", &[1][..])]));
/// # Ok::<(), heatbem_formats::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct SurfaceFile {
    pub(crate) surface: Surface,
    pub(crate) names: BTreeMap<String, Vec<usize>>,
    pub(crate) notes: Vec<Note>,
}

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
        Drawing::read(file.as_ref())?.into_surface(scale)
    }

    /// Reads the `content` of a file; `file` names it in messages.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn parse(file: impl AsRef<Path>, content: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Drawing::parse(file.as_ref(), content.into())?.into_surface(1.0)
    }

    /// The surface, with the bodies that it encloses as its domain.
    pub fn surface(&self) -> &Surface {
        &self.surface
    }

    /// Each name with its sides. A physical group without a name goes by its number.
    pub fn names(&self) -> impl Iterator<Item = (&str, &[usize])> {
        self.names.iter().map(|(name, sides)| (name.as_str(), sides.as_slice()))
    }

    /// What was changed in reading.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }
}

/// A file of geometry whose dimension is known.
pub(crate) enum Drawing {
    Plane(Content),
    /// The text names the file.
    Solid(Text, Soup),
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
            return Ok(Self::Solid(text, soup));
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
        Ok(Self::Solid(text, soup))
    }

    pub fn into_surface(self, scale: f64) -> Result<SurfaceFile, Error> {
        match self {
            Self::Solid(text, soup) => {
                let notes = soup.notes(&text);
                let (surface, names) = soup.into_surface(&text, scale)?;
                Ok(SurfaceFile { surface, names, notes })
            }
            Self::Plane(Content::Gmsh(text, _) | Content::Text(text)) => Err(text
                .error(None, "this is no STL or OBJ file, and no Gmsh mesh of a body in three dimensions")),
        }
    }
}

fn is_step(text: &Text) -> bool {
    text.as_str().trim_start().starts_with("ISO-10303-21")
}
