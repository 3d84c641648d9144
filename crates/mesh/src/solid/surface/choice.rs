//! Sides chosen by place.

use super::Surface;
use crate::choice::{self, ChoiceError, Foot, Sides};
use crate::solid::Point;
use crate::solid::bounds::Bounds;

/// A point within this share of the diameter from another side lies on it, but for rounding.
const RIM: f64 = 1e-9;

impl Surface {
    /// The side on which a point lies. It may miss that by a thousandth of the [diameter](Self::diameter), as rounded
    /// coordinates do.
    ///
    /// ```
    /// let cube = heatbem_mesh::solid::Surface::cuboid([0.0; 3], [1.0; 3])?;
    /// assert_eq!(cube.side_at([0.3, 0.6, 1.0])?, 5);
    /// assert_eq!(cube.sides_within([[0.0, 0.0, 0.0], [1.0, 1.0, 0.5]])?, [4]);
    /// assert!(cube.side_at([0.3, 1.0, 1.0]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If no side is so near, or if another may be meant as well, as on an edge.
    pub fn side_at(&self, point: Point) -> Result<usize, ChoiceError> {
        choice::side_at(self, point)
    }

    /// The sides that lie wholly in the closed box with this lowest and this highest corner, to within 2e-6 of the
    /// diameter. They are ascending.
    ///
    /// # Errors
    /// If there are none, or the corners are not in order.
    pub fn sides_within(&self, corners: [Point; 2]) -> Result<Vec<usize>, ChoiceError> {
        choice::sides_within(self, corners)
    }

    /// A point for which [`side_at`](Self::side_at) gives this side. It is the [`side_point`](Self::side_point), unless
    /// that lies on the rim, as in the inner corner of an L. Panics if there is no such side.
    pub fn point_within(&self, side: usize) -> Point {
        let point = self.side_point(side);
        if self.near(point, RIM * self.diameter()).len() == 1 {
            return point;
        }
        let own = (0..self.len()).filter(|&k| self.side_of(k) == side);
        let largest = own.max_by(|&a, &b| self.triangle(a).area().total_cmp(&self.triangle(b).area()));
        largest.map_or(point, |largest| self.point(largest, [1.0 / 3.0; 2]))
    }
}

impl Sides<3> for Surface {
    fn extent(&self) -> [Point; 2] {
        self.bounding_box()
    }

    fn extents(&self) -> Vec<[Point; 2]> {
        let mut all: Vec<Bounds> =
            (0..self.side_count()).map(|side| Bounds::of([self.side_point(side)])).collect();
        for triangle in 0..self.len() {
            let bounds = &mut all[self.side_of(triangle)];
            *bounds = bounds.union(Bounds::of(self.triangle(triangle).0));
        }
        for (chart, side) in self.shells().oriented_charts() {
            all[side] = all[side].union(chart.bounds());
        }
        all.iter().map(|bounds| [bounds.low, bounds.high]).collect()
    }

    fn middle(&self, side: usize) -> Point {
        self.point_within(side)
    }

    fn foot(&self, point: Point) -> Foot<3> {
        let nearest = self.nearest(point);
        let point = self.point(nearest.triangle, nearest.at);
        Foot { side: self.side_of(nearest.triangle), point, distance: nearest.distance }
    }

    fn near(&self, point: Point, radius: f64) -> Vec<(usize, f64)> {
        let mut found = Vec::new();
        self.0.tree.search(&|bounds| bounds.distance(point) <= radius, &mut |index| {
            found.push((self.side_of(index), self.shells().nearest_on(index, point).1));
        });
        found.retain(|&(_, distance)| distance <= radius);
        found.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        found.dedup_by_key(|near| near.0);
        found
    }
}
