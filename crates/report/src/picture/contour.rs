//! Level sets of a function that is linear on each triangle.

use heatbem::Point;

use crate::field::Triangulation;

/// A point of a contour: where the level is crossed between a vertex above it and one below, or, with both
/// the same, a vertex on the outer edge.
type Node = [usize; 2];

/// The closed curves that bound the region where the values are at least `level`, with it on their left.
pub(super) fn loops_above(triangulation: &Triangulation, values: &[f64], level: f64) -> Vec<Vec<Point>> {
    let above = |vertex: usize| values[vertex] >= level;
    let mut segments = Vec::<(Node, Node)>::new();
    let is_crossed = |&&[a, b, c]: &&[usize; 3]| above(a) != above(b) || above(b) != above(c);
    for &[a, b, c] in triangulation.triangles().iter().filter(is_crossed) {
        let edges = [[a, b], [b, c], [c, a]];
        let leaving = edges.into_iter().find(|&[from, to]| above(from) && !above(to));
        let entering = edges.into_iter().find(|&[from, to]| !above(from) && above(to));
        segments.extend(leaving.zip(entering.map(|[from, to]| [to, from])));
    }
    for &[from, to] in triangulation.outer_edges() {
        segments.extend(match (above(from), above(to)) {
            (true, true) => Some(([from, from], [to, to])),
            (true, false) => Some(([from, from], [from, to])),
            (false, true) => Some(([to, from], [to, to])),
            (false, false) => None,
        });
    }

    let point = |[high, low]: Node| {
        let xi = if high == low { 0.0 } else { (values[high] - level) / (values[high] - values[low]) };
        let [a, b] = [high, low].map(|vertex| triangulation.vertices()[vertex]);
        [a[0] + xi * (b[0] - a[0]), a[1] + xi * (b[1] - a[1])]
    };
    chained(segments).into_iter().map(|nodes| nodes.into_iter().map(point).collect()).collect()
}

/// Joins directed segments, of which one starts and one ends at each node, into loops.
pub(crate) fn chained(mut segments: Vec<(Node, Node)>) -> Vec<Vec<Node>> {
    segments.sort_unstable_by_key(|segment| segment.0);
    let mut is_used = vec![false; segments.len()];
    let mut loops = Vec::new();
    for first in 0..segments.len() {
        let (mut nodes, mut next) = (Vec::new(), Some(first));
        while let Some(index) = next.filter(|&index| !is_used[index]) {
            let (from, to) = segments[index];
            is_used[index] = true;
            nodes.push(from);
            next = segments.binary_search_by_key(&to, |segment| segment.0).ok();
        }
        loops.extend((!nodes.is_empty()).then_some(nodes));
    }
    loops
}

#[cfg(test)]
mod tests {
    use heatbem::mesh::Partition;
    use heatbem::{Boundary, Outline};

    use super::*;
    use crate::field::Plan;

    fn area(loops: &[Vec<Point>]) -> f64 {
        let edges = loops.iter().flat_map(|points| points.iter().zip(points.iter().cycle().skip(1)));
        edges.map(|(a, b)| 0.5 * (a[0] * b[1] - a[1] * b[0])).sum()
    }

    #[test]
    fn the_level_sets_of_a_linear_function_have_their_exact_area() {
        let square =
            |low, high| Outline::polygon(&[[low, low], [high, low], [high, high], [low, high]]).unwrap();
        let boundary = Boundary::interior(square(0.0, 3.0), vec![square(1.0, 2.0)]).unwrap();
        let plan = Plan { vertices: 200, diffusion_lengths: [1.0; 2], window: None };
        let triangulation = Triangulation::new(&Partition::whole(&boundary), &[plan]).unwrap();
        let x: Vec<_> = triangulation.vertices().iter().map(|vertex| vertex[0]).collect();
        for (level, loops, exact) in
            [(f64::NEG_INFINITY, 2, 8.0), (0.5, 2, 6.5), (1.5, 1, 4.0), (3.5, 0, 0.0)]
        {
            let found = loops_above(&triangulation, &x, level);
            assert_eq!(found.len(), loops);
            approx::assert_abs_diff_eq!(area(&found), exact, epsilon = 1e-12);
        }
    }
}
