//! What the geometry has and the file has no cells for. Version 4.1 lists the geometry; in version 2.2 only
//! a physical group that has lost its cells shows it.

use std::collections::{BTreeMap, HashSet};

use super::mesh::{Body, Mesh};
use crate::error::quoted;
use crate::note::SAVE_SURFACE;

const STRAY: &str = "lies on no cell, so it runs loose inside the domain or its";
const SAVE_VOLUME: &str =
    "Gmsh saves only what is in physical groups, so put all volumes in a Physical Volume and mesh them in 3D";

/// The first of the `listed` entities that `counts`, and is not among the `saved` ones.
fn first_missing<T>(
    listed: &BTreeMap<i64, T>,
    saved: &HashSet<i64>,
    counts: impl Fn(i64) -> bool,
) -> Option<i64> {
    // Other programs number the entities of cells in their own way.
    let is_comparable = saved.iter().all(|entity| listed.contains_key(entity));
    listed.keys().copied().find(|entity| is_comparable && !saved.contains(entity) && counts(*entity))
}

fn saved_surfaces(mesh: &Mesh) -> HashSet<i64> {
    mesh.cells.iter().filter(|cell| cell.shape.has_area()).map(|cell| cell.entity).collect()
}

pub(super) fn surface_without_cells(mesh: &Mesh, counts: impl Fn(i64) -> bool) -> Option<i64> {
    first_missing(&mesh.surfaces, &saved_surfaces(mesh), counts)
}

/// What a mesh of the plane lacks, and how to save it.
pub(super) fn in_plane(mesh: &Mesh) -> Option<String> {
    if !mesh.has_area() {
        return None;
    } else if !mesh.has_blocks {
        let areas = mesh.cells.iter().filter(|cell| cell.shape.has_area());
        let used: HashSet<_> = areas.flat_map(|cell| mesh.nodes_of(cell)).collect();
        let stray = mesh.groups.iter().filter(|(ends, _)| !ends.iter().all(|end| used.contains(end)));
        let name = quoted(&mesh.name(*stray.flat_map(|(_, groups)| groups).min()?));
        return Some(format!("the physical curve {name} {STRAY} surface has no cells; {SAVE_SURFACE}"));
    }
    let surface = surface_without_cells(mesh, |_| true)?;
    Some(format!("surface {surface} of the geometry has no cells; {SAVE_SURFACE}"))
}

/// The same in space.
pub(super) fn in_space(mesh: &Mesh) -> Option<String> {
    if !mesh.volumes.is_empty() && !mesh.has_blocks {
        let used: HashSet<_> =
            mesh.volumes.iter().flat_map(|volume| mesh.corners_of_volume(volume)).collect();
        let is_stray = |&cell: &usize| !mesh.corners_of(cell).iter().all(|corner| used.contains(corner));
        let (&group, _) = mesh.surface_cells.iter().find(|(_, cells)| cells.iter().any(is_stray))?;
        let name = quoted(&mesh.surface_name(group));
        return Some(format!("the physical surface {name} {STRAY} volume has no cells; {SAVE_VOLUME}"));
    } else if !mesh.volumes.is_empty() {
        let volume =
            first_missing(&mesh.bodies, &mesh.volumes.iter().map(|cell| cell.entity).collect(), |_| true)?;
        return Some(format!("volume {volume} of the geometry has no cells; {SAVE_VOLUME}"));
    }
    let mut neighbours: BTreeMap<i64, usize> = BTreeMap::new();
    mesh.bodies
        .values()
        .flat_map(|body| &body.surfaces)
        .for_each(|&surface| *neighbours.entry(surface).or_default() += 1);
    // A surface between two volumes is no part of the boundary, and nor is one beside them.
    let is_boundary = |surface: i64| neighbours.is_empty() || neighbours.get(&surface) == Some(&1);
    if let Some(surface) = surface_without_cells(mesh, is_boundary) {
        return Some(format!(
            "surface {surface} of the geometry has no cells; Gmsh saves only what is in physical groups, so put every \
             surface in a Physical Surface, those of cavities too"
        ));
    }
    let volume = enclosed_body(mesh)?;
    Some(format!(
        "volume {volume} of the geometry has no cells, and its surface may pass for a cavity; {SAVE_VOLUME}"
    ))
}

/// A volume whose surfaces are saved, and whose box lies within that of another.
fn enclosed_body(mesh: &Mesh) -> Option<i64> {
    let saved = saved_surfaces(mesh);
    let is_within = |inner: &Body, outer: &Body| {
        (0..3).all(|axis| {
            outer.bounds[0][axis] < inner.bounds[0][axis] && inner.bounds[1][axis] < outer.bounds[1][axis]
        })
    };
    let is_enclosed = |(_, body): &(&i64, &Body)| {
        body.surfaces.iter().any(|surface| saved.contains(surface))
            && mesh.bodies.values().any(|outer| is_within(body, outer))
    };
    // A file with more is refused for its number of bodies.
    mesh.bodies.iter().take(heatbem::solid::Surface::MAX_SHELLS).find(is_enclosed).map(|(&tag, _)| tag)
}
