//! Unions of boxes, against counts of unit cubes.

use heatbem_mesh::solid::{Error, Location, Point, Surface};

const UNIT: [Point; 2] = [[0.0; 3], [1.0; 3]];

#[test]
fn a_side_is_a_whole_connected_face() {
    let sides = |boxes: &[[Point; 2]]| Surface::union_of_boxes(boxes).unwrap().side_count();
    assert_eq!(sides(&[UNIT, UNIT, [[0.2; 3], [0.4; 3]]]), 6);
    assert_eq!(sides(&[[[0.0; 3], [0.3, 1.0, 1.0]], [[0.1 + 0.2, 0.0, 0.0], [1.0; 3]]]), 6);
    assert_eq!(sides(&[UNIT, [[2.0, 0.0, 0.0], [3.0, 1.0, 1.0]]]), 12);
    // The tips of a U lie in one plane, and are two sides.
    assert_eq!(sides(&[[[0.0; 3], [3.0, 1.0, 0.5]], UNIT, [[2.0, 0.0, 0.0], [3.0, 1.0, 1.0]]]), 10);
    // The top of the plate is one side round the pin.
    assert_eq!(sides(&[UNIT, [[0.4, 0.4, 1.0], [0.6, 0.6, 2.0]]]), 11);
}

#[test]
fn faults_are_refused_with_their_place() {
    let fault = |other: [Point; 2]| Surface::union_of_boxes(&[UNIT, other]).unwrap_err();
    assert!(matches!(fault([[1.0; 3], [2.0; 3]]), Error::BoxesTouch { at: [1.0, 1.0, 1.0], .. }));
    assert!(matches!(fault([[1.0, 0.5, 1.0], [2.0; 3]]), Error::BoxesTouch { at: [1.0, 0.75, 1.0], .. }));
    assert!(matches!(fault([[1.0, 0.0, 0.0], [1.0 + 1e-9, 1.0, 1.0]]), Error::ThinBox { .. }));
    assert!(matches!(fault([[f64::NAN; 3], [2.0; 3]]), Error::BadBox { .. }));
    let stairs: Vec<_> = (0..200).map(|k| [[f64::from(k); 3], [f64::from(k) + 1.5; 3]]).collect();
    assert_eq!(Surface::union_of_boxes(&stairs), Err(Error::BoxCount));
}

/// Each of the 255 choices among the eight cubes round a vertex is refused, or holds just its cubes.
#[test]
fn all_unions_round_a_vertex() {
    let corner = |k: u32| [0, 1, 2].map(|axis| f64::from(k >> axis & 1));
    let mut accepted = 0;
    for choice in 1..256u32 {
        let is_chosen = |k: &u32| choice >> k & 1 == 1;
        let boxes: Vec<_> =
            (0..8).filter(is_chosen).map(|k| [corner(k), corner(k).map(|x| x + 1.0)]).collect();
        let surface = match Surface::union_of_boxes(&boxes) {
            Err(Error::BoxesTouch { .. }) => continue,
            surface => surface.unwrap(),
        };
        accepted += 1;
        assert!((surface.volume() - boxes.len() as f64).abs() < 1e-12);
        assert!(
            (0..8).all(|k| (surface.locate(corner(k).map(|x| x + 0.5)) == Location::Inside) == is_chosen(&k))
        );
        assert!(
            (0..surface.side_count()).all(|side| surface.side_at(surface.point_within(side)) == Ok(side))
        );
    }
    // Half of the 256 are well-composed in the sense of digital topology, the empty one among them.
    assert_eq!(accepted, 127);
}
