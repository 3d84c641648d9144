//! Sides chosen by place.

use super::Boundary;
use crate::Point;
use crate::bounds::Bounds;
use crate::choice::{self, ChoiceError, Foot, Sides};
use crate::shape::Arc;

/// A curve is halved so often for its bounds, which leaves 4⁻¹⁶ of its bulge.
const HALVINGS: usize = 16;

impl Boundary {
    /// The side on which a point lies. It may miss that by a thousandth of the [diameter](Self::diameter), as rounded
    /// coordinates do.
    ///
    /// ```
    /// let triangle = heatbem_mesh::Boundary::polygon(&[[0.0, 0.0], [1.0, 0.0], [0.0, 2.0]])?;
    /// assert_eq!(triangle.side_at([0.333, 1.333])?, 1);
    /// assert_eq!(triangle.sides_within([[0.0, 0.0], [1.0, 0.0]])?, [0]);
    /// assert!(triangle.side_at([1.0, 0.0]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If no side is so near, or if another may be meant as well, as at a corner.
    pub fn side_at(&self, point: Point) -> Result<usize, ChoiceError> {
        choice::side_at(self, point)
    }

    /// The sides that lie wholly in the closed rectangle with this lowest and this highest corner, to within 2e-6 of the
    /// diameter. They are ascending.
    ///
    /// # Errors
    /// If there are none, or the corners are not in order.
    pub fn sides_within(&self, corners: [Point; 2]) -> Result<Vec<usize>, ChoiceError> {
        choice::sides_within(self, corners)
    }
}

impl Sides<2> for Boundary {
    fn extent(&self) -> [Point; 2] {
        self.bounding_box()
    }

    fn extents(&self) -> Vec<[Point; 2]> {
        let of_side = |side: usize| {
            let arcs = || self.side(side).chain.pieces().iter().map(|(_, arc)| arc);
            let ends = Bounds::of(arcs().flat_map(|arc| [arc.start().rounded(), arc.end().rounded()]));
            let Bounds { low, high } = arcs().fold(ends, |bounds, arc| widened(bounds, arc, HALVINGS));
            [low, high]
        };
        (0..self.side_count()).map(of_side).collect()
    }

    fn middle(&self, side: usize) -> Point {
        self.point(side, 0.5)
    }

    fn foot(&self, point: Point) -> Foot<2> {
        let nearest = self.nearest(point);
        Foot { side: nearest.side, point: self.point(nearest.side, nearest.s), distance: nearest.distance }
    }

    fn near(&self, point: Point, radius: f64) -> Vec<(usize, f64)> {
        self.sides_near(point, radius).iter().map(|near| (near.side, near.distance)).collect()
    }
}

/// The smallest box that holds an arc and the `bounds`, which hold its ends.
fn widened(bounds: Bounds, arc: &Arc, halvings: usize) -> Bounds {
    if halvings == 0 || arc.is_straight() || bounds.contains(&arc.bounds()) {
        return bounds;
    }
    let halves = arc.halves();
    let with_middle = bounds.union(Bounds::of([halves[0].end().rounded()]));
    halves.iter().fold(with_middle, |bounds, half| widened(bounds, half, halvings - 1))
}
