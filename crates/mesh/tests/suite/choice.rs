//! Sides chosen by place, in both dimensions.

use heatbem_mesh::solid::Surface;
use heatbem_mesh::{Boundary, ChoiceError, Outline};

fn is_ambiguous(choice: Result<usize, ChoiceError>) -> bool {
    matches!(choice, Err(ChoiceError::Ambiguous { .. }))
}

#[test]
fn a_rounded_point_finds_its_side_unless_it_may_be_a_corner() {
    let circle = Boundary::circle([0.0, 0.0], 1.0).unwrap();
    assert_eq!([circle.side_at([0.866, 0.5]), circle.side_at([1.0, 0.0])], [Ok(0), Ok(0)]);
    assert!(matches!(circle.side_at([0.8, 0.5]), Err(ChoiceError::OffSides { side: 0, .. })));
    assert!(matches!(circle.side_at([f64::NAN, 0.5]), Err(ChoiceError::BadPlace { .. })));
    assert!(matches!(circle.side_at([1e300, 1e300]), Err(ChoiceError::OffSides { .. })));

    let triangle = Boundary::polygon(&[[0.0, 0.0], [1.0 / 3.0, 0.0], [0.0, 1.0]]).unwrap();
    assert!(is_ambiguous(triangle.side_at([0.333, 0.0])) && is_ambiguous(triangle.side_at([0.0, 1.0])));
    assert_eq!(triangle.side_at([0.33, 0.0]), Ok(0));
}

#[test]
fn the_faces_of_a_foil_are_told_apart() {
    let foil = Surface::cuboid([0.0; 3], [1.0, 1.0, 1e-5]).unwrap();
    assert_eq!([0.0, 1e-5].map(|z| foil.side_at([0.3, 0.4, z])), [Ok(4), Ok(5)]);
    assert!(is_ambiguous(foil.side_at([0.3, 0.4, 4e-6])) && is_ambiguous(foil.side_at([1.0, 0.4, 0.0])));
    assert!((0..6).all(|side| foil.side_at(foil.point_within(side)) == Ok(side)));
    assert_eq!(foil.sides_within([[0.0; 3], [1.0, 1.0, 0.0]]), Ok(vec![4]));
}

#[test]
fn the_middle_of_each_of_many_sides_finds_it_far_from_the_origin() {
    let vertex = |k: i32| (f64::from(k) * std::f64::consts::TAU / 5000.0).sin_cos();
    let vertices: Vec<_> = (0..5000).map(vertex).map(|(y, x)| [5e5 + x, 5e6 + y]).collect();
    let polygon = Boundary::polygon(&vertices).unwrap();
    assert!((0..5000).all(|side| polygon.side_at(polygon.point(side, 0.5)) == Ok(side)));
    assert!(vertices.iter().all(|&vertex| is_ambiguous(polygon.side_at(vertex))));
}

#[test]
fn a_box_has_to_hold_all_of_a_curve() {
    // Its extremes, ±√2 each way, lie at no round parameter.
    let angle = |s: f64| std::f64::consts::TAU * s + 0.1;
    let ellipse =
        Outline::curve(|s| [angle(s).cos() + angle(s).sin(), 2f64.sqrt() * angle(s).sin()]).unwrap();
    let boundary = Boundary::interior(Outline::circle([0.0, 0.0], 3.0).unwrap(), vec![ellipse]).unwrap();
    let within = |half: f64| boundary.sides_within([[-half; 2], [half; 2]]);
    assert_eq!(
        [within(2f64.sqrt()), within(3.0), within(f64::INFINITY)],
        [Ok(vec![1]), Ok(vec![0, 1]), Ok(vec![0, 1])]
    );
    assert!(matches!(within(1.414), Err(ChoiceError::EmptyBox { side: 1, .. })));
    assert!(matches!(within(-1.0), Err(ChoiceError::BadPlace { .. })));
}
