//! Regions that give no partition.

use heatbem_mesh::{Boundary, Error, Outline, Partition};

use super::{block, circle, disk, polygon, ring};
use crate::support::{assert_refused, ellipse, inside, square};

/// Asserts the variant of the error, some words of its message, and the regions that it names.
macro_rules! assert_blamed {
    ($domain:expr, $regions:expr, $variant:ident, $words:expr, $blamed:expr) => {{
        let result = Partition::new(&$domain, &$regions);
        assert_refused!(result.clone(), Error::$variant { .. }, $words);
        assert_eq!(result.unwrap_err().regions(), $blamed);
    }};
}

#[test]
fn regions_must_not_overlap() {
    let in_line = [block([0.1, 0.2], [0.5, 0.6]), block([0.4, 0.2], [0.8, 0.6])];
    assert_blamed!(square(), in_line, RegionsOverlap, "overlap near (0.45, 0.2)", [0, 1]);
    let cross = [disk([0.1, 0.1], 0.05), block([0.1, 0.4], [0.9, 0.6]), block([0.4, 0.1], [0.6, 0.9])];
    assert_blamed!(square(), cross, RegionsOverlap, "regions 1 and 2 overlap", [1, 2]);
    let barely = [disk([0.3, 0.3], 0.25), disk([0.6, 0.7], 0.25 + 1e-7)];
    assert_blamed!(square(), barely, RegionsOverlap, "overlap", [0, 1]);
    let domain = disk([0.0; 2], 4.0);
    assert_blamed!(domain, [ring(1.0, 3.0), disk([0.0; 2], 2.0)], RegionsOverlap, "overlap", [0, 1]);
    let oval = inside(Outline::curve(ellipse).unwrap());
    assert_blamed!(domain, [oval, disk([0.0; 2], 1.2)], RegionsOverlap, "overlap", [0, 1]);
}

#[test]
fn each_region_must_hold_a_part_of_its_own() {
    let (left, right) = (block([0.0, 0.0], [0.5, 1.0]), block([0.5, 0.0], [1.0, 1.0]));
    let again = polygon(&[[0.5, 1.0], [0.5, 1e-12], [0.0, 0.0], [0.0, 1.0]]);
    assert_blamed!(square(), [left.clone(), right.clone(), again], RegionsIdentical, "identical", [0, 2]);
    assert_blamed!(
        ring(1.0, 3.0),
        [ring(1.0, 2.0), disk([0.0; 2], 2.0)],
        RegionsIdentical,
        "identical",
        [0, 1]
    );
    assert_blamed!(square(), [left, square(), right], RegionCovered, "covered", [1]);
}

#[test]
fn a_region_must_lie_in_the_domain() {
    let beyond = [
        block([0.5, 0.4], [1.5, 0.6]),
        block([1.0, 0.0], [2.0, 1.0]),
        disk([9.0; 2], 1.0),
        disk([0.0; 2], 1e50),
    ];
    for region in beyond {
        assert_blamed!(square(), [disk([0.2; 2], 0.1), region], RegionOutside, "outside the domain", [1]);
    }
    for region in [disk([0.0; 2], 0.5), disk([0.0; 2], 1.0), disk([1.0, 0.0], 0.5), ring(0.5, 2.0)] {
        assert_blamed!(ring(1.0, 3.0), [region], RegionOutside, "hole", [0]);
    }
    let unbounded = Boundary::exterior(vec![circle([0.5; 2], 0.1)]).unwrap();
    assert_blamed!(square(), [unbounded], RegionUnbounded, "bounded", [0]);
}

#[test]
fn a_subdomain_must_not_touch_itself() {
    let diagonal = [block([0.2, 0.2], [0.5, 0.5]), block([0.5, 0.5], [0.8, 0.8])];
    assert_blamed!(square(), diagonal, Pinch, "(0.5, 0.5)", [1]);
    assert_blamed!(square(), [disk([0.5, 0.2], 0.2)], Pinch, "(0.5, 0.0)", [0]);
    // Cusps this narrow cannot be told from crossings by bisection.
    let nested: Vec<_> =
        (0..200).map(|k| 0.2 + 1e-5 * f64::from(k)).map(|r| disk([0.5, 0.1 + r], r)).collect();
    assert_blamed!(square(), nested, Pinch, "(0.5, 0.1)", [199]);
}

#[test]
fn a_region_must_be_thicker_than_the_tolerance() {
    for region in [block([0.2, 0.5], [0.8, 0.5 + 1e-10]), block([0.0; 2], [1e-30; 2]), disk([0.5; 2], 1e-10)]
    {
        assert_blamed!(square(), [region], RegionTooThin, "within 1.4e-9", [0]);
    }
}

#[test]
fn the_number_of_regions_is_limited() {
    let limit = Partition::MAX_REGIONS;
    let layer = |k: usize| block([0.0, k as f64 / 1024.0], [1.0, (k + 1) as f64 / 1024.0]);
    let layers: Vec<_> = (0..=limit).map(layer).collect();
    assert_eq!(Partition::new(&square(), &layers[..limit]).unwrap().subdomains().len(), limit + 1);
    assert_blamed!(square(), layers, TooManyRegions, "at most 1000", [limit]);
}

#[test]
fn a_skeleton_is_not_divided_again() {
    let regions = [disk([0.5; 2], 0.2)];
    let skeleton = Partition::new(&square(), &regions).unwrap().skeleton().clone();
    assert_refused!(Partition::new(&skeleton, &regions), Error::AlreadyDivided, "skeleton");
    assert_refused!(Partition::new(&square(), &[skeleton]), Error::AlreadyDivided, "skeleton");
}
