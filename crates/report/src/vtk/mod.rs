//! VTK XML files, which ParaView and VisIt open.
//!
//! The arrays are binary, in base64, and real numbers keep their 64 bits: nothing is lost of map coordinates
//! or of a millikelvin on 297 K. All writers buffer their output and flush it.

mod grid;
mod surface;

use std::io::{self, BufWriter, Write};

use crate::field::Field;
use crate::text::Escaped;
pub(crate) use grid::GridWriter;
pub use surface::{write_surface, write_surface_with_checks, write_surface_with_errors};

/// Writes one snapshot of a field as an unstructured grid (`.vtu`): triangles in the plane z = 0, with the point
/// data `temperature`, its `error` if that has been [estimated](Field::estimate), and the field data `TimeValue`. If the
/// problem has regions, the cell data `region` has the number of each triangle's, from 1, or 0 for none.
///
/// # Errors
///
/// Those of `out`, and [`io::ErrorKind::InvalidInput`] if the field has no such snapshot.
pub fn write_field(out: impl Write, field: &Field, snapshot: usize) -> io::Result<()> {
    let time = time_of(field.times(), snapshot)?;
    let (vertices, triangles) = (field.triangulation().vertices(), field.triangulation().triangles());
    let points: Vec<_> = vertices.iter().map(|&[x, y]| [x, y, 0.0]).collect();
    let mut grid = GridWriter::begin(out, ("TimeValue", time), &points, triangles)?;
    grid.section("PointData", "temperature", |grid| {
        grid.array("temperature", field.temperatures(snapshot).iter().copied())?;
        grid.errors(field.errors(snapshot))
    })?;
    let regions = field.triangulation().regions();
    if regions.iter().any(Option::is_some) {
        grid.section("CellData", "region", |grid| {
            grid.array("region", regions.iter().copied().map(region_number))
        })?;
    }
    grid.end()
}

pub(crate) fn time_of(times: &[f64], snapshot: usize) -> io::Result<f64> {
    times.get(snapshot).copied().ok_or_else(|| {
        let message = format!("there is no snapshot {snapshot} in a field of {} snapshots", times.len());
        io::Error::new(io::ErrorKind::InvalidInput, message)
    })
}

/// The number of a region in an array: from 1, and 0 for what lies in none.
pub(crate) fn region_number(region: Option<usize>) -> i32 {
    region.map_or(0, |region| region as i32 + 1)
}

/// Writes the collection (`.pvd`) that makes a time series of the snapshots of a field.
///
/// `file(snapshot)` is the path, relative to the collection, to which [`write_field`] wrote that snapshot.
///
/// # Errors
///
/// Those of `out`.
pub fn write_series(out: impl Write, field: &Field, file: impl Fn(usize) -> String) -> io::Result<()> {
    write_collection(out, field.times(), file)
}

pub(crate) fn write_collection(
    out: impl Write,
    times: &[f64],
    file: impl Fn(usize) -> String,
) -> io::Result<()> {
    let mut out = BufWriter::new(out);
    writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(out, r#"<VTKFile type="Collection" version="1.0" byte_order="LittleEndian">"#)?;
    writeln!(out, "<Collection>")?;
    for (snapshot, time) in times.iter().enumerate() {
        writeln!(out, r#"<DataSet timestep="{time:e}" part="0" file="{}"/>"#, Escaped(&file(snapshot)))?;
    }
    writeln!(out, "</Collection>\n</VTKFile>")?;
    out.flush()
}
