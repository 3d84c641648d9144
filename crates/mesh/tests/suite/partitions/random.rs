//! Random regions on a lattice, where they often touch, against the sets of lattice cells that they cover.

use std::collections::BTreeSet;

use heatbem_mesh::{Boundary, Error, Partition, Point};
use proptest::prelude::*;

use super::{assert_valid, disk, holds, polygon, scattered, with_arcs};
use crate::support::seeded;

const CELLS: u32 = 4;

/// A box of the lattice: its range along each axis.
type Block = [[u32; 2]; 2];

fn any_block() -> impl Strategy<Value = Block> {
    let range = || (0..CELLS).prop_flat_map(|low| (low + 1..=CELLS).prop_map(move |high| [low, high]));
    [range(), range()]
}

fn cells([x, y]: Block) -> BTreeSet<[u32; 2]> {
    (x[0]..x[1]).flat_map(|i| (y[0]..y[1]).map(move |j| [i, j])).collect()
}

/// The block turned by `angle`, or else bent into a sector of a ring, with its vertices moved by `noise`.
fn drawn([x, y]: Block, bent: bool, angle: f64, noise: f64, clockwise: bool) -> Boundary {
    // The whole lattice then fills most of a turn.
    const STEP: f64 = 1.4;
    let place = |[i, j]: [u32; 2]| -> Point {
        let (i, j) = (f64::from(i), f64::from(j));
        let ([u, v], angle) = if bent { ([1.0 + i, 0.0], angle + STEP * j) } else { ([i, j], angle) };
        let (sin, cos) = angle.sin_cos();
        [cos * u - sin * v + noise * (i + 3.0 * j).sin(), sin * u + cos * v + noise * (5.0 * i + j).cos()]
    };
    let y = if clockwise { [y[1], y[0]] } else { y };
    let turn = if bent { STEP * (f64::from(y[1]) - f64::from(y[0])) } else { 0.0 };
    with_arcs(&[[x[0], y[0]], [x[1], y[0]], [x[1], y[1]], [x[0], y[1]]].map(place), &[0.0, turn, 0.0, -turn])
}

/// Disks and triangles on a lattice in the square from 0 to 8, which cross and touch in all ways.
fn any_shape() -> impl Strategy<Value = Boundary> {
    let point = |range: std::ops::Range<u8>| [range.clone(), range].prop_map(|point| point.map(f64::from));
    let triangle = prop::array::uniform3(point(0..3)).prop_filter_map("flat", |points| {
        Boundary::polygon(&points.map(|point| point.map(|x| 4.0 * x))).ok()
    });
    let round =
        (point(1..4), 1..5u8).prop_map(|(center, radius)| disk(center.map(|x| 2.0 * x), radius.into()));
    prop_oneof![triangle, round]
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn blocks_are_divided_unless_they_conflict(
        blocks in prop::collection::vec((any_block(), -2e-10..2e-10, any::<bool>()), 1..6),
        bent: bool,
        angle in prop_oneof![Just(0.0), 0.0..6.0],
    ) {
        let domain = drawn([[0, CELLS]; 2], bent, angle, 0.0, false);
        let (mut regions, mut sets) = (Vec::new(), Vec::<BTreeSet<_>>::new());
        for (block, noise, clockwise) in blocks {
            let own = cells(block);
            let fits = |other: &BTreeSet<_>| own.is_disjoint(other) || own.is_subset(other) != other.is_subset(&own);
            let conflicts = !sets.iter().all(fits);
            regions.push(drawn(block, bent, angle, noise, clockwise));
            sets.push(own);
            let is_covered = |set: &BTreeSet<_>| {
                set.iter().all(|cell| sets.iter().any(|other| other.len() < set.len() && other.contains(cell)))
            };
            match Partition::new(&domain, &regions) {
                Ok(partition) => {
                    assert!(!conflicts && !sets.iter().any(is_covered));
                    assert_valid(&partition, &domain, &regions);
                    continue;
                }
                Err(Error::RegionsOverlap { second, .. } | Error::RegionsIdentical { second, .. }) => {
                    assert!(conflicts && second == regions.len() - 1);
                }
                Err(Error::RegionCovered { region, .. }) => assert!(is_covered(&sets[region])),
                Err(Error::Pinch { .. }) => assert!(!conflicts && regions.len() > 1),
                Err(error) => panic!("{error}"),
            }
            regions.pop();
            sets.pop();
        }
    }

    #[test]
    fn disks_and_triangles_are_divided_or_rightly_refused(regions in prop::collection::vec(any_shape(), 1..4)) {
        let domain = polygon(&[[0.0, 0.0], [8.0, 0.0], [8.0, 8.0], [0.0, 8.0]]);
        let sticks_out = |a: &Boundary, b: &Boundary| {
            let on_outline = (0..a.side_count()).flat_map(|side| (0..64).map(move |k| a.point(side, f64::from(k) / 64.0)));
            on_outline.chain(scattered(a).filter(|&x| holds(a, x))).any(|x| b.locate(x) == heatbem_mesh::Location::Outside)
        };
        match Partition::new(&domain, &regions) {
            Ok(partition) => assert_valid(&partition, &domain, &regions),
            Err(Error::RegionOutside { region, .. }) => assert!(sticks_out(&regions[region], &domain)),
            Err(Error::RegionsOverlap { first, second, near, .. }) => {
                let (a, b) = (&regions[first], &regions[second]);
                assert!(sticks_out(a, b) && sticks_out(b, a));
                assert!([a, b].iter().all(|region| holds(region, near) || region.nearest(near).distance < 1e-9));
            }
            Err(Error::RegionsIdentical { first, second, .. }) => assert!(!sticks_out(&regions[first], &regions[second])),
            Err(Error::RegionCovered { .. }) => assert_eq!(regions.len(), 3),
            Err(Error::Pinch { region, near, .. }) => assert!(regions[region].nearest(near).distance < 1e-9),
            Err(error) => panic!("{error}"),
        }
    }
}
