//! Meshes of triangles times intervals, against comparisons of all pairs by their coordinates.

use heatbem_mesh::solid::vector::between;
use heatbem_mesh::solid::{Mesh, Prism, Surface, Triangle};
use heatbem_mesh::{Error, Split};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn cube() -> Surface {
    Surface::cuboid([0.0; 3], [1.0; 3]).unwrap()
}

fn holds(outer: &Triangle, inner: &Triangle) -> bool {
    inner.0.iter().all(|&corner| outer.distance(corner) < 1e-12)
}

fn are_neighbours(a: &Prism, b: &Prism) -> bool {
    let nested = holds(&a.triangle, &b.triangle) || holds(&b.triangle, &a.triangle);
    let along = |own: &Triangle, other: &Triangle| {
        let is_on = |k: usize, share| other.distance(between(own.0[k], own.0[(k + 1) % 3], share)) < 1e-12;
        (0..3).any(|k| is_on(k, 0.0) && is_on(k, 1.0))
    };
    let common = a.t1.min(b.t1) - a.t0.max(b.t0);
    if nested {
        common == 0.0
    } else {
        common > 0.0 && (along(&a.triangle, &b.triangle) || along(&b.triangle, &a.triangle))
    }
}

/// Each mark is on one of the newest elements, so that the mesh gets deep.
fn marks() -> impl Strategy<Value = Vec<(usize, Split)>> {
    prop::collection::vec(
        (0..9_usize, prop::sample::select(vec![Split::Space, Split::Time, Split::Both])),
        0..6,
    )
}

fn assert_neighbours(mesh: &Mesh) {
    let prisms: Vec<_> = mesh.prisms().collect();
    for (i, own) in prisms.iter().enumerate() {
        let mut found = mesh.neighbours(i);
        found.sort_unstable();
        assert_eq!(found, (0..mesh.len()).filter(|&j| are_neighbours(own, &prisms[j])).collect::<Vec<_>>());
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn refinement_keeps_a_closed_tiling(marks in marks()) {
        let mut mesh = Mesh::with_slabs(&cube(), &[0.25, 1.0]).unwrap();
        for (back, split) in marks {
            let old = mesh.clone();
            let lineage = mesh.refine(&[(mesh.len() - 1 - back, split)]).unwrap();
            for (i, child) in mesh.prisms().enumerate() {
                let parent = old.prism(lineage.parent(i));
                prop_assert!(holds(&parent.triangle, &child.triangle) && parent.t0 <= child.t0 && child.t1 <= parent.t1);
            }
            prop_assert!(old.elements().iter().all(|own| old.triangle(own.facet()) == mesh.triangle(own.facet())));
        }
        prop_assert_eq!(mesh.prisms().map(|own| own.triangle.area() * (own.t1 - own.t0)).sum::<f64>(), 6.0);
        assert_neighbours(&mesh);
        for (i, own) in mesh.elements().iter().enumerate() {
            for other in mesh.neighbours(i).into_iter().map(|j| mesh.elements()[j]) {
                prop_assert!(own.time().level().abs_diff(other.time().level()) <= 1);
                prop_assert!(mesh.level(own.facet()).abs_diff(mesh.level(other.facet())) <= 1);
            }
        }
    }

    #[test]
    fn any_tiling_is_read_back_and_knows_what_touches(marks in marks()) {
        let mut first = Mesh::new(&cube().complement(), 3.0).unwrap();
        for (back, split) in marks {
            first.split_marked(&[(first.len() - 1 - back, split)]).unwrap();
        }
        let prisms: Vec<_> = first.prisms().collect();
        let mesh = Mesh::from_prisms(first.surface(), 3.0, &prisms).unwrap();
        prop_assert!(mesh.prisms().eq(first.prisms()));
        assert_neighbours(&mesh);
        let facets = 0..mesh.facet_count() as u32;
        for facet in facets.clone() {
            let own = mesh.triangle(facet);
            let touches = |&other: &u32| {
                let triangle = mesh.triangle(other);
                mesh.level(other) <= mesh.level(facet) && own.gap(&triangle) < 1e-12 && !holds(&triangle, &own)
            };
            prop_assert_eq!(mesh.touching(facet), facets.clone().filter(touches).collect::<Vec<_>>());
        }
    }
}

#[test]
fn bad_prisms_are_named() {
    let mut mesh = Mesh::new(&cube(), 1.0).unwrap();
    mesh.refine(&[(0, Split::Both)]).unwrap();
    let error = |change: &dyn Fn(&mut Vec<Prism>)| {
        let mut prisms = mesh.prisms().collect();
        change(&mut prisms);
        Mesh::from_prisms(&cube(), 1.0, &prisms).unwrap_err()
    };
    assert!(matches!(error(&|all| all[3].side = 6), Error::UnknownSide { row: 3, .. }));
    assert!(matches!(error(&|all| all[3].side = 5), Error::NoFacet { row: 3, .. }));
    for bad in [0.3, f64::NAN, f64::INFINITY, 1e200] {
        assert!(matches!(error(&|all| all[3].triangle.0[1][2] = bad), Error::NoFacet { row: 3, .. }));
        assert!(matches!(error(&|all| all[3].t1 = bad), Error::NotDyadic { row: 3, .. }));
    }
    assert!(matches!(error(&|all| all[3].triangle.0 = [[0.0; 3]; 3]), Error::NoFacet { row: 3, .. }));
    assert!(matches!(error(&|all| all[0].t1 = 1.0), Error::Overlap { other: 0, .. }));
    assert!(matches!(error(&|all| all[0].triangle = cube().triangle(0)), Error::Overlap { other: 0, .. }));
    assert!(matches!(error(&|all| all.truncate(18)), Error::Uncovered { side: 0, .. }));
}

#[test]
fn parabolic_scaling_and_its_limit() {
    let surface = Surface::cuboid([0.0; 3], [1.0, 0.3, 0.05]).unwrap();
    for diffusivity in [0.002, 1.0] {
        let mut mesh = Mesh::new(&surface, 1.0).unwrap();
        assert!(matches!(
            mesh.make_parabolic(diffusivity, mesh.len() + 1),
            Err(Error::TooManyElements { .. })
        ));
        assert_eq!(mesh.len(), surface.len());
        mesh.make_parabolic(diffusivity, 100_000).unwrap();
        let ratio = |own: Prism| diffusivity * (own.t1 - own.t0) / own.triangle.diameter().powi(2);
        assert!(mesh.prisms().map(ratio).all(|ratio| (0.4999..2.0001).contains(&ratio)));
    }
}

#[test]
fn refinement_ends_at_the_deepest_level() {
    for (split, levels) in [(Split::Space, [30, 0]), (Split::Time, [0, 50])] {
        let mut mesh = Mesh::new(&cube(), 1.0).unwrap();
        while mesh.can_split(0, split) {
            mesh.refine(&[(0, split)]).unwrap();
        }
        let first = mesh.elements()[0];
        assert_eq!([mesh.level(first.facet()), first.time().level()], levels);
        assert!(matches!(mesh.refine(&[(0, split)]), Err(Error::TooDeep { element: 0, .. })));
        assert!(matches!(mesh.refine(&[(usize::MAX, split)]), Err(Error::UnknownElement { .. })));
        assert!(Mesh::from_prisms(&cube(), 1.0, &mesh.prisms().collect::<Vec<_>>()).is_ok());
    }
}

#[test]
fn a_large_mesh_is_refined_quickly() {
    let mut mesh = Mesh::new(&cube(), 1.0).unwrap();
    (0..5).for_each(|_| drop(mesh.refine_uniformly(Split::Both).unwrap()));
    let marks: Vec<_> = (0..mesh.len()).step_by(4).map(|i| (i, Split::Both)).collect();
    assert_eq!(mesh.refine(&marks).unwrap().new_len(), 12 * 8usize.pow(5) / 4 * 11);
}
