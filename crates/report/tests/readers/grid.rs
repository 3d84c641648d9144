//! A VTK file, read by an independent reader.

use vtkio::model::{Attribute, DataSet, UnstructuredGridPiece};

pub fn read(file: &[u8]) -> UnstructuredGridPiece {
    let DataSet::UnstructuredGrid { pieces, .. } = vtkio::Vtk::parse_xml(file).unwrap().data else {
        panic!("not an unstructured grid")
    };
    pieces[0].load_piece_data(None).unwrap()
}

pub fn array(attributes: &[Attribute], name: &str) -> Vec<f64> {
    match attributes.iter().find(|attribute| attribute.name() == name) {
        Some(Attribute::DataArray(array)) => array.data.cast_into().unwrap(),
        _ => panic!("no array {name}"),
    }
}

pub fn connectivity(grid: &UnstructuredGridPiece) -> Vec<usize> {
    grid.cells.cell_verts.clone().into_xml().0.into_iter().map(|point| point as usize).collect()
}
