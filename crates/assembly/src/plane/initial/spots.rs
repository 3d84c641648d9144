//! Leads the quadtree to the spots of u₀ that its samples miss; see [`Problem::search_initial`].

use heatbem_mesh::shape::Anchor;
use heatbem_mesh::{Location, Point};

use crate::problem::Problem;

/// A spot is followed down to this level, whose squares are 1e-9 of the domain.
const SPOT_LEVEL: u32 = 30;
/// Squares of this share of a square's width try its bound, at places that lie on no common line.
const DOT: f64 = 1e-6;
const PLACES: [[f64; 2]; 3] = [[0.137, 0.291], [0.823, 0.419], [0.467, 0.887]];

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

    /// Whether the bound, which is `height` on the square, falls no faster than the width wherever it is tried, so that a
    /// search would have to go everywhere. Terms that cancel do this, as in |x − x|. A sharp bound vanishes but for a few curves.
    pub fn has_blunt_bound(self, problem: &Problem, height: f64) -> bool {
        let dots = PLACES.map(|place| Self {
            corner: self.corner.shifted(place.map(|fraction| fraction * self.width)),
            width: DOT * self.width,
        });
        // Outside the domain a formula need not be defined.
        let mut inside = dots.iter().filter(|dot| is_inside(problem, dot.at([0.0; 2]))).peekable();
        // A tenth allows for a factor that varies over the square.
        inside.peek().is_some() && inside.all(|dot| dot.hidden_height(problem) >= 0.1 * DOT * height)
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
        let places = way.map(|square| square.at([0.5; 2])).filter(|&x| is_inside(problem, x));
        places.filter_map(|x| problem.initial_at(x).ok())
    }

    pub fn at(self, fractions: [f64; 2]) -> Point {
        self.corner.shifted(fractions.map(|fraction| fraction * self.width)).rounded()
    }
}

fn is_inside(problem: &Problem, x: Point) -> bool {
    matches!(problem.boundary().locate(x), Location::Inside)
}
