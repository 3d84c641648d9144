//! VTK XML files of a part, written as [those of the plane](crate::vtk) are. Each snapshot is an unstructured grid
//! (`.vtu`) of triangles with the field data `TimeValue`.

use std::io::{self, Write};

use heatbem::Method;
use heatbem::solid::{Problem, Triangle};

use super::field::Field;
use crate::vtk::{GridWriter, region_number, time_of, write_collection};

/// Writes the surface at one snapshot: the elements of that time, with their normals out of the domain.
///
/// | array | on | meaning |
/// |---|---|---|
/// | `temperature` | points | u |
/// | `error` | points | its error, if that has been [estimated](Field::estimate) |
/// | `phi` | points | the density Φ; with the direct method ∂u/∂n, with n pointing out of the domain |
/// | `flux` | points | k ∂u/∂n, the heat that enters per area and time, with the direct method and a conductivity k |
/// | `element`, `side` | cells | the indices of the element and of its side |
/// | `region` | cells | if there are regions: that under the element's middle, counted from 1, or 0 for none |
/// | `level_x`, `level_t` | cells | how often the element was split in space and in time |
///
/// Elements share no points, since the values jump between them. One of a higher degree in space becomes several cells.
///
/// # Errors
///
/// Those of `out`, and [`io::ErrorKind::InvalidInput`] if the field has no such snapshot.
pub fn write_surface(out: impl Write, field: &Field, snapshot: usize) -> io::Result<()> {
    let (time, solution) = (time_of(field.times(), snapshot)?, field.solution());
    let (skin, errors) = field.skin(snapshot);
    let mesh = solution.mesh();
    let problem = solution.problem();
    let mut grid = GridWriter::begin(out, ("TimeValue", time), &skin.points, &skin.cells)?;
    grid.section("PointData", "temperature", |grid| {
        grid.array("temperature", skin.temperatures.iter().copied())?;
        grid.errors(errors.as_deref())?;
        grid.array("phi", skin.densities.iter().copied())?;
        if problem.has_conductivity() && problem.formulation() == Method::Direct {
            grid.array("flux", skin.fluxes(problem).into_iter())?;
        }
        Ok(())
    })?;
    grid.section("CellData", "side", |grid| {
        let owners = || skin.owners.iter().map(|&element| mesh.elements()[element]);
        grid.array("element", skin.owners.iter().map(|&element| element as i32))?;
        grid.array("side", owners().map(|element| mesh.side(element.facet()) as i32))?;
        write_regions(grid, problem, skin.cells.iter().map(|cell| skin.regions[cell[0]]))?;
        grid.array("level_x", owners().map(|element| mesh.level(element.facet()) as i32))?;
        grid.array("level_t", owners().map(|element| element.time().level() as i32))
    })?;
    grid.end()
}

/// Writes all slices at one snapshot, with the point data `temperature`, its `error` if that has been
/// [estimated](Field::estimate), and the cell data `slice`, which counts them from 0, and `region` as on the surface.
///
/// # Errors
///
/// As for [`write_surface`].
pub fn write_slices(out: impl Write, field: &Field, snapshot: usize) -> io::Result<()> {
    let time = time_of(field.times(), snapshot)?;
    let mut points = Vec::new();
    let mut temperatures = Vec::new();
    let mut cells = Vec::new();
    let mut owners = Vec::new();
    for (index, slice) in field.slices().iter().enumerate() {
        let triangles = slice.field().triangulation().triangles();
        cells.extend(triangles.iter().map(|cell| cell.map(|point| points.len() + point)));
        owners.resize(cells.len(), index as i32);
        points.extend_from_slice(slice.points());
        temperatures.extend_from_slice(slice.field().temperatures(snapshot));
    }
    let errors: Option<Vec<_>> = field.slices().iter().map(|slice| slice.field().errors(snapshot)).collect();
    let mut grid = GridWriter::begin(out, ("TimeValue", time), &points, &cells)?;
    grid.section("PointData", "temperature", |grid| {
        grid.array("temperature", temperatures.into_iter())?;
        grid.errors(errors.map(|errors| errors.concat()).as_deref())
    })?;
    grid.section("CellData", "slice", |grid| {
        grid.array("slice", owners.into_iter())?;
        let problem = field.solution().problem();
        let partition = problem.partition();
        let middles = cells.iter().map(|cell| Triangle(cell.map(|point| points[point])).centroid());
        write_regions(
            grid,
            problem,
            middles.map(|middle| partition.subdomains()[partition.subdomain_at(middle)].region()),
        )
    })?;
    grid.end()
}

/// Nothing unless the problem has regions.
fn write_regions<W: Write>(
    grid: &mut GridWriter<W>,
    problem: &Problem,
    regions: impl Iterator<Item = Option<usize>>,
) -> io::Result<()> {
    if problem.region_list().is_empty() {
        return Ok(());
    }
    let numbers: Vec<i32> = regions.map(region_number).collect();
    grid.array("region", numbers.into_iter())
}

/// Writes the collection (`.pvd`) that makes a time series of the surfaces, or of the slices.
///
/// `file(snapshot)` is the path, relative to the collection, to which that snapshot was written.
///
/// # Errors
///
/// Those of `out`.
pub fn write_series(out: impl Write, field: &Field, file: impl Fn(usize) -> String) -> io::Result<()> {
    write_collection(out, field.times(), file)
}
