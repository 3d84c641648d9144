//! Surfaces from triangles, against solids whose volume, area and inside are known by counting or in closed form.

use std::collections::{BTreeMap, BTreeSet};
use std::f64::consts::{PI, TAU};

use approx::assert_relative_eq;
use heatbem_mesh::solid::vector::{add, between, distance, scaled};
use heatbem_mesh::solid::{Error, Location, Point, Surface, Triangle};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig { cases, rng_seed: RngSeed::Fixed(2108), failure_persistence: None, ..Default::default() }
}

fn triangles(surface: &Surface) -> Vec<Triangle> {
    (0..surface.len()).map(|index| surface.triangle(index)).collect()
}

fn cube(low: Point, edge: f64) -> Vec<Triangle> {
    triangles(&Surface::cuboid(low, low.map(|x| x + edge)).unwrap())
}

fn quadrangle([a, b, c, d]: [Point; 4]) -> [Triangle; 2] {
    [Triangle([a, b, c]), Triangle([a, c, d])]
}

/// The faces between unit cubes that are filled and those that are not, in mixed orientation.
fn voxels(filled: &BTreeSet<[i32; 3]>) -> Vec<Triangle> {
    let mut all = Vec::new();
    for (&cell, (axis, step)) in
        filled.iter().flat_map(|cell| (0..6).map(move |k| (cell, (k / 2, k as i32 % 2))))
    {
        let mut beyond = cell;
        beyond[axis] += 2 * step - 1;
        if !filled.contains(&beyond) {
            all.extend(quadrangle([[0, 0], [1, 0], [1, 1], [0, 1]].map(|[i, j]| {
                let mut corner = cell;
                (0..3).for_each(|k| corner[(axis + k) % 3] += [step, i, j][k]);
                corner.map(f64::from)
            })));
        }
    }
    all
}

/// A square plate of half width 1 with a regular hole of 4 `quarter` sides, as CAD programs write it: in slivers.
fn plate(quarter: usize, radius: f64, thickness: f64) -> Vec<Triangle> {
    let rim = |k: usize, z| {
        let angle = TAU * (k % (4 * quarter)) as f64 / (4 * quarter) as f64;
        [radius * angle.cos(), radius * angle.sin(), z]
    };
    let corner = |k: usize, z| [[1.0, 1.0, z], [-1.0, 1.0, z], [-1.0, -1.0, z], [1.0, -1.0, z]][k % 4];
    let mut all = Vec::new();
    for k in 0..4 * quarter {
        all.extend([0.0, thickness].map(|z| Triangle([rim(k, z), rim(k + 1, z), corner(k / quarter, z)])));
        all.extend(quadrangle([rim(k, 0.0), rim(k + 1, 0.0), rim(k + 1, thickness), rim(k, thickness)]));
    }
    for k in 0..4 {
        all.extend(
            [0.0, thickness].map(|z| Triangle([corner(k, z), corner(k + 1, z), rim((k + 1) * quarter, z)])),
        );
        all.extend(quadrangle([
            corner(k, 0.0),
            corner(k + 1, 0.0),
            corner(k + 1, thickness),
            corner(k, thickness),
        ]));
    }
    all
}

/// Turns about the z and the x axis, and rounds as STL does.
fn turned(point: Point, angles: [f64; 2]) -> Point {
    let turn = |[x, y, z]: Point, angle: f64| {
        [z, x * angle.cos() - y * angle.sin(), x * angle.sin() + y * angle.cos()]
    };
    angles.into_iter().fold(point, turn).map(|x| f64::from(x as f32))
}

/// Each edge is run through once in each direction, and each normal points from the domain to what is not.
#[track_caller]
fn assert_sound(surface: &Surface, step: f64) {
    let mut edges = BTreeSet::new();
    for &[a, b, c] in surface.corners() {
        assert!([[a, b], [b, c], [c, a]].into_iter().all(|edge| edges.insert(edge)));
    }
    assert!(edges.iter().all(|&[a, b]| edges.contains(&[b, a])));
    for triangle in triangles(surface) {
        let [behind, on, before] = [-step, 0.0, step]
            .map(|by| surface.locate(add(triangle.centroid(), scaled(triangle.normal(), by))));
        assert!(
            matches!((behind, on, before), (Location::Inside, Location::On { .. }, Location::Outside)),
            "{triangle:?}"
        );
    }
}

#[test]
fn a_box_has_its_sides_in_order() {
    for high in [[1.0, 1.0, 1.0], [0.2, 0.1, 0.1], [9.0, 1.0, 2.0], [1.0, 1.0, 1e-3], [1e-4, 1.0, 1e-4]] {
        let surface = Surface::cuboid([0.0; 3], high).unwrap();
        assert_sound(&surface, 1e-6);
        let volume: f64 = high.iter().product();
        assert_relative_eq!(surface.volume(), volume, max_relative = 1e-12);
        for side in 0..6 {
            let mut middle = scaled(high, 0.5);
            middle[side / 2] *= 2.0 * (side % 2) as f64;
            assert!(distance(surface.side_point(side), middle) < 1e-12);
            assert_relative_eq!(surface.side_area(side), volume / high[side / 2], max_relative = 1e-12);
        }
        assert!(surface.len() < 140);
        assert_sound(&surface.complement(), 1e-6);
    }
    assert_eq!(cube([0.0; 3], 1.0).len(), 12);
    assert!(matches!(Surface::cuboid([0.0; 3], [1.0, 0.0, 1.0]), Err(Error::BadBox { .. })));
    assert!(matches!(Surface::cuboid([1e12; 3], [1e12 + 1.0; 3]), Err(Error::BadSize { .. })));
}

#[test]
fn flat_faces_are_merged_whatever_their_triangles() {
    let coarse = cube([0.0; 3], 1.0);
    let want = Surface::from_triangles(coarse.clone()).unwrap();
    assert_eq!((want.len(), want.side_count()), (12, 6));
    // Refining single triangles leaves vertices on the edges of their neighbours.
    let mut uneven = coarse;
    for k in [0, 3, 12, 15, 20, 7, 25] {
        let parent = uneven.remove(k);
        uneven.extend(parent.children());
    }
    let [a, b, _] = uneven[0].0;
    let (far, repeated) = ([-3.0, 0.5, 0.5], uneven[4]);
    // A cap, a needle, a point, a repeat, and a fin.
    uneven.extend([[a, between(a, b, 0.3), b], [a, a, b], [a, a, a], repeated.0].map(Triangle));
    assert_eq!(Surface::from_triangles(uneven.clone()).unwrap(), want);
    let finned = [cube([0.0; 3], 1.0), vec![Triangle([a, b, far]), Triangle([b, a, far])]].concat();
    assert_eq!(Surface::from_triangles(finned).unwrap(), want);
}

#[test]
fn gaps_are_closed_and_fine_details_kept() {
    let mut count = 0.0f64;
    let mut shaken = |point: Point| {
        point.map(|x| {
            count += 1.0;
            x + 4e-6 * (count * count).sin()
        })
    };
    let loose =
        Surface::from_triangles(cube([0.0; 3], 1.0).iter().map(|own| Triangle(own.0.map(&mut shaken))))
            .unwrap();
    assert_eq!((loose.len(), loose.vertices().len()), (12, 8));
    let foil =
        Surface::from_triangles(triangles(&Surface::cuboid([0.0; 3], [1.0, 1.0, 1e-7]).unwrap())).unwrap();
    assert_relative_eq!(foil.volume(), 1e-7, max_relative = 1e-9);
}

#[test]
fn names_are_sides_and_are_not_merged() {
    let named = cube([0.0; 3], 1.0)
        .into_iter()
        .enumerate()
        .map(|(k, own)| (own, [Some("b"), Some("a"), Some("b")].get(k).copied().flatten()));
    let surface = Surface::from_named_triangles(named).unwrap();
    let sides: Vec<_> =
        (0..surface.side_count()).map(|side| (surface.side_name(side), surface.side_area(side))).collect();
    assert_eq!(sides[..2], [(Some("b"), 1.0), (Some("a"), 0.5)]);
    assert_eq!(sides[2..], [(None, 1.0), (None, 1.0), (None, 1.0), (None, 1.0), (None, 0.5)]);
}

#[test]
fn shells_nest() {
    let shells = [cube([0.0; 3], 5.0), cube([1.0; 3], 3.0), cube([2.0; 3], 1.0), cube([6.0, 0.0, 0.0], 2.0)];
    let surface = Surface::from_triangles(shells.concat()).unwrap();
    assert_relative_eq!(surface.volume(), 125.0 - 27.0 + 1.0 + 8.0, max_relative = 1e-12);
    assert_sound(&surface, 1e-3);

    let [body, cavity, core, beside] = shells.map(|shell| Surface::from_triangles(shell).unwrap());
    let hollow = body.with_holes(std::slice::from_ref(&cavity)).unwrap();
    assert_relative_eq!(hollow.volume(), 98.0, max_relative = 1e-12);
    assert_eq!([5, 6].map(|side| hollow.side_area(side)), [25.0, 9.0]);
    assert_sound(&hollow, 1e-3);
    assert_sound(&body.complement().with_holes(std::slice::from_ref(&beside)).unwrap(), 1e-3);
    for (domain, hole) in [(&body, &beside), (&hollow, &core), (&core, &body), (&body.complement(), &cavity)]
    {
        assert!(matches!(domain.with_holes(std::slice::from_ref(hole)), Err(Error::MisplacedHole { .. })));
    }
    assert!(matches!(body.with_holes(&[cavity.clone(), cavity]), Err(Error::Crossing { .. })));
}

#[test]
fn faults_are_located() {
    let unit = cube([0.0; 3], 1.0);
    let with = |other: Vec<Triangle>| Surface::from_triangles([unit.clone(), other].concat()).unwrap_err();
    let open = Surface::from_triangles(unit[..10].to_vec()).unwrap_err();
    assert!(matches!(open, Error::Open { count: 4, edge: [[_, _, 1.0], [_, _, 1.0]], .. }), "{open}");
    let branched = with(cube([1.0, 1.0, 0.0], 1.0));
    assert!(
        branched.to_string().contains("4 triangles meet in the edge from (1.0, 1.0, 0.0) to (1.0, 1.0, 1.0)")
    );
    assert!(matches!(with(cube([1.0; 3], 1.0)), Error::PinchedVertex { vertex: [1.0, 1.0, 1.0], .. }));
    // Overlapping, and standing on a face.
    for low in [[0.8, 0.7, 0.9], [0.2, 0.3, 1.0]] {
        let Error::Crossing { near, .. } = with(cube(low, 0.5)) else { panic!("no crossing at {low:?}") };
        assert!((0..3).all(|k| (low[k] - 1e-12..=1.0 + 1e-12).contains(&near[k])), "{near:?}");
    }
    let pushed_through =
        unit.iter().map(|own| Triangle(own.0.map(|p| if p == [1.0; 3] { [0.4, 0.5, -1.0] } else { p })));
    assert!(matches!(Surface::from_triangles(pushed_through), Err(Error::Crossing { .. })));
    assert!(matches!(with(vec![Triangle([[f64::NAN; 3]; 3])]), Error::NotFinite { triangle: 12, .. }));
    assert_eq!(Surface::from_triangles([]), Err(Error::Empty));
    assert_eq!(Surface::from_triangles(std::iter::repeat(unit[0])), Err(Error::TooManyTriangles));
    let many = (0..=Surface::MAX_SHELLS).flat_map(|k| cube([2.0 * k as f64, 0.0, 0.0], 1.0));
    assert_eq!(Surface::from_triangles(many), Err(Error::TooManyShells));
}

#[test]
fn a_fine_sphere_keeps_its_triangles() {
    let point = |i: usize, j: usize| {
        let (down, round) = (PI * i as f64 / 60.0, TAU * j as f64 / 120.0);
        [down.sin() * round.cos(), down.sin() * round.sin(), down.cos()]
    };
    let cells = (0..60).flat_map(|i| {
        (0..120).map(move |j| [point(i, j), point(i + 1, j), point(i + 1, j + 1), point(i, j + 1)])
    });
    let sphere = Surface::from_triangles(cells.flat_map(quadrangle)).unwrap();
    assert_eq!((sphere.len(), sphere.side_count()), (2 * 59 * 120, 1));
    assert_relative_eq!(sphere.volume(), 4.0 * PI / 3.0, max_relative = 2e-3);
    assert_relative_eq!(sphere.nearest([0.3, -1.2, 0.4]).distance, 0.3, epsilon = 1e-3);
}

proptest! {
    #![proptest_config(seeded(100))]

    /// Columns on a grid never touch in a vertex alone; they do along an edge where they stand crosswise.
    #[test]
    fn terraces_keep_their_shape(heights in prop::array::uniform9(1..4), angles in prop::array::uniform2(0.0..TAU)) {
        let filled: BTreeSet<_> = (0..9).flat_map(|k| (0..heights[k as usize]).map(move |z| [k % 3, k / 3, z])).collect();
        let soup = voxels(&filled);
        let is_crosswise = [0, 1, 3, 4].into_iter().any(|k| {
            let [a, b, c, d] = [k, k + 4, k + 1, k + 3].map(|k| heights[k]);
            a.min(b) > c.max(d) || c.min(d) > a.max(b)
        });
        let result = Surface::from_triangles(soup.iter().map(|own| Triangle(own.0.map(|p| turned(p, angles)))));
        if is_crosswise {
            let is_branched = matches!(result, Err(Error::BranchedEdge { count: 4, .. }));
            prop_assert!(is_branched);
            return Ok(());
        }
        let (surface, upright) = (result.unwrap(), Surface::from_triangles(soup.clone()).unwrap());
        assert_sound(&surface, 1e-3);
        assert_relative_eq!(surface.volume(), filled.len() as f64, max_relative = 1e-6);
        assert_relative_eq!(surface.area(), soup.len() as f64 / 2.0, max_relative = 1e-6);
        prop_assert!(surface.len() < soup.len() && surface.side_count() == upright.side_count());
        // The rays from these points run through vertices and along edges.
        for cell in (0..125).map(|k| [k % 5 - 1, k / 5 % 5 - 1, k / 25 - 1]) {
            let around = (0..8).filter(|k| filled.contains(&[0, 1, 2].map(|axis| cell[axis] - (k >> axis & 1)))).count();
            let location = upright.locate(cell.map(f64::from));
            prop_assert_eq!((location == Location::Outside, location == Location::Inside), (around == 0, around == 8));
        }
        prop_assert_eq!(Surface::from_triangles(soup.iter().rev().map(|own| Triangle([own.0[1], own.0[0], own.0[2]]))).unwrap(), upright);
    }

    #[test]
    fn slivers_of_plates_are_replaced(
        quarter in 3..25usize, radius in 0.02..0.6, thickness in 0.01..0.3, angles in prop::array::uniform2(0.0..TAU)
    ) {
        let soup = plate(quarter, radius, thickness);
        let surface = Surface::from_triangles(soup.iter().map(|own| Triangle(own.0.map(|p| turned(p, angles))))).unwrap();
        assert_sound(&surface, 1e-4);
        let hole = 2.0 * quarter as f64 * radius * radius * (PI / 2.0 / quarter as f64).sin();
        assert_relative_eq!(surface.volume(), (4.0 - hole) * thickness, max_relative = 1e-4);
        prop_assert!(surface.side_count() == 7 && surface.len() <= 2 * soup.len() + 60);
        // Diameter² over area, which is 2.3 at best.
        let mut worst = BTreeMap::new();
        for (index, triangle) in triangles(&surface).iter().enumerate() {
            let own = worst.entry(surface.side_of(index)).or_insert(0.0f64);
            *own = own.max(triangle.diameter().powi(2) / triangle.area());
        }
        for (side, worst) in worst.into_iter().filter(|&(side, _)| surface.side_area(side) > 2.5) {
            prop_assert!(worst < 80.0, "side {side}: {worst}");
        }
    }

    #[test]
    fn the_nearest_point_is_that_of_all_triangles(point in prop::array::uniform3(-2.0..2.0)) {
        let surface = Surface::from_triangles(plate(4, 0.4, 0.3)).unwrap();
        let (nearest, all) = (surface.nearest(point), triangles(&surface));
        let least = all.iter().map(|own| own.distance(point)).fold(f64::INFINITY, f64::min);
        prop_assert!((nearest.distance - least).abs() < 1e-14);
        prop_assert_eq!(distance(all[nearest.triangle].point(nearest.at), point), nearest.distance);
    }
}

proptest! {
    #![proptest_config(seeded(3000))]

    /// Vertices are moved by anything from a rounding to more than the size, and triangles are dropped or added.
    #[test]
    fn damage_gives_a_sound_surface_or_an_error(
        moves in prop::collection::vec((0..400usize, 0..400usize, -9..1, prop::array::uniform3(-1..2), 0..8), 1..6),
        is_plate in any::<bool>(),
    ) {
        let mut soup = if is_plate { plate(2, 0.5, 0.5) } else { voxels(&[[0, 0, 0], [1, 0, 0], [0, 1, 0]].into()) };
        for (first, second, digits, direction, kind) in moves {
            let [from, other] = [first, second].map(|k| soup[k / 3 % soup.len()].0[k % 3]);
            let to = add(if kind % 2 == 0 { from } else { other }, direction.map(|k| f64::from(k) * 10f64.powi(digits)));
            match kind {
                0 => _ = soup.remove(first % soup.len()),
                1 => soup.push(Triangle([from, other, to])),
                _ => soup.iter_mut().for_each(|own| own.0 = own.0.map(|p| if p == from { to } else { p })),
            }
        }
        if let Ok(surface) = Surface::from_triangles(soup) {
            prop_assert!(surface.volume() > 0.0);
            let sum = triangles(&surface).iter().fold([0.0; 3], |sum, own| add(sum, scaled(own.normal(), own.area())));
            prop_assert!(distance(sum, [0.0; 3]) < 1e-12);
        }
    }
}
