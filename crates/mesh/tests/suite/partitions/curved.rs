//! Regions with circles, arcs and curves.

use std::f64::consts::{FRAC_PI_2, PI};

use heatbem_mesh::{Boundary, Outline, Partition};

use super::{block, circle, disk, layout, polygon, ring, with_arcs};
use crate::support::{ellipse, inside, polar};

const ORIGIN: [f64; 2] = [0.0; 2];

fn plate() -> Boundary {
    block([-4.0; 2], [4.0; 2])
}

#[test]
fn a_whole_circle_stays_one_side() {
    let disks = [disk(ORIGIN, 1.0), disk([0.5, 0.0], 2.0)];
    assert_eq!(layout(&plate(), &disks), [(None, 5), (Some(0), 1), (Some(1), 2)]);
    assert_eq!(Partition::new(&plate(), &disks).unwrap().subdomains()[1].boundary(), &disks[0]);
    assert_eq!(
        layout(&plate(), &[disk(ORIGIN, 1.0), ring(1.0, 2.0)]),
        [(None, 5), (Some(0), 1), (Some(1), 2)]
    );
    let of_two_arcs = with_arcs(&[[0.0, 3.0], [0.0, -3.0]], &[-PI, -PI]);
    assert_eq!(layout(&disk(ORIGIN, 3.0), &[of_two_arcs]), [(Some(0), 1)]);
}

#[test]
fn insulation_may_enclose_its_pipe_or_leave_it_out() {
    for insulation in [disk(ORIGIN, 2.0), ring(1.0, 2.0)] {
        let regions = [insulation];
        assert_eq!(layout(&ring(1.0, 3.0), &regions), [(None, 2), (Some(0), 2)]);
        let soil = Boundary::exterior(vec![circle(ORIGIN, 1.0)]).unwrap();
        assert_eq!(layout(&soil, &regions), [(None, 1), (Some(0), 2)]);
    }
}

#[test]
fn only_the_unbounded_subdomain_is_exterior() {
    let obstacles = Boundary::exterior(vec![circle([-2.0, 0.0], 1.0), circle([2.0, 0.0], 1.0)]).unwrap();
    let regions = [
        ring(5.0, 6.0),
        with_arcs(&[[2.0, 1.0], [-2.0, 1.0], [-2.0, -1.0], [2.0, -1.0]], &[0.0, -PI, 0.0, -PI]),
    ];
    assert_eq!(layout(&obstacles, &regions), [(None, 1), (None, 6), (Some(0), 2), (Some(1), 5)]);
    let partition = Partition::new(&obstacles, &regions).unwrap();
    assert!(
        partition
            .subdomains()
            .iter()
            .map(|part| part.boundary().is_exterior())
            .eq([true, false, false, false])
    );
}

#[test]
fn a_part_of_a_circle_is_shared_in_either_direction() {
    let (top, bottom) = ([0.0, 1.0], [0.0, -1.0]);
    for right_half in [with_arcs(&[bottom, top], &[PI, 0.0]), with_arcs(&[top, bottom], &[-PI, 0.0])] {
        let regions = [disk(ORIGIN, 1.0), right_half];
        assert_eq!(layout(&plate(), &regions), [(None, 6), (Some(0), 2), (Some(1), 2)]);
        // The domain's circle starts within the shared part, and stays cut there.
        assert_eq!(layout(&regions[0], &regions[1..]), [(None, 2), (Some(0), 3)]);
    }
    let sector = with_arcs(&[ORIGIN, [0.6, 0.8], [-0.8, 0.6]], &[0.0, FRAC_PI_2, 0.0]);
    assert_eq!(layout(&plate(), &[disk(ORIGIN, 1.0), sector]), [(None, 6), (Some(0), 3), (Some(1), 3)]);
}

#[test]
fn tangent_outlines_meet_in_cusps() {
    assert_eq!(
        layout(&plate(), &[disk(ORIGIN, 4.0)]),
        [(None, 3), (None, 3), (None, 3), (None, 3), (Some(0), 4)]
    );
    // A cable of seven strands, each of which touches its neighbours and the sheath.
    let strand = |k: u32| {
        disk([2.0 * (0.3 + f64::from(k) * PI / 3.0).cos(), 2.0 * (0.3 + f64::from(k) * PI / 3.0).sin()], 1.0)
    };
    let cable: Vec<_> = (0..6).map(strand).chain([disk(ORIGIN, 1.0), disk(ORIGIN, 3.0)]).collect();
    let mut expected = vec![(None, 10)];
    expected.extend((0..6).map(|strand| (Some(strand), 4)).chain([(Some(6), 6)]).chain([(Some(7), 3); 12]));
    assert_eq!(layout(&plate(), &cable), expected);
}

#[test]
fn a_curve_may_be_free_shared_or_cut_at_vertices() {
    let oval = || Outline::curve(ellipse).unwrap();
    let star = inside(Outline::curve(polar(|angle| 3.0 + 0.5 * (5.0 * angle).cos())).unwrap());
    assert_eq!(layout(&plate(), &[inside(oval()), star]), [(None, 5), (Some(0), 1), (Some(1), 2)]);
    for shared in [oval(), Outline::curve(|s| ellipse(0.3 - s)).unwrap()] {
        let coat = Boundary::interior(circle(ORIGIN, 2.0), vec![shared]).unwrap();
        assert_eq!(layout(&plate(), &[inside(oval()), coat]), [(None, 5), (Some(0), 1), (Some(1), 2)]);
    }
    let triangle = polygon(&[0.0, 0.3, 0.7].map(ellipse));
    assert_eq!(layout(&inside(oval()), &[triangle]), [(None, 2), (None, 2), (None, 2), (Some(0), 3)]);
}
