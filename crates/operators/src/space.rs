//! Spaces: elements, a basis on each, and the numbering of the unknowns.

use std::sync::{Arc, Mutex};

use heatbem_kernels::polynomial::Polynomials;
use heatbem_kernels::small_matrix::add_product;
use heatbem_mesh::geometry::Segment;
use heatbem_mesh::shape::Anchor;
use heatbem_mesh::{Element, Grid, Lineage, Mesh, Point, Span};
use rustc_hash::FxHashMap;

use crate::basis::{Basis, restriction};
use crate::degree::Degree;
use crate::error::{Error, check_length};
use crate::fast::cells::Tree;
use crate::fast::regions::Regions;
use crate::layout::Layout;
use crate::plane::support::Cloud;
use crate::precision::Precision;
use crate::scratch::locked;
use crate::workspace::Workspace;

/// Where the functions of a space live.
#[derive(Debug)]
enum Cells {
    Elements(Vec<Element>),
    /// Clouds of points in the plane, and for each cell a time, in fractions of the end time, and its cloud.
    Points(Vec<Cloud>, Vec<(f64, u32)>),
}

/// Points that share their tables.
#[derive(Clone, Debug)]
pub enum Places {
    /// Up to eight points off the boundary.
    Off(Vec<Point>),
    /// The start (0) or the end (1) of a span of the boundary.
    On(Span, usize),
}

/// Piecewise polynomials on a mesh, which may jump from each element to the next. Clones are cheap.
///
/// With n functions on an element, function k of element e is the unknown e n + k; [`Degree`] says which
/// functions these are.
#[derive(Clone, Debug)]
pub struct Space(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    workspace: Arc<Workspace>,
    cells: Cells,
    basis: Basis,
    /// The cluster trees so far, by their digits and by whether they are for dipoles.
    trees: Mutex<FxHashMap<(usize, bool), Arc<Tree>>>,
}

impl Space {
    /// The polynomials of `degree` on each element of `mesh`.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] unless the mesh has the frame of `workspace`.
    pub fn new(workspace: &Arc<Workspace>, mesh: &Mesh, degree: Degree) -> Result<Self, Error> {
        if mesh.frame() != workspace.frame() {
            return Err(Error::ForeignMesh);
        }
        Ok(Self::of_tiles(workspace, mesh.elements().to_vec(), degree.polynomials()))
    }

    /// Polynomials of time and of space on tiles of the frame that do not overlap.
    #[doc(hidden)]
    pub fn of_tiles(
        workspace: &Arc<Workspace>,
        tiles: Vec<Element>,
        [time, space]: [Polynomials; 2],
    ) -> Self {
        Self::of(workspace, Cells::Elements(tiles), Basis::Polynomials { time, space })
    }

    /// The test space of the values at the points of `grid`, in its order.
    ///
    /// # Errors
    /// [`Error::ForeignMesh`] for a cell that is not of the frame of `workspace`.
    pub fn of_grid(workspace: &Arc<Workspace>, grid: &Grid) -> Result<Self, Error> {
        let frame = workspace.frame();
        let foreign = |cell: &Element| {
            cell.space().root() >= frame.panel_count() || cell.time().root() >= frame.slab_count()
        };
        if grid.cells().iter().any(foreign) {
            return Err(Error::ForeignMesh);
        }
        let basis = Basis::Samples { time: grid.time_nodes().to_vec(), space: grid.space_nodes().to_vec() };
        Ok(Self::of(workspace, Cells::Elements(grid.cells().to_vec()), basis))
    }

    /// The test space of values at points. Each cell is a time, in fractions of the end time, and the number of one
    /// of `clouds`.
    #[doc(hidden)]
    pub fn of_points(workspace: &Arc<Workspace>, clouds: &[Places], cells: Vec<(f64, u32)>) -> Self {
        let cloud = |places: &Places| match *places {
            Places::Off(ref points) => {
                Cloud { points: points.iter().map(|&x| Anchor::from(x)).collect(), ..Cloud::default() }
            }
            Places::On(span, end) => Cloud::on(&Segment::new(workspace.frame(), span), &[end as f64]),
        };
        Self::of(workspace, Cells::Points(clouds.iter().map(cloud).collect(), cells), Basis::points())
    }

    fn of(workspace: &Arc<Workspace>, cells: Cells, basis: Basis) -> Self {
        Self(Arc::new(Parts { workspace: workspace.clone(), cells, basis, trees: Mutex::default() }))
    }

    /// The number of unknowns.
    pub fn len(&self) -> usize {
        self.sizes().sum()
    }

    /// Whether there are no unknowns, as on a grid without cells.
    pub fn is_empty(&self) -> bool {
        self.sizes().next().is_none()
    }

    /// The number of functions of each cell.
    pub(crate) fn sizes(&self) -> impl Iterator<Item = usize> {
        let (clouds, points): (&[Cloud], &[_]) = match &self.0.cells {
            Cells::Elements(_) => (&[], &[]),
            Cells::Points(clouds, points) => (clouds, points),
        };
        let of_points = points.iter().map(|&(_, cloud)| clouds[cloud as usize].points.len());
        std::iter::repeat_n(self.0.basis.len(), self.elements().len()).chain(of_points)
    }

    /// The elements; for a grid, its cells.
    pub fn elements(&self) -> &[Element] {
        if let Cells::Elements(elements) = &self.0.cells { elements } else { &[] }
    }

    /// The workspace.
    pub fn workspace(&self) -> &Arc<Workspace> {
        &self.0.workspace
    }

    /// The same function on a `fine` mesh that `lineage` leads to, in polynomials of the same degree.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one coefficient for each unknown; [`Error::ForeignMesh`] unless the lineage
    /// leads from this space of polynomials to `fine`.
    pub fn prolong(&self, coefficients: &[f64], lineage: &Lineage, fine: &Mesh) -> Result<Vec<f64>, Error> {
        prolong(self.elements(), self.polynomials().ok_or(Error::ForeignMesh)?, coefficients, lineage, fine)
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The bases in time and in space, unless this is a space of values.
    pub(crate) fn polynomials(&self) -> Option<[Polynomials; 2]> {
        if let Basis::Polynomials { time, space } = self.0.basis { Some([time, space]) } else { None }
    }

    /// The distinct supports and windows, unless this is a grid.
    pub(crate) fn layout(&self) -> Option<Layout> {
        Some(match &self.0.cells {
            Cells::Elements(elements) => {
                Layout::new(self.workspace().frame(), elements.iter().copied(), self.polynomials()?, false)
            }
            Cells::Points(clouds, points) => Layout::of_points(clouds, points),
        })
    }

    /// The cluster tree, for sources that are dipoles or not.
    pub(crate) fn tree(&self, precision: &Precision, dipole: bool) -> Arc<Tree> {
        let Parts { workspace, cells, basis, trees } = &*self.0;
        let key = (precision.digits, dipole);
        if let Some(known) = locked(trees).get(&key) {
            return known.clone();
        }
        let tree = match cells {
            Cells::Elements(elements) => {
                let spans = elements.iter().map(|element| element.space());
                let regions = Regions::new(workspace, precision.clone(), dipole, spans);
                Tree::new(&Arc::new(regions), elements, basis.clone())
            }
            Cells::Points(clouds, points) => {
                Tree::of_points(Regions::of_clouds(workspace, precision.clone(), clouds), points)
            }
        };
        locked(trees).entry(key).or_insert(Arc::new(tree)).clone()
    }
}

/// [`Space::prolong`] for polynomials of `time` and `space` on any `elements`.
pub fn prolong(
    elements: &[Element],
    [time, space]: [Polynomials; 2],
    coefficients: &[f64],
    lineage: &Lineage,
    fine: &Mesh,
) -> Result<Vec<f64>, Error> {
    let n = time.len() * space.len();
    check_length(coefficients, n * elements.len())?;
    let holds = |(i, child): (usize, &Element)| {
        let parent = elements[lineage.parent(i)];
        parent.time().contains(child.time()) && parent.space().contains(child.space())
    };
    if [lineage.old_len(), lineage.new_len()] != [elements.len(), fine.len()]
        || !fine.elements().iter().enumerate().all(holds)
    {
        return Err(Error::ForeignMesh);
    }
    if n == 1 {
        return Ok(lineage.prolong(coefficients));
    }
    let mut values = vec![0.0; n * fine.len()];
    for (i, (child, values)) in fine.elements().iter().zip(values.chunks_mut(n)).enumerate() {
        let (parent, own) = (elements[lineage.parent(i)], &coefficients[lineage.parent(i) * n..][..n]);
        if parent == *child {
            values.copy_from_slice(own);
            continue;
        }
        let half = &mut [0.0; 64][..n];
        add_product(half, &restriction(time, parent.time(), child.time()).values, own, space.len());
        let in_space = restriction(space, parent.space(), child.space()).transposed();
        add_product(values, half, &in_space.values, space.len());
    }
    Ok(values)
}
