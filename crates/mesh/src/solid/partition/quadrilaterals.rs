//! The flat triangles of a surface, joined into quadrilaterals where two make a good one.

use std::collections::HashMap;

use crate::solid::cell::Cell;
use crate::solid::chart::Chart;
use crate::solid::vector::{cross, distance, dot, norm, sub};
use crate::solid::{Point, Surface};

/// Triangles whose normals differ by less than this lie in one plane.
const FLAT: f64 = 1e-12;
/// The least sine of the angles of a quadrilateral. Two triangles take twice the unknowns, so even 160° is better.
const LEAST_SINE: f64 = 0.3;

/// Two triangles with the corners of their union, in turn.
struct Pair {
    triangles: [usize; 2],
    corners: [Point; 4],
    /// The least sine of its angles.
    quality: f64,
}

/// Charts that cover those `triangles` of a surface that are flat, each with its side.
pub(super) fn join(surface: &Surface, triangles: &[usize]) -> Vec<(Chart, usize)> {
    let flat: Vec<usize> =
        triangles.iter().copied().filter(|&index| surface.shells().lift(index).is_none()).collect();
    let mut pairs = pairs(surface, &flat);
    pairs.sort_by(|a, b| b.quality.total_cmp(&a.quality));
    let mut is_taken = vec![false; surface.len()];
    let mut charts = Vec::new();
    for Pair { triangles, corners: [a, b, c, d], .. } in pairs {
        if triangles.iter().all(|&triangle| !is_taken[triangle]) {
            triangles.into_iter().for_each(|triangle| is_taken[triangle] = true);
            charts.push((Chart::Flat(Cell([[a, d], [b, c]])), surface.side_of(triangles[0])));
        }
    }
    for triangle in flat.into_iter().filter(|&triangle| !is_taken[triangle]) {
        // The tip lies opposite the shortest edge, so that the lines of a needle run along it.
        let mut corners = surface.triangle(triangle).0;
        let length = |edge: usize| distance(corners[edge], corners[(edge + 1) % 3]);
        let base = (1..3).fold(0, |best, edge| if length(edge) < length(best) { edge } else { best });
        corners.rotate_left(base);
        let [a, b, tip] = corners;
        charts.push((Chart::Flat(Cell([[a, tip], [b, tip]])), surface.side_of(triangle)));
    }
    charts
}

/// All neighbours among the `triangles` that make a good quadrilateral.
fn pairs(surface: &Surface, triangles: &[usize]) -> Vec<Pair> {
    // An edge from one vertex to the next, with the third.
    let edges = |triangle: usize| {
        let [a, b, c] = surface.corners()[triangle];
        [([a, b], c), ([b, c], a), ([c, a], b)].map(|(ends, third)| (ends, (triangle, third)))
    };
    let owners: HashMap<_, _> = triangles.iter().copied().flat_map(edges).collect();
    let pair = |([start, end], (triangle, third)): ([u32; 2], (usize, u32))| {
        let &(other, fourth) = owners.get(&[end, start]).filter(|&&(other, _)| other > triangle)?;
        let [normal, beyond] = [triangle, other].map(|index| surface.triangle(index).normal());
        if surface.side_of(triangle) != surface.side_of(other) || distance(normal, beyond) > FLAT {
            return None;
        }
        let corners = [end, third, start, fourth].map(|vertex| surface.vertices()[vertex as usize]);
        let sine = |k: usize| {
            let [before, after] = [k, k + 1].map(|k| sub(corners[(k + 1) % 4], corners[k % 4]));
            dot(cross(before, after), normal) / (norm(before) * norm(after))
        };
        let quality = (0..4).map(sine).fold(1.0, f64::min);
        (quality > LEAST_SINE).then_some(Pair { triangles: [triangle, other], corners, quality })
    };
    triangles.iter().copied().flat_map(edges).filter_map(pair).collect()
}
