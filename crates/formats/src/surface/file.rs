//! What a surface file describes.

use std::collections::BTreeMap;

use heatbem::solid::Surface;

use crate::Note;
use crate::outline::Hints;

/// The surface in a file, with the names of its sides.
///
/// The content decides the format:
///
/// - **STEP**: the solids of a CAD model, in metres. Gmsh meshes them, as a program of its own.
/// - **STL**, ASCII or binary. Its normals are not used.
/// - **OBJ**: the vertices `v`, the polygons `f` and the groups `g`.
/// - **A Gmsh mesh**, of version 2.2 or 4.1, ASCII or binary: the boundary of its volumes, or if it has none its
///   triangles and quadrangles. Cells of higher order keep their curved faces.
///
/// A side is a face of the CAD model, a physical surface or an OBJ group, and where there is none a patch between sharp edges. The solids of an
/// STL file and the objects and materials of an OBJ file are names too, if they consist of whole sides. A problem file can
/// also use the others.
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
    pub(crate) hints: Hints,
}

impl SurfaceFile {
    pub(crate) fn bare(surface: Surface) -> Self {
        Self { surface, names: BTreeMap::new(), notes: Vec::new(), hints: Hints::default() }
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
