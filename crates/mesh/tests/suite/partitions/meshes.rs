//! Meshes on a skeleton.

use std::f64::consts::PI;

use heatbem_mesh::{Boundary, Error, Mesh, Partition, Prism};
use proptest::prelude::*;

use super::polygons::roof;
use super::{block, disk, ring, rounding, with_arcs};
use crate::support::{any_rounds, assert_refused, assert_sound, distance, refined, seeded, square};

/// Each element on an interface, and no other, has a twin in the same place at the same time.
pub fn assert_mirrored(mesh: &Mesh) {
    let twins = mesh.twins();
    for (index, twin) in twins.iter().enumerate() {
        assert_eq!(twin.is_some(), mesh.boundary().twin(mesh.prism(index).side).is_some());
        let Some(twin) = *twin else { continue };
        assert_eq!(twins[twin], Some(index));
        let elements = [index, twin].map(|k| mesh.elements()[k]);
        assert_eq!(elements[0].time(), elements[1].time());
        let [a, b] = elements.map(|element| mesh.frame().point(element.space(), 0.5));
        assert!(distance(a, b) <= rounding(mesh.boundary()));
    }
}

fn partitions() -> Vec<Partition> {
    let half_disk = with_arcs(&[[0.0, -1.0], [0.0, 1.0]], &[PI, 0.0]);
    let cases = [
        roof(),
        (ring(1.0, 3.0), vec![disk([0.0; 2], 2.0)]),
        (block([-2.0; 2], [2.0; 2]), vec![disk([0.0; 2], 1.0), half_disk]),
    ];
    cases.iter().map(|(domain, regions)| Partition::new(domain, regions).unwrap()).collect()
}

fn prisms(mesh: &Mesh) -> Vec<Prism> {
    (0..mesh.len()).map(|index| mesh.prism(index)).collect()
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn refinement_keeps_twins(partition in prop::sample::select(partitions()), rounds in any_rounds()) {
        let mesh = refined(Mesh::new(partition.skeleton(), 2.0).unwrap(), &rounds);
        assert_sound(&mesh);
        assert_mirrored(&mesh);
        let read = Mesh::from_prisms(partition.skeleton(), 2.0, &prisms(&mesh)).unwrap();
        assert_eq!(read.elements(), mesh.elements());

        let mut covered = Vec::new();
        for subdomain in partition.subdomains() {
            let (frame, first) = mesh.frame().part(subdomain.boundary(), subdomain.sides().start).unwrap();
            let (part, indices) = mesh.part(&frame, first);
            assert_sound(&part);
            for (own, &index) in part.elements().iter().zip(&indices) {
                assert_eq!(frame.point(own.space(), 0.3), mesh.frame().point(mesh.elements()[index].space(), 0.3));
            }
            covered.extend(indices);
        }
        covered.sort_unstable();
        assert!(covered.into_iter().eq(0..mesh.len()));
    }
}

/// The skeleton of a square in two halves, and one face of its interface.
fn halves() -> (Boundary, usize) {
    let skeleton = Partition::new(&square(), &[block([0.0, 0.0], [0.5, 1.0])]).unwrap().skeleton().clone();
    let interface = (0..skeleton.side_count()).find(|&side| skeleton.twin(side).is_some()).unwrap();
    (skeleton, interface)
}

#[test]
fn a_prism_on_an_interface_needs_its_twin() {
    let (skeleton, interface) = halves();
    let mut rows = prisms(&Mesh::new(&skeleton, 1.0).unwrap());
    rows[interface] = Prism::new(interface, [0.0, 1.0], [0.0, 0.5]);
    rows.push(Prism::new(interface, [0.0, 1.0], [0.5, 1.0]));
    let result = Mesh::from_prisms(&skeleton, 1.0, &rows);
    assert_eq!(result.as_ref().unwrap_err().row(), Some(interface));
    assert_refused!(result, Error::NoTwin { .. }, "interface");
}

#[test]
fn only_outer_sides_are_cut_into_panels() {
    let (skeleton, interface) = halves();
    assert_refused!(
        Mesh::tensor(&skeleton, &[(interface, 0.3)], &[1.0]),
        Error::CutInterface { .. },
        "interface"
    );
    let mesh = Mesh::tensor(&skeleton, &[(0, 0.3), (interface, 1.0)], &[0.5, 1.0]).unwrap();
    assert_eq!(mesh.len(), 2 * 9);
    assert_mirrored(&mesh);
}
