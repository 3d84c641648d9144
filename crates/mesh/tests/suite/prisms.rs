//! Meshes from lists of prisms.

use heatbem_mesh::{Boundary, Edge, Error, Mesh, Prism, Split};
use proptest::prelude::*;

use crate::support::*;

const ALL: [f64; 2] = [0.0, 1.0];

fn whole_sides() -> Vec<Prism> {
    (0..4).map(|side| Prism::new(side, ALL, ALL)).collect()
}

/// Bisects a row without any closure.
fn bisect(prisms: &mut Vec<Prism>, row: usize, in_time: bool) {
    let mut second = prisms[row];
    if in_time {
        second.t0 = 0.5 * (second.t0 + second.t1);
        prisms[row].t1 = second.t0;
    } else {
        second.s0 = 0.5 * (second.s0 + second.s1);
        prisms[row].s1 = second.s0;
    }
    prisms.push(second);
}

fn any_tiling() -> impl Strategy<Value = Vec<Prism>> {
    prop::collection::vec(any::<(prop::sample::Index, bool)>(), 1..45).prop_map(|cuts| {
        let mut prisms = whole_sides();
        for (pick, in_time) in cuts {
            let row = prisms.len() - 1 - pick.index(prisms.len().min(6));
            bisect(&mut prisms, row, in_time);
        }
        prisms
    })
}

/// A tiling of the square that is graded in time to `depth`, along the halves that `path` picks.
fn graded_in_time(depth: u32, path: u64) -> Vec<Prism> {
    let (mut prisms, mut row) = (whole_sides(), 0);
    for level in 0..depth {
        bisect(&mut prisms, row, true);
        if (path >> level) % 2 == 1 {
            row = prisms.len() - 1;
        }
    }
    prisms
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_mesh_comes_back_from_its_prisms(boundary in any_boundary(), end_time in 1e-3..1e3, rounds in any_rounds()) {
        let mesh = refined(Mesh::new(&boundary, end_time).unwrap(), &rounds);
        let again = Mesh::from_prisms(&boundary, end_time, &mesh.prisms().collect::<Vec<_>>()).unwrap();
        assert_eq!(again, mesh);
        assert_neighbours(&again);
        assert_eq!(refined(again, &rounds), refined(mesh, &rounds));
    }

    #[test]
    fn any_dyadic_tiling_is_taken_and_can_be_refined(prisms in any_tiling(), rounds in any_rounds()) {
        let old = Mesh::from_prisms(&square(), 1.0, &prisms).unwrap();
        assert_eq!(old.prisms().collect::<Vec<_>>(), prisms);
        assert_neighbours(&old);
        let mut uniform = old.clone();
        uniform.refine_uniformly(Split::Both).unwrap();
        assert_neighbours(&uniform);

        let mut mesh = old.clone();
        mesh.refine(&marks_of(&old, &rounds[0])).unwrap();
        assert_tiling(&mesh);
        assert_neighbours(&mesh);
        assert!((0..mesh.len()).all(|i| old.elements().get(i) == Some(&mesh.elements()[i]) || is_closed_at(&mesh, i)));
    }

    #[test]
    fn a_missing_or_repeated_row_is_found(mut prisms in any_tiling(), pick: prop::sample::Index) {
        let (row, last) = (pick.index(prisms.len()), prisms.len());
        prisms.push(prisms[row]);
        assert_refused!(Mesh::from_prisms(&square(), 1.0, &prisms), Error::Overlap { .. }, &format!("row {last} overlaps row {row}"));
        prisms.pop();
        let missing = prisms.remove(row);
        let Err(Error::Gap { side, s, t, row: Some(row), .. }) = Mesh::from_prisms(&square(), 1.0, &prisms) else {
            panic!("no gap found")
        };
        assert_eq!((side, s, t), (missing.side, missing.s0, missing.t0));
        assert_eq!(if t == 0.0 { prisms[row].t0 } else { prisms[row].t1 }, t);
    }

    #[test]
    fn times_are_recognised_to_level_50_or_with_15_digits(end_time in 1e-3..1e3f64, path: u64) {
        for (depth, digits) in [(50, 17), (44, 15)] {
            let written = |t: f64| format!("{:.*e}", digits - 1, end_time * t).parse::<f64>().unwrap();
            let unit = graded_in_time(depth, path);
            let scaled: Vec<_> = unit.iter().map(|p| Prism::new(p.side, ALL, [p.t0, p.t1].map(written))).collect();
            let mesh = Mesh::from_prisms(&square(), end_time, &scaled).unwrap();
            assert!(mesh.elements().iter().zip(&unit).all(|(e, p)| e.time().fractions() == [p.t0, p.t1]));
        }
    }
}

#[test]
fn refinement_leaves_distant_faults_of_closure_alone() {
    let mut mesh = Mesh::from_prisms(&square(), 1.0, &graded_in_time(30, 0)).unwrap();
    assert_eq!(mesh.neighbours(1, Edge::Backward).count(), 31);
    assert_eq!(mesh.refine(&[(2, Split::Time)]).unwrap().new_len(), 35);
}

#[test]
fn a_large_list_is_read() {
    let mut mesh = Mesh::new(&square(), 0.3).unwrap();
    for _ in 0..8 {
        mesh.refine_uniformly(Split::Both).unwrap();
    }
    let again = Mesh::from_prisms(&square(), 0.3, &mesh.prisms().collect::<Vec<_>>()).unwrap();
    assert!(
        (0..mesh.len()).all(|i| Edge::ALL.iter().all(|&e| mesh.neighbours(i, e).eq(again.neighbours(i, e))))
    );
}

#[test]
fn bad_rows_are_named() {
    let with_row_2 = |prism| {
        let mut prisms = whole_sides();
        prisms[2] = prism;
        let result = Mesh::from_prisms(&square(), 1.0, &prisms);
        assert_eq!(result.as_ref().unwrap_err().row(), Some(2));
        result
    };
    assert_refused!(with_row_2(Prism::new(4, ALL, ALL)), Error::UnknownSide { .. }, "row 2 names side 4");
    let too_deep = [0.0, 2f64.powi(-51)];
    for bad in
        [[0.0, 0.3], [0.25, 0.75], [1.0, 0.0], [0.5, 0.5], [1.0, 2.0], [-1.0, 0.0], [0.0, f64::NAN], too_deep]
    {
        assert_refused!(with_row_2(Prism::new(2, bad, ALL)), Error::NotDyadic { .. }, "row 2: s from");
        assert_refused!(with_row_2(Prism::new(2, ALL, bad)), Error::NotDyadic { .. }, "row 2: t from");
    }
    assert_refused!(with_row_2(Prism::new(2, ALL, [0.0, 0.5])), Error::Gap { t: 0.5, .. }, "gap on side 2");
    assert_refused!(Mesh::from_prisms(&square(), 1.0, &[]), Error::Gap { row: None, .. }, "gap on side 0");
    assert_refused!(Mesh::from_prisms(&square(), 2.0, &whole_sides()), Error::Gap { t: 1.0, .. }, "gap");
}

#[test]
fn a_loop_needs_three_elements() {
    let circle = Boundary::circle([0.0; 2], 1.0).unwrap();
    let mut prisms = vec![Prism::new(0, ALL, ALL)];
    assert_refused!(Mesh::from_prisms(&circle, 1.0, &prisms), Error::ShortLoop { .. }, "row 0 meets itself");
    bisect(&mut prisms, 0, false);
    bisect(&mut prisms, 1, true);
    bisect(&mut prisms, 1, false);
    assert_refused!(Mesh::from_prisms(&circle, 1.0, &prisms), Error::ShortLoop { .. }, "row 0 meets row 2");
    bisect(&mut prisms, 2, false);
    assert_neighbours(&Mesh::from_prisms(&circle, 1.0, &prisms).unwrap());
}
