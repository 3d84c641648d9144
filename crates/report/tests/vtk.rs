//! The VTK files, read back by an independent reader.

mod common;
#[path = "readers/grid.rs"]
mod reader;

use std::f64::consts::PI;
use std::io;

use approx::assert_relative_eq;
use common::{last_step, spot_on_plate};
use heatbem_report::{Field, Sampling, vtk};
use reader::{array, connectivity, read};
use vtkio::model::CellType;

#[test]
fn the_surface_covers_the_boundary_faces_outwards_and_carries_the_results() {
    let step = last_step(&spot_on_plate(), 150);
    let mut file = Vec::new();
    vtk::write_surface(&mut file, &step).unwrap();
    let grid = read(&file);
    assert!(grid.cells.types.iter().all(|&kind| kind == CellType::Quad));

    let coordinates: Vec<f64> = grid.points.cast_into().unwrap();
    let (points, times) = (coordinates.as_chunks::<3>().0, array(&grid.data.point, "t"));
    assert!(points.iter().zip(&times).all(|(point, t)| point[2] == 4.0 * t));

    // By Gauss's theorem, ∫∫ x n_x ds dt is the domain's area times T if the normals point outwards.
    let (mut area, mut volume) = (0.0, 0.0);
    for &[a, b, _, d] in connectivity(&grid).as_chunks::<4>().0 {
        let ([x0, y0, _], [x1, y1, _], duration) = (points[a], points[b], times[d] - times[a]);
        area += (x1 - x0).hypot(y1 - y0) * duration;
        volume += 0.5 * (x0 + x1) * (y1 - y0) * duration;
    }
    assert_relative_eq!(area, 0.5 * (6.0 + PI / 2.0), max_relative = 2e-4);
    assert_relative_eq!(volume, 0.5 * (2.0 - PI / 16.0), max_relative = 3e-4);

    let (owners, indicators) = (array(&grid.data.cell, "element"), step.indicators().unwrap());
    for (name, values) in [
        ("phi", step.solution().density()),
        ("eta_x", indicators.eta_x()),
        ("eta_t", indicators.eta_t()),
        ("zeta_x", indicators.zeta_x()),
        ("zeta_t", indicators.zeta_t()),
    ] {
        let expected: Vec<_> = owners.iter().map(|&element| values[element as usize]).collect();
        assert_eq!(array(&grid.data.cell, name), expected, "{name}");
    }
}

#[test]
fn a_field_reads_back_bit_for_bit_and_its_series_lists_every_snapshot() {
    let step = last_step(&spot_on_plate(), 1);
    // Enough vertices for an array to span several buffers.
    let field = Field::new(step.solution(), &Sampling::new().vertices(3000).time_count(2)).unwrap();
    let mut file = Vec::new();
    vtk::write_field(&mut file, &field, 1).unwrap();
    let grid = read(&file);
    let points: Vec<_> = field.triangulation().vertices().iter().flat_map(|&[x, y]| [x, y, 0.0]).collect();
    assert_eq!(grid.points.cast_into::<f64>().unwrap(), points);
    assert_eq!(connectivity(&grid), field.triangulation().triangles().as_flattened());
    assert_eq!(array(&grid.data.point, "temperature"), field.temperatures(1));
    assert_eq!(vtk::write_field(io::sink(), &field, 2).unwrap_err().kind(), io::ErrorKind::InvalidInput);

    let mut series = Vec::new();
    vtk::write_series(&mut series, &field, |snapshot| format!("R&D/\"{snapshot}\".vtu")).unwrap();
    let series = String::from_utf8(series).unwrap();
    let document = roxmltree::Document::parse(&series).unwrap();
    let entries = document.descendants().filter(|node| node.has_tag_name("DataSet"));
    let entries: Vec<_> = entries
        .map(|node| (node.attribute("timestep").unwrap().parse().unwrap(), node.attribute("file").unwrap()))
        .collect();
    assert_eq!(entries, [(field.times()[0], "R&D/\"0\".vtu"), (0.5, "R&D/\"1\".vtu")]);
}

#[test]
fn a_full_disk_is_an_error_even_at_the_last_byte() {
    let step = last_step(&spot_on_plate(), 1);
    let mut file = Vec::new();
    vtk::write_surface(&mut file, &step).unwrap();
    for room in [0, file.len() - 1] {
        assert_eq!(
            vtk::write_surface(&mut file[..room], &step).unwrap_err().kind(),
            io::ErrorKind::WriteZero
        );
    }
}
