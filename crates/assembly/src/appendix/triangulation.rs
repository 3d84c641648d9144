//! A first triangulation of a simple polygon, by cutting off ears.

use heatbem_mesh::vector::Vector;

use super::shapes::Triangle;

/// The triangles, as indices into `corners`, which run counter-clockwise and may be collinear.
///
/// The best-shaped ear goes first. Each round looks at every corner, and as a rule tests few ears against all
/// the other corners, so n corners cost about n² steps.
pub(super) fn triangulate(corners: &[Vector]) -> Option<Vec<[usize; 3]>> {
    let mut ring: Vec<usize> = (0..corners.len()).collect();
    let mut triangles = Vec::new();
    while ring.len() >= 3 {
        let indices = |k: usize| [k + ring.len() - 1, k, k + 1].map(|k| ring[k % ring.len()]);
        let ear = |k: usize| Triangle(indices(k).map(|index| corners[index]));
        // A corner on the cut, to rounding, would leave a polygon that is not simple.
        let is_free = |k: usize| {
            let (triangle, own) = (ear(k), indices(k));
            let margin = 1e-14 * triangle.diameter();
            ring.iter().all(|other| own.contains(other) || triangle.distance(corners[*other]) > margin)
        };
        let shape = |k: usize| ear(k).jacobian() / ear(k).diameter().powi(2);
        let mut ears: Vec<_> = (0..ring.len()).map(|k| (shape(k), k)).filter(|ear| ear.0 > 0.0).collect();
        ears.sort_by(|a, b| b.0.total_cmp(&a.0));
        let &(_, best) = ears.iter().find(|ear| is_free(ear.1))?;
        triangles.push(indices(best));
        ring.remove(best);
    }
    Some(triangles)
}
