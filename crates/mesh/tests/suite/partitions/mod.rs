//! Domains with regions: sample shapes, and the invariants of a partition by brute force.

mod curved;
mod meshes;
mod polygons;
mod random;
mod refusals;

use heatbem_mesh::{Boundary, Location, Mesh, Origin, Outline, Partition, Point};

use crate::support::{distance, inside};

fn corners([x0, y0]: Point, [x1, y1]: Point) -> [Point; 4] {
    [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]
}

fn block(low: Point, high: Point) -> Boundary {
    polygon(&corners(low, high))
}

fn polygon(vertices: &[Point]) -> Boundary {
    Boundary::polygon(vertices).unwrap()
}

fn with_arcs(vertices: &[Point], angles: &[f64]) -> Boundary {
    inside(Outline::with_arcs(vertices, angles).unwrap())
}

fn circle(center: Point, radius: f64) -> Outline {
    Outline::circle(center, radius).unwrap()
}

fn disk(center: Point, radius: f64) -> Boundary {
    inside(circle(center, radius))
}

fn ring(inner: f64, outer: f64) -> Boundary {
    Boundary::interior(circle([0.0; 2], outer), vec![circle([0.0; 2], inner)]).unwrap()
}

/// The region and the number of sides of each subdomain, of a partition that has passed all checks.
fn layout(domain: &Boundary, regions: &[Boundary]) -> Vec<(Option<usize>, usize)> {
    let partition = Partition::new(domain, regions).unwrap();
    assert_valid(&partition, domain, regions);
    partition.subdomains().iter().map(|subdomain| (subdomain.region(), subdomain.sides().len())).collect()
}

fn assert_valid(partition: &Partition, domain: &Boundary, regions: &[Boundary]) {
    let skeleton = partition.skeleton();
    assert_eq!(Partition::new(domain, regions).unwrap().skeleton(), skeleton);
    if !domain.is_exterior() {
        let area: f64 = partition.subdomains().iter().map(|subdomain| subdomain.boundary().area()).sum();
        assert!((area - domain.area()).abs() < 1e-8 * domain.area(), "{area} of {}", domain.area());
    }
    assert_twins(partition);
    assert_outer_sides(partition, domain);
    for point in scattered(skeleton) {
        assert_located(partition, domain, regions, point);
    }
    meshes::assert_mirrored(&Mesh::new(skeleton, 1.0).unwrap());
}

const FRACTIONS: [f64; 5] = [0.0, 0.1, 0.45, 0.8, 1.0];

/// What the coordinates of a boundary are rounded to, with room for the fit of a curve.
fn rounding(boundary: &Boundary) -> f64 {
    1e-12 * boundary.diameter() + 4.0 * heatbem_mesh::geometry::rounding(boundary)
}

fn assert_twins(partition: &Partition) {
    let skeleton = partition.skeleton();
    for side in 0..skeleton.side_count() {
        let Some(twin) = skeleton.twin(side) else { continue };
        assert_eq!(partition.origin(side), Origin::Interface(twin));
        assert_eq!(
            skeleton.twin(twin.side).map(|back| (back.side, back.reversed)),
            Some((side, twin.reversed))
        );
        assert_ne!(partition.subdomain_of(side), partition.subdomain_of(twin.side));
        for s in FRACTIONS {
            let other = if twin.reversed { 1.0 - s } else { s };
            let gap = distance(skeleton.point(side, s), skeleton.point(twin.side, other));
            assert!(gap <= 1e-3 * rounding(skeleton), "side {side} is {gap:e} off its twin");
            assert!(
                distance(skeleton.normal(side, s), skeleton.normal(twin.side, other).map(|n| -n)) < 1e-12
            );
        }
        assert!(matches!(skeleton.locate(skeleton.point(side, 0.3)), Location::On { .. }));
        assert!([side, twin.side].contains(&skeleton.nearest(skeleton.point(side, 0.3)).side));
    }
}

fn assert_outer_sides(partition: &Partition, domain: &Boundary) {
    let skeleton = partition.skeleton();
    let mut parts = vec![Vec::new(); domain.side_count()];
    for own in 0..skeleton.side_count() {
        let Origin::Side { side, s: [from, to] } = partition.origin(own) else { continue };
        parts[side].push([from.min(to), from.max(to)]);
        for fraction in FRACTIONS {
            let s = from + fraction * (to - from);
            assert!(distance(skeleton.point(own, fraction), domain.point(side, s)) <= rounding(domain));
            assert!(distance(skeleton.normal(own, fraction), domain.normal(side, s)) < 1e-6);
        }
    }
    for mut parts in parts {
        parts.sort_by(|a, b| a[0].total_cmp(&b[0]));
        assert_eq!(parts.iter().try_fold(0.0, |end, part| (part[0] == end).then_some(part[1])), Some(1.0));
    }
}

/// Points spread evenly over the box of a boundary and a margin, and a point on either hand of each side.
fn scattered(boundary: &Boundary) -> impl Iterator<Item = Point> {
    let [low, high] = boundary.bounding_box();
    let spread = (1..200).map(move |k| {
        let fractions = [0.754_877_666_2, 0.569_840_291].map(|step: f64| (step * f64::from(k)).fract());
        [0, 1].map(|axis| low[axis] + (1.2 * fractions[axis] - 0.1) * (high[axis] - low[axis]))
    });
    let beside = |side: usize, offset: f64| {
        let (point, normal) = (boundary.point(side, 0.37), boundary.normal(side, 0.37));
        [0, 1].map(|axis| point[axis] + offset * boundary.diameter() * normal[axis])
    };
    spread.chain((0..boundary.side_count()).flat_map(move |side| [beside(side, 1e-7), beside(side, -1e-7)]))
}

fn holds(boundary: &Boundary, point: Point) -> bool {
    boundary.locate(point) == Location::Inside
}

fn assert_located(partition: &Partition, domain: &Boundary, regions: &[Boundary], point: Point) {
    let holders = (0..regions.len()).filter(|&region| holds(&regions[region], point));
    let innermost = holders.min_by(|&a, &b| regions[a].area().total_cmp(&regions[b].area()));
    let found = partition.subdomains().iter().filter(|subdomain| holds(subdomain.boundary(), point));
    let found: Vec<_> = found.map(|subdomain| subdomain.region()).collect();
    assert_eq!(found, Vec::from_iter(holds(domain, point).then_some(innermost)), "at {point:?}");
    assert_eq!(holds(partition.skeleton(), point), holds(domain, point));
}
