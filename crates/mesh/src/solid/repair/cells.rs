//! From the cells of a mesh to a surface that keeps them as they are.

use super::topology::Topology;
use super::{Group, Groups, crossing, sides, tolerance_for, weld};
use crate::solid::lift::Lift;
use crate::solid::surface::Shells;
use crate::solid::vector::distance;
use crate::solid::{CurvedCell, Error, Surface, Triangle, cover};

/// The parameters of the corners of a cell in its [`Lift`], and the corners of its triangles.
const OF_TRIANGLE: ([[f64; 2]; 4], &[[usize; 3]]) =
    ([[0.0, 0.0], [1.0, 0.0], [0.0, 1.0], [0.0; 2]], &[[0, 1, 2]]);
const OF_QUADRILATERAL: ([[f64; 2]; 4], &[[usize; 3]]) =
    ([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]], &[[0, 1, 2], [0, 2, 3]]);

impl Surface {
    /// The surface of the bodies that `cells` enclose, which meet edge to edge. Their curved faces are kept, and nothing is
    /// triangulated anew. So the surfaces of two volumes of one mesh have the cells between them in common, and may be the shapes of
    /// regions that touch.
    ///
    /// The sides are as for [`from_grouped_triangles`](Self::from_grouped_triangles), with the flat triangles of the cells' corners.
    ///
    /// # Errors
    /// Those of [`from_triangles`](Self::from_triangles), and [`Folded`](Error::Folded).
    pub fn from_cells<'a>(
        cells: impl IntoIterator<Item = (&'a CurvedCell, Group<'a>)>,
    ) -> Result<Self, Error> {
        let mut groups = Groups::default();
        let mut charts = Vec::new();
        // The flat triangles carry their own numbers through the weld, in place of a side.
        let mut soup = Vec::new();
        let mut origins = Vec::new();
        for (cell, group) in cells {
            let (parameters, triangles) =
                if cell.corners.len() == 3 { OF_TRIANGLE } else { OF_QUADRILATERAL };
            for corners in triangles {
                let lift = Lift { chart: charts.len(), corners: corners.map(|k| parameters[k]) };
                origins.push((groups.side(group), cell.is_curved().then_some(lift)));
                soup.push((Triangle(corners.map(|k| cell.corners[k])), soup.len() as u32));
            }
            charts.extend(cell.chart.clone());
            if soup.len() > Self::MAX_TRIANGLES {
                return Err(Error::TooManyTriangles);
            }
        }
        // Nodes are shared or repeated with all their digits, and a part may have edges as short as any.
        let welded = weld::weld(&soup, 1e-4 * tolerance_for(&soup)?);
        let mut shells = Shells { names: groups.names, ..welded };
        let topology = Topology::orient(&mut shells)?;
        crossing::check(&shells)?;
        topology.turn_outwards(&mut shells);

        let numbers = std::mem::take(&mut shells.sides);
        for (triangle, &number) in numbers.iter().enumerate() {
            let (side, lift) = origins[number as usize];
            let lift = lift.map(|lift| in_order_of(lift, soup[number as usize].0, shells.triangle(triangle)));
            shells.sides.push(side);
            shells.lifts.extend((!charts.is_empty()).then_some(lift));
        }
        shells.charts = charts;
        sides::name_patches(&mut shells, &topology);
        let surface = Self::assemble(shells, false);
        cover::check_folds(surface.shells(), surface.volume(), surface.area())?;
        Ok(surface)
    }
}

/// The `lift` of a triangle that was `given`, for the same with its corners in a `new` order.
fn in_order_of(lift: Lift, given: Triangle, new: Triangle) -> Lift {
    let parameters = |corner| {
        let gap = |k: usize| distance(given.0[k], corner);
        lift.corners[(1..3).fold(0, |best, k| if gap(k) < gap(best) { k } else { best })]
    };
    Lift { corners: new.0.map(parameters), ..lift }
}
