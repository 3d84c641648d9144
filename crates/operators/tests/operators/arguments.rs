//! Arguments that are refused.

use heatbem_mesh::{Grid, Mesh, Split};
use heatbem_operators::internal::Places;
use heatbem_operators::{ContinuousSpace, Degree, Error, Layer, LayerOperator, Mass, Space, Workspace};

use crate::common::*;

#[test]
fn bad_arguments_name_their_cause() {
    let mesh = Mesh::new(&pentagon(), 1.0).unwrap();
    let (one, other) = (space(&mesh, [0, 0]), Mesh::new(&plate(), 1.0).unwrap());
    let linear = Space::new(one.workspace(), &mesh, Degree::new(1, 1).unwrap()).unwrap();
    assert_eq!(Degree::new(1, 8), Err(Error::Degree { value: 8, most: 7 }));
    assert!(matches!(Workspace::new(mesh.frame(), f64::NAN), Err(Error::Diffusivity { .. })));
    assert!(matches!(Space::new(one.workspace(), &other, Degree::CONSTANT), Err(Error::ForeignMesh)));
    assert!(matches!(
        LayerOperator::new(Layer::Single, &one, &space(&other, [0, 0])),
        Err(Error::ForeignMesh)
    ));
    let [square, wide] = [&one, &linear].map(|trial| LayerOperator::new(Layer::Single, &one, trial).unwrap());
    assert!(matches!(wide.dense(), Err(Error::NotSquare)));
    assert_eq!(wide.apply(&[1.0; 5]), Err(Error::Length { expected: 20, found: 5 }));
    assert!(matches!(square.accuracy(0.0).fast(), Err(Error::Accuracy { .. })));
    assert!(matches!(square.memory(100).dense(), Err(Error::OutOfMemory { needed: 200, .. })));
}

#[test]
fn values_at_points_have_no_normals() {
    let mesh = Mesh::new(&pentagon(), 1.0).unwrap();
    let trial = space(&mesh, [1, 1]);
    let grid = Grid::new(mesh.elements().to_vec(), vec![0.5], vec![0.5]).unwrap();
    let grid = Space::of_grid(trial.workspace(), &grid).unwrap();
    let points = Space::of_points(trial.workspace(), &[Places::Off(vec![[0.5, 0.25]])], vec![(1.0, 0)]);
    for test in [&grid, &points] {
        assert!(LayerOperator::new(Layer::Double, test, &trial).is_ok());
        for layer in [Layer::AdjointDouble, Layer::Hypersingular] {
            assert!(matches!(LayerOperator::new(layer, test, &trial), Err(Error::NoNormals)));
        }
    }
}

#[test]
fn continuous_functions_and_the_mass_matrix_check_their_spaces() {
    let mesh = Mesh::new(&pentagon(), 1.0).unwrap();
    let linear = continuous(&mesh, 1.0, [1, 0]);
    let (broken, workspace) = (linear.broken(), linear.broken().workspace());
    let constant = Space::new(workspace, &mesh, Degree::new(0, 1).unwrap()).unwrap();
    assert!(matches!(ContinuousSpace::new(workspace, &mesh, Degree::CONSTANT), Err(Error::ConstantInSpace)));
    for (test, trial) in [(broken, &constant), (&constant, broken)] {
        assert!(matches!(LayerOperator::new(Layer::Hypersingular, test, trial), Err(Error::ConstantInSpace)));
    }
    assert_eq!(linear.embed(&[0.0; 10]), Err(Error::Length { expected: 5, found: 10 }));
    assert_eq!(linear.restrict(&[0.0; 5]), Err(Error::Length { expected: 10, found: 5 }));
    assert_eq!(Mass::new(broken, broken).unwrap().apply(&[]), Err(Error::Length { expected: 10, found: 0 }));
    assert!(matches!(Mass::new(broken, &space(&mesh, [1, 0])), Err(Error::ForeignMesh)));

    let mut halved = mesh.clone();
    halved.refine_uniformly(Split::Time).unwrap();
    let other = Space::new(workspace, &halved, Degree::CONSTANT).unwrap();
    assert!(matches!(Mass::new(broken, &other), Err(Error::DifferentElements)));
    assert!(matches!(dense(Layer::Single, &other).restrict(&linear), Err(Error::ForeignMesh)));
    assert!(matches!(
        dense(Layer::Single, &space(&mesh, [0, 0])).restrict(&linear),
        Err(Error::Length { .. })
    ));
}
