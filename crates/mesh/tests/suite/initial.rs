//! Initial meshes and their frames.

use std::f64::consts::PI;

use heatbem_mesh::{Boundary, Edge, Error, Mesh, Outline, Prism, Span};

use crate::support::*;

const L_SHAPE: [[f64; 2]; 8] =
    [[0., 0.], [0., -1.], [1., -1.], [1., 0.], [1., 1.], [0., 1.], [-1., 1.], [-1., 0.]];

#[test]
fn the_first_mesh_is_as_coarse_as_it_can_be() {
    let cases = [
        (square(), 4),
        (rectangle(3.0, 1.0), 4),
        (rectangle(4.0, 1.0), 6),
        (Boundary::polygon(&L_SHAPE).unwrap(), 8),
        (Boundary::circle([0.0; 2], 1.0).unwrap(), 4),
        (inside(Outline::curve(ellipse).unwrap()), 4),
        (inside(Outline::with_arcs(&SQUARE[..2], &[0.0, PI]).unwrap()), 3),
        (inside(Outline::with_arcs(&SQUARE[..2], &[0.3, 0.3]).unwrap()), 4),
    ];
    for (boundary, len) in cases {
        let mesh = Mesh::new(&boundary, 2.0).unwrap();
        assert_eq!((mesh.len(), mesh.frame().panel_count()), (len, boundary.side_count()));
        assert_sound(&mesh);
    }
}

#[test]
fn long_sides_are_graded_towards_short_ones() {
    let mesh = Mesh::new(&rectangle(1.0, 1e-6), 1.0).unwrap();
    assert_sound(&mesh);
    // The short sides have the offset 19, so each half of a long side is graded down to level 18.
    assert_eq!(mesh.len(), 2 + 4 * 18);
    assert!(mesh.elements().is_sorted());
    let length = |i: usize| mesh.frame().length(mesh.elements()[i].space());
    assert!(
        (0..mesh.len())
            .all(|i| mesh.neighbours(i, Edge::Forward).all(|j| (length(i) / length(j)).log2().abs() < 2.0))
    );
}

#[test]
fn rotating_shifting_and_scaling_leave_the_mesh_alone() {
    let expected = Mesh::new(&rectangle(8.0, 1.0), 1.0).unwrap();
    for k in 0..50 {
        let (sin, cos) = f64::from(k).sin_cos();
        for (size, offset) in [(1e-5, 0.0), (0.7, 5e6)] {
            let place = |[x, y]: [f64; 2]| {
                [8.0 * x * cos - y * sin, 8.0 * x * sin + y * cos].map(|c| offset + size * c)
            };
            let mesh = Mesh::new(&Boundary::polygon(&SQUARE.map(place)).unwrap(), 1.0).unwrap();
            assert_eq!(mesh.elements(), expected.elements());
        }
    }
}

#[test]
fn a_tensor_mesh_is_the_product_asked_for() {
    let cuts = [(2, 0.9), (0, 0.01), (2, 0.3), (2, 0.9), (1, 0.0), (1, 1.0)];
    let mesh = Mesh::tensor(&square(), &cuts, &[0.1, 0.3]).unwrap();
    assert_eq!((mesh.len(), mesh.end_time()), (14, 0.3));
    assert_eq!(mesh.prism(11), Prism::new(2, [0.3, 0.9], [0.1, 0.3]));
    assert_eq!(mesh.frame().side(Span::whole(5)), 2);
    assert_eq!((mesh.frame().next_panel(6), mesh.frame().previous_panel(0)), (0, 6));
    assert_tiling(&mesh);
    assert_neighbours(&mesh);
    assert_eq!(Mesh::tensor(&Boundary::circle([0.0; 2], 1.0).unwrap(), &[], &[1.0]).unwrap().len(), 4);
}

#[test]
fn frames_are_compared_by_structure() {
    let frame = |boundary: Boundary, cuts: &[_], end| {
        Mesh::tensor(&boundary, cuts, &[0.0, end]).unwrap().frame().clone()
    };
    let plain = Mesh::new(&square(), 1.0).unwrap().frame().clone();
    assert_eq!(plain, frame(square(), &[], 1.0));
    assert_ne!(plain, frame(square(), &[], 2.0));
    assert_ne!(plain, frame(square(), &[(0, 0.5)], 1.0));
    assert_ne!(plain, frame(rectangle(1.0, 2.0), &[], 1.0));
    assert_ne!(plain, frame(Boundary::exterior(vec![Outline::polygon(&SQUARE).unwrap()]).unwrap(), &[], 1.0));
}

#[test]
fn bad_times_and_cuts_name_their_fault() {
    for end_time in [0.0, -1.0, 1e61, f64::NAN, f64::INFINITY] {
        assert_refused!(Mesh::new(&square(), end_time), Error::OutOfRange { .. }, "end time");
    }
    assert_refused!(Mesh::tensor(&square(), &[], &[]), Error::OutOfRange { .. }, "end time");
    for times in [[0.0, 0.0], [2.0, 1.0], [1.0, f64::NAN]] {
        assert_refused!(Mesh::tensor(&square(), &[], &times), Error::BadTime { .. }, "time 1");
    }
    for cut in [(4, 0.5), (0, 1.5), (0, f64::NAN)] {
        assert_refused!(Mesh::tensor(&square(), &[cut], &[1.0]), Error::BadCut { .. }, "cut");
    }
}
