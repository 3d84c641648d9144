//! Bisection, closure and parabolic scaling.

use heatbem_mesh::{Boundary, Edge, Element, Error, Lineage, MAX_LEVEL, Mesh, Span, Split};
use proptest::prelude::*;

use crate::support::*;

fn assert_descends(old: &Mesh, new: &Mesh, lineage: &Lineage) {
    assert_eq!((lineage.old_len(), lineage.new_len()), (old.len(), new.len()));
    let parents = lineage.prolong(&(0..old.len()).map(|i| i as f64).collect::<Vec<_>>());
    for (i, child) in new.elements().iter().enumerate() {
        let parent = old.elements()[lineage.parent(i)];
        assert!(parent.space().contains(child.space()) && parent.time().contains(child.time()));
        assert_eq!(parents[i], lineage.parent(i) as f64);
    }
}

fn sorted(mesh: &Mesh) -> Vec<Element> {
    let mut elements = mesh.elements().to_vec();
    elements.sort();
    elements
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn refinement_keeps_all_invariants(boundary in any_boundary(), rounds in any_rounds()) {
        let first = Mesh::new(&boundary, 0.7).unwrap();
        let mut mesh = first.clone();
        let mut whole = mesh.refine(&[]).unwrap();
        for round in &rounds {
            let (old, marks) = (mesh.clone(), marks_of(&mesh, round));
            let lineage = mesh.refine(&marks).unwrap();
            assert_descends(&old, &mesh, &lineage);
            for (i, child) in mesh.elements().iter().enumerate() {
                for &(marked, split) in marks.iter().filter(|mark| mark.0 == lineage.parent(i)) {
                    assert!(split == Split::Time || child.space() != old.elements()[marked].space());
                    assert!(split == Split::Space || child.time() != old.elements()[marked].time());
                }
            }
            whole = whole.then(&lineage);
        }
        assert_sound(&mesh);
        assert_descends(&first, &mesh, &whole);
    }

    #[test]
    fn tensor_meshes_are_closed_round_what_is_split(boundary in any_boundary(), cut in 0.01..0.99, rounds in any_rounds()) {
        let mesh = refined(Mesh::tensor(&boundary, &[(0, cut), (0, 0.5)], &[0.1, 0.2, 1.0]).unwrap(), &rounds);
        assert_tiling(&mesh);
        assert_neighbours(&mesh);
        let was_split = |e: Element| e.space().level() + e.time().level() > 0;
        assert!((0..mesh.len()).all(|i| mesh.prism(i).side > 0 || !was_split(mesh.elements()[i]) || is_closed_at(&mesh, i)));
    }

    #[test]
    fn the_result_depends_on_neither_numbering_nor_order(rounds in any_rounds()) {
        let mut mesh = refined(Mesh::new(&square(), 1.0).unwrap(), &rounds);
        let mut prisms: Vec<_> = mesh.prisms().collect();
        prisms.reverse();
        let mut reversed = Mesh::from_prisms(&square(), 1.0, &prisms).unwrap();
        let marks = marks_of(&mesh, &rounds.concat());
        reversed.refine(&marks.iter().rev().map(|&(i, split)| (mesh.len() - 1 - i, split)).collect::<Vec<_>>()).unwrap();
        mesh.refine(&marks).unwrap();
        assert_eq!(sorted(&mesh), sorted(&reversed));
    }

    #[test]
    fn isotropic_marks_give_isotropic_elements(mut rounds in any_rounds()) {
        rounds.iter_mut().flatten().for_each(|mark| mark.1 = Split::Both);
        let mesh = refined(Mesh::new(&square(), 1.0).unwrap(), &rounds);
        assert!(mesh.elements().iter().all(|e| e.space().level() == e.time().level()));
    }

    #[test]
    fn uniform_refinement_splits_everything_once(rounds in any_rounds(), split in prop::sample::select(&SPLITS[..])) {
        let old = refined(Mesh::new(&square(), 1.0).unwrap(), &rounds);
        let mut mesh = old.clone();
        let lineage = mesh.refine_uniformly(split).unwrap();
        assert_eq!(mesh.len(), old.len() * if split == Split::Both { 4 } else { 2 });
        assert_descends(&old, &mesh, &lineage);
        assert_sound(&mesh);
    }

    #[test]
    fn parabolic_meshes_keep_the_scaling(boundary in any_boundary(), mut rounds in any_rounds(), digits in -1.5..0.0f64) {
        rounds.truncate(2);
        let old = refined(Mesh::new(&boundary, 60.0).unwrap(), &rounds);
        let diffusivity = 10f64.powf(digits) * boundary.diameter().powi(2) / 600.0;
        let mut mesh = old.clone();
        let lineage = mesh.make_parabolic(diffusivity, 100_000).unwrap();
        assert_descends(&old, &mesh, &lineage);
        for (i, e) in mesh.elements().iter().enumerate() {
            let ratio = diffusivity * mesh.frame().duration(e.time()) / mesh.frame().length(e.space()).powi(2);
            assert!((0.49999..=2.00001).contains(&ratio) && is_closed_at(&mesh, i));
        }
    }
}

#[test]
fn closure_crosses_the_seam_and_adds_no_more_than_needed() {
    let mut mesh = Mesh::new(&square(), 1.0).unwrap();
    for level in 1..=10 {
        mesh.refine(&[(0, Split::Space)]).unwrap();
        // Side 0 is graded to this level towards its start, and side 3 to one less towards its end.
        assert_eq!(mesh.len(), 4 + level + (level - 1));
    }
    let before = mesh.neighbours(0, Edge::Backward).map(|i| mesh.prism(i)).collect::<Vec<_>>();
    assert_eq!(before, [heatbem_mesh::Prism::new(3, [1.0 - 1.0 / 512.0, 1.0], [0.0, 1.0])]);
}

#[test]
fn fifty_levels_each_way_and_no_more() {
    for split in SPLITS {
        let mut mesh = Mesh::new(&square(), 1.0).unwrap();
        for _ in 0..MAX_LEVEL {
            assert!(mesh.can_split(0, split));
            mesh.refine(&[(0, split)]).unwrap();
        }
        let (prism, tiny) = (mesh.prism(0), 2f64.powi(-50));
        assert_eq!(prism.s1, if split == Split::Time { 1.0 } else { tiny });
        assert_eq!(prism.t1, if split == Split::Space { 1.0 } else { tiny });
        assert_sound(&mesh);

        let (old, len) = (mesh.clone(), mesh.len());
        assert!(!mesh.can_split(0, split) && !mesh.can_split(len, split));
        assert_refused!(
            mesh.refine(&[(2, split), (0, split)]),
            Error::TooDeep { element: 0, .. },
            "level 50"
        );
        assert_refused!(mesh.refine_uniformly(split), Error::TooDeep { .. }, "level 50");
        assert_refused!(mesh.refine(&[(2, split), (len, split)]), Error::UnknownElement { .. }, "no element");
        assert_eq!(mesh, old);
    }
}

#[test]
fn closure_stops_at_the_deepest_level() {
    let mut mesh = Mesh::new(&rectangle(0.01, 1.0), 1.0).unwrap();
    for _ in 0..MAX_LEVEL {
        mesh.refine(&[(0, Split::Space)]).unwrap();
    }
    assert_eq!(mesh.elements()[0].space(), span(0, MAX_LEVEL, 0));
    assert!(mesh.neighbours(0, Edge::Backward).all(|i| mesh.elements()[i].space().level() == MAX_LEVEL));
    assert_tiling(&mesh);
    assert_neighbours(&mesh);
}

#[test]
fn parabolic_scaling_is_minimal_on_the_square() {
    let mut mesh = Mesh::new(&square(), 1.0).unwrap();
    mesh.refine_uniformly(Split::Both).unwrap();
    assert_eq!(mesh.make_parabolic(1.0, 16).unwrap().new_len(), 16);
    mesh.refine_uniformly(Split::Both).unwrap();
    mesh.make_parabolic(1.0, 128).unwrap();
    assert!(mesh.elements().iter().all(|e| (e.space().level(), e.time().level()) == (2, 3)));
}

#[test]
fn a_failed_parabolic_scaling_changes_nothing() {
    let mut mesh = Mesh::new(&Boundary::circle([0.0; 2], 1.0).unwrap(), 1.0).unwrap();
    let old = mesh.clone();
    assert_refused!(mesh.make_parabolic(1e-20, 1000), Error::TooManyElements { .. }, "1000");
    assert_refused!(mesh.make_parabolic(f64::NAN, 1000), Error::OutOfRange { .. }, "diffusivity");
    assert_eq!(mesh, old);
    assert_eq!(mesh.elements()[0].time(), Span::whole(0));
}
