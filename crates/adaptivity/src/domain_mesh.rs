//! The mesh of either dimension, as code that is generic over the domain sees it.

use heatbem_mesh::refinable::Refinable;
use heatbem_mesh::{Error, Lineage, Split};

pub trait Sealed {}

impl<M: Refinable> Sealed for M {}

/// What the `D::Mesh` of any [`Domain`](crate::Domain) `D` offers. Import it to call these in a function for both
/// dimensions.
///
/// They are the methods of the same names of [`Mesh`](heatbem_mesh::Mesh) and [`solid::Mesh`](heatbem_mesh::solid::Mesh),
/// and no other type has this trait.
///
/// ```
/// use heatbem_adaptivity::{Domain, DomainMesh};
/// use heatbem_assembly::Problem;
/// use heatbem_mesh::{Split, solid::Surface};
///
/// fn halved_in_time<D: Domain>(problem: &Problem<D>) -> Result<usize, Box<dyn std::error::Error>> {
///     let mut mesh = problem.mesh()?;
///     mesh.refine_uniformly(Split::Time)?;
///     Ok(mesh.len())
/// }
/// assert_eq!(halved_in_time(&Problem::new(Surface::cuboid([0.0; 3], [1.0; 3])?, 1.0)?)?, 24);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[expect(clippy::len_without_is_empty, reason = "a mesh is never empty")]
pub trait DomainMesh: Sealed {
    /// The number of elements.
    fn len(&self) -> usize;

    /// Whether element `index` exists and can be split so.
    fn can_split(&self, index: usize, split: Split) -> bool;

    /// Splits the marked elements, and as many others as the closure needs.
    ///
    /// # Errors
    /// Unless [`can_split`](Self::can_split) holds for each mark, and beyond 2³¹ elements. The mesh is then unchanged.
    fn refine(&mut self, marks: &[(usize, Split)]) -> Result<Lineage, Error>;

    /// Splits every element in the same way.
    ///
    /// # Errors
    /// Those of [`refine`](Self::refine).
    fn refine_uniformly(&mut self, split: Split) -> Result<Lineage, Error>;
}

// The engine's own trait has more, and is free to change.
impl<M: Refinable> DomainMesh for M {
    fn len(&self) -> usize {
        Refinable::len(self)
    }

    fn can_split(&self, index: usize, split: Split) -> bool {
        Refinable::can_split(self, index, split)
    }

    fn refine(&mut self, marks: &[(usize, Split)]) -> Result<Lineage, Error> {
        Refinable::refine(self, marks)
    }

    fn refine_uniformly(&mut self, split: Split) -> Result<Lineage, Error> {
        Refinable::refine_uniformly(self, split)
    }
}
