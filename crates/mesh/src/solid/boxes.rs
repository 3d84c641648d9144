//! The surface of a union of boxes.
//!
//! The planes of all faces cut space into cells, each of which is inside or outside. The walls between the two kinds are
//! the surface, and are merged into whole faces like the triangles of a file.

use super::bounds::Bounds;
use super::limits::{MAX_BOXES, MAX_CELLS};
use super::surface::check_size;
use super::vector::between;
use super::{Error, Point, Surface, Triangle};

/// Planes within this share of the diameter are one, as 0.1 + 0.2 and 0.3 are. Vertices are welded at about as much.
const SAME_PLANE: f64 = 1e-6;

impl Surface {
    /// The union of boxes, each from its lowest to its highest corner. They may overlap, share faces, lie apart, or enclose a
    /// cavity. A side is a whole flat, connected face of the union; sides are ordered by their centres' x, y and z.
    ///
    /// ```
    /// use heatbem_mesh::solid::Surface;
    ///
    /// let step = Surface::union_of_boxes(&[[[0.0; 3], [2.0, 1.0, 1.0]], [[0.0; 3], [1.0, 1.0, 2.0]]])?;
    /// assert_eq!(step.side_count(), 8);
    /// assert!((step.volume() - 3.0).abs() < 1e-12);
    /// # Ok::<(), heatbem_mesh::solid::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`BoxesTouch`](Error::BoxesTouch) if some meet only along an edge or in a corner; [`BadBox`](Error::BadBox),
    /// [`ThinBox`](Error::ThinBox), [`BoxCount`](Error::BoxCount), and those of the limits.
    pub fn union_of_boxes(boxes: &[[Point; 2]]) -> Result<Self, Error> {
        let cells = Cells::new(boxes)?;
        Self::from_triangles((0..3).flat_map(|axis| cells.walls(axis))).map_err(|error| match error {
            Error::BranchedEdge { edge: [from, to], .. } => Error::BoxesTouch { at: between(from, to, 0.5) },
            Error::PinchedVertex { vertex } => Error::BoxesTouch { at: vertex },
            other => other,
        })
    }
}

struct Cells {
    /// For each axis, the coordinates of the planes across it, ascending. A cell has the numbers of its three lowest.
    planes: [Vec<f64>; 3],
    is_inside: Vec<bool>,
}

impl Cells {
    fn new(boxes: &[[Point; 2]]) -> Result<Self, Error> {
        if !(1..=MAX_BOXES).contains(&boxes.len()) {
            return Err(Error::BoxCount);
        }
        let is_sound =
            |[low, high]: &[Point; 2]| (0..3).all(|k| low[k] < high[k] && (high[k] - low[k]).is_finite());
        if let Some(&[low, high]) = boxes.iter().find(|corners| !is_sound(corners)) {
            return Err(Error::BadBox { low, high });
        }
        let bounds = Bounds::of(boxes.iter().flatten().copied());
        check_size(bounds.diagonal(), &bounds)?;
        let planes = [0, 1, 2].map(|axis| {
            let mut all: Vec<f64> = boxes.iter().flatten().map(|corner| corner[axis]).collect();
            all.sort_by(f64::total_cmp);
            all.dedup_by(|next, kept| *next - *kept <= SAME_PLANE * bounds.diagonal());
            all
        });
        let count = planes.iter().fold(1, |count: usize, all| count.saturating_mul(all.len()));
        if count > MAX_CELLS {
            return Err(Error::BoxCount);
        }
        let mut cells = Self { planes, is_inside: vec![false; count] };
        boxes.iter().try_for_each(|&corners| cells.fill(corners))?;
        Ok(cells)
    }

    fn index(&self, [i, j, k]: [usize; 3]) -> usize {
        (i * self.planes[1].len() + j) * self.planes[2].len() + k
    }

    fn fill(&mut self, [low, high]: [Point; 2]) -> Result<(), Error> {
        let planes_of =
            |corner: Point| [0, 1, 2].map(|k| self.planes[k].partition_point(|&x| x <= corner[k]) - 1);
        let [first, last] = [low, high].map(planes_of);
        if (0..3).any(|axis| first[axis] == last[axis]) {
            return Err(Error::ThinBox { low, high });
        }
        for i in first[0]..last[0] {
            for j in first[1]..last[1] {
                let row = self.index([i, j, first[2]])..self.index([i, j, last[2]]);
                self.is_inside[row].fill(true);
            }
        }
        Ok(())
    }

    /// The triangles across an axis that have the inside on one side only.
    fn walls(&self, axis: usize) -> impl Iterator<Item = Triangle> {
        let [nx, ny, nz] = self.planes.each_ref().map(Vec::len);
        let all = (0..nx).flat_map(move |i| (0..ny).flat_map(move |j| (0..nz).map(move |k| [i, j, k])));
        let is_wall = move |&cell: &[usize; 3]| {
            let mut before = cell;
            before[axis] = cell[axis].saturating_sub(1);
            self.is_inside[self.index(cell)] != (cell[axis] > 0 && self.is_inside[self.index(before)])
        };
        all.filter(is_wall).flat_map(move |cell| {
            let [a, b, c, d] = [[0, 0], [1, 0], [1, 1], [0, 1]].map(|steps| {
                let mut vertex = cell;
                vertex[(axis + 1) % 3] += steps[0];
                vertex[(axis + 2) % 3] += steps[1];
                [0, 1, 2].map(|k| self.planes[k][vertex[k]])
            });
            [Triangle([b, c, a]), Triangle([d, a, c])]
        })
    }
}
