//! The slips that are easily made in Gmsh and give a well-formed file of the wrong domain.

use std::collections::{BTreeSet, HashSet};

use heatbem::mesh::Error::{Crossing, Nested};
use heatbem::{Boundary, Outline, Point};

use super::loops::{Edge, OVERLAP, side_of};
use super::mesh::Mesh;
use super::unsaved::surface_without_cells;
use crate::note::SAVE_SURFACE;
use crate::outline::plane::signed_area;
use crate::text::Text;
use crate::{Error, Remark};

/// Refuses lines that are known to be only some of the boundary. Says what else may not have been saved.
pub(super) fn unsaved(text: &Text, mesh: &Mesh) -> Result<Option<Remark>, Error> {
    if mesh.has_area() {
        return Ok(
            surface_without_cells(mesh, |_| true).map(|surface| Remark::SurfaceWithoutCells { surface })
        );
    }
    let saved: HashSet<i64> = mesh.cells.iter().map(|cell| cell.entity).collect();
    if let Some(curve) = mesh.surfaces.values().flatten().find(|curve| !saved.contains(curve)) {
        let cause =
            format!("the file has no triangles or quadrangles, and lacks curve {curve}; {SAVE_SURFACE}");
        return Err(text.error(None, cause));
    }
    let may_lack_curves = mesh.surfaces.is_empty() && has_groups(mesh);
    Ok(may_lack_curves.then_some(Remark::OnlyLines))
}

/// Why the file may have lost its physical groups.
pub(super) fn lost_names(mesh: &Mesh) -> Option<Remark> {
    (!mesh.has_blocks && !has_groups(mesh)).then_some(Remark::LostGroups)
}

/// The physical curves that have lines off the `loops` of the boundary.
pub(super) fn inner_names(mesh: &Mesh, loops: &[Vec<Edge<'_>>]) -> BTreeSet<String> {
    let rim: HashSet<[usize; 2]> = loops.iter().flatten().map(Edge::ends).collect();
    let inner = mesh.groups.iter().filter(|&(&[a, b], _)| !rim.contains(&[a, b]) && !rim.contains(&[b, a]));
    inner.flat_map(|(_, groups)| groups).map(|&group| mesh.name(group)).collect()
}

fn has_groups(mesh: &Mesh) -> bool {
    mesh.groups.values().any(|groups| !groups.is_empty())
}

/// Refuses surfaces that overlap or touch. If there are several that do neither, says so.
pub(super) fn bodies(
    text: &Text,
    mesh: &Mesh,
    loops: &[Vec<Edge<'_>>],
    outlines: &[Outline],
) -> Result<Option<String>, Error> {
    if !mesh.has_area() {
        return Ok(None);
    }
    let rims: Vec<Vec<Point>> = loops.iter().map(|edges| rim(mesh, edges)).collect();
    let count = rims.iter().filter(|rim| signed_area(rim) > 0.0).count();
    if count < 2 {
        return Ok(None);
    }
    if let Err(error @ (Crossing { .. } | Nested { .. })) = Boundary::exterior(outlines.to_vec()) {
        // The rims wind round a point once for each cell that covers it. Trying the cells at some edges of each
        // loop keeps this to a second for the largest files.
        const TRIED: usize = 2000;
        let each = TRIED.div_ceil(loops.len());
        let tried = loops.iter().flat_map(|edges| edges.iter().step_by(edges.len().div_ceil(each)));
        for edge in tried {
            let center @ [x, y] = mesh.center(edge.cell);
            if rims.iter().map(|rim| winding(rim, center)).sum::<i32>() > 1 {
                return Err(text.error(edge.cell.line, format!("at x = {x:.4e}, y = {y:.4e} {OVERLAP}")));
            }
        }
        if matches!(error, Crossing { .. }) {
            return Err(outline_error(text, mesh, error));
        }
    }
    Ok(Some(format!(
        "the mesh has {count} separate bodies, and a problem has one. Save each to a file of its own, by a Physical \
         Surface with that body alone; to solve outside them, set `exterior = true`"
    )))
}

/// The error of outlines that are none. Cells have such a boundary where they are not joined.
pub(super) fn outline_error(text: &Text, mesh: &Mesh, error: heatbem::mesh::Error) -> Error {
    match error {
        Crossing { near: [x, y], .. } if mesh.has_area() => text.error(
            None,
            format!(
                "at x = {x:.4e}, y = {y:.4e} surfaces touch or overlap without being joined, each with its own duplicate \
                 nodes. In Gmsh, join them with BooleanFragments or Coherence before meshing"
            ),
        ),
        error => text.geometry_error(None, error),
    }
}

/// The nodes of a loop, in the direction that has its cells on the left.
fn rim(mesh: &Mesh, edges: &[Edge<'_>]) -> Vec<Point> {
    let mut rim: Vec<Point> =
        edges.iter().flat_map(|edge| &edge.nodes[1..]).map(|&node| mesh.point(node)).collect();
    let on_right = edges.iter().filter(|edge| side_of(mesh, edge.ends(), edge.cell) < 0.0).count();
    if 2 * on_right > edges.len() {
        rim.reverse();
    }
    rim
}

/// How often a polygon runs counter-clockwise round a point.
fn winding(polygon: &[Point], point: Point) -> i32 {
    let crossing = |(&a, &b): (&Point, &Point)| match (a[1] <= point[1], b[1] <= point[1]) {
        (true, false) => i32::from(signed_area(&[a, b, point]) > 0.0),
        (false, true) => -i32::from(signed_area(&[a, b, point]) < 0.0),
        _ => 0,
    };
    polygon.iter().zip(polygon.iter().cycle().skip(1)).map(crossing).sum()
}
