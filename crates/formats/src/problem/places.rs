//! `at` and `within`, which choose the sides of a `[[boundary]]` table by their place.

use heatbem::Geometry;

use super::values::Coordinates;

/// A geometry of either dimension. The errors are causes, for the line of the key.
pub(super) trait Places {
    /// The sides on which the `points` lie, ascending.
    fn at(&self, points: &[Coordinates]) -> Result<Vec<usize>, String>;

    /// Those that lie wholly in the box with these `corners`.
    fn within(&self, corners: &[Coordinates]) -> Result<Vec<usize>, String>;
}

impl<D: Geometry> Places for D {
    fn at(&self, points: &[Coordinates]) -> Result<Vec<usize>, String> {
        let side = |given: &Coordinates| {
            let point = given.exactly().ok_or_else(|| {
                format!("a point of `at` is {}, but found a list of length {}", pattern::<D>(), given.len())
            })?;
            self.side_at(point).map_err(|error| format!("in `at`: {error}"))
        };
        let mut sides = points.iter().map(side).collect::<Result<Vec<_>, _>>()?;
        sides.sort_unstable();
        sides.dedup();
        if sides.is_empty() { Err("`at` is empty".into()) } else { Ok(sides) }
    }

    fn within(&self, corners: &[Coordinates]) -> Result<Vec<usize>, String> {
        let corners = Coordinates::corners(corners).ok_or_else(|| {
            format!("`within` is the lowest and the highest corner of a box, [{0}, {0}]", pattern::<D>())
        })?;
        self.sides_within(corners).map_err(|error| format!("in `within`: {error}"))
    }
}

/// `[x, y]` or `[x, y, z]`.
fn pattern<D: Geometry>() -> String {
    format!("[{}]", D::AXES.join(", "))
}
