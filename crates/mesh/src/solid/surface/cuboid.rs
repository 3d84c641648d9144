//! The surface of a box.

use std::collections::BTreeMap;

use super::{Shells, Surface, check_size};
use crate::solid::bounds::Bounds;
use crate::solid::{Error, Point};

/// No edge of a box is cut into more pieces, so that a foil or a wire does not start with a huge mesh.
const MOST_PIECES: f64 = 16.0;

impl Surface {
    /// The box between two corners. Its sides 0 to 5 lie at low x, high x, low y, high y, low z and high z.
    ///
    /// A cube has two triangles on each face. Edges that are more than twice as long as the second longest, or
    /// four times as long as the shortest, are cut into equal pieces.
    ///
    /// # Errors
    ///
    /// If `low` is not below `high` in each coordinate, or an edge is out of range: see [`Error::BadSize`].
    pub fn cuboid(low: Point, high: Point) -> Result<Self, Error> {
        let edges = [0, 1, 2].map(|axis| high[axis] - low[axis]);
        if !edges.iter().all(|edge| edge.is_finite() && *edge > 0.0) {
            return Err(Error::BadBox { low, high });
        }
        edges.iter().try_for_each(|&edge| check_size(edge, &Bounds { low, high }))?;
        let mut sorted = edges;
        sorted.sort_by(f64::total_cmp);
        // The faces of a plate grow as the square of the pieces, so its rim is left with slender triangles.
        let longest = (2.0 * sorted[1]).min((4.0 * sorted[0]).max(sorted[1] / 4.0));
        let pieces = edges.map(|edge| (edge / longest * (1.0 - 1e-9)).ceil().min(MOST_PIECES) as u32);

        let mut shells = Shells { names: vec![None; 6], ..Shells::default() };
        let mut numbers = BTreeMap::new();
        let coordinate = |axis: usize, step: u32| match step == pieces[axis] {
            true => high[axis],
            false => low[axis] + edges[axis] * f64::from(step) / f64::from(pieces[axis]),
        };
        for side in 0..6 {
            let (axis, is_high) = (side / 2, side % 2 == 1);
            // first × second points outwards.
            let [first, second] = if is_high { [1, 2] } else { [2, 1] }.map(|turn| (axis + turn) % 3);
            for (i, j) in (0..pieces[first]).flat_map(|i| (0..pieces[second]).map(move |j| (i, j))) {
                let [a, b, c, d] = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]].map(|[i, j]| {
                    let mut steps = [0; 3];
                    (steps[axis], steps[first], steps[second]) = (u32::from(is_high) * pieces[axis], i, j);
                    *numbers.entry(steps).or_insert_with(|| {
                        shells.vertices.push([0, 1, 2].map(|axis| coordinate(axis, steps[axis])));
                        shells.vertices.len() as u32 - 1
                    })
                });
                // Each starts at its right angle.
                shells.corners.extend([[b, c, a], [d, a, c]]);
                shells.sides.extend([side as u32; 2]);
            }
        }
        Ok(Self::assemble(shells, false))
    }
}
