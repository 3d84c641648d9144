//! Regions in space.

use std::f64::consts::PI;

use approx::assert_relative_eq;
use heatbem_mesh::solid::{Error, Partition, Point, Surface};

fn cuboid(low: Point, high: Point) -> Surface {
    Surface::cuboid(low, high).unwrap()
}

fn refusal(regions: &[Surface]) -> Error {
    match Partition::new(&cuboid([0.0; 3], [1.0; 3]), regions) {
        Err(heatbem_mesh::Error::Solid(error)) => error,
        other => panic!("{other:?}"),
    }
}

#[test]
fn boxes_touch_and_nest_and_hold_a_ball() {
    let regions = [
        cuboid([0.2, 0.2, 0.0], [0.4, 0.5, 0.1 + 0.2]),
        cuboid([0.0; 3], [1.0, 1.0, 0.3]),
        Surface::sphere([0.5, 0.5, 0.7], 0.1).unwrap(),
        cuboid([0.0, 0.0, 0.3], [0.1, 0.1, 1.0]),
    ];
    let partition = Partition::new(&cuboid([0.0; 3], [1.0; 3]), &regions).unwrap();
    let ball = 4.0 / 3.0 * PI * 1e-3;
    let volumes: Vec<f64> = partition.subdomains().iter().map(|subdomain| subdomain.volume()).collect();
    assert_relative_eq!(volumes[..], [0.693 - ball, 0.018, 0.282, ball, 0.007], max_relative = 1e-12);
    assert_relative_eq!(partition.subdomains()[2].area(), 3.2 - 0.12 + 0.3, max_relative = 1e-12);
    let points = [[0.9; 3], [0.3, 0.3, 0.1], [0.7, 0.7, 0.1], [0.5, 0.5, 0.7999], [0.05; 3]];
    assert_eq!(points.map(|point| partition.subdomain_at(point)), [0, 1, 2, 3, 2]);
    for side in 0..6 {
        let patches = partition.patches().iter().filter(|patch| patch.side() == Some(side));
        assert_relative_eq!(patches.map(|patch| patch.chart.area()).sum::<f64>(), 1.0, max_relative = 1e-12);
    }
}

#[test]
fn a_coat_encloses_an_obstacle() {
    let ball = |radius: f64| Surface::sphere([0.0; 3], radius).unwrap();
    let partition = Partition::new(&ball(1.0).complement(), &[ball(1.001)]).unwrap();
    assert_eq!(partition.subdomains()[0].volume(), f64::INFINITY);
    assert_relative_eq!(
        partition.subdomains()[1].volume(),
        4.0 / 3.0 * PI * (1.001f64.powi(3) - 1.0),
        max_relative = 1e-9
    );
}

#[test]
fn regions_that_do_not_fit_are_refused() {
    let half = cuboid([0.0; 3], [1.0, 1.0, 0.5]);
    let ball = |z: f64| Surface::sphere([0.5, 0.5, z], 0.1).unwrap();
    assert!(matches!(
        refusal(&[half.clone(), cuboid([0.2; 3], [0.7; 3])]),
        Error::RegionsOverlap { first: 0, second: 1, .. }
    ));
    assert!(matches!(refusal(&[half.clone(), half.clone()]), Error::RegionCovered { region: 1, .. }));
    assert!(matches!(refusal(&[cuboid([0.5; 3], [1.1; 3])]), Error::RegionOutside { region: 0, .. }));
    assert!(matches!(refusal(&[ball(2.0)]), Error::RegionOutside { region: 0, .. }));
    assert!(matches!(refusal(&[ball(0.95)]), Error::RegionMeetsSurface { region: 0, .. }));
    assert!(matches!(refusal(&[ball(0.55), half]), Error::RegionsMeet { first: 0, second: 1, .. }));
    assert!(matches!(refusal(&[cuboid([0.0; 3], [1.0, 1.0, 1e-8])]), Error::RegionCovered { region: 0, .. }));
}
