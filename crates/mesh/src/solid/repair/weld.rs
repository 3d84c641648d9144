//! Makes one vertex of corners that nearly coincide.

use crate::solid::bounds::{Bounds, BoxTree};
use crate::solid::surface::Shells;
use crate::solid::{Point, Triangle};

/// Vertices are in the order of their coordinates, so that nothing depends on the order of the triangles. Each takes in
/// the later ones within `tolerance`. Triangles that collapse are dropped.
pub(super) fn weld(soup: &[(Triangle, u32)], tolerance: f64) -> Shells {
    // Adding zero turns −0 into 0.
    let mut corners: Vec<(Point, usize)> =
        soup.iter().flat_map(|own| own.0.0).map(|point| point.map(|x| x + 0.0)).zip(0..).collect();
    corners.sort_unstable_by(|(a, _), (b, _)| {
        a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])).then(a[2].total_cmp(&b[2]))
    });
    let places: Vec<_> = corners.chunk_by(|a, b| a.0 == b.0).collect();
    let tree = BoxTree::new(&places.iter().map(|place| Bounds::of([place[0].0])).collect::<Vec<_>>());

    let (mut shells, mut vertex_of) = (Shells::default(), vec![u32::MAX; corners.len()]);
    for place in &places {
        let (point, corner) = place[0];
        if vertex_of[corner] == u32::MAX {
            tree.search(&|bounds| bounds.distance(point) <= tolerance, &mut |near| {
                if vertex_of[places[near][0].1] == u32::MAX {
                    places[near]
                        .iter()
                        .for_each(|&(_, corner)| vertex_of[corner] = shells.vertices.len() as u32);
                }
            });
            shells.vertices.push(point);
        }
    }
    for (&[a, b, c], &(_, side)) in vertex_of.as_chunks().0.iter().zip(soup) {
        if a != b && b != c && c != a {
            shells.corners.push([a, b, c]);
            shells.sides.push(side);
        }
    }
    shells
}
