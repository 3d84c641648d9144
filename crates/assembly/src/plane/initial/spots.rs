//! Leads the quadtree to the spots of u₀ that its samples miss; see [`Problem::search_initial`].

use heatbem_mesh::shape::Anchor;
use heatbem_mesh::{Location, Point};

use crate::problem::Problem;

/// A spot is followed down to this level, whose squares are 1e-9 of the domain.
const SPOT_LEVEL: u32 = 30;

/// A square that may hold a spot.
#[derive(Clone, Copy)]
pub(super) struct Square {
    pub corner: Anchor,
    pub width: f64,
}

impl Square {
    /// How high a feature may be that samples of the square miss.
    pub fn hidden_height(self, problem: &Problem) -> f64 {
        problem.interior.initial_features.height([0.0; 2], [self.at([0.0; 2]), self.at([1.0; 2])])
    }

    fn quarters(self) -> [Self; 4] {
        let width = 0.5 * self.width;
        [[0.0, 0.0], [0.0, width], [width, 0.0], [width, width]]
            .map(|at| Self { corner: self.corner.shifted(at), width })
    }

    /// Values of u₀ on the way to the highest feature in the square.
    pub fn values_towards_peak(self, problem: &Problem) -> impl Iterator<Item = f64> {
        let highest_quarter = |square: &Self| {
            let heights = square.quarters().map(|quarter| (quarter.hidden_height(problem), quarter));
            let (height, quarter) = heights.into_iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
            (height > 0.0).then_some(quarter)
        };
        let way = std::iter::successors(Some(self), highest_quarter).skip(1).take(SPOT_LEVEL as usize);
        let inside = |x: &Point| matches!(problem.boundary().locate(*x), Location::Inside);
        way.map(|square| square.at([0.5; 2])).filter(inside).filter_map(|x| problem.initial_at(x).ok())
    }

    pub fn at(self, fractions: [f64; 2]) -> Point {
        self.corner.shifted(fractions.map(|fraction| fraction * self.width)).rounded()
    }
}
